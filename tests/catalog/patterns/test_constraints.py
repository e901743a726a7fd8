import pytest

from tests.pipeline.sketch import edge_lines

FILE = "label: F, table: files, node_id: id, property_mappings: {t: t, tag: tag}"
COPY = "type: COPY, table: copies, from_node: F, to_node: F, from_id: a, to_id: b"
PAIRS = "a:F b:F"


@pytest.fixture
def constrained(table, load):
    table(
        "files",
        "id Int64, t Nullable(Int64), tag String, parent Int64",
        "(1, 10, 'to.t', 2), (2, 20, '', 1), (3, 30, '', 2), (4, 5, '', 3), (5, NULL, '', 1)",
    )
    table(
        "copies",
        "a Int64, b Int64, n Int64",
        "(1, 2, 1), (1, 2, 2), (2, 1, 3), (2, 3, 4), (3, 4, 5), (3, 5, 6)",
    )

    def constrained(text="from.t <= to.t", edge=f"{COPY}, property_mappings: {{n: n}}"):
        return load([FILE], [f'{edge}, constraints: "{text}"'])

    return constrained


def test_a_constraint_holds_whichever_way_an_edge_is_crossed(constrained, matches):
    catalog = constrained()
    for written, expected in [
        ({}, {"1 2", "2 3"}),
        ({"direction": "incoming"}, {"2 1", "3 2"}),
        ({"direction": "both"}, {"1 2", "2 3", "2 1", "3 2"}),
        ({"hops": [1, 4]}, {"1 2", "2 3", "1 3"}),
        ({"filters": {"n": {"gte": 3}}}, {"2 3"}),
        ({"match": "optional"}, {"1 2", "2 3", "3 -", "4 -", "5 -"}),
    ]:
        assert matches(catalog, PAIRS, ("a * b", written)) == expected, written
    assert matches(catalog, PAIRS, ("a COPY b", {"match": "absent"}), show="a") == {"3", "4", "5"}


def test_paths_neighbors_and_sums_cross_no_edge_that_fails(constrained, answer):
    catalog = constrained()

    def node(alias, *keys):
        return {"id": alias, "entity": "F", "node_ids": keys or None}

    path = {"type": "shortest", "from": "a", "to": "b"}
    found = answer(catalog, {"nodes": [node("a", 1), node("b", 3, 4, 5)], "path": path})
    assert edge_lines(found) == {"F:1 COPY F:2 step=0.0", "F:2 COPY F:3 step=0.1"}
    found = answer(catalog, {"nodes": [node("a", 3)], "neighbors": {}})
    assert edge_lines(found) == {"F:2 COPY F:3"}
    link = {"id": "e", "type": "COPY", "from": "a", "to": "b"}
    query = {"nodes": [node("a"), node("b")], "relationships": [link]}
    assert answer(catalog, query | {"aggregations": [{"sum": "e.n"}]}).rows == ({"sum_e_n": 7},)


def test_a_foreign_key_can_be_constrained(constrained, matches):
    edge = "type: COPY, table: files, from_node: F, to_node: F, from_id: parent, to_id: id"
    assert matches(constrained(edge=edge), PAIRS, "a COPY b") == {"1 2", "2 3"}


def test_a_polymorphic_edge_between_denormalized_nodes_can_be_constrained(table, load, matches):
    table("moves", "k String, a Int8, b Int8, t Int8", "('GO', 1, 2, 5), ('GO', 2, 3, 9)")
    sides = "from_node_properties: {id: a, t: t}, to_node_properties: {id: b}"
    edge = "type_column: k, type_values: [GO], from_node: F, to_node: F, from_id: a, to_id: b"
    catalog = load(
        [f"label: F, table: moves, node_id: id, {sides}"],
        [f"{edge}, table: moves, constraints: from.t < to.t"],
    )
    assert matches(catalog, PAIRS, "a GO b") == {"1 2"}


def test_text_within_quotes_is_no_property(constrained, matches):
    catalog = constrained("from.tag = 'to.t' OR from.tag = '{}' -- from.nothing")
    assert matches(catalog, PAIRS, "a COPY b") == {"1 2"}


def test_a_faulty_constraint_is_refused_with_its_line(constrained, refusal):
    for text, said in [
        ("from.tg = to.tag", "has no property `tg`. Did you mean `tag`"),
        ("n > 1", "is a `filter`"),
        ("from.tag", "must be true or false"),
        ("from.tag < to.t", "not a valid condition"),
        ("from.t < (to.t", "a ) is missing"),
    ]:
        (problem,) = refusal(constrained, text)
        assert problem.startswith("5: ")
        assert said in problem
