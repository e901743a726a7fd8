"""The plans that a snapshot's statistics allow, on data that would most likely lead each astray.

The tables are large enough for every optimization to apply. The expected rows come from Python.
"""

from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

import pytest
import yaml

from gkg_mcp import Settings, open_graph
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import Statement

BUYERS, SELLERS, SALES = 3000, 50, 30_000
NOBODY = 9999


class Sale(NamedTuple):
    id: int
    buyer: int
    seller: int
    day: date
    price: Decimal
    units: int


# The buyer of every tenth sale does not exist. The last hundred buyers have bought nothing.
ROWS = [
    Sale(
        n,
        NOBODY if n % 10 == 0 else n * 7919 % (BUYERS - 100),
        n % SELLERS,
        date(1993, 12, 30) + timedelta(n % 370),
        Decimal(n * 333_333) / 100,
        2**62 if n % 2 else 1,
    )
    for n in range(SALES)
]
TABLES = {
    "buyers": f"number AS id, concat('b', toString(id % 7)) AS name FROM numbers({BUYERS})",
    "sellers": f"number AS id, concat('s', toString(id)) AS name FROM numbers({SELLERS})",
    "sales": f"number AS id, toUInt64(if(id % 10 = 0, {NOBODY}, id * 7919 % {BUYERS - 100})) "
    "AS buyer, "
    f"toUInt64(id % {SELLERS}) AS seller, toDate32('1993-12-30') + id % 370 AS day, "
    "toDateTime64(day, 3, 'UTC') + 86399.999 AS at, "
    "CAST(toDecimal64(id * 333333, 2) / 100 AS Decimal(15, 2)) AS price, "
    f"toInt64(if(id % 2 = 1, {2**62}, 1)) AS units FROM numbers({SALES})",
    "returns": f"toUInt64(number % 2) AS seller, intDiv(number, 2) AS sale FROM numbers({SALES})",
}
BOUGHT = "(b:Buyer)-[:BOUGHT]->(s:Sale)"


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    nodes = [
        {
            "label": label,
            "table": table,
            "source": f"table_function:view(SELECT {TABLES[table]})",
            "node_id": "id",
            "property_mappings": {name: name for name in names.split()},
        }
        for label, table, names in (
            ("Buyer", "buyers", "name"),
            ("Seller", "sellers", "name"),
            ("Sale", "sales", "day at price units"),
        )
    ]
    keys = "type", "table", "from_node", "from_id", "to_node", "to_id"
    edges = [
        dict(zip(keys, line.split(), strict=True))
        for line in (
            "BOUGHT sales Buyer buyer Sale id",
            "SOLD_BY sales Sale id Seller seller",
            "RETURNED returns Seller seller Sale sale",
        )
    ]
    edges[-1]["source"] = f"table_function:view(SELECT {TABLES['returns']})"
    file = tmp_path_factory.mktemp("sales") / "graph.yaml"
    file.write_text(yaml.safe_dump({"graph_schema": {"nodes": nodes, "edges": edges}}))
    with open_graph(file) as opened:
        yield opened


def rows(graph, query):
    return [tuple(row.values()) for row in graph.query(query).response.rows]


def test_a_fixed_pattern_in_json_is_one_statement_with_its_properties(graph):
    query = {
        "nodes": [
            {"id": "b", "entity": "Buyer", "node_ids": [19]},
            {"id": "s", "entity": "Sale"},
            {"id": "v", "entity": "Seller"},
        ],
        "relationships": [
            {"type": "BOUGHT", "from": "b", "to": "s"},
            {"type": "SOLD_BY", "from": "s", "to": "v"},
        ],
    }
    response = graph.query(query, show_sql=True).response
    bought = [sale for sale in ROWS if sale.buyer == 19]
    assert len(response.sql) == 1
    assert [node.id for node in response.nodes if node.type == "Sale"] == [s.id for s in bought]
    names = {node.properties["name"] for node in response.nodes if node.type != "Sale"}
    assert names == {"b5", *(f"s{sale.seller}" for sale in bought)}


