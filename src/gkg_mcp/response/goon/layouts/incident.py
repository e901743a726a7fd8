"""The `incident` layout: `kv`, with a node's outgoing edges on one line.

@edges
AUTHORED(2):
User:1 --> MergeRequest:42,43
ROUTE(2):
Airport:3 --> Airport:8(dist=190),9(dist=811)
"""

from collections.abc import Iterable, Mapping

from gkg_mcp.response.goon.groups import Body, by_heading, read_groups
from gkg_mcp.response.goon.layouts import adjacency, kv
from gkg_mcp.response.goon.line_parser import Section
from gkg_mcp.response.model import Edge, GraphResponse


def write(response: GraphResponse) -> dict[str, list[str]]:
    return {"@nodes": kv.write_nodes(response.nodes), "@edges": write_edges(response.edges)}


def read(sections: Mapping[str, Section]) -> Body:
    return Body(kv.read_nodes(sections["@nodes"]), read_edges(sections["@edges"]))


def write_edges(edges: Iterable[Edge]) -> list[str]:
    lines = []
    for heading, group in by_heading(edges):
        lines += [heading, *(row.line() for row in adjacency.by_source(group))]
    return lines


def read_edges(section: Section) -> list[Edge]:
    return [edge for group in read_groups(section) for edge in adjacency.read_group(group)]
