"""The examples run on the real engine, and give rows."""

import json

import pytest

from gkg_mcp import open_graph
from gkg_mcp.response.token_counting import count_tokens
from gkg_mcp.schema import example_queries
from gkg_mcp.schema.examples.as_cypher import as_cypher, as_drawn_cypher
from gkg_mcp.schema.examples.from_ontology import questions
from tests.schema.ontologies import graph

ROWS = "id,parent,kind,seen\n1,,new,2026-01-05\n2,1,old,2026-02-05\n3,1,new,2026-02-06\n"
NODE = {"label": "Thing", "table": "things", "source": "things.csv", "node_id": "id"}
EDGE = {"type": "UNDER", "table": "things", "from_id": "id", "to_id": "parent"}
ODD = 'Odd "thing" @é'


def mapping(node=(), edge=None):
    node = NODE | dict(node)
    ends = {"from_node": node["label"], "to_node": node["label"]}
    edges = [] if edge is None else [EDGE | ends | edge]
    return {"name": "things", "graph_schema": {"nodes": [node], "edges": edges}}


DESCRIBED = {
    "label_field": "name",
    "property_mappings": {"name": "kind", "kind": "kind", "seen": "seen"},
    "property_info": {"kind": {"enum": ["new", "old"]}, "name": {"examples": ["old"]}},
}
GRAPHS = {
    "no edges or properties": mapping(),
    "no edges": mapping(DESCRIBED),
    "only a date": mapping({"property_mappings": {"seen": "seen"}}),
    "self-referring, no properties": mapping(edge={}),
    "self-referring": mapping(DESCRIBED, edge={}),
    "odd names": mapping(
        {
            "label": ODD,
            "property_mappings": {"a.b": "seen", "any_of": "kind", "Unit Price": "id"},
            "property_info": {"any_of": {"enum": ["new", "old"]}},
        },
        edge={"type": "is under"},
    ),
}


def assert_examples_give_rows(opened, expected=3):
    queries = example_queries(opened.ontology())
    assert len(set(map(json.dumps, queries))) == len(queries) == expected
    for question in questions(opened.ontology()):
        queries += [as_cypher(question), as_drawn_cypher(question)]
    for query in queries:
        assert opened.query(query).row_count > 0, query


@pytest.mark.parametrize("document", GRAPHS.values(), ids=GRAPHS)
def test_the_examples_of_any_graph_give_rows(document, tmp_path):
    (tmp_path / "things.csv").write_text(ROWS)
    (tmp_path / "graph.yaml").write_text(json.dumps(document))
    with open_graph(tmp_path / "graph.yaml") as opened:
        # A graph of bare keys can only be listed and counted.
        assert_examples_give_rows(opened, 2 if document == mapping() else 3)


@pytest.mark.parametrize("name", ["air-routes", "chinook"])
def test_the_examples_of_real_graphs_give_rows(shared, name):
    with open_graph(shared / "data" / name / "graph.yaml") as opened:
        assert_examples_give_rows(opened)


def test_the_demo_is_described_whole_within_2500_tokens():
    with open_graph("demo") as demo:
        assert_examples_give_rows(demo)
        text = demo.schema()
    assert count_tokens(text) <= 2500
    assert "truncated:true" not in text.partition("@entities")[0]


def test_a_graph_with_no_entities_has_no_examples():
    assert example_queries(graph()) == []
