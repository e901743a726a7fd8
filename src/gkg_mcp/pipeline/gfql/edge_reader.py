"""Reading candidate edges with their properties, up to a limit for the whole call."""

from collections import defaultdict
from collections.abc import Hashable, Sequence, Set
from itertools import repeat
from typing import Any

from gkg_mcp.compiler.column_ids import ColumnRole, parts
from gkg_mcp.compiler.edge_scans import EdgeScan
from gkg_mcp.compiler.relational_algebra import typed_select
from gkg_mcp.compiler.scans import Nodes
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.pipeline.extraction import Table
from gkg_mcp.pipeline.gfql.subgraph import EdgeRef
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.plan.conditions import Condition, Field
from gkg_mcp.response.model import Key, NodeRef, Value

MOST_EDGES = 500_000


def too_broad(most: int, what: str) -> QueryError:
    return QueryError.of(
        Code.TOO_BROAD,
        f"A GFQL query reads at most {most:,} {what}, and this one needs more. Narrow it: filter "
        "a Node, give each Edge a type, or use fewer hops. An aggregation has no such limit.",
    )


class EdgeReader:
    """What it reads is unredacted: an edge exists only if both of its ends are admitted."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._room = MOST_EDGES
        # One object for each node, which a set then finds without comparing keys.
        self._refs: dict[str, dict[Key, NodeRef]] = defaultdict(dict)
        self._read: list[tuple[Sequence[EdgeRef], Sequence[str], Table]] = []

    def read(self, scan: EdgeScan, start: Nodes, end: Nodes, condition: Condition) -> list[EdgeRef]:
        variant = scan.step.variant
        found = scan.rows(self._reader.unredacted, start, end, condition)
        identity: dict[Hashable, Column] = {
            (ColumnRole.IDENTITY, at): Column(*part) for at, part in enumerate(scan.edge.identity)
        }
        values = {
            name: scan.column(Field("", name, one.type)) for name, one in variant.properties.items()
        }
        found = found.showing({**found.columns, **identity, **values})
        # Unlike GROUP BY, DISTINCT stops at its limit, so that a refusal comes soon.
        table = self._reader.run(typed_select(found, limit=self._room + 1, distinct=True))
        self._room -= len(table)
        if self._room < 0:
            raise too_broad(MOST_EDGES, "edges")
        ends = self._nodes(table, ColumnRole.START, start), self._nodes(table, ColumnRole.END, end)
        sources, targets = reversed(ends) if scan.step.reversed else ends
        identities = zip(*map(table.cells, identity), strict=True) if identity else repeat(())
        edges = list(map(EdgeRef, repeat(variant.type), sources, targets, map(repr, identities)))
        self._read.append((edges, list(values), table))
        return edges

    def properties(self, wanted: Set[EdgeRef]) -> dict[EdgeRef, dict[str, Value]]:
        """An edge that stands in several rows has the least value of each property."""
        found: dict[EdgeRef, dict[str, Value]] = defaultdict(dict)
        for edges, names, table in self._read:
            for at, edge in enumerate(edges):
                if edge in wanted:
                    held = found[edge]
                    held |= {name: _least(held.get(name), table.value(name, at)) for name in names}
        return found

    def _nodes(self, table: Table, side: ColumnRole, nodes: Nodes) -> list[NodeRef]:
        keys = table.keys(parts(side, self._reader.scans.entity(nodes.entity).key))
        refs = self._refs[nodes.entity]
        refs |= {key: NodeRef(nodes.entity, key) for key in set(keys) if key not in refs}
        return [refs[key] for key in keys]


def _least(one: Any, other: Any) -> Any:
    if one is None or other is None:
        return other if one is None else one
    return min(one, other, key=repr) if isinstance(one, list) else min(one, other)
