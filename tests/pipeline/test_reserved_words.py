"""A property may have the name of any word of the query language or of a response."""

import json

import pytest

from gkg_mcp import decode, open_graph
from gkg_mcp.plan.keywords import Function, Operator

WORDS = [
    *("any_of", "ref", "op", "value", "query", "graph", "filters", "columns", "node_ids", "type"),
    *("entity", "from", "to", "as", "key", "limit", "depth", "and", "or", "not", "null", "true"),
    *("desc", "all", "t", Operator.EQ.value, Operator.IN.value, Function.COUNT.value),
]


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    folder = tmp_path_factory.mktemp("words")
    (folder / "t.csv").write_text("id,v,next\n1,x,2\n2,[y,3\n3,,1\n")
    mapped = {"property_mappings": dict.fromkeys(WORDS, "v")}
    node = {"label": "T", "table": "t", "source": "t.csv", "node_id": "id"}
    edge = {"type": "NEXT", "table": "t", "from_node": "T", "to_node": "T"}
    edge |= {"from_id": "id", "to_id": "next"}
    schema = {"nodes": [node | mapped], "edges": [edge | mapped]}
    (folder / "graph.yaml").write_text(json.dumps({"graph_schema": schema}))
    with open_graph(folder / "graph.yaml") as graph:
        yield graph


@pytest.mark.parametrize("word", WORDS)
def test_it_can_be_filtered_shown_grouped_and_sorted(graph, word):
    chosen = {"filters": {word: "x"}, "columns": [word]}
    nodes = [{"id": "t", "entity": "T", **chosen}, {"id": "u", "entity": "T", "columns": []}]
    link = {"type": "NEXT", "from": "t", "to": "u", **chosen}
    query = {"nodes": nodes, "relationships": [link], "order_by": f"t.{word}"}
    response = decode(graph.query(query).text)
    assert [one.properties for one in (*response.nodes, *response.edges)] == [
        *({word: "x"}, {}, {word: "x"})
    ]
    query = {"node": {"id": "t", "entity": "T"}, "group_by": {"key": f"t.{word}", "as": word}}
    query |= {"aggregations": {"count": "t", "as": "n"}, "having": {word: "x"}, "order_by": word}
    assert decode(graph.query(query, format="raw").text).rows == ({word: "x", "n": 1},)


@pytest.mark.parametrize(
    ("condition", "keys"),
    [
        ("[y", [2]),
        (["x", "[y"], [1, 2]),
        (None, [3]),
        ({"ne": "x"}, [2, 3]),
        ({"op": "eq", "value": "x"}, [1]),
        ([{"gte": "a"}, {"lt": "z"}], [1]),
        ([{"any_of": "x"}, {"id": 3}], [1, 3]),
        ([{"eq": "x"}, {"ref": None}], [1, 3]),
    ],
)
def test_any_of_is_the_property_unless_it_holds_a_list_of_filters(graph, condition, keys):
    query = {"node": {"id": "t", "entity": "T", "filters": {"any_of": condition}}}
    assert [node.id for node in graph.query(query).response.nodes] == keys
