"""Degrees and graph algorithms, over the nodes and edges that the caller may see."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.extras import missing_extra
from gkg_mcp.languages.gfql.plan import Measure, Score
from gkg_mcp.pipeline.gfql.subgraph import Added, Subgraph
from gkg_mcp.response.model import NodeRef

# Nodes times edges. Betweenness takes that many steps, and no deadline can stop it.
MOST_BETWEENNESS = 500_000_000
_ERROR = 1e-13

_log = logging.getLogger(__name__)


def scored(score: Score, graph: Subgraph) -> Subgraph:
    added = {name: Added(_measured(one, score, graph), 0) for name, one in score.measures.items()}
    return replace(graph, on_nodes={**graph.on_nodes, **added}, ranked_by=next(iter(added)))


def _measured(measure: Measure, score: Score, graph: Subgraph) -> Mapping[NodeRef, float]:
    sources, targets = (edge.source for edge in graph.edges), (edge.target for edge in graph.edges)
    match measure:
        case Measure.DEGREE:
            return Counter(sources) + Counter(targets)
        case Measure.DEGREE_IN:
            return Counter(targets)
        case Measure.DEGREE_OUT:
            return Counter(sources)
    # In one order, so that the same graph is summed in the same way.
    nodes = sorted(graph.nodes)
    number = {node: at for at, node in enumerate(nodes)}
    pairs = sorted(
        (number[one], number[other]) for one, other in zip(sources, targets, strict=True)
    )
    if not score.directed:
        pairs += [(target, source) for source, target in pairs if source != target]
    return dict(zip(nodes, _computed(measure, score, len(nodes), pairs), strict=True))


def _computed(
    measure: Measure, score: Score, size: int, pairs: list[tuple[int, int]]
) -> Sequence[float]:
    try:
        import rustworkx
    except ImportError:
        # The command has the server's paths, which are not for the caller.
        _log.warning("%s", missing_extra("algorithms", measure))
        message = f"{measure} needs the algorithms extra. The server's log says how to install it."
        raise QueryError.of(Code.INVALID_QUERY, message) from None
    if not size:
        return []
    graph = rustworkx.PyDiGraph[None, None]()
    graph.add_nodes_from([None] * size)
    graph.add_edges_from_no_data(pairs if measure is Measure.PAGERANK else sorted(set(pairs)))
    if measure is Measure.COMPONENTS:
        components = rustworkx.weakly_connected_components(graph)
        components.sort(key=lambda members: (len(members), -min(members)))
        numbers = {node: at for at, members in enumerate(components) for node in members}
        return [numbers[node] for node in range(size)]
    if measure is Measure.PAGERANK:
        scores = rustworkx.pagerank(graph, score.damping, tol=_ERROR / size, max_iter=10_000)
    elif size * max(size, graph.num_edges()) > MOST_BETWEENNESS:
        raise QueryError.of(
            Code.TOO_BROAD,
            f"For betweenness, nodes times edges is at most {MOST_BETWEENNESS:,}. "
            "Call it after a chain that keeps less of the graph.",
        )
    else:
        # Threads would add the same numbers in another order each time.
        scores = rustworkx.digraph_betweenness_centrality(
            graph, score.normalized, parallel_threshold=size + 1
        )
    counted_twice = measure is Measure.BETWEENNESS and not (score.directed or score.normalized)
    return [float(f"{scores[node] / (1 + counted_twice):.12g}") for node in range(size)]
