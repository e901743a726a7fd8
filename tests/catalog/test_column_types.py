"""Every ClickHouse type, as a property, a key and an edge's end. What is printed finds its row."""

import json
import uuid
from decimal import Decimal

import pytest

from gkg_mcp.catalog.graph_file.reading import read_graph_file
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import literal
from gkg_mcp.pipeline.stages import Output, Pipeline

LOW, HIGH = "00000000-0000-0000-ffff-ffffffffffff", "ffffffff-0000-0000-0000-000000000000"
NANOS = "2024-01-01T00:00:00.12345678{}Z"


def same(*values):
    return {str(value): value for value in values}


# Two values of each type, the lesser first: as a cell of TSV, and as it must be shown.
KEYS = {
    "UUID": same(LOW, HIGH),
    "Enum8('z' = 1, 'it\\'s' = 2)": same("it's", "z"),
    "Nullable(Enum16('7' = 1, '1' = 7))": same("1", "7"),
    "LowCardinality(Nullable(String))": {"": "", r"a|\\b": r"a|\b"},
    "FixedString(4)": same("ab", "é"),
    "LowCardinality(FixedString(4))": same("a\0b", "a\0c"),
    "FixedString(2)": {r"\xfe\0": "fe00", r"\xff\x01": "ff01"},
    "Decimal(9, 2)": {"-0.50": Decimal("-0.5"), "100": Decimal(100)},
    "Decimal(76, 38)": same(Decimal("1e-38"), Decimal(f"{'9' * 38}.{'9' * 38}")),
    "Float32": same(0.1, 1e30),
    "Bool": {"false": False, "true": True},
    "Date": same("1970-01-01", "2149-06-06"),
    "Date32": same("0001-01-01", "9999-12-31"),
    "DateTime('Asia/Tokyo')": {
        "1970-01-01 09:00:00": "1970-01-01T00:00:00Z",
        "2024-01-01 08:00:00": "2023-12-31T23:00:00Z",
    },
    "DateTime64(0, 'America/New_York')": {
        "1960-01-01 00:00:00": "1960-01-01T05:00:00Z",
        "2024-07-01 00:00:00": "2024-07-01T04:00:00Z",
    },
    "DateTime64(3, 'UTC')": {
        "1969-12-31 23:59:59.5": "1969-12-31T23:59:59.5Z",
        "9999-12-31 23:59:59.999": "9999-12-31T23:59:59.999Z",
    },
    "DateTime64(9, 'Asia/Tokyo')": {
        f"2024-01-01 09:00:00.12345678{last}": NANOS.format(last) for last in (8, 9)
    },
    "DateTime64(9, 'UTC')": {
        "1700-01-01 00:00:00": "1700-01-01T00:00:00Z",
        "2262-04-11 23:47:16.854775807": "2262-04-11T23:47:16.854775807Z",
    },
    "DateTime64(6)": {
        "0001-01-01 00:00:00": "0001-01-01T00:00:00Z",
        "0999-01-01 00:00:00.5": "0999-01-01T00:00:00.5Z",
    },
    "IPv4": same("9.0.0.1", "10.0.0.1"),
    "IPv6": same("::ffff:1.2.3.4", "2001:db8::1"),
    "Int64": same(-(2**63), 2**53 + 1),
    "UInt64": same(2**64 - 2, 2**64 - 1),
    "Int128": same(-(2**127), 2**127 - 1),
    "UInt256": same(2**256 - 2, 2**256 - 1),
    "SimpleAggregateFunction(max, Nullable(Int8))": same(-1, 1),
    "Time": same("01:02:03", "10:00:00"),
}
DOCUMENTS = {
    "Map(String, UInt64)": {
        "{'a/b':1}": '{"a/b":1}',
        f"{{'b':{2**64 - 1}}}": f'{{"b":{2**64 - 1}}}',
    },
    "Tuple(a String, b Date)": {
        "('x','2024-01-01')": '{"a":"x","b":"2024-01-01"}',
        "('é','2024-01-01')": '{"a":"é","b":"2024-01-01"}',
    },
    "Tuple(UInt8, Float64)": {"(1,0.5)": "[1,0.5]", "(2,1)": "[2,1]"},
    "Array(Array(UInt8))": same("[[1,2]]", "[[3],[]]"),
    "JSON": same('{"a":{"b":1}}', '{"c":"x"}'),
    "Variant(String, UInt8)": {"1": "1", "x": "x"},
    "Dynamic": {"1": "1", "x": "x"},
}
LISTS = {
    "Array(LowCardinality(String))": {"['a','b']": ["a", "b"], "['c']": ["c"]},
    "Array(Nullable(UInt64))": {"[1,NULL]": [1, None], f"[{2**64 - 1}]": [2**64 - 1]},
    "Array(UUID)": {f"['{LOW}']": [LOW], f"['{HIGH}']": [HIGH]},
    "Array(Enum8('z' = 1, 'a' = 2))": {"['a']": ["a"], "['z']": ["z"]},
    "Array(Decimal(9, 2))": {"[0.1]": [Decimal("0.1")], "[2]": [Decimal(2)]},
    "Array(IPv4)": {"['9.0.0.1']": ["9.0.0.1"], "['10.0.0.1']": ["10.0.0.1"]},
    "Array(DateTime64(9, 'Asia/Tokyo'))": {
        f"['2024-01-01 09:00:00.12345678{last}']": [NANOS.format(last)] for last in (8, 9)
    },
}
TYPES = KEYS | DOCUMENTS | LISTS
COLUMN = {name: f"c{number}" for number, name in enumerate(TYPES)}
FEW_AT_A_TIME = [[*KEYS, *DOCUMENTS][at : at + 4] for at in range(0, len(KEYS | DOCUMENTS), 4)]


