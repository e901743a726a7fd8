"""Reading what a chain may match, level by level, outward from its narrowest step."""

from collections.abc import Set
from dataclasses import dataclass
from itertools import count

from gkg_mcp.languages.gfql.filters import both
from gkg_mcp.languages.gfql.plan import EdgeFilter, Leg, Match, NodeFilter
from gkg_mcp.pipeline.gfql.input_graph import Hop, Source
from gkg_mcp.plan.conditions import ALWAYS
from gkg_mcp.response.model import NodeRef


@dataclass(frozen=True)
class Gathered:
    """Each stop's nodes and each leg's hops: all those of every match, and maybe dead ends."""

    stops: dict[int, Set[NodeRef]]
    hops: dict[int, list[Hop]]


def gather(match: Match, source: Source) -> Gathered:
    stops, legs = [stop.nodes for stop in match.stops], match.legs
    anchor, listed = _anchor(match, source)
    found = Gathered({anchor: source.nodes(stops[anchor])} if listed else {}, {})
    for at in range(anchor, len(legs)):
        starts = found.stops.get(at)
        found.stops[at], found.hops[at], found.stops[at + 1] = _spread(
            legs[at], source, stops[at], stops[at + 1], starts
        )
    for at in reversed(range(anchor)):
        _, hops, found.stops[at] = _spread(
            legs[at].opposite, source, stops[at + 1], stops[at], found.stops[at + 1]
        )
        found.hops[at] = [(start, edge, end) for end, edge, start in hops]
    return found


def _anchor(match: Match, source: Source) -> tuple[int, bool]:
    """The stop to start from, and whether to list its nodes or find them by their edges."""
    stops, legs = [stop.nodes for stop in match.stops], match.legs
    if not legs:
        return 0, True
    narrow = [at for at, nodes in enumerate(stops) if len(nodes) <= 1 or _filters(nodes)]
    sizes = [(size, at) for at in narrow if (size := source.size(stops[at])) is not None]
    if sizes:
        return min(sizes)[1], True

    def promise(at: int) -> int:
        return _filters(stops[at]) + _filters(legs[at].edges) + _filters(stops[at + 1])

    best = max(range(len(legs)), key=promise)
    return best, legs[best].least == 0


def _filters(wanted: NodeFilter | EdgeFilter) -> bool:
    return any(condition != ALWAYS for condition in wanted.values())


def _spread(
    leg: Leg, source: Source, first: NodeFilter, last: NodeFilter, starts: Set[NodeRef] | None
) -> tuple[Set[NodeRef], list[Hop], Set[NodeRef]]:
    """The starts, the hops and the ends of a leg. The edges of a node are read once."""
    hops: list[Hop] = []
    reached: set[NodeRef] = set()
    frontier = starts
    for depth in count(1) if leg.most is None else range(1, leg.most + 1):
        leaving = both(leg.leaving, first) if frontier is None else leg.leaving
        reaching = both(leg.reaching, last) if depth == leg.most else leg.reaching
        level = source.hops(leg.steps, leg.edges, leaving, reaching, frontier)
        hops += level
        if starts is None:
            starts = {start for start, _, _ in level}
        new = {end for _, _, end in level} - reached
        reached |= new
        if not (frontier := new - starts):
            break
    starts = starts or frozenset()
    if leg.most == leg.least == 1:
        return starts, hops, reached
    return starts, hops, source.among(last, reached | starts if leg.least == 0 else reached)
