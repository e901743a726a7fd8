"""The default layout: nodes by type and edges by relationship, one a line, with `name=value`.

@nodes
User(1):
1 username=ada
@edges
MEMBER_OF(1):
User:1 --> Group:7 depth=2
"""

from collections.abc import Iterable, Mapping

from gkg_mcp.response.goon.lines import Line, Section
from gkg_mcp.response.goon.values import (
    write_key,
    write_name,
    write_ref,
    write_relationship,
    write_value,
)
from gkg_mcp.response.model import Edge, GraphResponse, Node


def write(response: GraphResponse) -> dict[str, list[str]]:
    return {
        "@nodes": _grouped((write_name(node.type), _write_node(node)) for node in response.nodes),
        "@edges": _grouped(
            (write_relationship(edge.type), _write_edge(edge)) for edge in response.edges
        ),
    }


def read(sections: Mapping[str, Section]) -> tuple[list[Node], list[Edge]]:
    nodes = [Node(entity, line.key(), line.pairs()) for entity, line in sections["@nodes"].groups()]
    edges = [_read_edge(relationship, line) for relationship, line in sections["@edges"].groups()]
    return nodes, edges


def _grouped(lines: Iterable[tuple[str, str]]) -> list[str]:
    groups: dict[str, list[str]] = {}
    for name, line in lines:
        groups.setdefault(name, []).append(line)
    return [line for name, group in groups.items() for line in (f"{name}({len(group)}):", *group)]


def _write_node(node: Node) -> str:
    pairs = [f" {write_name(name)}={write_value(value)}" for name, value in node.properties.items()]
    return write_key(node.id) + "".join(pairs)


def _write_edge(edge: Edge) -> str:
    line = f"{write_ref(edge.source)} --> {write_ref(edge.target)}"
    if edge.depth is not None:
        line += f" depth={edge.depth}"
    for name, value in edge.properties.items():
        # Quotes tell a property named depth from the number of hops.
        written = '"depth"' if name == "depth" else write_name(name)
        line += f" {written}={write_value(value)}"
    return line


def _read_edge(relationship: str, line: Line) -> Edge:
    source = line.ref()
    line.expect(" --> ")
    target = line.ref()
    depth = line.count() if line.skip(" depth=") else None
    return Edge(relationship, source, target, line.pairs(), depth)
