"""Prunes the hops that lie on no whole walk, without listing the walks."""

from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from math import inf

from gkg_mcp.pipeline.gfql.input_graph import Hop
from gkg_mcp.pipeline.gfql.subgraph import EdgeRef
from gkg_mcp.response.model import NodeRef


@dataclass(frozen=True)
class Traced:
    """`edges` and `nodes` have the first hop at which a whole walk crosses or reaches each."""

    starts: Set[NodeRef]
    edges: Mapping[EdgeRef, int]
    nodes: Mapping[NodeRef, int]


class Walks:
    """The walks of `least` to `most` hops from `starts`."""

    def __init__(
        self, hops: Sequence[Hop], starts: Set[NodeRef], least: int, most: int | None
    ) -> None:
        self._hops = hops
        self._least = least
        self._spare = inf if most is None else most - least
        after: dict[NodeRef, list[NodeRef]] = defaultdict(list)
        for start, _, end in hops:
            after[start].append(end)
        # Before `least`, each length counts. From there on, only the shortest does.
        self._levels = [starts]
        for _ in range(least):
            self._levels.append({end for start in self._levels[-1] for end in after[start]})
        self._beyond = _distances(after, self._levels[-1], self._spare)

    @property
    def ends(self) -> Set[NodeRef]:
        return self._beyond.keys()

    def to(self, ends: Set[NodeRef]) -> Traced:
        """Those that finish at one of `ends`."""
        before: dict[NodeRef, list[NodeRef]] = defaultdict(list)
        for start, _, end in self._hops:
            before[end].append(start)
        left = _distances(before, ends, self._spare)
        numbered: dict[int, list[Hop]] = defaultdict(list)
        for hop in self._hops:
            gone, to_go = self._beyond.get(hop[0]), left.get(hop[2])
            if gone is not None and to_go is not None and gone + 1 + to_go <= self._spare:
                numbered[self._least + gone + 1].append(hop)
        alive = self._levels[-1] & left.keys()
        for number in range(self._least, 0, -1):
            level = self._levels[number - 1]
            numbered[number] = [hop for hop in self._hops if hop[0] in level and hop[2] in alive]
            alive = {start for start, _, _ in numbered[number]}
        edges: dict[EdgeRef, int] = {}
        nodes: dict[NodeRef, int] = {}
        for number in sorted(numbered, reverse=True):
            for _, edge, end in numbered[number]:
                edges[edge] = nodes[end] = number
        return Traced(alive, edges, nodes)


def _distances(
    following: Mapping[NodeRef, Sequence[NodeRef]], seeds: Set[NodeRef], most: float
) -> dict[NodeRef, int]:
    found = dict.fromkeys(seeds, 0)
    frontier, distance = seeds, 0
    while frontier and distance < most:
        distance += 1
        near = (one for node in frontier for one in following.get(node, ()))
        frontier = {one for one in near if one not in found}
        found |= dict.fromkeys(frontier, distance)
    return found
