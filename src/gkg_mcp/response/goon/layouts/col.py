"""The `col` layout: tables, with column names in the heading and `|` between values.

@nodes
Airport(2): id|city|runways all country=US
3|Austin|2
8|"San Jose"|
@edges
ROUTE(2): Airport --> Airport (depth|dist)
3 --> 8(1|190),9(2|)
"""

from collections.abc import Iterable, Mapping

from gkg_mcp.response.goon.groups import Body, Group, by_heading, read_groups
from gkg_mcp.response.goon.layouts import adjacency, kv, minimal
from gkg_mcp.response.goon.line_parser import Line, Section
from gkg_mcp.response.goon.truncation import column_order
from gkg_mcp.response.goon.values import write_key, write_name, write_value
from gkg_mcp.response.model import Edge, GraphResponse, Key, Node, Value


def write(response: GraphResponse) -> dict[str, list[str]]:
    return {
        "@nodes": [line for group in by_heading(response.nodes) for line in _write_nodes(*group)],
        "@edges": [line for group in by_heading(response.edges) for line in _write_edges(*group)],
    }


def read(sections: Mapping[str, Section]) -> Body:
    return Body(
        [node for group in read_groups(sections["@nodes"]) for node in _read_nodes(group)],
        [edge for group in read_groups(sections["@edges"]) for edge in _read_edges(group)],
    )


def _write_nodes(heading: str, nodes: list[Node]) -> list[str]:
    shared, nodes = minimal.take_shared(nodes)
    names = column_order({name for node in nodes for name in node.properties})
    # Quotes tell a property named id from the key.
    columns = ["id", *('"id"' if name == "id" else write_name(name) for name in names)]
    rows = ("|".join([_write_key(it.id), *_write_cells(it.properties, names)]) for it in nodes)
    return [f"{heading} {'|'.join(columns)}{shared}", *rows]


def _read_nodes(group: Group) -> list[Node]:
    group.heading.expect(" id")
    names = _read_names(group.heading)
    shared = minimal.read_shared(group.heading)
    nodes = []
    for line in group.lines:
        nodes.append(Node(group.name, _read_key(line), shared | _read_cells(line, names)))
        line.end()
    return group.checked(nodes)


def _write_edges(heading: str, edges: list[Edge]) -> list[str]:
    names = column_order({name for edge in edges for name in edge.properties})
    has_depth = any(edge.depth is not None for edge in edges)
    columns = ["depth"] * has_depth + [*map(kv.write_edge_name, names)]

    def details(edge: Edge) -> str:
        depth = "" if edge.depth is None else str(edge.depth)
        return "|".join([depth] * has_depth + _write_cells(edge.properties, names))

    brackets = f" ({'|'.join(columns)})" if columns else ""
    lines = adjacency.joined(adjacency.by_source(edges, details))
    ends = {f"{row.source_type} --> {row.target_type}" for row in lines}
    if len(ends) > 1:
        return [heading + brackets, *(row.line() for row in lines)]
    rows = (f"{','.join(row.sources)} --> {','.join(row.targets)}" for row in lines)
    return [f"{heading} {ends.pop()}{brackets}", *rows]


def _read_edges(group: Group) -> list[Edge]:
    heading = group.heading
    source_type = target_type = None
    if not heading.is_at(" (") and heading.skip(" "):
        source_type = heading.name()
        heading.expect(" --> ")
        target_type = heading.name()
    # The first column is the depth, unless it has a property's name.
    first, names = None, []
    if heading.skip(" ("):
        is_depth = heading.is_at("depth|", "depth)") and heading.skip("depth")
        first, names = None if is_depth else heading.name(), _read_names(heading)
        heading.expect(")")

    def details(line: Line) -> adjacency.Details:
        if first is not None:
            return _read_cell(line, first) | _read_cells(line, names), None
        depth = None if line.is_at("|") else line.count()
        return _read_cells(line, names), depth

    return adjacency.read_group(group, details, source_type, target_type)


def _write_key(key: Key) -> str:
    """Brackets keep the parts of a composite key in one cell."""
    text = write_key(key)
    return f"({text})" if "|" in text and not text.startswith('"') else text


def _read_key(line: Line) -> Key:
    if not line.skip("("):
        return line.key(in_cell=True)
    key = line.key()
    line.expect(")")
    return key


def _write_cells(values: Mapping[str, Value], names: Iterable[str]) -> list[str]:
    return [write_value(values[name]) if name in values else "" for name in names]


def _read_names(heading: Line) -> list[str]:
    names = []
    while heading.skip("|"):
        names.append(heading.name())
    return names


def _read_cells(line: Line, names: Iterable[str]) -> dict[str, Value]:
    cells: dict[str, Value] = {}
    for name in names:
        line.expect("|")
        cells |= _read_cell(line, name)
    return cells


def _read_cell(line: Line, name: str) -> dict[str, Value]:
    return {} if line.at_end() or line.is_at("|", ")") else {name: line.value()}
