"""Paths against a listing of every one by brute force, and against networkx on air-routes."""

import csv
from collections import Counter

import networkx
import pytest

from gkg_mcp import GkgError, open_graph

# Parallel edges, two of them equal rows; a loop; a triangle; a dead end; a node on its own.
LINKS = [(1, 2, 5), (1, 2, 5), (2, 3, 1), (3, 4, 2), (4, 2, 7), (4, 5, 1), (5, 5, 3), (6, 3, 9)]
STOPS = range(1, 8)
CHAIN = 10_000
GRAPH = """
name: stops
graph_schema:
  nodes:
    - {label: Stop, table: stops, source: stops.csv, node_id: id, property_mappings: {size: size}}
    - {label: Post, table: posts, source: posts.csv, node_id: id}
  edges:
    - {type: LINK, table: links, source: links.csv, from_node: Stop, to_node: Stop,
       from_id: a, to_id: b, property_mappings: {cost: cost}}
    - {type: NEXT, table: posts, from_node: Post, to_node: Post, from_id: id, to_id: following}
"""
AUS = "(a:Airport {code: 'AUS'})"


@pytest.fixture(scope="module")
def stops(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stops")
    tables = {
        "stops": [("id", "size"), *((one, 10 * one) for one in STOPS)],
        "links": [("a", "b", "cost"), *LINKS],
        "posts": [("id", "following"), *((one, one + 1) for one in range(CHAIN + 1))],
    }
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("".join(",".join(map(str, x)) + "\n" for x in lines))
    (folder / "graph.yaml").write_text(GRAPH)
    with open_graph(folder / "graph.yaml") as graph:
        yield graph


@pytest.fixture(scope="module")
def air(shared):
    with open_graph(shared / "data/air-routes/graph.yaml") as graph:
        yield graph


@pytest.fixture(scope="module")
def routes(shared):
    with (shared / "data/air-routes/edges.csv").open(encoding="utf-8") as file:
        found = [row for row in csv.DictReader(file) if row["~label"] == "route"]
    return networkx.DiGraph(
        (int(row["~from"]), int(row["~to"]), {"dist": int(row["dist:int"])}) for row in found
    )


def rows(graph, query):
    return [tuple(row.values()) for row in graph.query(query).response.rows]


def trails(undirected, nodes, used=()):
    yield nodes, used
    for at, (a, b, _) in enumerate(LINKS):
        for here, there in {(a, b), (b, a) if undirected else (a, b)}:
            if here == nodes[-1] and at not in used:
                yield from trails(undirected, (*nodes, there), (*used, at))


@pytest.mark.parametrize("arrow", ["->", "-"])
@pytest.mark.parametrize(("least", "most", "end"), [(1, 9, ""), (0, 2, ""), (1, 3, "{id: 2}")])
def test_paths_are_those_that_take_no_edge_twice(stops, arrow, least, most, end):
    pattern = f"(a:Stop)-[:LINK*{least}..{most}]{arrow}(b:Stop {end})"
    paths = [
        (nodes[0], nodes[-1], len(used), nodes)
        for start in STOPS
        for nodes, used in trails(arrow == "-", (start,))
        if least <= len(used) <= most and (not end or nodes[-1] == 2)
    ]
    nearest = {path[:2]: path for path in sorted(paths, reverse=True)}
    shortest = [path for path in paths if path[2] == nearest[path[:2]][2]]

    def found(match, columns):
        return sorted(rows(stops, f"MATCH p = {match} RETURN a.id, b.id, {columns} LIMIT 999"))

    def listed(match):
        answer = found(match, "length(p), [n IN nodes(p) | n.id]")
        return [(*row[:3], tuple(row[3])) for row in answer]

    counts = Counter(path[:3] for path in paths)
    assert found(pattern, "length(p), count(*)") == sorted((*k, n) for k, n in counts.items())
    assert found(pattern, "min(length(p))") == sorted(path[:3] for path in nearest.values())
    assert listed(pattern) == sorted(paths)
    assert listed(f"allShortestPaths({pattern})") == sorted(shortest)
    assert listed(f"shortestPath({pattern})") == sorted(nearest.values())


def test_a_deep_chain_is_followed_to_its_end(stops):
    query = "MATCH p = (:Post {id: 0})-[:NEXT*]->(b) RETURN count(*), max(length(p))"
    assert rows(stops, query) == [(CHAIN, CHAIN)]


def test_reach_within_three_routes_is_that_of_networkx(air, routes):
    expected = len(networkx.single_source_shortest_path_length(routes, 3, cutoff=3))
    assert rows(air, f"MATCH {AUS}-[:ROUTE*1..3]->(b) RETURN count(DISTINCT b)") == [(expected,)]


def test_shortest_routes_are_those_of_networkx(air, routes):
    query = f"MATCH p = allShortestPaths({AUS}-[:ROUTE*]->(:Airport {{code: 'WLG'}}))"
    found = rows(air, f"{query} RETURN [n IN nodes(p) | n.id]")
    assert [path for (path,) in found] == sorted(networkx.all_shortest_paths(routes, 3, 65))


def test_the_cheapest_route_is_that_of_networkx(air, routes):
    paths = networkx.all_simple_paths(routes, 3, 65, cutoff=3)
    expected = min(networkx.path_weight(routes, path, "dist") for path in paths)
    query = f"MATCH {AUS}-[r:ROUTE*..3]->(:Airport {{code: 'WLG'}})"
    assert rows(air, f"{query} RETURN min(reduce(s = 0, x IN r | s + x.dist))") == [(expected,)]


def test_an_unbounded_search_ends_or_is_refused(air, routes):
    query = f"MATCH {AUS}-[:ROUTE*]->(b) RETURN "
    assert rows(air, query + "count(DISTINCT b)") == [(len(networkx.descendants(routes, 3)) + 1,)]
    with pytest.raises(GkgError, match="DISTINCT"):
        air.query(query + "count(*)")
