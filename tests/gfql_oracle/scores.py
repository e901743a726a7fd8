"""Degrees by counting, PageRank by its linear equations, and the rest by networkx."""

import networkx
import numpy


def scores(nodes, pairs, function, params):
    """Each added property's values by node. The first property ranks the rows."""
    into = {node: sum(target == node for _, target in pairs) for node in nodes}
    out = {node: sum(source == node for source, _ in pairs) for node in nodes}
    match function:
        case "get_degrees":
            total = {node: into[node] + out[node] for node in nodes}
            return {"degree": total, "degree_in": into, "degree_out": out}
        case "get_indegrees":
            return {"degree_in": into}
        case "get_outdegrees":
            return {"degree_out": out}
    graph = networkx.MultiDiGraph() if params.get("directed", True) else networkx.MultiGraph()
    graph.add_nodes_from(nodes)
    graph.add_edges_from(pairs)
    return {params["alg"]: ALGORITHMS[params["alg"]](graph, params) if nodes else {}}


def pagerank(graph, params):
    damping, size = params.get("damping", 0.85), len(graph)
    moves = networkx.to_numpy_array(graph)
    moves[moves.sum(axis=1) == 0] = 1
    moves /= moves.sum(axis=1, keepdims=True)
    ranks = numpy.linalg.solve(numpy.eye(size) - damping * moves.T, [(1 - damping) / size] * size)
    return {node: round(float(rank), 12) for node, rank in zip(graph, ranks, strict=True)}


def betweenness(graph, params):
    simple = networkx.DiGraph(graph) if graph.is_directed() else networkx.Graph(graph)
    found = networkx.betweenness_centrality(simple, normalized=params.get("normalized", True))
    return {node: round(score, 12) for node, score in found.items()}


def connected_components(graph, params):
    """Components of one size may be numbered in any order, so a node has a range of numbers."""
    components = list(networkx.connected_components(graph.to_undirected()))
    sizes = sorted(map(len, components))
    return {
        node: range(sizes.index(len(one)), sizes.index(len(one)) + sizes.count(len(one)))
        for one in components
        for node in one
    }


ALGORITHMS = {one.__name__: one for one in (pagerank, betweenness, connected_components)}
