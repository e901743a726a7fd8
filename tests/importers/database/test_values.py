"""A table of every common type comes back value for value."""

import json
from decimal import Decimal

import pytest

from gkg_mcp import open_graph

WIDE = "123456789012345678901234567890123456789012345.000000000000000000001"
UUID = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"
ODD_TEXT = "tab\there\nline \\N \\ 'q' 😀 é"
ODD_SQL = ODD_TEXT.replace("'", "''")

# A type, a value in the database's SQL, what a query must give, and the words of its warning.
COMMON = [
    ("smallint", "-32768", -32768),
    ("bigint", "-9223372036854775807", -9223372036854775807),
    (
        "decimal(30,10)",
        "12345678901234567890.0123456789",
        Decimal("12345678901234567890.0123456789"),
    ),
    ("double precision", "0.30000000000000004", 0.30000000000000004),
    ("double precision", "1.7976931348623157e308", 1.7976931348623157e308),
    ("boolean", "true", True),
    ("date", "'1582-10-10'", "1582-10-10"),
    ("varchar(9)", "''", ""),
    ("varchar(9)", "'007'", "007"),
    ("varchar(9)", "'NULL'", "NULL"),
    ("uuid", f"'{UUID}'", UUID),
    ("time", "'09:30:00'", "09:30:00", "kept as text"),
]
STANDARD = [
    ("text", f"'{ODD_SQL}'", ODD_TEXT),
    ("real", "0.1", 0.1),
    ("float8", "'-Infinity'", float("-inf")),
    ("float8", "'NaN'", None, "has NaN"),
    ("timestamptz", "'2024-01-15 12:00:00+00'", "2024-01-15T12:00:00Z"),
    ("timestamptz", "'2024-07-01 08:00:00.000001-04'", "2024-07-01T12:00:00.000001Z"),
    ("timestamp", "'0900-03-10 02:30:00'", "0900-03-10T02:30:00Z"),
    ("timestamptz", "'infinity'", "9999-12-31T23:59:59Z", "has infinity"),
    ("date", "'-infinity'", "0001-01-01", "has infinity"),
    ("date", "'12000-01-01'", "12000-01-01", "kept as text"),
    ("int[]", "ARRAY[1, NULL, 3]", [1, None, 3], "null lists"),
    ("text[]", """ARRAY['a"b', 'NULL', '']""", ['a"b', "NULL", ""], "null lists"),
    (
        "timestamptz[]",
        "ARRAY['2024-01-15 13:00+01'::timestamptz]",
        ["2024-01-15T12:00:00Z"],
        "null",
    ),
    ("json", """'{"a": [1, 2.50]}'""", '{"a": [1, 2.50]}'),
    ("mood", "'it''s'", "it's"),
]
TYPES = {
    "postgresql": [
        *STANDARD,
        ("numeric", WIDE, Decimal(WIDE)),
        ("numeric", "1e100", "1" + "0" * 100, "kept as text"),
        ("numeric(5,2)", "'NaN'", None, "has NaN"),
        ("numeric", "'Infinity'", "Infinity", "so it is text"),
        ("numeric(20)", "18446744073709551616", 2**64),
        ("money", "1234.5", Decimal("1234.50")),
        ("char(5)", "'ab'", "ab"),
        ("percent", "42", 42),
        ("date", "'0044-03-15 BC'", "0044-03-15 BC", "kept as text"),
        ("int[]", "'{{1,2},{3,4}}'", '[["1","2"],["3","4"]]', "lists within lists"),
        ("bytea", r"'\x00ff'", r"\x00ff", "kept as text"),
        ("interval", "'1 day 2 hours'", "P1DT2H", "kept as text"),
        ("int4range", "'[1,5)'", "[1,5)", "kept as text"),
        ("inet", "'10.0.0.1'", "10.0.0.1"),
    ],
    "mysql": [
        ("text", f"'{ODD_SQL}'".replace("\\", "\\\\"), ODD_TEXT),
        ("varchar(9) CHARACTER SET latin1", "'café €'", "café €"),
        ("varchar(9) CHARACTER SET sjis", "'表示'", "表示"),
        ("bigint unsigned", "18446744073709551615", 2**64 - 1),
        ("int(5) unsigned zerofill", "42", 42),
        ("decimal(65,20)", WIDE[:-2] + "1", Decimal(WIDE[:-2] + "1")),
        ("float", "16777.215", 16777.215),
        ("tinyint(1)", "7", 7),
        ("bit(1)", "b'1'", True),
        ("bit(64)", "0xFFFFFFFFFFFFFFFF", 2**64 - 1),
        ("year", "1999", 1999),
        ("timestamp NULL", "'2024-01-15 07:00:00'", "2024-01-15T12:00:00Z"),
        ("datetime(6)", "'1000-01-01 00:00:00.000001'", "1000-01-01T00:00:00.000001Z"),
        ("datetime", "'0000-00-00 00:00:00'", None, "zero dates"),
        ("date", "'2024-00-15'", "2024-00-15", "kept as text"),
        ("enum('ok', 'it''s')", "'it''s'", "it's"),
        ("set('a', 'b')", "'a,b'", "a,b"),
        ("json", """'{"a": [1, 2.50]}'""", '{"a": [1, 2.50]}'),
        ("varbinary(4)", "0x00ff", "00ff", "kept as text"),
        ("point", "POINT(1, 2)", "POINT(1 2)", "kept as text"),
    ],
    "duckdb": [
        *STANDARD,
        ("ubigint", "18446744073709551615", 2**64 - 1),
        ("hugeint", str(-(2**127) + 1), -(2**127) + 1),
        ("timestamp_ns", "'2024-01-15 12:00:00.123456789'", "2024-01-15T12:00:00.123456789Z"),
        ("blob", r"'\x00\xff'", "00ff", "kept as text"),
        ("struct(a int)", "{'a': 1}", '{"a":1}', "kept as text"),
        ("int[][]", "[[1], [2]]", "[[1],[2]]", "kept as text"),
    ],
}
SETUP = {
    "postgresql": "CREATE TYPE mood AS ENUM ('ok', 'it''s'); CREATE DOMAIN percent AS int;",
    "duckdb": "CREATE TYPE mood AS ENUM ('ok', 'it''s');",
    "mysql": "SET sql_mode = '';",
}


