"""Lists the shortest paths, in order, among edges that are in memory."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import pairwise, product
from typing import NamedTuple, TypeAlias

from gkg_mcp.response.model import NodeRef

# A relationship's name, and whether its edge is crossed against its direction.
Move: TypeAlias = tuple[str, bool]


class Path(NamedTuple):
    nodes: tuple[NodeRef, ...]
    moves: tuple[Move, ...]


class PathGraph:
    def __init__(self) -> None:
        self._after: dict[NodeRef, dict[NodeRef, set[Move]]] = defaultdict(dict)
        self._before: dict[NodeRef, set[NodeRef]] = defaultdict(set)

    def add(self, start: NodeRef, move: Move, end: NodeRef) -> None:
        self._after[start].setdefault(end, set()).add(move)
        self._before[end].add(start)

    def distances(self, ends: Iterable[NodeRef], most: int) -> dict[NodeRef, int]:
        """How far each node is from the nearest of `ends`, up to `most`."""
        found = dict.fromkeys(ends, 0)
        frontier = set(found)
        for distance in range(1, most + 1):
            frontier = {
                one for node in frontier for one in self._before.get(node, ()) if one not in found
            }
            found |= dict.fromkeys(frontier, distance)
        return found

    def paths(
        self, start: NodeRef, length: int, distances: Mapping[NodeRef, int], every: bool
    ) -> Iterator[Path]:
        """The paths to the ends that are just `length` away from `start`: all, or the first."""
        levels = self._levels(start, length, distances)
        return self._all((start,), levels) if every else self._firsts(start, levels)

    def _levels(
        self, start: NodeRef, length: int, distances: Mapping[NodeRef, int]
    ) -> list[set[NodeRef]]:
        """The nodes at each position of those paths."""
        levels, seen = [{start}], {start}
        for left in range(length - 1, -1, -1):
            reached = {one for node in levels[-1] for one in self._after.get(node, ())} - seen
            levels.append({one for one in reached if distances.get(one, length) <= left})
            seen |= reached
        for at in range(length - 1, -1, -1):
            onward = levels[at + 1]
            levels[at] = {one for one in levels[at] if not onward.isdisjoint(self._after[one])}
        return levels

    def _all(self, nodes: tuple[NodeRef, ...], levels: list[set[NodeRef]]) -> Iterator[Path]:
        if len(nodes) == len(levels):
            yield from (Path(nodes, moves) for moves in product(*self._moves(nodes)))
            return
        for node in self._next(nodes[-1], levels[len(nodes)]):
            yield from self._all((*nodes, node), levels)

    def _firsts(self, start: NodeRef, levels: list[set[NodeRef]]) -> Iterator[Path]:
        """The first path to a node goes through the first path to some node before it."""
        firsts: dict[NodeRef, tuple[NodeRef, ...]] = {start: (start,)}
        for level in levels[1:]:
            longer: dict[NodeRef, tuple[NodeRef, ...]] = {}
            for last, nodes in firsts.items():
                for node in self._next(last, level):
                    longer.setdefault(node, (*nodes, node))
            firsts = longer
        for nodes in firsts.values():
            yield Path(nodes, tuple(moves[0] for moves in self._moves(nodes)))

    def _next(self, node: NodeRef, level: Collection[NodeRef]) -> list[NodeRef]:
        return sorted(one for one in self._after[node] if one in level)

    def _moves(self, nodes: tuple[NodeRef, ...]) -> list[list[Move]]:
        return [sorted(self._after[start][end]) for start, end in pairwise(nodes)]
