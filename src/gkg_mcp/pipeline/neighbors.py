"""The rows of a neighbors query."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from gkg_mcp.compiler.crossings import crossings, doubted
from gkg_mcp.compiler.frontier import level
from gkg_mcp.compiler.labels import Mark
from gkg_mcp.compiler.matches import candidates
from gkg_mcp.compiler.neighbors import lanes, neighbor_rows
from gkg_mcp.compiler.scans import Nodes
from gkg_mcp.pipeline.reader import Reader
from gkg_mcp.pipeline.rows import Found, Row, found_columns
from gkg_mcp.query.conditions import ALWAYS
from gkg_mcp.query.pattern import Neighborhood
from gkg_mcp.response.model import Edge, GraphResponse, Key, NodeRef


def neighbors(query: Neighborhood, reader: Reader) -> Found:
    wanted = query.page.limit + 1
    # Each centre gives a row at least, so the first few are enough.
    centres = reader.first(candidates(query.centre), wanted)
    around = _edges(query, reader, centres, wanted) if centres and query.steps else {}
    refs = [NodeRef(query.centre.entity.name, key) for key in centres]
    rows = [(centre, edge) for centre in refs for edge in around.get(centre) or [None]][:wanted]

    def row(at: int) -> Row:
        centre, edge = rows[at]
        if edge is None:
            return Row([(centre, query.centre.columns)])
        other = edge.target if edge.source == centre else edge.source
        columns = found_columns(reader.scans.entity(other.type), query.options)
        return Row([(centre, query.centre.columns), (other, columns)], [edge])

    return Found(GraphResponse("neighbors"), len(rows), row)


def _edges(
    query: Neighborhood, reader: Reader, centres: Sequence[Key], wanted: int
) -> dict[NodeRef, list[Edge | None]]:
    ways = crossings(reader.scans, query.steps)
    frontier = {query.centre.entity.name: centres}
    doubts = set(doubted(reader.scans, ways))
    unsure = [way for way in ways if way.step.reaches in doubts]
    ends = {
        entity: _lookup(reader, nodes)
        for entity, nodes in reader.reach(unsure, frontier, ALWAYS).items()
    }
    around = level(reader.scans, ways, frontier, ends=ends)
    table = reader.run(neighbor_rows(around, wanted))
    turns = lanes(query.steps)
    edges: dict[NodeRef, list[Edge | None]] = defaultdict(list)
    for centre, lane, other in zip(
        table.slotted(Mark.START, around.starts),
        table.cells(Mark.STEP),
        table.slotted(Mark.END, around.ends),
        strict=True,
    ):
        name, incoming = turns[lane]
        edges[centre].append(Edge(name, other, centre) if incoming else Edge(name, centre, other))
    return edges


def _lookup(reader: Reader, nodes: Nodes) -> Nodes:
    return reader.admitted(nodes) if reader.screens(nodes.entity) else replace(nodes, checked=False)
