"""The first example is a question that someone would ask, with the right answer."""

import pytest

from gkg_mcp import open_graph
from gkg_mcp.catalog.ontology import Property, Variant
from gkg_mcp.catalog.types import INTEGER, STRING
from gkg_mcp.cli.example_questions import printable, questions_for
from gkg_mcp.schema import example_queries
from gkg_mcp.schema.examples.from_ontology import questions
from gkg_mcp.schema.examples.property_roles import amount_of
from tests.schema.ontologies import entity, graph

GRAPH_FILE = """\
graph_schema:
  nodes:
    - {label: Customer, table: customers, source: customers.csv, node_id: id,
       property_mappings: {name: name}}
    - {label: Shop, table: shops, source: shops.csv, node_id: id, property_mappings: {name: name}}
    - {label: Order, table: orders, source: orders.csv, node_id: id,
       property_mappings: {year: year, total: total}}
  edges:
    - {type: HAS_BUYER, table: orders, from_node: Order, to_node: Customer,
       from_id: id, to_id: buyer}
    - {type: SOLD, table: orders, from_node: Shop, to_node: Order, from_id: shop, to_id: id}
"""
SUM = ", and what is the sum of their total?"


def store(folder, orders):
    (folder / "customers.csv").write_text("id,name\n1,Ann\n2,Ann\n3,Bob\n")
    (folder / "shops.csv").write_text("id,name\n1,North\n2,South\n")
    (folder / "orders.csv").write_text("\n".join(["id,buyer,shop,year,total", *orders]))
    (folder / "graph.yaml").write_text(GRAPH_FILE)
    return open_graph(folder / "graph.yaml")


def first_answer(opened):
    question, query = next(iter(questions_for(opened).items()))
    return question, [tuple(row.values()) for row in opened.query(query).response.rows]


def test_orders_are_counted_and_summed_for_each_customer_even_if_two_share_a_name(tmp_path):
    with store(tmp_path, ["1,1,1,2025,5", "2,1,1,2026,7", "3,2,2,2026,4"]) as opened:
        question, rows = first_answer(opened)
        in_json = opened.query(example_queries(opened.ontology())[0]).response.rows
    assert question == f"Which customers have the most orders{SUM}"
    assert rows == [("Ann", 2, 12), ("Ann", 1, 4)]
    assert [(row["count_b"], row["sum_b_total"]) for row in in_json] == [(2, 12), (1, 4)]


def test_a_ranking_that_the_data_makes_all_1s_is_passed_over(tmp_path):
    with store(tmp_path, ["1,1,1,2025,5", "2,2,1,2026,7", "3,3,2,2026,4"]) as opened:
        question, rows = first_answer(opened)
    assert question == f"Which shops have the most orders{SUM}"
    assert rows == [("North", 2, 12), ("South", 1, 4)]


def test_a_repeated_key_which_a_caller_may_not_see_does_not_change_the_examples(tmp_path):
    with store(tmp_path, ["1,1,1,2025,5", "1,2,1,2026,7"]) as opened:
        assert str(questions(opened.ontology())[0]) == f"Which customers have the most orders{SUM}"


@pytest.mark.parametrize(
    "variant", [Variant("IN_TEAM", "Player", "Team"), Variant("FIELDS", "Team", "Player")]
)
def test_the_name_of_a_table_of_edges_tells_its_many_side(variant):
    first = questions(graph(entity("Player"), entity("Team"), variant))[0]
    assert str(first) == "Which teams have the most players?"


@pytest.mark.parametrize("name", ["year", "customer_id", "sales_id", "rating", "avg_amount"])
def test_a_number_that_is_no_amount_is_not_summed(name):
    assert amount_of(entity("Order", Property(name, INTEGER))) is None


def test_a_name_with_a_control_character_is_not_printed():
    name = Property("name", STRING)
    assert printable(questions(graph(entity("Bell\x07", name)))) == {}
    assert printable(questions(graph(entity("Bell", name))))
