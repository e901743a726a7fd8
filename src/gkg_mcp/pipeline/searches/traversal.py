"""Runs a traversal query."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from gkg_mcp.compiler.column_ids import ColumnRole, column_id
from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.patterns.joins import candidates, is_planned, matches
from gkg_mcp.compiler.patterns.single_hop import step_number
from gkg_mcp.compiler.patterns.traversal import (
    node_rows,
    shown_properties,
    traversal_needs,
    traversal_rows,
)
from gkg_mcp.compiler.scans import Nodes
from gkg_mcp.pipeline.extraction import Table
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.pipeline.hydration import by_node
from gkg_mcp.pipeline.rows import Found, Properties, Row
from gkg_mcp.pipeline.searches.key_pushdown import narrow
from gkg_mcp.pipeline.searches.top_n import top_n_nodes
from gkg_mcp.plan.pattern import Link, Traversal
from gkg_mcp.response.model import Edge, GraphResponse, NodeRef, Value

# A join holds its right side in memory. Past this many rows there, only keys are joined.
_FEW_ROWS = 20_000


def traverse(query: Traversal, reader: Reader) -> Found:
    outline = GraphResponse("traversal", order_by=query.order_names)
    if _shows_every_node_found(query) and Pass.READ_WITH_KEYS in reader.scans.passes:
        return _lone_nodes(query, reader, outline)
    for first, whole in top_n_nodes(query, reader):
        table, with_properties = _read(query, reader, first)
        if whole or len(table) > query.page.limit:
            break
    nodes = {node.alias: table.nodes(node.alias, node.entity) for node in query.nodes}
    edges = [_edges(link, table, nodes) for link in query.links]

    def row(at: int) -> Row:
        return Row(
            [(ref, node.columns) for node in query.nodes if (ref := nodes[node.alias][at])],
            [edge for edge_at in edges if (edge := edge_at(at))],
        )

    return Found(
        outline, len(table), row, _properties(query, table, nodes) if with_properties else {}
    )


def _read(query: Traversal, reader: Reader, first: Mapping[str, Nodes]) -> tuple[Table, bool]:
    """The rows, and whether they have their nodes' properties, as those of small joins do."""
    scans, needs = reader.scans, traversal_needs(query)
    known = narrow(reader, needs, first)
    screened = any(reader.screens(node.entity.name) for node in needs.nodes.values())
    if is_planned(scans, query.root) and Pass.READ_WITH_KEYS in scans.passes and not screened:
        shown = shown_properties(query)
        found = matches(scans, traversal_needs(query, shown), known)
        if found.largest_build <= _FEW_ROWS:
            return reader.run(traversal_rows(query, found, shown)), True
    return reader.run(traversal_rows(query, matches(scans, needs, known))), False


def _properties(
    query: Traversal, table: Table, nodes: Mapping[str, Sequence[NodeRef | None]]
) -> Properties:
    found: dict[NodeRef, dict[str, Value]] = defaultdict(dict)
    for node in query.nodes:
        columns = (table.values((node.alias, name)) for name in node.columns)
        for ref, *values in zip(nodes[node.alias], *columns, strict=True):
            if ref:
                found[ref].update(zip(node.columns, values, strict=True))
    return found


def _shows_every_node_found(query: Traversal) -> bool:
    root = query.root
    alone = not root.links and not root.parts
    return alone and query.page.size is None


def _lone_nodes(query: Traversal, reader: Reader, outline: GraphResponse) -> Found:
    (node,) = query.nodes
    nodes = reader.decided(candidates(node))
    table = reader.run(node_rows(query, reader.scans, nodes))
    properties = by_node(table, node.entity, node.columns)
    refs = table.keys(range(len(node.entity.key)))
    return Found(
        outline,
        len(table),
        lambda at: Row([(NodeRef(nodes.entity, refs[at]), node.columns)]),
        properties,
    )


def _edges(
    link: Link, table: Table, nodes: Mapping[str, Sequence[NodeRef | None]]
) -> Callable[[int], Edge | None]:
    numbers = table.cells((link.alias, ColumnRole.DEPTH if link.hops else ColumnRole.STEP))
    steps = {step_number(link, step): step for step in link.steps}
    shown = {str(field.name): table.values(column_id(field)) for field in link.columns}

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
