"""What old versions of ClickHouse read or plan differently. `make test-oldest` runs it on 24.8."""

import json
import random
import struct
from decimal import Decimal

import pytest
import yaml

from gkg_mcp.catalog.graph_file.reading import read_graph_file
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.protocol import literal
from gkg_mcp.engine.remote.engine import remote_engine
from gkg_mcp.pipeline.stages import Output, Pipeline

_DICE = random.Random(1)
# Old versions read a third of all floats from text as a neighbouring float.
FLOATS = [1.14, 1.36, 19.99, -97.6698989868164, 8.751898360423743e20, 1e23, 2.9220318296919886e-12]
FLOATS += [_DICE.uniform(-1, 1) * 10.0 ** _DICE.randint(-30, 30) for _ in range(5)]
UUIDS = [f"{digit * 8}-0000-0000-0000-00000000000{digit}" for digit in "12"]
VALUES = {
    "Bool": [True, False],
    "Float64": FLOATS,
    "Float32": [1.14, 1.36, 19.99, 1.5e-7, 8.75189e20, 3.4e38],
    "Decimal(38, 20)": [Decimal("1.14"), Decimal("1.23456789012345678901")],
    "Int128": [-(2**100) - 1, 2**100 + 1],
    "UInt64": [2**64 - 1, 2**64 - 2],
    "Date32": ["1950-02-03", "2200-01-01"],
    "DateTime": ["2024-01-02T03:04:05Z", "1970-01-01T00:00:01Z"],
    "DateTime64(6)": ["2024-01-02T03:04:05.123456Z", "1960-01-02T03:04:05.000001Z"],
    "UUID": UUIDS,
    "IPv4": ["192.0.2.1", "192.0.2.2"],
    "IPv6": ["2001:db8::1", "2001:db8::2"],
    "String": ["a'b\\c\t", "\\N"],
}


def stored(value, clickhouse):
    """SQL for a value, which leaves ClickHouse no float to read from text."""
    if clickhouse.startswith("Float"):
        bits = struct.pack("<d" if clickhouse == "Float64" else "<f", value)
        return f"reinterpretAs{clickhouse}(unhex('{bits.hex()}'))"
    if clickhouse.startswith("DateTime"):
        text = value.replace("T", " ").removesuffix("Z")
        return f"CAST(toDateTime64('{text}', 6, 'UTC'), '{clickhouse}')"
    return f"CAST({literal(str(value))}, '{clickhouse}')"


@pytest.fixture
def graph_on(clickhouse, tmp_path):
    """Stores a `SELECT` as the table `t`, maps it, and returns a function that asks the graph."""

    def made(rows, **schema):
        clickhouse.admin.command("DROP TABLE IF EXISTS t")
        clickhouse.admin.command(f"CREATE TABLE t ENGINE = MergeTree ORDER BY id AS {rows}")
        path = tmp_path / "graph.yaml"
        path.write_text(yaml.safe_dump({"graph_schema": schema}))
        engine = remote_engine(clickhouse.reader)
        catalog = load_catalog(read_graph_file(path), engine, database=clickhouse.database)

        def ask(query):
            text = json.dumps(query, default=str)
            return Pipeline(catalog, engine).answer(text, Output(), Deadline(60)).response

        return ask

    return made


@pytest.fixture
def graph_of(graph_on):
    """The same for one entity `T`, from the SQL of each node's `x`. Their `n` counts from 0."""

    def made(cells, node_id="id", **mapping):
        rows = " UNION ALL ".join(f"SELECT {at} AS id, {x} AS x" for at, x in enumerate(cells))
        node = {"label": "T", "table": "t", "node_id": node_id}
        return graph_on(rows, nodes=[node | {"property_mappings": {"n": "id", "x": "x"}} | mapping])

    return made


def found(ask, **node):
    nodes = ask({"node": {"id": "t", "entity": "T", **node}}).nodes
    return {one.properties["n"]: one.properties.get("x") for one in nodes}


@pytest.mark.parametrize("clickhouse_type", VALUES)
def test_a_value_is_shown_as_stored_and_finds_its_row(graph_of, clickhouse_type):
    values = VALUES[clickhouse_type]
    ask = graph_of(stored(value, clickhouse_type) for value in values)
    assert found(ask) == dict(enumerate(values))
    assert found(ask, filters={"x": values}) == dict(enumerate(values))
    for at, value in enumerate(values[:4]):
        assert found(ask, filters={"x": value}) == {at: value}


