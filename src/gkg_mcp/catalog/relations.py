"""Where a graph's rows live. Every mapping pattern ends as one of these relations.

All SQL here comes from the graph file, names its columns without a table, and is safe to put inside
a larger expression. Each expression has the type that the ontology gives it (see `types.read_as`),
except that a key may be null, and then its row is no node and no edge.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from gkg_mcp.catalog.access_scopes import RowScope
from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.catalog.types import ValueType
from gkg_mcp.engine.snapshots.manifest import ColumnStatistics
from gkg_mcp.errors import Problem


@dataclass(frozen=True)
class TableRows:
    """The rows of `table` (quoted, with its database) for which `condition` holds.

    A caller sees those that are in all of `scopes`. `parameters` are those of a parameterized
    view, and are filled from the caller's claims. `size` counts all the table's rows, if known.
    `subquery`: the table is one, or ClickHouse may read it as one, as it does a view.
    A snapshot also has `statistics` of its columns, and `sorted_by` has SQL for the same rows in
    the order of a column. Both go by the column's quoted name.
    """

    table: str
    condition: str | None = None
    final: bool = False
    distributed: bool = False
    subquery: bool = False
    parameters: tuple[tuple[str, ValueType], ...] = ()
    scopes: tuple[RowScope, ...] = ()
    size: int | None = None
    statistics: Mapping[str, ColumnStatistics] = field(default_factory=dict, compare=False)
    sorted_by: Mapping[str, str] = field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class NodePart:
    rows: TableRows
    key: tuple[str, ...]
    properties: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class NodeRelation:
    """`(key, properties…)`, from one or more parts. A property that a part lacks is null there.

    When `merged`, a key may stand in many rows, and its node has the least value of each property.
    Otherwise there is one part, with one row for each key.
    `types` has every property, since a constraint may read one that does not exist for the caller.
    `fixed_rows` counts the rows of the parts' tables, if it is certain that each row will always
    hold the same node, in the same scope.
    """

    parts: tuple[NodePart, ...]
    types: Mapping[str, ValueType]
    merged: bool = False
    fixed_rows: int | None = None


@dataclass(frozen=True)
class EdgeEnd:
    """One end of an edge. `key` has the same types as the key of the node there.

    The facts let the compiler leave work out, so each is true only when it is certain:
    `on_node_row`: the edge's row is that node's own row, of a relation that is not merged.
    `always_exists`: every key that is not null is the key of a node.
    `embedded`: the node is denormalized, and has a part in the edge's rows under this key.
    `in_scope`: a caller whose scope holds the edge's row has that node in its scope too.
    """

    key: tuple[str, ...]
    on_node_row: bool = False
    always_exists: bool = False
    embedded: bool = False
    in_scope: bool = False


@dataclass(frozen=True)
class EndProperty:
    """A property of an edge's source node, or of its target."""

    of_source: bool
    name: str


@dataclass(frozen=True)
class EdgeRelation:
    """`(from_key, to_key, properties…)`. A property of the variant that is not mapped is null.

    `identity` tells parallel edges apart: its `edge_id` if it `has_id`, or else all its properties.
    `constraint` is a condition on the two nodes, in pieces. Where it fails there is no edge.
    `row` is given when the edge may be coupled: a text that is equal in two rows only if every
    edge that may be coupled in this table, with its properties and filter, is the same in both.
    `simple`: it is certain that no two rows have the same two ends.
    """

    rows: TableRows
    source: EdgeEnd
    target: EdgeEnd
    properties: Mapping[str, str] = field(default_factory=dict)
    identity: tuple[tuple[str, ValueType], ...] = ()
    constraint: tuple[str | EndProperty, ...] = ()
    row: str | None = None
    simple: bool = False
    has_id: bool = False


def are_coupled(one: EdgeRelation, at: EdgeEnd, other: EdgeRelation, other_at: EdgeEnd) -> bool:
    """Whether a pattern in which these ends of two edges meet reads both from one row."""
    return (
        one is not other
        and one.row is not None
        and (one.rows.table, one.row) == (other.rows.table, other.row)
        and at.embedded
        and other_at.embedded
        and at.key == other_at.key
    )


@dataclass(frozen=True, eq=False)
class Catalog:
    """`edges` is keyed by `Variant.signature`; several tables may hold edges of one variant.

    `restricted` is the graph without its `admin_only` properties, if it is secured.
    """

    ontology: Ontology
    nodes: Mapping[str, NodeRelation]
    edges: Mapping[tuple[str, str, str], tuple[EdgeRelation, ...]]
    warnings: tuple[Problem, ...] = ()
    restricted: "Catalog | None" = None

    @cached_property
    def is_measured(self) -> bool:
        """Whether the size of every table is known, as it is in a snapshot."""
        return all(one.rows.size is not None for node in self.nodes.values() for one in node.parts)

    def seen_by(self, *, admin: bool) -> "Catalog":
        return self if admin else self.restricted or self
