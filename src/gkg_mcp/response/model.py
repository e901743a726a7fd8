"""`GraphResponse`: the one type that every query ends in, and that every encoding is made from."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, NamedTuple, TypeAlias, cast, get_args

QueryType: TypeAlias = Literal["traversal", "aggregation", "path_finding", "neighbors", "table"]

# The names that a response may carry. A search is a traversal of one node.
QUERY_TYPES: Mapping[str, QueryType] = {
    **{name: name for name in get_args(QueryType)},
    "search": "traversal",
}

# Dates and timestamps are ISO 8601 text.
Value: TypeAlias = (
    "bool | int | float | Decimal | str | Sequence[Value] | Mapping[str, Value] | None"
)

# A tuple is a composite key.
Key: TypeAlias = int | str | tuple[int | str, ...]

# How ClickHouse writes a timestamp. GOON puts a `T` in the place of the space.
SPACED_TIME = re.compile(
    r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[-+]\d\d:\d\d)?", flags=re.ASCII
)


class PlainText(str):
    """Text that looks like a timestamp and is known to be none, so it is shown as it is."""

    __slots__ = ()


def as_text(text: str) -> str:
    return PlainText(text) if SPACED_TIME.fullmatch(text) else text


class NodeRef(NamedTuple):
    type: str
    id: Key


@dataclass(frozen=True)
class Node:
    """`properties` has one named `id` only when that property is not the key."""

    type: str
    id: Key
    properties: Mapping[str, Value] = field(default_factory=dict)

    @property
    def ref(self) -> NodeRef:
        return NodeRef(self.type, self.id)


@dataclass(frozen=True)
class Edge:
    """An edge in its stored direction. `reversed` marks a path step that goes against it."""

    type: str
    source: NodeRef
    target: NodeRef
    properties: Mapping[str, Value] = field(default_factory=dict)
    depth: int | None = None
    path_id: int | None = None
    step: int | None = None
    reversed: bool = False


@dataclass(frozen=True)
class Path:
    """`edges[n]` joins `nodes[n]` and `nodes[n + 1]`, in either direction."""

    nodes: tuple[NodeRef, ...]
    edges: tuple[Edge, ...] = ()


# What a table can hold. The properties of each node in it are in the response's `nodes`.
Cell: TypeAlias = "Value | NodeRef | Edge | Path | Sequence[Cell] | Mapping[str, Cell]"


class Hint(NamedTuple):
    """The ontology has a relationship `type` from the entity `source` to the entity `target`."""

    source: str
    type: str
    target: str


@dataclass(frozen=True)
class GroupColumn:
    """A group key: the node `node` of type `entity`, or its `property`."""

    name: str
    kind: Literal["node", "property"]
    node: str | None = None
    entity: str | None = None
    property: str | None = None


@dataclass(frozen=True)
class AggregateColumn:
    """An aggregate of the alias `target`, or of its `property`. A count of matches has neither."""

    name: str
    function: str
    target: str | None = None
    property: str | None = None


@dataclass(frozen=True)
class Pagination:
    """Present when the query has a cursor, or when the token budget cut the page."""

    has_more: bool
    total_rows: int | None = None
    next_offset: int | None = None


# A cell of a node group key is a `NodeRef` (or None) whose body is in `nodes`. A value that was cut
# short, such as a long `collect`, is followed by a cell `<name>_len` that no column describes.
Row: TypeAlias = Mapping[str, "Cell"]
ValueRow: TypeAlias = Mapping[str, "Value"]


@dataclass(frozen=True)
class GraphResponse:
    """The order of `nodes` counts only in an aggregation, or when `order_by` is set.

    Only GOON's `hints` layout writes `hints`. Only a table has `column_names` and `notes`.
    """

    query_type: QueryType
    nodes: tuple[Node, ...] = ()
    edges: tuple[Edge, ...] = ()
    group_columns: tuple[GroupColumn, ...] = ()
    columns: tuple[AggregateColumn, ...] = ()
    rows: tuple[Row, ...] = ()
    order_by: tuple[str, ...] = ()
    truncated: bool = False
    pagination: Pagination | None = None
    sql: tuple[str, ...] = ()
    hints: tuple[Hint, ...] = ()
    column_names: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def aggregation_rows(response: GraphResponse) -> tuple[ValueRow, ...]:
    """The rows of any response but a table, which alone has edges and paths in its cells."""
    return cast("tuple[ValueRow, ...]", response.rows)
