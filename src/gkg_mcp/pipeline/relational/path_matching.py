"""Cypher's paths among edges in memory. A path may come back to a node, but takes no edge twice."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice, pairwise
from typing import TypeAlias, cast

from gkg_mcp.compiler.relational.found_paths import FoundPath, PathStep
from gkg_mcp.compiler.relational.paths import PathScans
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.pipeline.searches.path_enumeration import Move, Path, PathGraph
from gkg_mcp.response.model import NodeRef

MOST_PATHS = 1_000_000
# Those that are taken in looking for paths, and those in the paths that are listed.
MOST_STEPS = 5_000_000
MOST_COUNTED = 100_000_000
_STEPS_BETWEEN_CHECKS = 10_000

# For each node to search from, the nodes at which its paths may stop.
Goals: TypeAlias = Mapping[NodeRef, set[NodeRef]]


class PathMatcher:
    """It searches from the pattern's end if `backward`, and finds the same paths either way."""

    def __init__(
        self, graph: PathGraph, scans: PathScans, most: int, backward: bool, deadline: Deadline
    ) -> None:
        self._forward = graph
        self._graph = graph.reversed() if backward else graph
        self._scans = scans
        self._least, self._most = scans.path.least, most
        self._backward = backward
        self._deadline = deadline
        self._is_undirected = scans.is_undirected
        self._edge_numbers: dict[object, int] = {}
        self._onward = cache(self._leaving)
        self._taken = self._next_check = 0

    def reaches(self, origin: NodeRef, goals: set[NodeRef], most: int) -> bool:
        """Whether each of the goals has a path of at most this length."""
        return sum(1 for _ in self._distances(origin, goals, most)) == len(goals)

    def nearest(self, goals: Goals) -> Iterator[FoundPath]:
        """One row for each pair of nodes that a path joins, with the least length."""
        for origin, ends in goals.items():
            for end, length in self._distances(origin, ends, self._most):
                yield self._found(origin, end, length)

    def shortest(self, goals: Goals, every: bool) -> Iterator[FoundPath]:
        """All the shortest paths of each pair, or the one whose nodes sort first."""
        for origin, ends in goals.items():
            levels = list(self._levels(origin, ends, self._most))
            if origin in ends and self._least == 0:
                yield FoundPath(origin, origin, 0)
            elif origin in ends and (length := self._cycle_length(origin, levels, self._most)):
                for path in self._cycles(origin, length):
                    yield self._listed(path)
                    if not every:
                        break
            if every:
                paths = self._graph.all_paths(levels, ends)
            else:
                paths = self._graph.first_paths(levels, ends, from_last=self._backward)
            for nodes, moves in paths:
                way = -1 if self._backward else 1
                yield self._listed(Path(nodes[::way], moves[::way]))

    def listed(self, goals: Goals) -> Iterator[FoundPath]:
        """Every path, with its steps."""
        for origin, ends, distances in self._with_distances(goals):
            for node, taken in self._trails(origin, distances, self._most):
                if node in ends and len(taken) >= self._least:
                    self._take(len(taken))
                    steps = tuple(reversed(taken.values()) if self._backward else taken.values())
                    yield self._found(origin, node, len(steps))._replace(steps=steps)

    def counted(self, goals: Goals) -> Iterator[FoundPath]:
        """The number of paths of each length between each pair.

        Most paths have the greatest length, so their last steps are multiplied and not taken.
        """
        for origin, ends, distances in self._with_distances(goals):
            counts: Counter[tuple[NodeRef, int]] = Counter()
            for node, taken in self._trails(origin, distances, self._most - 1):
                counts[node, len(taken)] += 1
                if len(taken) == self._most - 1:
                    onward = self._onward(node)
                    for edge in taken:
                        if edge in onward:
                            counts[onward[edge][0], self._most] -= 1
            for (node, length), count in list(counts.items()):
                if length == self._most - 1:
                    self._take(len(self._graph.after[node]) // 8)
                    for end, moves in self._graph.after[node].items():
                        counts[end, self._most] += count * len(moves)
            for (end, length), count in counts.items():
                if count and end in ends and length >= self._least:
                    yield self._found(origin, end, length)._replace(copies=count)

    def _found(self, origin: NodeRef, end: NodeRef, length: int) -> FoundPath:
        return FoundPath(end, origin, length) if self._backward else FoundPath(origin, end, length)

    def _listed(self, path: Path) -> FoundPath:
        self._take(len(path.moves))
        pairs = zip(pairwise(path.nodes), path.moves, strict=True)
        steps = [_step(start, move, end) for (start, end), move in pairs]
        return FoundPath(path.nodes[0], path.nodes[-1], len(steps), 1, steps)

    def _levels(self, origin: NodeRef, ends: set[NodeRef], most: int) -> Iterator[set[NodeRef]]:
        """They stop at the last of the ends, unless a way back to the origin is wanted too."""
        left = len(ends) + (origin in ends and self._least > 0)
        for level in self._graph.levels([origin], most):
            self._deadline.check()
            yield level
            if not (left := left - len(level & ends)):
                return

    def _distances(
        self, origin: NodeRef, ends: set[NodeRef], most: int
    ) -> Iterator[tuple[NodeRef, int]]:
        levels = list(self._levels(origin, ends, most))
        for length, level in enumerate(levels[self._least :], start=self._least):
            yield from ((end, length) for end in level & ends)
        if self._least and origin in ends and (length := self._cycle_length(origin, levels, most)):
            yield origin, length

    def _cycle_length(self, node: NodeRef, levels: Sequence[set[NodeRef]], most: int) -> int:
        """That of the shortest path from a node back to itself, or 0 if there is none."""
        last = self._graph.before[node].keys()
        closing = (at + 1 for at, level in enumerate(levels[:most]) if not last.isdisjoint(level))
        length = next(closing, 0)
        if length < 2 or not self._is_undirected:
            return length
        # The shortest walk goes back by the edge that it came by, which a path may not.
        best = most + 1
        for second in list(self._forward.after[node]):
            if any(self._there_and_back(node, second)):
                return 2
            if best > 3 and (around := self._around(node, second, best - 1)):
                best = len(around)
        return best if best <= most else 0

    def _cycles(self, node: NodeRef, length: int) -> Iterator[Path]:
        """The shortest paths from a node back to itself, in order, given their length."""
        for second, firsts in sorted(self._forward.after[node].items()):
            if length == 1 and second == node:
                yield from (Path((node, node), (move,)) for move in sorted(firsts))
            elif length == 2:
                yield from self._there_and_back(node, second)
            elif length > 2 and (levels := self._around(node, second, length)):
                for nodes, moves in self._forward.all_paths(levels, {node}):
                    yield from (Path((node, *nodes), (first, *moves)) for first in sorted(firsts))

    def _there_and_back(self, node: NodeRef, other: NodeRef) -> Iterator[Path]:
        for out in sorted(self._forward.after[node][other]):
            for back in sorted(self._forward.after[other].get(node, ())):
                if self._edge(_step(node, out, other)) != self._edge(_step(other, back, node)):
                    yield Path((node, other, node), (out, back))

    def _around(self, node: NodeRef, second: NodeRef, most: int) -> list[set[NodeRef]]:
        """The levels from `second` to `node` by some third node, if that makes a short cycle."""
        levels: list[set[NodeRef]] = []
        for level in self._forward.levels([second], most - 2, avoided=[node]):
            self._deadline.check()
            levels.append(level)
            if len(levels) > 1 and not level.isdisjoint(self._forward.before[node]):
                return [*levels, {node}]
        return []

    def _with_distances(
        self, goals: Goals
    ) -> Iterator[tuple[NodeRef, set[NodeRef], Mapping[NodeRef, int]]]:
        earlier, distances = None, dict[NodeRef, int]()
        for origin, ends in goals.items():
            self._deadline.check()
            if ends is not earlier:
                earlier, distances = ends, self._graph.distances(ends, self._most)
            yield origin, ends, distances

    def _trails(
        self, origin: NodeRef, distances: Mapping[NodeRef, int], longest: int
    ) -> Iterator[tuple[NodeRef, dict[int, PathStep]]]:
        """Each path from which a goal is still in reach: its last node, and its steps by edge."""
        taken: dict[int, PathStep] = {}
        most = self._most

        @cache
        def choices(node: NodeRef, left: int) -> list[tuple[int, NodeRef, PathStep]]:
            onward = self._onward(node).items()
            return [(e, end, step) for e, (end, step) in onward if distances.get(end, most) < left]

        farthest = max(distances.values(), default=0) + 1
        yield origin, taken
        waiting = [iter(choices(origin, min(most, farthest)))] if longest > 0 else []
        while waiting:
            for edge, end, step in waiting[-1]:
                if edge in taken:
                    continue
                taken[edge] = step
                yield end, taken
                if len(taken) < longest:
                    following = choices(end, min(most - len(taken), farthest))
                    self._take(1 + len(following))
                    waiting.append(iter(following))
                    break
                taken.popitem()
            else:
                waiting.pop()
                if taken:
                    taken.popitem()

    def _leaving(self, node: NodeRef) -> dict[int, tuple[NodeRef, PathStep]]:
        """By edge, the node that it leads to and its step, which is in the pattern's direction."""
        found = {}
        for end, moves in self._graph.after[node].items():
            for move in moves:
                step = _step(end, move, node) if self._backward else _step(node, move, end)
                found[self._edge(step)] = end, step
        return found

    def _edge(self, step: PathStep) -> int:
        """A number that is the same in whichever direction the edge is crossed."""
        way = self._scans.ways[step.way]
        ends = (step.end, step.start) if way.step.reversed else (step.start, step.end)
        edge = id(way.edge), step.identity, *ends
        return self._edge_numbers.setdefault(edge, len(self._edge_numbers))

    def _take(self, steps: int) -> None:
        self._taken += steps
        if self._taken > self._next_check:
            self._deadline.check()
            self._next_check = min(self._taken + _STEPS_BETWEEN_CHECKS, MOST_STEPS)
            if self._taken > MOST_STEPS:
                raise _too_many(f"Listing the paths takes more than {MOST_STEPS:,} steps.")


def within_limits(paths: Iterable[FoundPath], pairs_only: bool) -> list[FoundPath]:
    found = list(islice(paths, MOST_PATHS + 1))
    if len(found) > MOST_PATHS and pairs_only:
        raise QueryError.of(
            Code.TOO_BROAD,
            f"Paths join more than {MOST_PATHS:,} pairs of nodes. "
            "Filter one end, or lower the upper bound, as in *1..2.",
        )
    if len(found) > MOST_PATHS or sum(one.copies for one in found) > MOST_COUNTED:
        raise _too_many(f"The pattern has more than {MOST_PATHS:,} paths.")
    return found


def _too_many(told: str) -> QueryError:
    return QueryError.of(
        Code.TOO_BROAD,
        f"{told} To ask only which nodes are reached, use RETURN DISTINCT or count(DISTINCT n), "
        "from *0.. or *1.. and with no use of the path. Or use shortestPath, filter both ends, "
        "or lower the upper bound.",
    )


def _step(start: NodeRef, move: Move, end: NodeRef) -> PathStep:
    return PathStep(start, cast(int, move[0]), cast(str, move[1]), end)
