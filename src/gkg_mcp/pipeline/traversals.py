"""The rows of a traversal."""

from collections.abc import Callable, Mapping, Sequence

from gkg_mcp.compiler.labels import Mark, label_of
from gkg_mcp.compiler.links import step_number
from gkg_mcp.compiler.matches import matches
from gkg_mcp.compiler.traversal import traversal_needs, traversal_rows
from gkg_mcp.pipeline.extraction import Table
from gkg_mcp.pipeline.narrowing import narrow
from gkg_mcp.pipeline.reader import Reader
from gkg_mcp.pipeline.rows import Found, Row
from gkg_mcp.query.pattern import Link, Traversal
from gkg_mcp.response.model import Edge, GraphResponse, NodeRef


def traverse(query: Traversal, reader: Reader) -> Found:
    needs = traversal_needs(query)
    known = narrow(reader, needs)
    table = reader.run(traversal_rows(query, matches(reader.scans, needs, known)))
    nodes = {node.alias: table.nodes(node.alias, node.entity) for node in query.nodes}
    edges = [_edges(link, table, nodes) for link in query.links]

    def row(at: int) -> Row:
        return Row(
            [(ref, node.columns) for node in query.nodes if (ref := nodes[node.alias][at])],
            [edge for edge_at in edges if (edge := edge_at(at))],
        )

    return Found(GraphResponse("traversal", order_by=query.order_names), len(table), row)


def _edges(
    link: Link, table: Table, nodes: Mapping[str, Sequence[NodeRef | None]]
) -> Callable[[int], Edge | None]:
    numbers = table.cells((link.alias, Mark.DEPTH if link.hops else Mark.STEP))
    steps = {step_number(link, step): step for step in link.steps}
    shown = {str(field.name): table.values(label_of(field)) for field in link.columns}

    def edge(at: int) -> Edge | None:
        start, end, number = nodes[link.start][at], nodes[link.end][at], numbers[at]
        if start is None or end is None or number is None:
            return None
        if link.hops:
            source, target = (end, start) if link.hops.reversed else (start, end)
            return Edge(link.hops.name, source, target, depth=number)
        source, target = (end, start) if steps[number].reversed else (start, end)
        properties = {name: values[at] for name, values in shown.items()}
        return Edge(steps[number].variant.type, source, target, properties)

    return edge