def test_nodes_of_several_labels_take_one_more_statement(graph):
    query = f"MATCH {BOUGHT}-[:SOLD_BY]->(v) WHERE s.id = 1 RETURN b, s, v"
    response = graph.query(query, show_sql=True).response
    shown = {node.type: node.properties for node in response.nodes}
    assert len(response.sql) == 2
    assert (shown["Buyer"]["name"], shown["Seller"]["name"]) == (f"b{ROWS[1].buyer % 7}", "s1")
    assert shown["Sale"]["day"] == "1993-12-31"


def test_a_key_that_no_node_has_matches_nothing(graph):
    assert rows(graph, f"MATCH {BOUGHT} WHERE b.id = {NOBODY} RETURN s.id") == []


def test_a_limit_does_not_count_the_group_of_a_dangling_key(graph):
    counts = Counter(sale.buyer for sale in ROWS if sale.buyer != NOBODY)
    first = sorted(counts, key=lambda buyer: (-counts[buyer], buyer))[:2]
    query = f"MATCH {BOUGHT} WITH b, count(*) AS n ORDER BY n DESC LIMIT 2 RETURN b.id, b.name, n"
    assert rows(graph, query) == [(one, f"b{one % 7}", counts[one]) for one in first]


def test_a_foreign_key_that_is_followed_after_grouping_drops_its_dangling_groups(graph):
    query = f"MATCH {BOUGHT}<-[:RETURNED]-() RETURN s.id, b.name, count(*) ORDER BY s.id LIMIT 10"
    real = [sale for sale in ROWS if sale.buyer != NOBODY]
    assert rows(graph, query) == [(sale.id, f"b{sale.buyer % 7}", 2) for sale in real[:10]]


def test_an_optional_match_that_found_nothing_can_still_be_read(graph):
    idle = f"MATCH (b:Buyer) OPTIONAL MATCH {BOUGHT} WITH b, s WHERE s IS NULL"
    count = BUYERS - len({sale.buyer for sale in ROWS} - {NOBODY})
    assert rows(graph, f"{idle} RETURN count(b)") == [(count,)]
    assert rows(graph, f"{idle} RETURN count(b), count(s)") == [(count, 0)]


def test_groups_of_a_property_are_not_groups_of_its_nodes(graph):
    counts = Counter(f"b{sale.buyer % 7}" for sale in ROWS if sale.buyer != NOBODY)
    assert rows(graph, f"MATCH {BOUGHT} RETURN b.name, count(*)") == sorted(counts.items())


def test_properties_that_are_read_after_grouping_reach_a_subquery(graph):
    query = (
        "MATCH (:Sale)-[:SOLD_BY]->(v) WITH v, count(*) AS n WHERE v.id < 3 "
        "RETURN v.id, n, COUNT { MATCH (w:Seller) WHERE w.name STARTS WITH v.name }"
    )
    each = SALES // SELLERS
    assert rows(graph, query) == [(0, each, 1), (1, each, 11), (2, each, 11)]


def test_an_optional_match_counts_once_for_each_row_before_it(graph):
    query = (
        f"UNWIND [1, 2, 3] AS copy MATCH (b:Buyer) WHERE b.id IN [19, {BUYERS - 1}] "
        f"OPTIONAL MATCH {BOUGHT} RETURN b.id, count(s)"
    )
    bought = sum(sale.buyer == 19 for sale in ROWS)
    assert rows(graph, query) == [(19, 3 * bought), (BUYERS - 1, 0)]


@pytest.mark.parametrize("time", ["day", "at"])
@pytest.mark.parametrize(
    ("test", "years"),
    [
        ("{} = 1994", {1994}),
        ("{} < 1994", {1993}),
        ("{} <= 1994", {1993, 1994}),
        ("1994 < {}", {1995}),
        ("1994 <= {}", {1994, 1995}),
    ],
)
def test_a_year_has_its_first_and_last_moment(graph, time, test, years):
    query = f"MATCH (s:Sale) WHERE {test.format(f's.{time}.year')} RETURN count(*)"
    assert rows(graph, query) == [(sum(sale.day.year in years for sale in ROWS),)]


