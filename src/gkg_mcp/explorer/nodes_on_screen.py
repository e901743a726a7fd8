"""The nodes and edges to draw: a result, and the neighbors that clicks added."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

from gkg_mcp.response.exact_json import write_json
from gkg_mcp.response.model import Cell, Edge, GraphResponse, Node, NodeRef, Path

MAX_NODES = 500
MAX_EDGES = 2000


class Link(NamedTuple):
    """An edge, however many paths it is on. `details` tells parallel edges apart."""

    type: str
    source: NodeRef
    target: NodeRef
    details: str

    @classmethod
    def of(cls, edge: Edge) -> "Link":
        details = write_json([edge.properties, edge.depth]) if edge.properties or edge.depth else ""
        return cls(edge.type, edge.source, edge.target, details)


@dataclass(frozen=True)
class VisibleGraph:
    """`paths` has each path's links by its id, and `steps` how far along one a node comes."""

    nodes: Mapping[NodeRef, Node]
    edges: Mapping[Link, Edge]
    paths: Mapping[int, frozenset[Link]] = field(default_factory=dict)
    steps: Mapping[NodeRef, int] = field(default_factory=dict)

    @classmethod
    def of(cls, response: GraphResponse) -> "VisibleGraph":
        paths: dict[int, frozenset[Link]] = {}
        steps: dict[NodeRef, int] = {}
        for edge in response.edges:
            if edge.path_id is not None:
                ends = (edge.target, edge.source) if edge.reversed else (edge.source, edge.target)
                for step, end in enumerate(ends, edge.step or 0):
                    steps[end] = max(step, steps.get(end, 0))
                paths[edge.path_id] = paths.get(edge.path_id, frozenset()) | {Link.of(edge)}
        for number, path in enumerate(_paths_in(response.rows)):
            paths[number] = frozenset(map(Link.of, path.edges))
            for step, end in enumerate(path.nodes):
                steps[end] = max(step, steps.get(end, 0))
        nodes = {node.ref: node for node in response.nodes}
        return cls(nodes, {Link.of(edge): edge for edge in response.edges}, paths, steps)

    def with_neighbors(self, response: GraphResponse) -> "VisibleGraph":
        """The new edges come first, so that a click shows them even when the picture is full."""
        nodes = dict(self.nodes)
        for node in response.nodes:
            known = nodes.get(node.ref, node)
            nodes[node.ref] = replace(known, properties={**known.properties, **node.properties})
        # An edge may be here already, with only the properties that a JSON query asked for.
        joined = {link[:3] for link, edge in self.edges.items() if (edge.depth or 1) == 1}
        new = {Link.of(edge): edge for edge in response.edges if Link.of(edge)[:3] not in joined}
        return replace(self, nodes=nodes, edges={**new, **self.edges})

    def part(self) -> "VisibleGraph":
        """As much as can be drawn. Nodes are taken with their edges, so the part hangs together."""
        kept: set[NodeRef] = set()
        for link in self.edges:
            if len(kept) + len({link.source, link.target} - kept) <= MAX_NODES:
                kept |= {link.source, link.target}
        kept |= set(islice((ref for ref in self.nodes if ref not in kept), MAX_NODES - len(kept)))
        nodes = {ref: node for ref, node in self.nodes.items() if ref in kept}
        links = (link for link in self.edges if link.source in nodes and link.target in nodes)
        edges = {link: self.edges[link] for link in islice(links, MAX_EDGES)}
        return replace(self, nodes=nodes, edges=edges)


def _paths_in(cells: Iterable[Cell]) -> Iterator[Path]:
    for cell in cells:
        if isinstance(cell, Path):
            yield cell
        elif isinstance(cell, Mapping):
            yield from _paths_in(cell.values())
        elif isinstance(cell, list):
            yield from _paths_in(cell)
