import gzip
import json
import sqlite3
from contextlib import closing
from datetime import date
from decimal import Decimal

import pyarrow as pa
import pytest
from pyarrow import parquet

from gkg_mcp import open_graph
from gkg_mcp.readers import source_files, text_decoding

RECORDS = [
    {"id": 1, "code": "42", "tags": ["a"], "day": "2024-01-15", "n": 1},
    {"id": 2, "code": "", "tags": [], "day": None, "n": 2.5, "late": {"a": "é"}},
]
LINES = "".join(json.dumps(record) + "\n" for record in RECORDS)


def parquet_of(**columns):
    sink = pa.BufferOutputStream()
    parquet.write_table(pa.table(columns), sink)
    return sink.getvalue().to_pybytes()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("t.jsonl", LINES),
        ("t.ndjson.gz", gzip.compress(LINES.encode())),
        ("t.json", json.dumps(RECORDS, indent=2).encode("utf-16")),
        ("t.json", json.dumps({"total": 2, "data": RECORDS})),
        ("export", LINES),
    ],
    ids=["lines", "gzip", "list", "envelope", "no suffix"],
)
def test_json_keeps_its_own_types(folder, monkeypatch, name, content):
    monkeypatch.setattr(text_decoding, "CHUNK_BYTES", 7)
    assert folder.read(name, content).rows == [
        (1, "42", ["a"], date(2024, 1, 15), 1.0, None),
        (2, "", [], None, 2.5, '{"a":"é"}'),
    ]


def test_a_json_key_that_first_comes_late_is_kept(folder):
    lines = "".join(f'{{"id": {n}}}\n' for n in range(25_000)) + '{"id": 25000, "late": "null"}'
    assert folder.read("t.jsonl", lines).column("late") == [None] * 25_000 + ["null"]


@pytest.mark.parametrize("row", ['{"id": 2,}', "2", '{"id": 2', '{"id": "\\ud800"}'])
def test_a_broken_json_row_is_refused_with_its_line(folder, row):
    assert "t.jsonl:2: " in folder.refusal("t.jsonl", f'{{"id": 1}}\n{row}\n{{"id": 3}}\n')


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_parquet_keeps_its_own_types(folder, pack):
    content = parquet_of(
        id=pa.array([1, 2**64 - 1], pa.uint64()),
        code=["0171", None],
        price=[Decimal("1.50"), Decimal("2.25")],
        day=[date(1960, 1, 1), date(2024, 1, 1)],
        tags=[["a"], []],
    )
    read = folder.read("t.parquet", pack(content))
    assert read.types["id"] == "UInt64"
    assert read.rows == [
        (1, "0171", Decimal("1.50"), date(1960, 1, 1), ["a"]),
        (2**64 - 1, None, Decimal("2.25"), date(2024, 1, 1), []),
    ]


def test_parquet_files_are_joined_by_column_name(folder):
    folder.write("a.parquet", parquet_of(id=pa.array([1], pa.int32()), s=["x"]))
    folder.write("b.parquet", parquet_of(s=[None], id=[2**40]))
    assert folder.read("*.parquet").rows == [(1, "x"), (2**40, None)]
    folder.write("c.parquet", parquet_of(id=["3"], s=["y"]))
    assert "'id' has unlike types" in folder.refusal("*.parquet")


def test_parquet_columns_with_no_value_can_be_stored(folder):
    folder.write("t.parquet", parquet_of(id=[1], nothing=[None], empty=[[]]))
    assert folder.read("t.parquet").rows == [(1, None, [])]
    open_graph(folder.graph_file("t.parquet")).close()


@pytest.fixture
def database(folder):
    with closing(sqlite3.connect(folder.write("shop.db", b""))) as connection:
        connection.executescript("""
            PRAGMA journal_mode = WAL;
            CREATE TABLE orders (id INTEGER, zip TEXT, total NUMERIC, paid BOOLEAN, day DATE, odd);
            INSERT INTO orders VALUES
                (1, '0171', 1.98, 1, '2024-01-15', 5), (9007199254740993, '42', 2, 0, NULL, 'x');
        """)
        yield connection


def test_a_sqlite_column_is_typed_by_its_values(folder, database):
    assert folder.read("shop.db", table="orders").rows == [
        (1, "0171", Decimal("1.98"), True, date(2024, 1, 15), "5"),
        (2**53 + 1, "42", Decimal(2), False, None, "x"),
    ]


def test_a_missing_sqlite_table_is_refused_with_the_nearest(folder, database):
    assert "its tables: orders" in folder.refusal("shop.db", table="order")


def test_a_sqlite_log_counts_as_a_source_while_it_holds_rows(folder, database):
    table = folder.table("shop.db")
    assert [path.name for path in source_files(table)] == ["shop.db", "shop.db-wal"]
    database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    assert [path.name for path in source_files(table)] == ["shop.db"]


def test_a_table_function_is_read(folder):
    assert folder.read("table_function:numbers(2)").rows == [(0,), (1,)]


def test_a_table_functions_file_is_relative_to_the_graph_file(folder):
    file = folder.write("t.txt", "1\n")
    source = "table_function:file('t.txt', CSV, 'id UInt8')"
    assert folder.read(source).rows == [(1,)]
    assert source_files(folder.table(source)) == [file]


@pytest.mark.parametrize(
    "call", ["numbers(1, 'a', 'hunter2')", "nope('a' 'b', 'hunter2'", "file('a', 'hunter2')"]
)
def test_a_wrong_table_function_is_refused_without_its_arguments(folder, call):
    message = folder.refusal(f"table_function:{call}")
    assert "graph.yaml:" in message
    assert "hunter2" not in message
