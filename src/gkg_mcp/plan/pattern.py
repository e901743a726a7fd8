"""A validated query. Every name in it is resolved, so later code has nothing left to refuse."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from gkg_mcp.catalog.ontology import Entity, Variant
from gkg_mcp.catalog.types import ValueType
from gkg_mcp.plan.conditions import ALWAYS, Condition, Field
from gkg_mcp.plan.keywords import Bucket, Function, Match
from gkg_mcp.response.model import Key


@dataclass(frozen=True, eq=False)
class NodePattern:
    """With `keys`, the node is one of those. `columns` are the properties to show."""

    alias: str
    entity: Entity
    condition: Condition = ALWAYS
    keys: tuple[Key, ...] | None = None
    columns: tuple[str, ...] = ()


@dataclass(frozen=True)
class Step:
    """An edge variant, followed along its stored direction, or against it."""

    variant: Variant
    reversed: bool = False

    @property
    def leaves(self) -> str:
        return self.variant.target if self.reversed else self.variant.source

    @property
    def reaches(self) -> str:
        return self.variant.source if self.reversed else self.variant.target

    @property
    def opposite(self) -> "Step":
        return Step(self.variant, not self.reversed)


@dataclass(frozen=True)
class Hops:
    """A pair is shown as one edge called `name`: from end to start if `reversed`."""

    least: int
    most: int
    name: str
    reversed: bool = False


@dataclass(frozen=True, eq=False)
class Link:
    """A relationship from the node `start` to the node `end`. It has an alias of its own.

    Without `hops`, each of `steps` leaves the start's entity and reaches the end's. With them,
    `steps` are all those that a walk may take. A variant that lacks a property has null there.
    `distinct` tells parallel edges apart. `columns` are the edge's properties to show.
    """

    alias: str
    start: str
    end: str
    steps: tuple[Step, ...]
    hops: Hops | None = None
    condition: Condition = ALWAYS
    distinct: bool = False
    columns: tuple[Field, ...] = ()


@dataclass(frozen=True, eq=False)
class Part:
    """Nodes and links that match together or not at all, and the parts that hang from them.

    A link may end, and a condition may look, at a node of any enclosing part. An optional or
    absent part that only closes a cycle has no node of its own.
    """

    match: Match
    nodes: tuple[NodePattern, ...]
    links: tuple[Link, ...] = ()
    parts: tuple["Part", ...] = ()

    @property
    def elements(self) -> tuple[NodePattern | Link, ...]:
        return *self.nodes, *self.links

    def walk(self, absent: bool = True) -> Iterator["Part"]:
        """This part and all those within it; without the absent ones, if so told."""
        yield self
        for part in self.parts:
            if absent or part.match is not Match.ABSENT:
                yield from part.walk(absent)


@dataclass(frozen=True)
class Order:
    field: Field
    descending: bool = False


@dataclass(frozen=True)
class Page:
    """`size` is None when the query has no cursor."""

    limit: int = 30
    offset: int = 0
    size: int | None = None


@dataclass(frozen=True)
class Options:
    """`all_columns` is for the nodes that paths and neighbors find."""

    all_columns: bool = False
    debug_sql: bool = False
    full_text: bool = False


@dataclass(frozen=True, eq=False)
class Traversal:
    """`nodes` and `links` are those outside absent parts, in the query's order.

    `order_names` repeats `order` as the header shows it, such as `-mr.created_at`.
    """

    root: Part
    nodes: tuple[NodePattern, ...]
    links: tuple[Link, ...]
    order: tuple[Order, ...] = ()
    order_names: tuple[str, ...] = ()
    page: Page = Page()
    options: Options = Options()


@dataclass(frozen=True)
class GroupKey:
    """The node `alias`, or its (or that link's) `field`. `type` is None for a node.

    `property` is the field's name as the response gives it.
    """

    name: str
    alias: str
    field: Field | None = None
    property: str | None = None
    bucket: Bucket | None = None
    type: ValueType | None = None


@dataclass(frozen=True)
class Aggregate:
    """`function` over the nodes or links `alias`, or over their `field`, giving a `type`.

    Only a count has no field. It counts matches when it has no alias, or when `of_matches`.
    """

    name: str
    function: Function
    type: ValueType
    alias: str | None = None
    field: Field | None = None
    property: str | None = None
    of_matches: bool = False


@dataclass(frozen=True, eq=False)
class Aggregation:
    """`order` is what the query asked for, or the default. Ties go by the group keys.

    A field of `having` or `order` is an output column, or a property or key part of a node that
    is a group key.
    """

    root: Part
    groups: tuple[GroupKey, ...]
    aggregates: tuple[Aggregate, ...]
    having: Condition = ALWAYS
    order: tuple[Order, ...] = ()
    page: Page = Page()
    options: Options = Options()


@dataclass(frozen=True, eq=False)
class PathSearch:
    """`every` asks for all the shortest paths of a pair, not just its first."""

    start: NodePattern
    end: NodePattern
    steps: tuple[Step, ...]
    max_depth: int
    every: bool = False
    page: Page = Page()
    options: Options = Options()


@dataclass(frozen=True, eq=False)
class Neighborhood:
    """Each of `steps` leaves the centre's entity. There may be none."""

    centre: NodePattern
    steps: tuple[Step, ...]
    page: Page = Page()
    options: Options = Options()


Pattern: TypeAlias = Traversal | Aggregation | PathSearch | Neighborhood


def nodes_of(root: Part) -> Mapping[str, NodePattern]:
    return {node.alias: node for part in root.walk() for node in part.nodes}
