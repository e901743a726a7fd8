"""Each node, followed by the edges that leave it. `@edges` has any whose source is not shown.

@nodes
User(1):
1 username=ada
  AUTHORED --> MergeRequest:42,43
  MEMBER_OF --> Group:7(depth=2)
"""

from collections.abc import Mapping
from itertools import groupby

from gkg_mcp.response.goon.groups import Body, by_heading, read_groups
from gkg_mcp.response.goon.layouts import adjacency, incident, kv
from gkg_mcp.response.goon.line_parser import Section
from gkg_mcp.response.goon.values import write_relationship
from gkg_mcp.response.model import Edge, GraphResponse, Node, NodeRef

_INDENT = "  "


def write(response: GraphResponse) -> dict[str, list[str]]:
    leaving: dict[NodeRef, list[Edge]] = {node.ref: [] for node in response.nodes}
    others: list[Edge] = []
    for edge in response.edges:
        leaving.get(edge.source, others).append(edge)
    lines = []
    for heading, group in by_heading(response.nodes):
        lines.append(heading)
        for node in group:
            lines += [kv.write_node(node), *_write_leaving(leaving[node.ref])]
    # An empty `@edges` would say that there are none.
    return {"@nodes": lines} | ({"@edges": incident.write_edges(others)} if others else {})


def read(sections: Mapping[str, Section]) -> Body:
    nodes, edges = [], []
    for group in read_groups(sections["@nodes"]):
        members: list[Node] = []
        for line in group.lines:
            if members and line.skip(_INDENT):
                name = line.relationship()
                line.expect(" --> ")
                edges += adjacency.read_targets(line, name, members[-1].ref)
            else:
                members.append(kv.read_node(group.name, line))
        nodes += group.checked(members)
    return Body(nodes, edges + incident.read_edges(sections["@edges"]))


def _write_leaving(edges: list[Edge]) -> list[str]:
    return [
        f"{_INDENT}{write_relationship(name)} --> {row.target_text()}"
        for name, run in groupby(edges, lambda edge: edge.type)
        for row in adjacency.by_source(run)
    ]
