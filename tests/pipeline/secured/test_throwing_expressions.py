"""A mapped expression that throws on a hidden node, or on its edges, does not tell of the node."""

from dataclasses import replace

import pytest

from gkg_mcp.pipeline import hidden_row_retry
from tests.pipeline.secured.asking import BY_PATH, PUBLIC, ask, keys, link, node, pairs, said

# Alice is denied Doc 2, and Doc 6 is outside her scope. Bob may see them all.
POLICY = "deny: {alice: {Doc: [2]}}"
FAILED = "error: ClickHouse could not run the query"
# In a wide part ClickHouse tests the smaller columns first, whatever the order of the terms.
WIDE = "ENGINE = MergeTree ORDER BY tuple() SETTINGS min_bytes_for_wide_part = 0"
DOC_ROWS = {
    1: "(1, 'a/', 'odd', '10', '3', '1')",
    2: "(2, 'a/', 'even', 'large', 'none', 'yes')",
    3: "(3, 'a/', 'odd', '30', '4', '1')",
    4: "(4, 'a/', 'even', '20', '5', '1')",
    5: "(5, 'a/', 'odd', '50', '1', '0')",
    6: "(6, 'b/', 'even', 'huge', 'none', 'yes')",
}
CITE_ROWS = {(1, 2): "x", (2, 5): "x", (1, 6): "x", (6, 5): "x", (1, 3): 1, (3, 4): 2, (4, 5): 3}
ACCESS = "access: {path_column: path, ability: read}"
NODES = [
    f"label: Doc, table: docs, node_id: id, {ACCESS}, "
    "property_mappings: {id: id, kind: kind, size: 'toUInt8(size)', stored_size: stored_size}",
    f"label: User, table: users, node_id: id, {PUBLIC}",
]
CITED = "table: cites, from_node: Doc, to_node: Doc"
EDGES = [
    f"type: CITES, {CITED}, from_id: a, to_id: b, property_mappings: {{times: 'toUInt8(times)'}}",
    f"type: QUOTES, {CITED}, from_id: a, to_id: b, filter: 'toUInt8(times) > 0'",
    f"type: PRECEDES, {CITED}, from_id: a, to_id: b, constraints: from.size < to.size",
    f"type: DIVIDES, {CITED}, from_id: a, to_id: b, "
    "constraints: 'intDiv(100, (from.id - 2) * (to.id - 2)) != 0'",
    "type: UNDER, table: docs, from_node: Doc, to_node: Doc, from_id: id, to_id: 'toUInt8(up)'",
    "type: READ, table: reads, from_node: User, to_node: Doc, from_id: 'toUInt8(who)', to_id: doc",
]


def tables(hidden=()):
    docs = (row for key, row in DOC_ROWS.items() if key not in hidden)
    cites = (f"({a}, {b}, '{n}')" for (a, b), n in CITE_ROWS.items() if {a, b}.isdisjoint(hidden))
    reads = (f"('{1 if key % 4 != 2 else 'me'}', {key})" for key in DOC_ROWS if key not in hidden)
    columns = "id UInt8, path String, kind String, size String, up String, live String"
    return {
        "docs": (f"({columns}, stored_size UInt8 ALIAS toUInt8(size)) {WIDE}", ", ".join(docs)),
        "cites": (f"(a UInt8, b UInt8, times String) {WIDE}", ", ".join(cites)),
        "reads": (f"(who String, doc UInt8) {WIDE}", ", ".join(reads)),
        "users": ("(id UInt8)", "(1), (2)"),
    }


def doc(alias, **more):
    return node(alias, "Doc", **{"columns": ["kind"]} | more)


def over(kind, start=None, end=None, **more):
    return {"nodes": [start or doc("a"), end or doc("b")], "relationships": [link(kind, **more)]}


def path(kind, start=None):
    search = {"type": "shortest", "from": "a", "to": "b", "max_depth": 3, "rel_types": [kind]}
    return {"nodes": [start or FIRST, doc("b", node_ids=[5])], "path": search}


def chain(*steps):
    return {"type": "Chain", "chain": list(steps)}


def stop(**filters):
    return {"type": "Node", "filter_dict": {"type": "Doc", **filters}}


def leg(kind, hops=1, **filters):
    match = {"type": kind, **filters}
    return {"type": "Edge", "direction": "forward", "edge_match": match, "hops": hops}


