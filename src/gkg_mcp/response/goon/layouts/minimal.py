"""The `min` layout: `incident`, with shared values and targets written once.

@nodes
MergeRequest(2): all state=merged draft=false
42 title=Retry
43 title="Trim the cache"
@edges
IN_PROJECT(2):
MergeRequest:42,43 --> Project:7
"""

from collections.abc import Mapping

from gkg_mcp.response.goon.groups import Body, by_heading, read_groups
from gkg_mcp.response.goon.layouts import adjacency, incident, kv
from gkg_mcp.response.goon.line_parser import Line, Section
from gkg_mcp.response.goon.values import write_value
from gkg_mcp.response.model import GraphResponse, Node, Value


def write(response: GraphResponse) -> dict[str, list[str]]:
    lines = []
    for heading, group in by_heading(response.nodes):
        shared, nodes = take_shared(group)
        lines += [heading + shared, *map(kv.write_node, nodes)]
    edges = []
    for heading, leaving in by_heading(response.edges):
        edges += [heading, *(row.line() for row in adjacency.joined(adjacency.by_source(leaving)))]
    return {"@nodes": lines, "@edges": edges}


def read(sections: Mapping[str, Section]) -> Body:
    nodes = []
    for group in read_groups(sections["@nodes"]):
        shared = read_shared(group.heading)
        nodes += group.checked(
            [Node(group.name, line.key(), shared | line.pairs()) for line in group.lines]
        )
    return Body(nodes, incident.read_edges(sections["@edges"]))


def take_shared(nodes: list[Node]) -> tuple[str, list[Node]]:
    """The end of the heading, and the nodes without what it says. A lone node keeps its values."""
    first, *others = nodes
    shared = {
        name: value
        for name, value in first.properties.items()
        if others and all(_has(node, name, value) for node in others)
    }
    if not shared:
        return "", nodes
    return f" all{kv.write_pairs(shared)}", [
        Node(
            it.type, it.id, {name: own for name, own in it.properties.items() if name not in shared}
        )
        for it in nodes
    ]


def read_shared(heading: Line) -> dict[str, Value]:
    return heading.pairs() if heading.skip(" all") else {}


def _has(node: Node, name: str, value: Value) -> bool:
    """It goes by the text, since Python holds `1`, `1.0` and `True` equal."""
    return name in node.properties and write_value(node.properties[name]) == write_value(value)
