"""Finds shortest paths. A search that cannot go on is an error, and never an empty result."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise

from gkg_mcp.compiler.edge_scans import needs_no_lookup, scans_of
from gkg_mcp.compiler.patterns.joins import candidates
from gkg_mcp.compiler.scans import Nodes
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.pipeline.graph_reader import Reader, by_entity
from gkg_mcp.pipeline.rows import Found, Row, found_columns
from gkg_mcp.pipeline.searches.frontier import (
    FEW_ENDS,
    MOST_EDGES,
    MOST_ENDS,
    Side,
    advance,
    read_ahead,
)
from gkg_mcp.pipeline.searches.path_enumeration import Path, PathGraph
from gkg_mcp.plan.pattern import NodePattern, PathSearch, Step
from gkg_mcp.response.model import Edge, GraphResponse, Key, NodeRef


def find_paths(query: PathSearch, reader: Reader) -> Found:
    paths = list(islice(_Search(query, reader).paths(), query.page.limit + 1))

    def row(at: int) -> Row:
        nodes, moves = paths[at]
        inner = [found_columns(reader.scans.entity(one.type), query.options) for one in nodes[1:-1]]
        columns: list[Sequence[str]] = [query.start.columns, *inner, query.end.columns]
        edges = []
        for step, ((name, against), (here, there)) in enumerate(
            zip(moves, pairwise(nodes), strict=True)
        ):
            source, target = (there, here) if against else (here, there)
            edges.append(
                Edge(str(name), source, target, path_id=at, step=step, reversed=bool(against))
            )
        return Row(list(zip(nodes, columns, strict=True)), edges)

    return Found(GraphResponse("path_finding"), len(paths), row)


@dataclass(kw_only=True)
class _Side(Side):
    """With too many ends to list, a side stays where it is, and the other one looks for them."""

    nodes: Nodes
    ends: set[NodeRef] = field(default_factory=set)

    def add_ends(self, keys: Iterable[Key]) -> None:
        new = {NodeRef(self.nodes.entity, key) for key in keys}
        self.ends |= new
        self.seen |= new
        if self.nodes.checked:
            self.frontier |= new


class _Search:
    def __init__(self, query: PathSearch, reader: Reader) -> None:
        self._query = query
        self._reader = reader
        self._subgraph = PathGraph()
        self._arrivals: Counter[NodeRef] = Counter()
        self._sides = [
            self._side(query.start, query.steps, backward=False),
            self._side(query.end, [step.opposite for step in query.steps], backward=True),
        ]

    def paths(self) -> Iterator[Path]:
        self._list_ends()
        starts, ends = self._sides
        for length in range(1, self._query.max_depth + 1):
            moving = [side for side in self._sides if side.nodes.checked]
            # A side that has run out has crossed every edge that a path could take.
            if all(side.frontier for side in moving):
                self._advance(moving, self._query.max_depth - length)
            if starts.seen.isdisjoint(ends.seen):
                continue
            yield from self._of_length(length)
            if len(moving) == 2 and all(map(self._is_done, starts.ends)):
                return

    def _of_length(self, length: int) -> Iterator[Path]:
        starts, ends = self._sides
        distances = self._subgraph.distances(ends.ends, length)
        for start in sorted(starts.ends & distances.keys()):
            if ends.nodes.checked and self._is_done(start):
                continue
            self._reader.deadline.check()
            reached = set()
            for path in self._subgraph.paths(start, length, distances, self._query.every):
                reached.add(path.nodes[-1])
                yield path
            self._arrivals[start] += len(reached)

    def _is_done(self, start: NodeRef) -> bool:
        ends = self._sides[1].ends
        return self._arrivals[start] == len(ends) - (start in ends)

    def _side(self, node: NodePattern, steps: Sequence[Step], backward: bool) -> _Side:
        nodes = candidates(node)
        return _Side([nodes.entity], scans_of(self._reader.scans, steps), backward, nodes=nodes)

    def _list_ends(self) -> None:
        for side in self._sides:
            if needs_no_lookup(self._reader.scans, side.nodes, side.edge_scans):
                side.nodes = replace(side.nodes, checked=True)
                side.add_ends(side.nodes.keys or ())
        unknown = [side for side in self._sides if not side.nodes.checked]
        for most in (FEW_ENDS, MOST_ENDS):
            listed = self._reader.candidates_of([side.nodes for side in unknown], most)
            for side, keys in zip(unknown, listed, strict=True):
                if keys is not None:
                    side.nodes = replace(side.nodes, checked=True)
                    side.add_ends(self._reader.screen(side.nodes.entity, keys))
            if any(side.nodes.checked for side in self._sides):
                return
        raise QueryError.of(
            Code.TOO_BROAD,
            f"Both ends of the path match more than {MOST_ENDS:,} nodes. "
            "Choose one of them with node_ids or filters.",
        )

    def _advance(self, sides: list[_Side], left: int) -> None:
        read_ahead(self._reader, sides, self._query.max_depth)
        if not advance(sides, self._cross):
            raise QueryError.of(
                Code.TOO_BROAD,
                f"The search needs more than {MOST_EDGES:,} edges at depth "
                f"{self._query.max_depth - left}. Lower max_depth, or list fewer rel_types.",
            )

    def _cross(self, side: Side, most: int) -> bool:
        """Move a side on by one level, unless that takes more than `most` edges."""
        other = self._sides[not side.backward]
        edges = side.cross(self._reader, other.within(self._query.max_depth - side.depth - 1), most)
        if edges is None:
            return False
        moves = [
            (scan.step.variant.type, scan.step.reversed != side.backward)
            for scan in side.edge_scans
        ]
        graph = self._subgraph.reversed() if side.backward else self._subgraph
        for start, at, _, end in edges:
            graph.add(start, moves[at], end)
        if not other.nodes.checked:
            reached = by_entity(side.seen).get(other.nodes.entity, set())
            other.add_ends(self._reader.admitted(replace(other.nodes, keys=reached)).keys or ())
        return True
