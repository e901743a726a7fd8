from datetime import UTC, date, datetime
from decimal import Decimal

import pytest


@pytest.mark.parametrize(
    "cells",
    [
        ["0171", "1234"],
        ["NA", "NAN", "INF", "NUL", "null", "nan", "-inf"],
        ["+15550100", "1"],
        ["1e5", "2E3"],
        ["0x10", "7"],
        ["t", "f"],
        ["2024-02-30", "2024-01-01"],
        ["0000-01-01", "2024-01-01"],
        ["1.2.3", "1.2"],
        ["9" * 80, "1"],
        ["1.0e999", "1.5"],
    ],
    ids=lambda cells: cells[0][:12],
)
def test_text_that_looks_like_something_else_stays_as_it_is(folder, cells):
    assert folder.cells(cells) == ("String", cells)


def test_only_an_unquoted_cell_is_null(folder):
    cells = ["", "NULL", "\\N", '""', '"NULL"', '"\\N"', '"null"']
    assert folder.cells(cells)[1] == [None, None, None, "", "NULL", "\\N", "null"]


@pytest.mark.parametrize("text", ["42", "4.20", "true"])
def test_quotes_that_were_not_needed_make_a_cell_text(folder, text):
    assert folder.cells([f'"{text}"', text]) == ("String", [text, text])


def test_quotes_say_nothing_in_a_file_that_quotes_every_cell(folder):
    read = folder.read("t.csv", '"id","n","s"\n"1","42",""\n"2","","x"\n')
    assert read.rows == [(1, 42, None), (2, None, "x")]


def test_a_quoted_number_within_a_text_changes_nothing(folder):
    read = folder.read("t.csv", 'id,s,n\n1,"a,""42"",b",7\n')
    assert read.rows == [(1, 'a,"42",b', 7)]


@pytest.mark.parametrize(
    ("cells", "type_", "values"),
    [
        (["1", ""], "Nullable(Int64)", [1, None]),
        (["0.1", "2", "-3.1415"], "Decimal(18, 4)", [Decimal("0.1"), 2, Decimal("-3.1415")]),
        (["0.1", "3.14159"], "Float64", [0.1, 3.14159]),
        (["1.5e3", "2"], "Float64", [1500, 2]),
        (["7", "not available"], "Nullable(Int64)", [7, None]),
        (["999.5", "1e3"], "Float64", [999.5, 1000]),
        (['"1,234.50"', "−2.25"], "Decimal(18, 2)", [Decimal("1234.5"), Decimal("-2.25")]),
        ([" 1", "2 "], "Nullable(Int64)", [1, 2]),
        (["true", "FALSE"], "Bool", [True, False]),
        (["1960-02-29", ""], "Nullable(Date32)", [date(1960, 2, 29), None]),
        (["13/01/2024", "01/02/2024"], "Date32", [date(2024, 1, 13), date(2024, 2, 1)]),
        (['"March 5, 2024"'], "Date32", [date(2024, 3, 5)]),
    ],
    ids=str,
)
def test_a_column_gets_the_type_that_holds_its_values(folder, cells, type_, values):
    assert folder.cells(cells) == (type_, values)


def test_times_are_read_in_utc_unless_they_name_a_zone(folder):
    cells = [
        "2024-01-01T00:30:00.250+09:00",
        "1969-07-20 20:17",
        "2024-03-01",
        "2024-03-01 1:05 PM",
    ]
    assert [value.replace(tzinfo=UTC) for value in folder.cells(cells)[1]] == [
        datetime(2023, 12, 31, 15, 30, 0, 250_000, UTC),
        datetime(1969, 7, 20, 20, 17, tzinfo=UTC),
        datetime(2024, 3, 1, tzinfo=UTC),
        datetime(2024, 3, 1, 13, 5, tzinfo=UTC),
    ]


@pytest.mark.parametrize(
    "keys", [[-(2**63), 2**53 + 1], [0, 2**64 - 1], [-1, 2**63], [1, 2**128 + 1]], ids=str
)
@pytest.mark.parametrize(
    ("name", "header", "row"), [("t.csv", "id\n", "%d\n"), ("t.jsonl", "", '{"id": %d}\n')]
)
def test_wide_keys_are_exact(folder, keys, name, header, row):
    assert folder.read(name, header + "".join(row % key for key in keys)).column("id") == keys


def test_keys_with_a_point_stay_apart(folder):
    assert folder.read("t.csv", "id\n1.1\n1.10\n").column("id") == ["1.1", "1.10"]


def test_a_key_that_pandas_wrote_as_a_float_is_an_integer(folder):
    read = folder.read("t.csv", "id\n10.0\n9007199254740993.0\n")
    assert (read.types["id"], read.column("id")) == ("Int64", [10, 2**53 + 1])


def test_the_last_row_of_a_long_file_counts(folder):
    cells = [*map(str, range(120_000)), "0171"]
    assert folder.cells(cells) == ("String", cells)


def test_a_stray_cell_is_named_with_the_setting_that_makes_it_null(folder):
    content = "id,v\n1,5\n2,tbd\n3,7\n"
    said = folder.read("t.csv", content).said
    assert "column 'v' is text, as 'tbd' is no number" in said
    assert "`null_values`" in said
    read = folder.read("t.csv", source_options={"null_values": ["tbd"]})
    assert read.column("v") == [5, None, 7]


@pytest.mark.parametrize(
    ("content", "setting", "choices"),
    [
        (
            "id,v\n1,01/02/2024\n",
            "date_order",
            {"day_first": date(2024, 2, 1), "month_first": date(2024, 1, 2)},
        ),
        ("id;v\n1;1,234\n", "decimal_mark", {",": Decimal("1.234"), ".": 1234}),
    ],
)
def test_a_doubtful_column_is_refused_until_a_setting_decides(folder, content, setting, choices):
    message = folder.refusal("t.csv", content)
    assert "column 'v'" in message
    assert f"`{setting}`" in message
    for choice, value in choices.items():
        assert folder.read("t.csv", source_options={setting: choice}).column("v") == [value]


def test_one_column_shows_how_another_is_written(folder):
    read = folder.read("t.csv", "id;a;b;c;d\n1;1.234;2,5;01/02/2024;13/02/2024\n")
    assert read.rows == [(1, 1234, Decimal("2.5"), date(2024, 2, 1), date(2024, 2, 13))]


@pytest.mark.parametrize(
    ("name", "content", "declared", "value"),
    [
        ("t.csv", "id,v\n1,1.50\n", "String", "1.50"),
        ("t.csv", "id,v\n1,01/02/2024\n", "text", "01/02/2024"),
        ("t.csv", "id,v\n1,0171\n", "integer", 171),
        ("t.csv", "id,v\n1,0.12345678901234567891\n", "decimal", Decimal("0.12345678901234567891")),
        ("t.json", '{"id":1,"v":12345678901234567.89}', "decimal", Decimal("12345678901234567.89")),
        ("t.json", '{"id":1,"v":"13/01/2024"}', "date", date(2024, 1, 13)),
    ],
)
def test_a_declared_type_loses_nothing_on_the_way(folder, name, content, declared, value):
    folder.write(name, content)
    file = folder.graph_file(name, property_mappings={"p": "v"}, property_types={"p": declared})
    assert folder.properties(file) == [(value,)]
