"""Lists the shortest paths, in order, among edges that are in memory."""

from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise, product
from typing import NamedTuple, TypeAlias

from gkg_mcp.response.model import NodeRef

# What tells apart, and orders, the edges from one node to another.
Move: TypeAlias = tuple[str | int, ...]
# The nodes that are no steps from a start, one step from it, and so on.
Levels: TypeAlias = Sequence[set[NodeRef]]


class Path(NamedTuple):
    nodes: tuple[NodeRef, ...]
    moves: tuple[Move, ...]


class PathGraph:
    """`after[a][b]` and `before[b][a]` are the moves from `a` to `b`."""

    def __init__(self) -> None:
        self.after: dict[NodeRef, dict[NodeRef, set[Move]]] = defaultdict(dict)
        self.before: dict[NodeRef, dict[NodeRef, set[Move]]] = defaultdict(dict)

    def add(self, start: NodeRef, move: Move, end: NodeRef) -> None:
        if moves := self.after[start].get(end):
            moves.add(move)
        else:
            self.after[start][end] = self.before[end][start] = {move}

    def reversed(self) -> "PathGraph":
        """A view in which each move goes the other way."""
        view = PathGraph()
        view.after, view.before = self.before, self.after
        return view

    def levels(
        self, starts: Iterable[NodeRef], most: int, avoided: Iterable[NodeRef] = ()
    ) -> Iterator[set[NodeRef]]:
        frontier = set(starts)
        seen = frontier.union(avoided)
        yield frontier
        for _ in range(most):
            frontier = set[NodeRef]().union(*(self.after[node] for node in frontier)) - seen
            if not frontier:
                return
            seen |= frontier
            yield frontier

    def distances(self, ends: Iterable[NodeRef], most: int) -> dict[NodeRef, int]:
        """How far each node is from the nearest of `ends`, up to `most`."""
        levels = self.reversed().levels(ends, most)
        return {node: distance for distance, level in enumerate(levels) for node in level}

    def paths(
        self, start: NodeRef, length: int, distances: Mapping[NodeRef, int], every: bool
    ) -> Iterator[Path]:
        """The paths to the ends that are just `length` away from `start`: all, or the first."""
        levels, seen = [{start}], {start}
        for left in range(length - 1, -1, -1):
            reached = {one for node in levels[-1] for one in self.after[node]} - seen
            levels.append({one for one in reached if distances.get(one, length) <= left})
            seen |= reached
        return (self.all_paths if every else self.first_paths)(levels, levels[-1])

    def all_paths(self, levels: Levels, ends: Container[NodeRef]) -> Iterator[Path]:
        """Every path of some length that goes from level to level, and stops at one of `ends`."""
        useful = [set[NodeRef]()]
        for level in reversed(levels):
            onward = useful[-1]
            useful.append({n for n in level if n in ends or not onward.isdisjoint(self.after[n])})
        useful.reverse()
        nodes: list[NodeRef] = []
        waiting = [(0, start) for start in useful[0]]
        while waiting:
            depth, node = waiting.pop()
            nodes[depth:] = [node]
            if depth and node in ends:
                yield from (Path(tuple(nodes), moves) for moves in product(*self._moves(nodes)))
            waiting += ((depth + 1, one) for one in self._next(node, useful[depth + 1])[::-1])

    def first_paths(
        self, levels: Levels, ends: Container[NodeRef], *, from_last: bool = False
    ) -> Iterator[Path]:
        """For each of `ends`, the path whose nodes sort first, read from its first node or last.

        The first path to a node goes through the first path to some node before it.
        """
        parents: dict[NodeRef, NodeRef] = {}
        earlier = list(levels[0])
        for level in levels[1:]:
            found: dict[NodeRef, NodeRef] = {}
            for parent in sorted(earlier) if from_last else earlier:
                found |= dict.fromkeys(self._next(parent, level, found), parent)
            parents |= found
            earlier = list(found)
            for end in (one for one in found if one in ends):
                nodes = [end]
                while nodes[-1] in parents:
                    nodes.append(parents[nodes[-1]])
                nodes.reverse()
                yield Path(tuple(nodes), tuple(moves[0] for moves in self._moves(nodes)))

    def _next(
        self, node: NodeRef, level: Collection[NodeRef], taken: Container[NodeRef] = ()
    ) -> list[NodeRef]:
        return sorted(one for one in self.after[node] if one in level and one not in taken)

    def _moves(self, nodes: Sequence[NodeRef]) -> list[list[Move]]:
        return [sorted(self.after[start][end]) for start, end in pairwise(nodes)]