@pytest.fixture(scope="module")
def ask(tmp_path_factory):
    """Row 0 has the greater value of every type, and row 1 the lesser. Each links to the other."""
    engine, database = embedded_engine(), f"types_{uuid.uuid4().hex}"
    engine.command(f"CREATE DATABASE {database} ENGINE = Memory")
    columns = "id UInt8, " + ", ".join(
        f"{c} {name}, other_{c} {name}" for name, c in COLUMN.items()
    )
    engine.command(f"CREATE TABLE {database}.t ({columns}) ENGINE = MergeTree ORDER BY id")
    for row, step in enumerate((-1, 1)):
        texts = [text for values in TYPES.values() for text in list(values)[::step]]
        line = literal("\t".join([str(row), *texts]))
        engine.command(
            f"INSERT INTO {database}.t SELECT * FROM format(TSV, {literal(columns)}, {line})"
        )
    nodes, edges = [node("Row", "id", {c: c for c in COLUMN.values()})], []
    keys = {COLUMN[name]: [COLUMN[name]] for name in KEYS}
    for c, key in (keys | {"all": list(keys)}).items():
        nodes.append(node(f"K{c}", key, {"row": "id"}))
        other = [f"other_{part}" for part in key]
        ends = {"from_node": "Row", "from_id": "id", "to_node": f"K{c}", "to_id": other}
        edges.append({"type": f"TO_{c}", "table": "t"} | ends)
    path = tmp_path_factory.mktemp("types") / "types.yaml"
    path.write_text(json.dumps({"graph_schema": {"nodes": nodes, "edges": edges}}))
    pipeline = Pipeline(load_catalog(read_graph_file(path), engine, database=database), engine)

    def ask(*nodes, **rest):
        query = {"nodes": [{"id": alias} | one for alias, one in zip("ab", nodes, strict=False)]}
        # Through JSON, as a client would send what it read.
        sent = json.loads(json.dumps(query | rest, default=str))
        return pipeline.answer(sent, Output("raw"), Deadline(30))

    yield ask
    engine.command(f"DROP DATABASE {database}")