@pytest.mark.parametrize("node_id", ["x", ["id", "x"]], ids=["alone", "as a part"])
@pytest.mark.parametrize("clickhouse_type", VALUES)
def test_a_key_finds_its_node(graph_of, clickhouse_type, node_id):
    values = VALUES[clickhouse_type]
    ask = graph_of((stored(value, clickhouse_type) for value in values), node_id)
    keys = [node.ref.id for node in ask({"node": {"id": "t", "entity": "T"}}).nodes]
    assert sorted(found(ask, node_ids=keys)) == list(range(len(values)))


@pytest.mark.parametrize("clickhouse_type", ["Bool", "Float64", "Float32"])
def test_a_member_finds_its_list(graph_of, clickhouse_type):
    values = VALUES[clickhouse_type]
    ask = graph_of(f"[{stored(value, clickhouse_type)}]" for value in values)
    assert found(ask, filters={"x": {"in": values}}) == {n: [x] for n, x in enumerate(values)}


def test_a_float_is_within_bounds_that_equal_it(graph_of):
    ask = graph_of(stored(value, "Float64") for value in FLOATS)
    for at, value in enumerate(FLOATS):
        assert found(ask, filters={"x": {"gte": value, "lte": value}}) == {at: value}


def test_a_float_in_a_text_column_is_the_nearest_to_what_is_written(graph_of):
    numbers = [*map(repr, FLOATS), " +1.14", "-001.36", "-.57", "3.", "1.14E2", "9" * 21]
    others = ["", "true", '"1.14"', "1.14 kg", "nan"]
    ask = graph_of(map(literal, numbers + others), property_types={"x": "float"})
    assert found(ask) == dict(enumerate([*map(float, numbers), *[None] * len(others)]))


def test_a_timestamp_in_a_text_column_keeps_its_fraction(graph_of):
    times = ["1960-01-02T03:04:05.25Z", "1969-12-31T23:59:59.5Z", "2024-01-02T03:04:05.25Z"]
    written = [*times, "1960-01-02 05:04:05.25+02:00", "1960-01-02", "1700000000.25", "soon"]
    ask = graph_of(map(literal, written), property_types={"x": "datetime"})
    others = [times[0], "1960-01-02T00:00:00Z", "2023-11-14T22:13:20.25Z", None]
    assert found(ask) == dict(enumerate(times + others))


@pytest.mark.parametrize("function", ["sum", "avg", "median", "p95", "min", "max"])
def test_an_aggregate_of_one_float_is_that_float(graph_of, function):
    values = [1.14, 1.36, 19.99, 0.07]
    ask = graph_of(stored(value, "Float64") for value in values)
    query = {
        "query_type": "aggregation",
        "nodes": [{"id": "t", "entity": "T"}],
        "group_by": ["t.n"],
        "aggregations": [{"function": function, "target": "t", "property": "x", "alias": "y"}],
    }
    assert sorted(row["y"] for row in ask(query).rows) == sorted(values)
    assert len(ask(query | {"having": {"y": values}}).rows) == len(values)


@pytest.fixture
def chain(graph_on):
    """0 → 1 → 2 → 3 → 4, whose nodes have no table of their own."""
    ends = {"from_node_properties": {"k": "id"}, "to_node_properties": {"k": "next"}}
    edge = {"type": "NEXT", "from_node": "T", "to_node": "T", "from_id": "id", "to_id": "next"}
    return graph_on(
        "SELECT number AS id, number + 1 AS next FROM numbers(4)",
        nodes=[{"label": "T", "table": "t", "node_id": "k", **ends}],
        edges=[{"table": "t", **edge}],
    )


WALK_ENDS = [{"id": "a", "entity": "T", "node_ids": [1]}, {"id": "b", "entity": "T"}]
WALK = {"type": "NEXT", "from": "a", "to": "b", "hops": [1, 2]}


@pytest.mark.parametrize(("match", "count"), [("required", 2), ("optional", 2), ("absent", 0)])
def test_the_one_origin_of_a_walk_can_be_joined_on(chain, match, count):
    query = {
        "nodes": [*WALK_ENDS, {"id": "c", "entity": "T"}],
        "relationships": [WALK, {"type": "NEXT", "from": "c", "to": "a", "match": match}],
        "aggregations": [{"count": "b", "as": "n"}],
    }
    assert [row["n"] for row in chain(query).rows] == [count]


def test_the_one_origin_of_a_walk_is_summed_once(chain):
    query = {"nodes": WALK_ENDS, "relationships": [WALK], "aggregations": [{"sum": "a.k"}]}
    assert [list(row.values()) for row in chain(query).rows] == [[1]]
