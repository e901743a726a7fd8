"""What a secured graph says of itself does not depend on what is hidden."""

import pytest

from gkg_mcp.assets import Prompts
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.pipeline.stages import Output
from gkg_mcp.schema import describe, ontology_json
from tests.pipeline.secured.asking import BY_PATH, PUBLIC, link, node, said
from tests.security.gates import failure, signed

TABLES = {
    "users": ("(id UInt8, name String, pay UInt8)", "(1, 'ann', 9), (2, 'bo', 3)"),
    "pays": ("(a UInt8, b UInt8, day UInt8, pay UInt8)", "(1, 2, 1, 5), (1, 2, 1, 6)"),
}
USER = f"label: User, table: users, node_id: id, {PUBLIC}"
PAID = "type: PAID, table: pays, from_node: User, to_node: User, from_id: a, to_id: b"
SECRET = "property_info: {pay: {admin_only: true}}"
PAIR = [node("a", "User"), node("b", "User")]
COUNT = [{"count": "a", "as": "n"}]
QUERIES = [
    *(
        {"nodes": [node("a", "User", **more)]}
        for more in (
            {},
            {"columns": "*"},
            {"columns": ["pay"]},
            {"columns": ["pays"]},
            {"filters": {"pay": 9}},
        )
    ),
    {"nodes": PAIR[:1], "order_by": {"node": "a", "property": "pay"}},
    {"nodes": PAIR[:1], "group_by": ["a.pay"], "aggregations": COUNT},
    {"nodes": PAIR[:1], "aggregations": [{"sum": "a.pay", "as": "n"}]},
    {"nodes": PAIR, "relationships": [link("PAID", columns="*")]},
    {"nodes": PAIR, "relationships": [link("PAID", filters={"pay": 5})]},
    {
        "nodes": PAIR,
        "relationships": [link("PAID", id="e")],
        "aggregations": [{"count": "e", "as": "n"}],
    },
    {"nodes": [node("a", "User", node_ids=[1])], "neighbors": {"node": "a"}},
]


def schemas(pipeline, **claims):
    ontology = pipeline.ontology(signed(**claims))
    texts = [describe(ontology, Prompts(), **asked) for asked in ({}, {"search": "pay"})]
    return texts, ontology_json(ontology)


def test_an_admin_only_property_is_as_if_never_mapped(secured):
    shown = "label_field: pay, default_columns: [pay, name]"
    full = secured(
        TABLES,
        [f"{USER}, property_mappings: {{name: name, pay: pay}}, {shown}, {SECRET}"],
        [f"{PAID}, property_mappings: {{day: day, pay: pay}}, {SECRET}"],
    )
    without = secured(
        TABLES,
        [f"{USER}, property_mappings: {{name: name}}, default_columns: [name]"],
        [f"{PAID}, property_mappings: {{day: day}}"],
    )
    assert schemas(full) == schemas(without) != schemas(full, admin=True)
    for query in QUERIES:
        assert said(full, query) == said(without, query) != said(full, query, admin=True)


def test_a_constraint_may_read_an_admin_only_property(secured):
    nodes = [f"{USER}, property_mappings: {{pay: pay}}, {SECRET}"]
    graph = secured(TABLES, nodes, [f"{PAID}, constraints: from.pay > to.pay"])
    text = said(graph, {"nodes": PAIR, "relationships": [link("PAID")]})
    assert "edges:1" in text
    assert "pay=" not in text


def test_nothing_that_is_measured_of_hidden_rows_shows(secured):
    def graph(docs, links):
        tables = {
            "docs": ("(id UInt8, path String, words String, n UInt8, price String)", docs),
            "links": ("(a UInt8, b UInt8, kind String, of String)", links),
        }
        mappings = (
            "property_mappings: {words: words, n: n, price: price}, "
            "property_types: {price: decimal}, property_info: {words: {examples: [merger]}}"
        )
        nodes = [f"label: {one}, table: docs, node_id: id, {BY_PATH}, {mappings}" for one in "AB"]
        edge = (
            "table: links, type_column: kind, type_values: [X, Y], from_node: A, "
            "to_label_column: of, from_id: a, to_id: b"
        )
        return secured(tables, nodes, [edge], snapshot=True)

    doc, edge = "(1, 'a/', 'short', 1, '1.5')", "(1, 1, 'X', 'A')"
    full = graph(f"{doc}, (2, 'b/', '{'long ' * 99}', 2, '1.125')", f"{edge}, (1, 2, 'Y', 'B')")
    without = graph(doc, edge)
    assert schemas(full) == schemas(without)
    assert "merger" not in str(schemas(full, admin=True))
    query = {"nodes": [node("a", "A")]}
    assert said(full, query, "a/") == said(without, query, "a/")


def test_sql_is_for_admins(secured):
    graph = secured(TABLES, [USER])
    query = {"nodes": PAIR[:1], "options": {"include_debug_sql": True}}
    assert "SELECT" in said(graph, query, admin=True)
    assert said(graph, query) == said(graph, {"nodes": PAIR[:1]})
    refused = failure(graph.answer, query, Output(show_sql=True), Deadline(30), signed())
    assert refused.code == "unauthorized"


def test_a_secured_catalog_is_not_served_without_its_gate(secured):
    graph = secured(TABLES, [USER])
    with pytest.raises(ValueError, match="gate"):
        type(graph)(graph.catalog, graph.engine)