def node(label, key, properties):
    return {"label": label, "table": "t", "node_id": key, "property_mappings": properties}


def printed(result):
    return json.loads(result.text, parse_float=Decimal)


def exactly(values):
    return [Decimal(str(one)) if isinstance(one, float) else one for one in values]


@pytest.mark.parametrize("name", TYPES)
def test_a_property_is_shown_sorted_and_found_by_what_was_printed(ask, name):
    c, (least, greatest) = COLUMN[name], TYPES[name].values()
    result = ask({"entity": "Row", "columns": [c]}, order_by=f"a.{c}")
    shown = [(one.id, one.properties[c]) for one in result.response.nodes]
    assert shown == [(1, least), (0, greatest)]
    low, high = (one[c] for one in printed(result)["nodes"])
    if name in LISTS:
        tests = {"contains": low[0], "not_in": high}
    else:
        tests = {"eq": low, "lt": high, "in": [low, high], "ne": high}
    found = ask({"entity": "Row", "columns": [c], "filters": {c: tests}})
    assert [one.id for one in found.response.nodes] == [1]


@pytest.mark.parametrize("names", FEW_AT_A_TIME, ids=lambda names: names[0])
def test_properties_are_grouped_and_have_a_least_and_a_greatest(ask, names):
    keys = [f"a.{COLUMN[name]}" for name in names]
    least, greatest = map(exactly, zip(*(TYPES[name].values() for name in names), strict=True))
    groups = printed(ask({"entity": "Row"}, group_by=keys, aggregations=[{"count": "a"}]))
    found = [[row[key.replace(".", "_")] for key in keys] for row in groups["rows"]]
    assert found == [least, greatest]
    keys = [key for key, name in zip(keys, names, strict=True) if name in KEYS]
    if keys:
        extremes = [{function: key} for function in ("min", "max") for key in keys]
        found = printed(ask({"entity": "Row"}, aggregations=extremes))["columns"]
        assert [one["value"] for one in found] == least[: len(keys)] + greatest[: len(keys)]


@pytest.mark.parametrize("name", [*KEYS, "all of them"])
def test_a_printed_id_finds_its_node_and_its_edge(ask, name):
    c = COLUMN.get(name, "all")
    ids = {one["row"]: one["id"] for one in printed(ask({"entity": f"K{c}"}))["nodes"]}
    ends = {"entity": "Row", "columns": ["c0"]}, {"entity": f"K{c}", "node_ids": [ids[0]]}
    linked = ask(*ends, relationships=[{"type": f"TO_{c}", "from": "a", "to": "b"}]).response
    assert [edge.source for edge in linked.edges] == [("Row", 1)]
    assert [one.properties["row"] for one in linked.nodes if one.type != "Row"] == [0]


@pytest.mark.parametrize(
    ("key", "end", "value"),
    [
        ("IPv6", "IPv4", "1.2.3.4"),
        ("IPv4", "IPv6", "1.2.3.4"),
        ("String", "FixedString(9)", "ab"),
        ("Enum8('ab' = 1)", "LowCardinality(String)", "ab"),
        ("UInt64", "Int128", "7"),
        ("DateTime('Asia/Tokyo')", "DateTime64(3, 'Asia/Tokyo')", "2024-01-01 00:00:00"),
    ],
)
def test_an_end_of_a_kindred_type_meets_its_key(table, load, key, end, value):
    table("t", f"id {key}, up {end}", f"('{value}', '{value}')")
    edge = "type: UP, table: t, from_node: N, to_node: N, from_id: id, to_id: up"
    catalog = load(["label: N, table: t, node_id: id"], [edge], snapshot=False)
    nodes = [{"id": alias, "entity": "N"} for alias in "ab"]
    query = {"nodes": nodes, "relationships": [{"type": "UP", "from": "a", "to": "b"}]}
    result = Pipeline(catalog, embedded_engine()).answer(query, Output(), Deadline(30))
    assert len(result.response.edges) == 1
