"""`kv`, with the edges that leave a node on one line. The heading still counts edges.

@edges
AUTHORED(2):
User:1 --> MergeRequest:42,43
ROUTE(2):
Airport:3 --> Airport:8(dist=190),9(dist=811)
"""

from collections.abc import Iterable, Mapping

from gkg_mcp.response.goon.groups import by_heading, read_groups
from gkg_mcp.response.goon.layouts import fans, kv
from gkg_mcp.response.goon.layouts.body import Body
from gkg_mcp.response.goon.lines import Section
from gkg_mcp.response.model import Edge, GraphResponse


def write(response: GraphResponse) -> dict[str, list[str]]:
    return {"@nodes": kv.write_nodes(response.nodes), "@edges": write_edges(response.edges)}


def read(sections: Mapping[str, Section]) -> Body:
    return Body(kv.read_nodes(sections["@nodes"]), read_edges(sections["@edges"]))


def write_edges(edges: Iterable[Edge]) -> list[str]:
    lines = []
    for heading, group in by_heading(edges):
        lines += [heading, *(fan.line() for fan in fans.by_source(group))]
    return lines


def read_edges(section: Section) -> list[Edge]:
    return [edge for group in read_groups(section) for edge in fans.read_group(group)]
