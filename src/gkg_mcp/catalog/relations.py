"""Where a graph's rows live. Every mapping pattern ends as one of these relations.

All SQL here comes from the graph file, names its columns without a table, and is safe to put inside
a larger expression. Each expression has the type that the ontology gives it (see `types.read_as`),
except that a key may be null, and then its row is no node and no edge.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.catalog.types import ValueType
from gkg_mcp.errors import Problem


@dataclass(frozen=True)
class TableRows:
    """The rows of `table` (quoted, with its database) for which `condition` holds."""

    table: str
    condition: str | None = None
    final: bool = False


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
    """

    parts: tuple[NodePart, ...]
    merged: bool = False


@dataclass(frozen=True)
class EdgeEnd:
    """One end of an edge. `key` has the same types as the key of the node there.

    The facts let the compiler leave work out, so each is true only when it is certain:
    `on_node_row`: the edge's row is that node's own row, of a relation that is not merged.
    `always_exists`: every key that is not null is the key of a node.
    """

    key: tuple[str, ...]
    on_node_row: bool = False
    always_exists: bool = False


@dataclass(frozen=True)
class EdgeRelation:
    """`(from_key, to_key, properties…)`. A property of the variant that is not mapped is null.

    `identity` tells parallel edges apart: the mapping's `edge_id`, or else all its properties.
    """

    rows: TableRows
    source: EdgeEnd
    target: EdgeEnd
    properties: Mapping[str, str] = field(default_factory=dict)
    identity: tuple[tuple[str, ValueType], ...] = ()


@dataclass(frozen=True, eq=False)
class Catalog:
    """`edges` is keyed by `Variant.signature`; several tables may hold edges of one variant."""

    ontology: Ontology
    nodes: Mapping[str, NodeRelation]
    edges: Mapping[tuple[str, str, str], tuple[EdgeRelation, ...]]
    warnings: tuple[Problem, ...] = ()
