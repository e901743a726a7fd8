"""A chain's result: its sets of nodes are narrowed forward, then backward."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set

from gkg_mcp.languages.gfql.plan import Match
from gkg_mcp.pipeline.gfql.chain_candidates import gather
from gkg_mcp.pipeline.gfql.input_graph import Source
from gkg_mcp.pipeline.gfql.subgraph import Added, EdgeRef, Member, Subgraph
from gkg_mcp.pipeline.gfql.walk_pruning import Traced, Walks
from gkg_mcp.response.model import NodeRef


def matched(match: Match, source: Source) -> Subgraph:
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
        labels = leg.labels
        named_edges.append((labels.name, kept.keys()))
        edge_hops.append((labels.edge_hops, kept))
        node_hops.append((labels.node_hops, traced.nodes))
        if labels.seeds:
            node_hops.append((labels.node_hops, dict.fromkeys(stops[at], 0)))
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
    """Steps may share a label, which then has the least number."""
    least: dict[str, dict[Member, int]] = defaultdict(dict)
    for name, numbers in steps:
        if name:
            known = least[name]
            known |= {one: min(number, known.get(one, number)) for one, number in numbers.items()}
    return {name: Added(values) for name, values in least.items()}
