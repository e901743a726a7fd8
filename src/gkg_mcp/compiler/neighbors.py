"""The first edges of one step around some centres."""

from collections.abc import Collection

from gkg_mcp.compiler.crossings import Crossing, never_repeat
from gkg_mcp.compiler.listing import Listing, listing
from gkg_mcp.compiler.relation import stacked
from gkg_mcp.compiler.scans import Nodes, Scans


def neighbor_rows(
    scans: Scans, ways: Collection[Crossing], centres: Nodes, others: Nodes, limit: int
) -> Listing:
    """The keys of the centre and of the other node, in that order. `ways` share their step."""
    edges = stacked([way.scan(scans, centres, others) for way in ways])
    if not never_repeat(scans, ways):
        edges = edges.distinct()
    return listing(edges, [column.sorted() for column in edges.columns.values()], limit)
