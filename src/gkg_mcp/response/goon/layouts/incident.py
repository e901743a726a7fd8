"""`kv`, with the edges that leave a node on one line. The heading still counts edges.

@edges
AUTHORED(2):
User:1 --> MergeRequest:42,43
ROUTE(2):
Airport:3 --> Airport:8(dist=190),9(dist=811)
"""

from collections.abc import Callable, Iterable, Mapping
from itertools import groupby
from typing import TypeAlias

from gkg_mcp.response.goon.groups import Group, by_heading, read_groups
from gkg_mcp.response.goon.layouts import kv
from gkg_mcp.response.goon.layouts.body import Body
from gkg_mcp.response.goon.lines import Line, Section
from gkg_mcp.response.goon.values import write_key, write_name, write_ref
from gkg_mcp.response.model import Edge, GraphResponse, NodeRef, Value

# What stands in brackets after a target: the edge's properties and its depth.
Details: TypeAlias = tuple[dict[str, Value], int | None]


def write(response: GraphResponse) -> dict[str, list[str]]:
    return {"@nodes": kv.write_nodes(response.nodes), "@edges": write_edges(response.edges)}


def read(sections: Mapping[str, Section]) -> Body:
    return Body(kv.read_nodes(sections["@nodes"]), read_edges(sections["@edges"]))


def write_edges(edges: Iterable[Edge]) -> list[str]:
    lines = []
    for heading, group in by_heading(edges):
        lines += [heading, *write_group(group, write_details)]
    return lines


def read_edges(section: Section) -> list[Edge]:
    return [edge for group in read_groups(section) for edge in read_group(group, read_details)]


def write_group(edges: Iterable[Edge], details: Callable[[Edge], str]) -> list[str]:
    runs = groupby(edges, lambda edge: (edge.source, edge.target.type))
    return [
        f"{write_ref(source)} --> {write_targets([*run], details)}" for (source, _), run in runs
    ]


def read_group(group: Group, details: Callable[[Line], Details]) -> list[Edge]:
    edges = []
    for line in group.lines:
        source = line.ref()
        line.expect(" --> ")
        edges += read_targets(line, group.name, source, details)
    return group.checked(edges)


def write_targets(edges: list[Edge], details: Callable[[Edge], str]) -> str:
    """`Airport:8(dist=190),9`, for edges that all end at one entity."""
    targets = (
        write_key(edge.target.id)
        + (f"({details(edge)})" if edge.properties or edge.depth is not None else "")
        for edge in edges
    )
    return f"{write_name(edges[0].target.type)}:{','.join(targets)}"


def read_targets(
    line: Line, relationship: str, source: NodeRef, details: Callable[[Line], Details]
) -> list[Edge]:
    entity = line.name()
    line.expect(":")
    edges: list[Edge] = []
    while not edges or line.skip(","):
        target = NodeRef(entity, line.key())
        if line.skip("("):
            edges.append(Edge(relationship, source, target, *details(line)))
            line.expect(")")
        else:
            edges.append(Edge(relationship, source, target))
    line.end()
    return edges


def write_details(edge: Edge) -> str:
    return " ".join(kv.write_edge_pairs(edge))


def read_details(line: Line) -> Details:
    depth = line.count() if line.skip("depth=") else None
    properties: dict[str, Value] = {}
    while (depth is None and not properties) or line.skip(" "):
        name = line.name()
        line.expect("=")
        properties[name] = line.value()
    return properties, depth
