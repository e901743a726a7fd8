import gzip
import re
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from gkg_mcp.catalog.graph_file.entries import SourceOptions

MANUAL = Path(__file__).parents[2] / "docs" / "source-files.md"


@pytest.mark.parametrize("name", ["a b.csv", "it's.csv", "{a,b}.csv", "[ab].csv", "*.csv"])
def test_a_file_of_the_very_name_is_no_glob(folder, name):
    folder.write("a.csv", "id\n2\n")
    assert folder.read(name, "id\n1\n").rows == [(1,)]


def test_a_glob_is_one_table_typed_from_all_its_files(folder):
    folder.write("parts/a.csv", "id,zip\n1,1234\n")
    folder.write("parts/more/b.csv.gz", gzip.compress(b"ZIP;ID\n0171;2\n"))
    folder.write("parts/.hidden.csv", "other\n1\n")
    assert folder.read("parts/**/*.csv*").rows == [(1, "1234"), (2, "0171")]


def test_a_file_with_other_columns_is_named(folder):
    folder.write("a.csv", "id,x\n1,2\n")
    folder.write("b.csv", "id,y\n1,2\n")
    assert "b.csv: Its columns differ from those of a.csv in: x, y" in folder.refusal("*.csv")


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("data/user.csv", "Did you mean users.csv?"),
        ("data", "is a folder"),
        ("~nobody-here/a.csv", "No file matches"),
    ],
)
def test_a_missing_source_is_explained(folder, source, cause):
    folder.write("data/users.csv", "id\n1\n")
    assert cause in folder.refusal(source)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("t.csv", b"", "is empty"),
        ("t.json", b"[]", "no rows"),
        ("t.csv.gz", gzip.compress(b"id\n" + b"1\n" * 9000)[:-9], "cut short"),
        ("t.parquet", b"PAR1\0\0\0", "not whole, valid Parquet"),
        ("t.sqlite", b"SQLite format 3\0" + b"\1" * 200, "SQLite cannot read"),
        ("t.xlsx", b"PK\x03\x04\0", "workbook"),
    ],
    ids=["csv", "json", "gzip", "parquet", "sqlite", "xlsx"],
)
def test_a_file_that_cannot_be_read_is_named_with_the_cause(folder, name, content, cause):
    message = folder.refusal(name, content)
    assert f"{name}: " in message
    assert cause in message


def test_the_manuals_example_loads(folder):
    text = MANUAL.read_text(encoding="utf-8")
    blocks = dict(re.findall(r"^```(\w+)\n(.*?)^```", text, re.M | re.S))
    folder.write("orders.csv", blocks["csv"])
    assert folder.properties(folder.write("graph.yaml", blocks["yaml"])) == [
        (1, "0171", Decimal("1234.50"), date(2024, 2, 1)),
        (2, "10115", None, date(2024, 2, 3)),
    ]


@pytest.mark.parametrize("option", SourceOptions.model_fields)
def test_the_manual_has_every_option(option):
    assert f"| `{option}` |" in MANUAL.read_text(encoding="utf-8")