def test_each_value_is_exact_or_has_a_warning(database, gkg):
    cases = {f"v{n}": case for n, case in enumerate([*COMMON, *TYPES[database.product]])}
    columns = ", ".join(f"{name} {case[0]}" for name, case in cases.items())
    database.run(
        f"{SETUP[database.product]} CREATE TABLE samples (id int PRIMARY KEY, {columns});"
        f"INSERT INTO samples VALUES (1, {', '.join(case[1] for case in cases.values())});"
        "INSERT INTO samples (id) VALUES (2)"
    )
    printed = gkg.imported(database.url()).splitlines()
    query = f"MATCH (s:Sample) RETURN {', '.join(f's.{name}' for name in cases)} ORDER BY s.id"
    with open_graph("db") as graph:
        text = graph.query(query, format="raw").text
    filled, empty = gkg.rows(query)
    shown = json.loads(text, parse_float=Decimal)["rows"][0]
    wrong = []
    for (name, (type_, _, expected, *warning)), got, null in zip(
        cases.items(), filled, empty, strict=True
    ):
        got = shown[f"s.{name}"] if isinstance(expected, str | list) else got
        warned = [line for line in printed if f"samples.{name} " in line]
        if (got, type(got)) != (expected, type(expected)) or null not in (None, [], ()):
            wrong.append((type_, expected, got, null))
        if bool(warned) != bool(warning) or not all(one in "".join(warned) for one in warning):
            wrong.append((type_, warning, warned))
    assert wrong == []


@pytest.mark.parametrize(
    ("encoding", "stored", "expected"),
    [("LATIN2", r"\xb3\xf3d\xbc", "łódź"), ("SQL_ASCII", r"caf\xe9", "café")],
)
def test_postgresql_text_in_any_encoding(postgresql, gkg, encoding, stored, expected):
    database = postgresql.another(f"ENCODING '{encoding}' TEMPLATE template0")
    database.run(
        f"CREATE TABLE towns (id int, name text); INSERT INTO towns VALUES (1, E'{stored}')"
    )
    gkg.imported(database.url())
    assert gkg.rows("MATCH (t:Town) RETURN t.name") == [(expected,)]
