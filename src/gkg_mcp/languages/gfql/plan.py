"""A GFQL message with every name resolved: operations that each turn a graph into a smaller one."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import TypeAlias

from gkg_mcp.catalog.ontology import Variant
from gkg_mcp.plan.conditions import Condition
from gkg_mcp.plan.pattern import Options, Page, Step

# The alias of a field that an earlier operation added, and that no table has.
ADDED = "added"

# A type that is not listed has no member that passes.
NodeFilter: TypeAlias = Mapping[str, Condition]
EdgeFilter: TypeAlias = Mapping[Variant, Condition]


@dataclass(frozen=True)
class NodeStep:
    """The `Node` steps at one place of a chain."""

    nodes: NodeFilter
    names: tuple[str, ...] = ()


@dataclass(frozen=True)
class Markers:
    """The properties that a leg adds: a flag on its edges, and the numbers of its hops."""

    name: str | None = None
    edge_hops: str | None = None
    node_hops: str | None = None
    seeds: bool = False


@dataclass(frozen=True)
class EdgeStep:
    """An `Edge` step: `least` to `most` hops, or any number from `least` if `most` is None.

    Each hop goes from one of `leaving` to one of `reaching`. `shown` trims the result by hop.
    """

    steps: tuple[Step, ...]
    edges: EdgeFilter
    leaving: NodeFilter
    reaching: NodeFilter
    least: int
    most: int | None
    shown: range | None
    markers: Markers

    @property
    def opposite(self) -> "EdgeStep":
        steps = tuple(step.opposite for step in self.steps)
        return replace(self, steps=steps, leaving=self.reaching, reaching=self.leaving)


@dataclass(frozen=True)
class Match:
    """A chain. The edge step `legs[i]` joins `stops[i]` to `stops[i + 1]`."""

    stops: tuple[NodeStep, ...]
    legs: tuple[EdgeStep, ...]


@dataclass(frozen=True)
class Keep:
    """These nodes, and those of these edges that join two of them."""

    nodes: NodeFilter
    edges: EdgeFilter
    loops: bool = True


class Measure(StrEnum):
    DEGREE = "degree"
    DEGREE_IN = "degree_in"
    DEGREE_OUT = "degree_out"
    PAGERANK = "pagerank"
    BETWEENNESS = "betweenness"
    COMPONENTS = "connected_components"


@dataclass(frozen=True)
class Score:
    """Adds a property to every node for each of `measures`. The first one ranks them."""

    measures: Mapping[str, Measure]
    directed: bool = True
    damping: float = 0.85
    normalized: bool = True


Operation: TypeAlias = Match | Keep | Score


@dataclass(frozen=True)
class Plan:
    operations: tuple[Operation, ...]
    page: Page
    options: Options