FIRST, BIG, SOME = doc("a", node_ids=[1]), {"size": {"gt": 15}}, {"times": {"gt": 0}}
QUERIES = {
    "a filter": {"nodes": [doc("a", filters=BIG)]},
    "a filter beside another": {"nodes": [doc("a", filters=BIG | {"kind": "even"})]},
    "a filter on the node's own id": {"nodes": [doc("a", node_ids=[2], filters=BIG)]},
    "a filter on an ALIAS column": {"nodes": [doc("a", filters={"stored_size": 30})]},
    "a shown property": {"nodes": [doc("a", columns=["size"])]},
    "a sort": {"nodes": [doc("a")], "order_by": "-a.size", "limit": 2},
    "a sort that stops early": over("UNDER") | {"order_by": "-a.size", "limit": 1},
    "an aggregate": {"nodes": [doc("a", filters=BIG)], "aggregations": [{"sum": "a.size"}]},
    "a filter at the far end": over("DIVIDES", FIRST, doc("b", filters=BIG)),
    "a comparison": over("PRECEDES", FIRST, doc("b", filters={"size": {"gt": {"ref": "a.size"}}})),
    "a shown edge property": over("CITES", columns=["times"]),
    "a filter on an edge": over("CITES", FIRST, filters=SOME),
    "an aggregate of edges": over("CITES", id="c") | {"aggregations": [{"sum": "c.times"}]},
    "an edge's own filter": over("QUOTES"),
    "a constraint on a throwing property": over("PRECEDES"),
    "a throwing constraint": over("DIVIDES"),
    "a foreign key": over("UNDER"),
    "a foreign key, backwards": over("UNDER", end=doc("b", node_ids=[3])),
    "the key of the other end": over("READ", node("a", "User", node_ids=[1])),
    "optional": over("CITES", match="optional", filters=SOME),
    "absent": over("QUOTES", end=node("b", "Doc"), match="absent"),
    "hops": over("CITES", FIRST, hops=[1, 3], filters=SOME),
    "hops in a loop": over("QUOTES", hops=[1, 4]),
    "a path": path("QUOTES"),
    "a path between filters": path("PRECEDES", doc("a", filters={"size": 10})),
    "neighbors": {"nodes": [FIRST], "neighbors": {"rel_types": ["QUOTES", "UNDER"]}},
    "the neighbors of a filter": {
        "nodes": [doc("a", filters={"size": 30})],
        "neighbors": {"rel_types": ["READ"]},
    },
    "GFQL, a node": chain(stop(size=30)),
    "GFQL, an edge's properties": chain(stop(), leg("CITES"), stop()),
    "GFQL, filters": chain(stop(id=1), leg("CITES", times=1), stop(size=30)),
    "GFQL, hops": chain(stop(id=1), leg("QUOTES", hops=3), stop()),
}


@pytest.fixture(scope="module")
def graph(secured):
    return secured(tables(), NODES, EDGES, policy=POLICY)


@pytest.fixture(scope="module")
def copy(secured):
    return secured(tables(hidden={2, 6}), NODES, EDGES, policy="deny: {}")


@pytest.mark.parametrize("query", QUERIES.values(), ids=QUERIES)
def test_the_answer_is_that_of_a_copy_without_the_node(graph, copy, query):
    assert said(graph, query, "a/") == ask(copy, query, "a/").text


def test_the_answer_is_the_same_on_a_server(secured, clickhouse, copy, monkeypatch):
    graph = secured(tables(), NODES, EDGES, server=clickhouse, policy=POLICY)
    for name in "a filter on an ALIAS column", "a foreign key", "a throwing constraint":
        assert said(graph, QUERIES[name], "a/") == ask(copy, QUERIES[name], "a/").text
    monkeypatch.setattr(hidden_row_retry, "_FEW_KEYS", 1)
    query = QUERIES["a filter"]
    assert said(graph, query, "a/") == ask(copy, query, "a/").text


@pytest.mark.parametrize("name", ["a filter", "a foreign key", "hops in a loop"])
def test_the_answer_is_the_same_with_no_optimization(graph, copy, name):
    plain = replace(graph, passes=frozenset())
    assert said(plain, QUERIES[name], "a/") == ask(copy, QUERIES[name], "a/").text


