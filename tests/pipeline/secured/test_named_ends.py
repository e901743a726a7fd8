"""A search may start from a key without looking it up. The key may be no visible node's."""

import pytest

from tests.pipeline.secured.asking import BY_PATH, ask, link, node

# Docs 1 to 4 are a chain, and 5 has no edge. Doc 6 has another path, and links doc 7 to doc 1.
DOCS = "(1, 'a/', NULL), (2, 'a/', 1), (3, 'a/', 2), (4, 'a/', 3), (5, 'a/', NULL), (6, 'b/', 1)"
DOC = f"label: Doc, table: docs, node_id: id, {BY_PATH}"
UNDER = "type: UNDER, table: docs, from_node: Doc, to_node: Doc, from_id: id, to_id: parent"
BOTH, ONE = ["a/", "b/"], ["a/"]
# A key, the caller's paths, and the docs from it up to the root, if it is a doc for that caller.
CHAINS = [
    (4, BOTH, [4, 3, 2, 1]),
    (5, BOTH, [5]),
    (6, BOTH, [6, 1]),
    (7, BOTH, [7, 6, 1]),
    (6, ONE, []),
    (7, ONE, [7]),
    (9, BOTH, []),
]
each_chain = pytest.mark.parametrize(("key", "paths", "chain"), CHAINS)


@pytest.fixture(scope="module")
def graph(secured):
    docs = "(id UInt8, path String, parent Nullable(UInt8))", f"{DOCS}, (7, 'a/', 6)"
    return secured({"docs": docs}, [DOC], [UNDER], snapshot=True)


def ids(graph, query, paths):
    return {one.id for one in ask(graph, query, *paths).response.nodes}


def column(graph, query, paths):
    return [row["n"] for row in ask(graph, query, *paths).response.rows]


@each_chain
def test_json_searches_start_only_from_a_visible_node(graph, key, paths, chain):
    start, linked = node("a", "Doc", node_ids=[key]), set(chain) if len(chain) > 1 else set()
    around = {"nodes": [start], "neighbors": {"node": "a", "direction": "outgoing"}}
    assert ids(graph, around, paths) == set(chain[:2])
    hops = {"nodes": [start, node("b", "Doc")], "relationships": [link("UNDER", hops=[1, 3])]}
    assert ids(graph, hops, paths) == linked
    path = {"type": "shortest", "from": "a", "to": "b", "max_depth": 3}
    to_root = {"nodes": [start, node("b", "Doc", node_ids=[1])], "path": path}
    assert ids(graph, to_root, paths) == linked


@each_chain
def test_cypher_paths_start_only_from_a_visible_node(graph, key, paths, chain):
    for least in (0, 1):
        match = f"MATCH p = (:Doc {{id: {key}}})-[:UNDER*{least}..3]->(b)"
        reached = f"{match} WITH b, min(length(p)) AS depth RETURN b.id AS n ORDER BY depth"
        assert column(graph, reached, paths) == chain[least:]
    match = f"MATCH p = shortestPath((:Doc {{id: {key}}})-[:UNDER*..3]->(:Doc {{id: 1}}))"
    on_path = column(graph, f"{match} UNWIND nodes(p) AS one RETURN one.id AS n", paths)
    assert on_path == (chain if len(chain) > 1 else [])


@pytest.mark.parametrize("key", ["260", "-252", "4.5"])
def test_a_number_that_the_key_cannot_hold_names_no_node(graph, key):
    query = f"MATCH (:Doc {{id: {key}}})-[:UNDER*1..3]->(b) RETURN DISTINCT b.id AS n"
    assert column(graph, query, BOTH) == []