def test_an_alternative_that_says_nothing_of_a_node_leaves_it_free(graph):
    query = (
        f"MATCH {BOUGHT}-[:SOLD_BY]->(v) "
        "WHERE b.name = 'b1' AND v.name = 's1' OR b.name = 'b2' RETURN count(*)"
    )
    real = [sale for sale in ROWS if sale.buyer != NOBODY]
    count = sum((one.buyer % 7, one.seller) == (1, 1) or one.buyer % 7 == 2 for one in real)
    assert rows(graph, query) == [(count,)]


def test_sums_and_products_that_outgrow_64_bits_keep_every_digit(graph):
    query = (
        "MATCH (s:Sale)-[:SOLD_BY]->(v) WITH v, s, s.price * s.price AS square "
        "RETURN sum(s.units), sum(s.units + s.units), sum(square), max(square * 2), count(v.name)"
    )
    units, squares = sum(sale.units for sale in ROWS), [sale.price**2 for sale in ROWS]
    assert rows(graph, query) == [(units, 2 * units, sum(squares), 2 * max(squares), SALES)]


def test_a_join_whose_estimate_is_far_too_low_still_fits_in_memory(tmp_path):
    """Nearly every row has the kind 0, though there are so many kinds that each looks rare."""
    logs = (
        "number AS id, if(id % 50 = 1, id, 0) AS kind, toUInt64(id % 1000) AS host, "
        "repeat('x', 300) AS text FROM numbers(400000)"
    )
    nodes = [
        {"label": label, "table": table, "node_id": "id", "auto_discover_columns": True}
        | {"source": f"table_function:view(SELECT {select})"}
        for label, table, select in (
            ("Log", "logs", logs),
            ("Host", "hosts", "number AS id, toString(id) AS name FROM numbers(1000)"),
        )
    ]
    edge = {"type": "ON", "table": "logs", "from_node": "Log", "from_id": "id"}
    schema = {"nodes": nodes, "edges": [edge | {"to_node": "Host", "to_id": "host"}]}
    (tmp_path / "graph.yaml").write_text(yaml.safe_dump({"graph_schema": schema}))
    query = "MATCH (l:Log {kind: 0})-[:ON]->(h) RETURN max(size(l.text + h.name)), count(*)"
    with open_graph(tmp_path, settings=Settings(max_memory=100 * 1024**2)) as graph:
        assert rows(graph, query) == [(303, 392_000)]


def test_two_hops_read_few_rows_in_either_direction_though_edges_repeat(tmp_path):
    count = 100_000
    links = f"toUInt32(number % {count}) AS a, toUInt32(a * 7919 % {count}) AS b"
    node = {"label": "N", "table": "nodes", "node_id": "id"}
    node["source"] = f"table_function:view(SELECT toUInt32(number) AS id FROM numbers({count}))"
    edge = {"type": "TO", "table": "links", "from_id": "a", "to_id": "b"}
    edge |= {"from_node": "N", "to_node": "N"}
    edge["source"] = f"table_function:view(SELECT {links} FROM numbers({2 * count}))"
    schema = {"nodes": [node], "edges": [edge]}
    (tmp_path / "graph.yaml").write_text(yaml.safe_dump({"graph_schema": schema}))
    reached = 7919**2 % count
    hops = "MATCH (x)-[:TO]->()-[:TO]->(y)"
    with open_graph(tmp_path) as graph:
        for condition in ("x.id = 1", f"y.id = {reached}"):
            before = rows_read()
            assert rows(graph, f"{hops} WHERE {condition} RETURN x.id, y.id") == [(1, reached)] * 4
            assert 0 < rows_read() - before < count / 10


def rows_read():
    sql = "SELECT sum(value) FROM system.events WHERE event = 'SelectedRows'"
    return embedded_engine().select(Statement(sql))[0][0]
