"""The first edges of one step around some centres."""

from collections.abc import Collection

from gkg_mcp.compiler.edge_scans import EdgeScan, never_repeat
from gkg_mcp.compiler.relation import stacked
from gkg_mcp.compiler.scans import Nodes, Scans
from gkg_mcp.compiler.typed_select import TypedSelect, typed_select


def neighbor_rows(
    scans: Scans, ways: Collection[EdgeScan], centres: Nodes, others: Nodes, limit: int
) -> TypedSelect:
    """The keys of the centre and of the other node, in that order. `ways` share their step."""
    edges = stacked([way.scan(scans, centres, others) for way in ways])
    if not never_repeat(scans, ways):
        edges = edges.distinct()
    return typed_select(edges, [column.sorted() for column in edges.columns.values()], limit)
