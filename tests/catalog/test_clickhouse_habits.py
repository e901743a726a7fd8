"""What ClickHouse does without an error, and an answer must not show."""

import json

import pytest

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.errors import QueryError
from gkg_mcp.pipeline.stages import Output, Pipeline

N = {"id": "n", "entity": "N"}
NODE = "label: N, table: t, node_id: id"


def ask(catalog, *nodes, **rest):
    query = {"nodes": list(nodes)} | rest
    pipeline = Pipeline(catalog, embedded_engine())
    return json.loads(pipeline.answer(query, Output("raw"), Deadline(30)).text)


def ids(catalog, **filters):
    return [one["id"] for one in ask(catalog, N | {"filters": filters})["nodes"]]


def test_a_value_outside_its_type_does_not_wrap(table, load):
    table("t", "id UInt8, day Date", "(44, '1970-01-01'), (1, '2024-03-02')")
    catalog = load([f"{NODE}, property_mappings: {{day: day}}"], snapshot=False)
    assert ids(catalog, id=300) == ids(catalog, day="1960-01-01") == []
    assert ids(catalog, id={"lt": 300}) == ids(catalog, day={"gt": "1960-01-01"}) == ["1", "44"]
    with pytest.raises(QueryError, match="no day 2024-02-31"):
        ids(catalog, day="2024-02-31")


def test_a_sum_does_not_overflow_and_a_distinct_count_is_exact(load, database):
    rows = f"SELECT number AS id, toInt64({2**63 - 1}) AS big FROM numbers(200000)"
    embedded_engine().command(f"CREATE VIEW {database}.t AS {rows}")
    catalog = load([f"{NODE}, property_mappings: {{big: big, text: toString(id)}}"], snapshot=False)
    found = ask(catalog, N, aggregations=[{"sum": "n.big"}, {"count_distinct": "n.text"}])
    assert [one["value"] for one in found["columns"]] == [200_000 * (2**63 - 1), 200_000]


def test_an_unmatched_optional_node_is_not_the_node_whose_key_is_zero(table, load):
    table("t", "id UInt8, up Nullable(UInt8), name String", "(0, NULL, ''), (1, 0, 'one')")
    edge = "type: UP, table: t, from_node: N, to_node: N, from_id: id, to_id: up"
    catalog = load([f"{NODE}, property_mappings: {{name: name}}"], [edge], snapshot=False)
    optional = [{"type": "UP", "from": "n", "to": "m", "match": "optional"}]
    counted = {"group_by": ["m.name"], "aggregations": [{"count": "n"}]}
    found = ask(catalog, N, {"id": "m", "entity": "N"}, relationships=optional, **counted)
    assert [(row["m_name"], row["count_n"]) for row in found["rows"]] == [("", 1), (None, 1)]


def test_a_property_with_the_name_of_another_column_does_not_stand_in_for_it(table, load):
    table("t", "id UInt8, a UInt8, b UInt8", "(1, 1, 2), (2, 2, 1)")
    catalog = load([f"{NODE}, property_mappings: {{a: b, b: a}}, filter: a = 1"], snapshot=False)
    assert (ids(catalog, a=2), ids(catalog, a=1)) == (["1"], [])


def test_keys_of_different_types_keep_their_values_in_one_answer(table, load):
    table("t", "id Int64, wide UInt64, text String", f"(-1, {2**64 - 1}, '007')")
    nodes = [NODE, "label: W, table: t, node_id: wide", "label: T, table: t, node_id: text"]
    edges = [
        f"type: HAS, table: t, from_node: N, from_id: id, to_node: {label}, to_id: {column}"
        for label, column in (("N", "id"), ("W", "wide"), ("T", "text"))
    ]
    found = ask(load(nodes, edges, snapshot=False), N | {"node_ids": [-1]}, neighbors={})
    assert {one["id"] for one in found["nodes"]} == {"-1", str(2**64 - 1), "007"}


def test_a_number_is_never_joined_to_text(table, load, refusal):
    table("t", "id UInt64, up String", "(1, '1')")
    edge = "type: UP, table: t, from_node: N, to_node: N, from_id: id, to_id: up"
    [found] = refusal(load, [NODE], [edge], snapshot=False)
    assert "`up` has the type string, but the key of `N` has the type integer" in found
