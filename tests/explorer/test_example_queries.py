import csv

import pytest
import yaml

from gkg_mcp import open_graph
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.explorer import example_queries as starters
from gkg_mcp.explorer.result_tables import tables_of
from gkg_mcp.response.model import NodeRef

ODD = "o'\"\\ }) //|\nx"
TABLES = {
    "customers": [("code", "name"), (ODD, "Ann"), ("007", "Bob")],
    "orders": [
        ("shop", "number", "customer", "day"),
        (ODD, 1, ODD, "2026-01-02"),
        ("s", 2, ODD, "2026-02-03"),
        ("s", 3, "007", "2026-02-04"),
    ],
}
CUSTOMER = {
    "label": "Where",
    "label_field": "a `b`",
    "node_id": "code",
    "property_mappings": {"a `b`": "name", "id": "name"},
}
ORDER = {"label": "Order", "node_id": ["shop", "number"], "property_mappings": {"end": "day"}}
PLACED_BY = {
    "type": "PLACED_BY",
    "table": "orders",
    "from_node": "Order",
    "to_node": "Where",
    "from_id": ["shop", "number"],
    "to_id": "customer",
}


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shop")
    for name, rows in TABLES.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    nodes = [
        node | {"table": name, "source": f"{name}.csv"}
        for name, node in zip(TABLES, [CUSTOMER, ORDER], strict=True)
    ]
    graph_file = {"graph_schema": {"nodes": nodes, "edges": [PLACED_BY]}}
    (folder / "graph.yaml").write_text(yaml.safe_dump(graph_file))
    with open_graph(folder / "graph.yaml") as graph:
        yield graph


def test_odd_names_and_keys_are_quoted(shop):
    ontology = shop.ontology()
    for entity in ontology.entities.values():
        for prop in entity.properties.values():
            assert shop.query(starters.of_property(entity, prop)).row_count >= 2
    for node, edges in (("Where", ODD), 2), (("Where", "007"), 1), (("Order", (ODD, 1)), 1):
        assert shop.query(starters.of_node(NodeRef(*node), ontology)).row_count == edges


def test_the_examples_rank_customers_by_orders_and_count_orders_by_month(shop):
    examples = starters.examples(shop.ontology()) | starters.sampled_examples(shop, Deadline(60))

    def totals(title):
        return [row["orders"] for row in shop.query(examples[title]).response.rows]

    assert totals("Which wheres have the most orders?") == [2, 1]
    assert totals("How many orders are there for each month (end)?") == [1, 2]
    assert "Which orders have the most wheres?" not in examples


def test_a_table_spreads_a_node_and_writes_a_path_as_a_pattern(shop):
    query = "MATCH p = (c:Where {code: '007'})<--(o) RETURN o, p, [c] AS all, 1 AS one"
    [table] = tables_of(shop.query(query).response, shop.ontology())
    path = "(Where Bob)<-[:PLACED_BY]-(Order s|3)"
    assert table.columns == ("o.id", "o.end", "p", "all", "one")
    assert table.rows == (("s|3", "2026-02-04", path, ["(Where Bob)"], 1),)
