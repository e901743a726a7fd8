"""Adjacency lists: `Airport:3 --> Airport:8(dist=190),9` or `Note:4,5 --> Issue:7`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TypeAlias

from gkg_mcp.response.goon.groups import Group
from gkg_mcp.response.goon.layouts import kv
from gkg_mcp.response.goon.line_parser import Line
from gkg_mcp.response.goon.values import write_key, write_name
from gkg_mcp.response.model import Edge, NodeRef, Value

# What stands in brackets after a target: the edge's properties and its depth.
Details: TypeAlias = tuple[dict[str, Value], int | None]


@dataclass(frozen=True)
class EdgeLine:
    """The parts of a line, as they are written. It has one source or one target."""

    source_type: str
    sources: list[str]
    target_type: str
    targets: list[str]

    def line(self) -> str:
        return f"{self.source_type}:{','.join(self.sources)} --> {self.target_text()}"

    def target_text(self) -> str:
        return f"{self.target_type}:{','.join(self.targets)}"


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


def by_source(
    edges: Iterable[Edge], details: Callable[[Edge], str] = write_details
) -> list[EdgeLine]:
    """The sorted edges of one relationship: a line for each source and entity that it reaches."""

    def target(edge: Edge) -> str:
        has_details = edge.properties or edge.depth is not None
        return write_key(edge.target.id) + (f"({details(edge)})" if has_details else "")

    return [
        EdgeLine(
            write_name(source.type), [write_key(source.id)], write_name(to), [*map(target, run)]
        )
        for (source, to), run in groupby(edges, lambda edge: (edge.source, edge.target.type))
    ]


def joined(rows: Iterable[EdgeLine]) -> list[EdgeLine]:
    """Sources whose only edge is the same share a line, in the place of the first of them."""
    lines: dict[object, EdgeLine] = {}
    for place, row in enumerate(rows):
        alike = (row.source_type, row.target_text()) if len(row.targets) == 1 else place
        lines.setdefault(alike, replace(row, sources=[])).sources.extend(row.sources)
    return list(lines.values())


def read_group(
    group: Group,
    details: Callable[[Line], Details] = read_details,
    source_type: str | None = None,
    target_type: str | None = None,
) -> list[Edge]:
    """The types are given when the heading names them, and the lines do not."""
    edges = []
    for line in group.lines:
        entity = _read_type(line, source_type)
        sources = [NodeRef(entity, line.key())]
        while line.skip(","):
            sources.append(NodeRef(entity, line.key()))
        line.expect(" --> ")
        leaving = read_targets(line, group.name, sources[0], details, target_type)
        if len(sources) > 1 and len(leaving) > 1:
            raise line.error("A line with several sources must have one target.")
        edges += leaving + [replace(leaving[0], source=source) for source in sources[1:]]
    return group.checked(edges)


def read_targets(
    line: Line,
    relationship: str,
    source: NodeRef,
    details: Callable[[Line], Details] = read_details,
    target_type: str | None = None,
) -> list[Edge]:
    entity = _read_type(line, target_type)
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


def _read_type(line: Line, known: str | None) -> str:
    if known is not None:
        return known
    entity = line.name()
    line.expect(":")
    return entity
