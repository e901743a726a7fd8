"""The rows of a GFQL result: its edges, then the nodes that have none; or nodes by their score."""

from collections.abc import Sequence
from heapq import nsmallest
from typing import cast

from gkg_mcp.compiler.scans import Nodes
from gkg_mcp.languages.gfql.plan import Match, NodeStep, Plan
from gkg_mcp.pipeline.gfql.edge_reader import EdgeReader
from gkg_mcp.pipeline.gfql.run_plan import execute
from gkg_mcp.pipeline.gfql.subgraph import Added, EdgeRef, Subgraph
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.pipeline.rows import Found, Row, found_columns
from gkg_mcp.response.model import Edge, GraphResponse, NodeRef, Value


def gfql_rows(plan: Plan, reader: Reader) -> Found:
    wanted, edges = plan.page.limit + 1, EdgeReader(reader)
    rows: Sequence[EdgeRef | NodeRef]
    match plan.operations:
        case [Match(stops=[stop])]:
            rows = first = _first_nodes(stop, reader, wanted)
            graph = Subgraph(set(first), on_nodes=dict.fromkeys(stop.names, Added({}, True)))
        case _:
            graph = execute(plan.operations, reader, edges)
            rows = _first_rows(graph, wanted)
    stored = edges.properties({one for one in rows if isinstance(one, EdgeRef)})

    def row(at: int) -> Row:
        one = rows[at]
        nodes = [one] if isinstance(one, NodeRef) else [one.source, one.target]
        return Row(
            [(node, found_columns(reader.scans.entity(node.type), plan.options)) for node in nodes],
            [] if isinstance(one, NodeRef) else [_edge(one, graph, stored[one])],
            added={node: {n: a.of(node) for n, a in graph.on_nodes.items()} for node in nodes},
        )

    order = (f"-{graph.ranked_by}",) if graph.ranked_by else ()
    return Found(GraphResponse("traversal", order_by=order), len(rows), row)


def _first_nodes(stop: NodeStep, reader: Reader, wanted: int) -> list[NodeRef]:
    """With nothing else to do, ClickHouse sorts and cuts, and the nodes may be any number."""
    found: list[NodeRef] = []
    for entity in sorted(stop.nodes):
        if len(found) < wanted:
            keys = reader.first(Nodes(entity, stop.nodes[entity]), wanted - len(found))
            found += (NodeRef(entity, key) for key in keys)
    return found


def _first_rows(graph: Subgraph, wanted: int) -> Sequence[EdgeRef | NodeRef]:
    if graph.ranked_by:
        score = graph.on_nodes[graph.ranked_by]
        return nsmallest(wanted, graph.nodes, lambda node: (-cast(float, score.of(node)), node))
    edges = nsmallest(wanted, graph.edges)
    if len(edges) == wanted:
        return edges
    alone = graph.nodes - {end for edge in edges for end in (edge.source, edge.target)}
    return [*edges, *nsmallest(wanted - len(edges), alone)]


def _edge(edge: EdgeRef, graph: Subgraph, stored: dict[str, Value]) -> Edge:
    added = {name: values.of(edge) for name, values in graph.on_edges.items()}
    return Edge(edge.type, edge.source, edge.target, stored | added)