@pytest.mark.parametrize("name", ["a filter", "a filter on an edge", "a foreign key"])
def test_the_query_still_fails_for_a_caller_who_may_see_the_node(graph, name):
    assert said(graph, QUERIES[name], "a/", sub="bob").startswith(FAILED)


def test_a_node_filter_may_throw_on_a_denied_node(secured):
    entry = f"label: Doc, table: docs, node_id: id, filter: 'toUInt8(live) = 1', {ACCESS}"
    assert keys(secured(tables(), [entry], policy=POLICY), "Doc", "a/") == [1, 3, 4]


def test_a_denormalized_node_may_throw_if_it_is_denied(secured):
    entry = (
        "label: Doc, table: cites, node_id: id, access: {public: true, ability: read}, "
        "from_node_properties: {id: a, times: 'toUInt8(times)'}, to_node_properties: {id: b}"
    )
    rows = {"cites": ("(a UInt8, b UInt8, times String)", "(1, 2, '7'), (2, 3, 'x'), (3, 1, '8')")}
    graph = secured(rows, [entry], [f"type: CITES, {CITED}, from_id: a, to_id: b"], policy=POLICY)
    found = ask(graph, {"nodes": [node("a", "Doc", filters={"times": 8})]}).response
    assert [one.id for one in found.nodes] == [3]


def test_an_edge_may_throw_if_an_end_is_out_of_scope(secured, monkeypatch):
    entry = f"label: Doc, table: docs, node_id: id, {BY_PATH}"
    graph = secured(tables(hidden={2}), [entry], [EDGES[1]])
    assert pairs(graph, "Doc", "QUOTES", "Doc", "a/") == {(1, 3), (3, 4), (4, 5)}
    # The same, with too many ends to list.
    monkeypatch.setattr(hidden_row_retry, "_FEW_KEYS", 1)
    monkeypatch.setattr(hidden_row_retry, "MOST_DECISIONS", 0)
    assert pairs(graph, "Doc", "QUOTES", "Doc", "a/") == {(1, 3), (3, 4), (4, 5)}


def test_the_error_is_that_of_the_row_which_the_caller_may_see(secured):
    value = "if(id = 2, toUInt8(size), intDiv(1, id - 3))"
    entry = f"label: Doc, table: docs, node_id: id, property_mappings: {{n: '{value}'}}, {ACCESS}"
    query = {"nodes": [node("a", "Doc", filters={"n": 1})]}
    graph = secured(tables(), [entry], policy=POLICY)
    assert said(graph, query, "a/") == f"{FAILED} (ILLEGAL_DIVISION)."


@pytest.mark.parametrize("name", ["a filter", "a filter on an edge", "a throwing constraint"])
def test_the_answer_is_the_same_when_the_rows_are_searched(graph, copy, monkeypatch, name):
    monkeypatch.setattr(hidden_row_retry, "_FEW_KEYS", 1)
    assert said(graph, QUERIES[name], "a/") == ask(copy, QUERIES[name], "a/").text


@pytest.fixture(scope="module")
def large(secured):
    """More nodes than one call may ask about. The size of each is its id, but for Doc 2."""
    rows = "SELECT number AS id, if(id = 2, 'large', toString(id)) AS size FROM numbers(120000)"
    entry = (
        "label: Doc, table: docs, node_id: id, access: {public: true, ability: read}, "
        "property_mappings: {size: 'toUInt32(size)'}"
    )
    return secured({"docs": (f"(id UInt32, size String) {WIDE}", rows)}, [entry], policy=POLICY)


@pytest.mark.parametrize("more", [{}, {"node_ids": [0, 1, 2, 3]}], ids=["all", "by id"])
def test_a_table_may_have_more_nodes_than_can_be_asked_about(large, more):
    query = {"nodes": [node("a", "Doc", filters={"size": {"lt": 4}}, **more)]}
    assert [one.id for one in ask(large, query).response.nodes] == [0, 1, 3]


def test_a_failure_that_no_row_causes_keeps_its_own_error(large):
    relation = large.catalog.nodes["Doc"]
    dropped = replace(relation.parts[0], properties={"size": "a_dropped_column"})
    catalog = replace(large.catalog, nodes={"Doc": replace(relation, parts=(dropped,))})
    graph = replace(large, catalog=replace(catalog, restricted=None))
    query = {"nodes": [node("a", "Doc", filters={"size": 1})]}
    assert said(graph, query) == f"{FAILED} (UNKNOWN_IDENTIFIER)."
