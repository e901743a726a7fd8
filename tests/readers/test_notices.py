from contextlib import closing
from datetime import date
from decimal import Decimal

import pyarrow as pa
import pytest
from pyarrow import parquet

from gkg_mcp.catalog.graph_file.reading import read_graph_file
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.loading.check import check_tables
from gkg_mcp.loading.hot_reload import LiveGraph
from gkg_mcp.locations import find
from gkg_mcp.readers import text_decoding
from gkg_mcp.readers.key_checks import tells_rows_apart
from gkg_mcp.settings import load_settings


@pytest.mark.parametrize(
    ("name", "content", "first", "second"),
    [
        ("t.csv", 'id,s\r\n7,a\r\n\r\n8,"b\r\nc"\r\n9,d\r\n7.0,e\r\n', 2, 7),
        ("t.csv", "id,s\n" + "".join(f"{n},a\n" for n in range(30)) + "7,b", 9, 32),
        ("t.json", '[\n{"id": 8},\n{"id":\n 7},\n\n{"id": 7}]', 3, 6),
    ],
)
def test_a_repeated_key_is_reported_with_both_lines(
    folder, monkeypatch, name, content, first, second
):
    monkeypatch.setattr(text_decoding, "CHUNK_BYTES", 24)
    said = folder.read(name, content).said
    assert f"{name}:{second}: The key id = '7' is also at {folder.path / name}:{first}." in said


def test_a_key_is_compared_whole_and_across_files(folder):
    folder.write("a.csv", "id,s\n1,x\n1,y\n,y\n")
    folder.write("b.csv", "S,ID\nz,1\ny,1\n")
    said = folder.read("*.csv", node_id=["id", "s"]).said
    assert said.count("is also at") == 1
    assert f"b.csv:3: The key id, s = '1', 'y' is also at {folder.path}/a.csv:3." in said
    assert "a.csv:4: The row has no id, s" in said


@pytest.mark.parametrize(("ids", "apart"), [("1, 2", True), ("1, 2, 1", False), ("1, NULL", False)])
def test_a_key_tells_rows_apart_unless_it_is_repeated_or_missing(ids, apart):
    assert tells_rows_apart(("id",), f"SELECT arrayJoin([{ids}]) AS id", embedded_engine()) is apart


def test_notices_are_kept_for_check_and_later_openings(folder):
    folder.write("t.csv", "id,n\n1,5\nid,n\n1,6\nTotal,11\n")
    location, said = find(folder.graph_file("t.csv"), load_settings()), []
    LiveGraph(location, lambda _: None).close()
    with closing(LiveGraph(location, said.append)) as live:
        opened = live.latest.warnings
    assert not said
    for warnings in (opened, check_tables(location, load_settings(), said.append).warnings):
        assert {f"{folder.path}/t.csv:{line}" for line in (3, 4, 5)} <= {one.at for one in warnings}


@pytest.mark.parametrize(
    ("last", "names", "verdict"),
    [
        ("Summe;1.237,00", ["Eni", "Esso"], "left out"),
        ("Total;9,00", ["Eni", "Esso", "Total"], "kept"),
    ],
)
def test_a_last_row_is_left_out_only_if_it_adds_up(folder, last, names, verdict):
    read = folder.read("t.csv", f"id;n\nEni;1.234,50\nEsso;2,50\n{last}\n")
    assert read.column("id") == names
    assert "t.csv:4: This row" in read.said
    assert f"is {verdict}" in read.said


def test_a_ledgers_negatives_are_numbers_and_area_codes_are_not(folder):
    values = folder.cells(["7", '"(1,234.50)"', "20.25-"])[1]
    assert values == [7, Decimal("-1234.50"), Decimal("-20.25")]
    assert folder.cells(["(212)", "(415)"])[1] == ["(212)", "(415)"]


def test_serial_dates_and_prices_are_reported_and_not_guessed(folder):
    text = "id,due_date,at,salary,fee\n1,45306,45306.75,45306,$5\n2,,45307,50000,$6\n"
    read = folder.read("t.csv", text)
    assert read.column("due_date") == [45306, None]
    assert "t.csv:2: The column 'due_date' is read as numbers" in read.said
    assert "'fee' is text" in read.said
    assert "salary" not in read.said
    read = folder.read("t.csv", property_types={"due_date": "date", "at": "datetime"})
    assert read.column("due_date") == [date(2024, 1, 15), None]
    assert [f"{at:%F %R}" for at in read.column("at")] == ["2024-01-15 18:00", "2024-01-16 00:00"]
    assert "due_date" not in read.said


@pytest.mark.parametrize("name", ["t.csv", "t.parquet"])
def test_headers_in_another_case_or_padded_satisfy_the_mapping(folder, name):
    path = folder.write(name, "ID , FULL NAME,Town\n1,Al,Rome\n")
    if name == "t.parquet":
        with path.open("wb") as file:
            parquet.write_table(pa.table({"ID ": [1], "FULL NAME": ["Al"], "Town": ["Rome"]}), file)
    mappings = {"id": "id", "name": "full name", "town": "upper(town)"}
    graph_file = folder.graph_file(name, property_mappings=mappings)
    assert folder.properties(graph_file) == [(1, "Al", "ROME")]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16-le", "utf-16"])
def test_a_graph_file_is_read_whatever_editor_saved_it(folder, encoding):
    text = "description: Café\r\n" + folder.graph_file("t.csv").read_text()
    assert read_graph_file(folder.write("graph.yaml", text.encode(encoding))).description == "Café"
