"""A result's rows before hydration: keys, and the names of the properties to show."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from gkg_mcp.catalog.ontology import Entity
from gkg_mcp.plan.pattern import Options
from gkg_mcp.response.model import Edge, GraphResponse, NodeRef, Value
from gkg_mcp.response.model import Row as Cells

Shown: TypeAlias = tuple[NodeRef, Sequence[str]]
Properties: TypeAlias = Mapping[NodeRef, Mapping[str, Value]]


@dataclass(frozen=True)
class Row:
    """The unit of limits, pages and the token budget. `added` are values that no table has."""

    nodes: Sequence[Shown]
    edges: Sequence[Edge] = ()
    cells: Cells | None = None
    added: Mapping[NodeRef, Mapping[str, Value]] = field(default_factory=dict)


@dataclass(frozen=True)
class Found:
    """`count` rows, up to one more than the limit. `row` makes the one at a position.

    `outline` is the response before any rows are put in it. `properties` need no hydration.
    """

    outline: GraphResponse
    count: int
    row: Callable[[int], Row]
    properties: Properties = field(default_factory=dict)


def found_columns(entity: Entity, options: Options) -> list[str]:
    """What is shown of a node that the query did not name."""
    names = entity.properties if options.all_columns else entity.default_columns
    return [name for name in names if entity.key_properties != (name,) or name != "id"]
