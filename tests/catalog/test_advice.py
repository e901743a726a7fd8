import re

import pytest

from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.catalog.tables.performance_advice import advise
from gkg_mcp.engine.embedded.engine import embedded_engine

NODE = "{label: N, table: t, node_id: key, property_mappings: {key: id}}"
EDGE = "{type: E, table: t, from_node: N, to_node: N, from_id: key, to_id: up}"


@pytest.fixture
def advice(read, database):
    """The node is on line 3, and its foreign key on line 5."""
    engine = embedded_engine()

    def advice(table=None, rows="(1, 2, 'a', 1)", node=NODE, edge=EDGE):
        if table:
            columns = "id UInt8, up UInt8, kind String, v UInt8"
            engine.command(f"CREATE TABLE {database}.t ({columns}) ENGINE = {table}")
            engine.command(f"INSERT INTO {database}.t VALUES {rows}")
        graph_file = read(f"graph_schema:\n nodes:\n  - {node}\n edges:\n  - {edge}")
        catalog = load_catalog(graph_file, engine, database=database)
        found = advise(graph_file, catalog, engine, database)
        return [f"{one.at.rpartition(':')[2]}: {one.message}" for one in found]

    return advice


@pytest.mark.parametrize("engine", ["MergeTree", "ReplacingMergeTree(v)"])
def test_an_unsorted_direction_is_named_with_a_statement_that_mends_it(advice, engine):
    [found] = advice(f"{engine} ORDER BY id")
    assert found.startswith("5: `t` has no sort order that starts with `up`")
    embedded_engine().command(re.search("ALTER TABLE .*(?=, then)", found)[0])
    assert advice() == []


def test_an_order_may_start_with_a_column_that_the_filter_fixes(advice):
    assert len(advice("MergeTree ORDER BY (kind, up)")) == 2
    [found] = advice(edge=EDGE.replace("}", ", filter: kind = 'a'}"))
    assert "starts with `id`" in found


def test_a_key_that_is_not_unique_is_counted(advice):
    [found] = advice("Memory", "(1, 2, 'a', 1), (1, 2, 'b', 1), (2, 2, 'a', 1)")
    assert found.startswith("3: The key of `N` is not unique: 3 rows hold 2 keys")
    assert advice(node=NODE.replace("table", "filter: kind = 'a', table")) == []


@pytest.mark.parametrize("layout", ["ORDER BY (kind, id)", "PARTITION BY kind ORDER BY id"])
def test_a_replacing_table_that_is_sorted_by_more_than_its_key_is_named(advice, layout):
    found = advice(f"ReplacingMergeTree(v) {layout}", "(1, 2, 'a', 1), (1, 2, 'b', 2)")
    [about_the_node] = [one for one in found if one.startswith("3:")]
    assert "by `kind`, which is not in its key (id)" in about_the_node
    assert "ORDER BY (id)" in about_the_node


def test_a_replacing_table_that_is_sorted_by_less_than_its_key_is_named(advice):
    node = "{label: N, table: t, node_id: [id, kind]}"
    edge = EDGE.replace("key", "[id, kind]").replace("up", "[id, kind]")
    [found] = advice("ReplacingMergeTree(v) ORDER BY id", node=node, edge=edge)
    assert found.startswith("3: `t` replaces rows by a sort key without `kind`")
