"""Matches a GFQL chain: reads candidates from its narrowest step, then prunes dead ends."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from itertools import count

from gkg_mcp.languages.gfql.filters import both
from gkg_mcp.languages.gfql.plan import EdgeFilter, EdgeStep, Match, NodeFilter
from gkg_mcp.pipeline.gfql.input_graph import Hop, InputGraph
from gkg_mcp.pipeline.gfql.subgraph import Added, EdgeRef, Member, Subgraph
from gkg_mcp.pipeline.gfql.walk_pruning import Traced, Walks
from gkg_mcp.plan.conditions import ALWAYS
from gkg_mcp.response.model import NodeRef


def matched(match: Match, source: InputGraph) -> Subgraph:
    found = gather(match, source)
    stops, walks = [found.stops[0]], []
    for at, leg in enumerate(match.legs):
        source.reader.deadline.check()
        walks.append(Walks(found.hops[at], stops[at], leg.least, leg.most))
        stops.append(found.stops[at + 1] & walks[at].ends)
    traces: list[Traced] = []
    for at in reversed(range(len(walks))):
        source.reader.deadline.check()
        traces.insert(0, walks[at].to(stops[at + 1]))
        stops[at] = traces[0].starts
    return _result(match, stops, traces, source.earlier)


def _result(
    match: Match, stops: Sequence[Set[NodeRef]], traces: Sequence[Traced], earlier: Subgraph
) -> Subgraph:
    nodes = set() if traces else set(stops[0])
    edges: set[EdgeRef] = set()
    named_edges, edge_hops, node_hops = [], [], []
    for at, (leg, traced) in enumerate(zip(match.legs, traces, strict=True)):
        kept = traced.edges
        if leg.shown is None:
            nodes.update(traced.starts, traced.nodes)
        else:
            kept = {edge: number for edge, number in kept.items() if number in leg.shown}
            nodes.update(end for edge in kept for end in (edge.source, edge.target))
            if leg.least == 0 and 0 in leg.shown:
                nodes |= stops[at] & stops[at + 1]
        edges.update(kept)
        markers = leg.markers
        named_edges.append((markers.name, kept.keys()))
        edge_hops.append((markers.edge_hops, kept))
        node_hops.append((markers.node_hops, traced.nodes))
        if markers.seeds:
            node_hops.append((markers.node_hops, dict.fromkeys(stops[at], 0)))
    named = [(name, stops[at]) for at, stop in enumerate(match.stops) for name in stop.names]
    return Subgraph(
        nodes,
        edges,
        {**earlier.on_nodes, **_flags(named), **_numbers(node_hops)},
        {**earlier.on_edges, **_flags(named_edges), **_numbers(edge_hops)},
        None if traces else earlier.ranked_by,
    )


def _flags(steps: Iterable[tuple[str | None, Set[Member]]]) -> dict[str, Added[Member]]:
    """Steps may share a name, which then marks the members of any."""
    flags: dict[str, dict[Member, bool]] = defaultdict(dict)
    for name, members in steps:
        if name:
            flags[name] |= dict.fromkeys(members, True)
    return {name: Added(values, False) for name, values in flags.items()}


def _numbers(steps: Iterable[tuple[str | None, Mapping[Member, int]]]) -> dict[str, Added[Member]]:
    """Steps may share a name, which then has the least number."""
    least: dict[str, dict[Member, int]] = defaultdict(dict)
    for name, numbers in steps:
        if name:
            known = least[name]
            known |= {one: min(number, known.get(one, number)) for one, number in numbers.items()}
    return {name: Added(values) for name, values in least.items()}


@dataclass(frozen=True)
class Gathered:
    """Each stop's nodes and each leg's hops: all those of every match, and maybe dead ends."""

    stops: dict[int, Set[NodeRef]]
    hops: dict[int, list[Hop]]


def gather(match: Match, source: InputGraph) -> Gathered:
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


def _anchor(match: Match, source: InputGraph) -> tuple[int, bool]:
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
    leg: EdgeStep,
    source: InputGraph,
    first: NodeFilter,
    last: NodeFilter,
    starts: Set[NodeRef] | None,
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
