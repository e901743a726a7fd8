"""The default layout: nodes by type and edges by relationship, one a line, with `name=value`.

@nodes
User(1):
1 username=ada
@edges
MEMBER_OF(1):
User:1 --> Group:7 depth=2
"""

from collections.abc import Iterable, Mapping

from gkg_mcp.response.goon.groups import Body, by_heading, read_groups
from gkg_mcp.response.goon.line_parser import Line, Section
from gkg_mcp.response.goon.values import write_key, write_name, write_ref, write_value
from gkg_mcp.response.model import Edge, GraphResponse, Node, Value


def write(response: GraphResponse) -> dict[str, list[str]]:
    edges = []
    for heading, group in by_heading(response.edges):
        edges += [heading, *map(_write_edge, group)]
    return {"@nodes": write_nodes(response.nodes), "@edges": edges}


def read(sections: Mapping[str, Section]) -> Body:
    edges = []
    for group in read_groups(sections["@edges"]):
        edges += group.checked([_read_edge(group.name, line) for line in group.lines])
    return Body(read_nodes(sections["@nodes"]), edges)


def write_nodes(nodes: Iterable[Node]) -> list[str]:
    lines = []
    for heading, group in by_heading(nodes):
        lines += [heading, *map(write_node, group)]
    return lines


def read_nodes(section: Section) -> list[Node]:
    nodes = []
    for group in read_groups(section):
        nodes += group.checked([read_node(group.name, line) for line in group.lines])
    return nodes


def write_node(node: Node) -> str:
    return write_key(node.id) + write_pairs(node.properties)


def read_node(entity: str, line: Line) -> Node:
    return Node(entity, line.key(), line.pairs())


def write_pairs(values: Mapping[str, Value]) -> str:
    return "".join([f" {write_name(name)}={write_value(value)}" for name, value in values.items()])


def write_edge_name(name: str) -> str:
    """Quotes tell a property named depth from the number of hops."""
    return '"depth"' if name == "depth" else write_name(name)


def write_edge_pairs(edge: Edge) -> list[str]:
    depth = [] if edge.depth is None else [f"depth={edge.depth}"]
    properties = edge.properties.items()
    return depth + [f"{write_edge_name(name)}={write_value(value)}" for name, value in properties]


def _write_edge(edge: Edge) -> str:
    return " ".join(
        [write_ref(edge.source), "-->", write_ref(edge.target), *write_edge_pairs(edge)]
    )


def _read_edge(relationship: str, line: Line) -> Edge:
    source = line.ref()
    line.expect(" --> ")
    target = line.ref()
    depth = line.count() if line.skip(" depth=") else None
    return Edge(relationship, source, target, line.pairs(), depth)
