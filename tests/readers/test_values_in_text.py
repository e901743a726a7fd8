"""Nulls, numbers and dates as other programs write them."""

import json
import re
import sqlite3
from contextlib import closing
from datetime import date
from decimal import Decimal

import pytest

from gkg_mcp import open_graph
from gkg_mcp.errors import QueryError
from tests.readers.test_formats import parquet_of

WORDS = ["NA", "NaN", "Inf", "-inf", "nan", "NaT", "<NA>", "None", "null", "#N/A", "n/a"]


def csv_of(columns, quote=""):
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    return "".join(",".join(f"{quote}{cell}{quote}" for cell in row) + "\n" for row in rows)


def write(folder, form, **columns):
    """The columns, whose cells are all text, as a file of this form."""
    rows = list(zip(*columns.values(), strict=True))
    if form == "sqlite":
        with closing(sqlite3.connect(folder.write("t.sqlite", b""))) as database, database:
            database.execute(f"CREATE TABLE t ({', '.join(f'{one} TEXT' for one in columns)})")
            database.executemany(f"INSERT INTO t VALUES ({','.join('?' * len(columns))})", rows)
    elif form == "json":
        folder.write("t.json", json.dumps([dict(zip(columns, row, strict=True)) for row in rows]))
    elif form == "parquet":
        folder.write("t.parquet", parquet_of(**columns))
    else:
        folder.write(f"t.{form}", csv_of(columns, '"' if form == "quoted.csv" else ""))
    return f"t.{form}"


every_form = pytest.mark.parametrize("form", ["csv", "quoted.csv", "json", "sqlite", "parquet"])


@pytest.mark.parametrize("quote", ["", '"'])
def test_null_words_are_null_even_where_most_cells_have_one(folder, quote):
    nulls = [*WORDS, "NULL", "\\N", ""] * 5
    last = {"n": "7", "x": "2.5", "day": "2024-03-01", "ok": "TRUE", "boss_id": "7"}
    columns = {"id": range(len(nulls) + 1)} | {name: [*nulls, one] for name, one in last.items()}
    *missing, filled = folder.read("t.csv", csv_of(columns, quote)).rows
    assert {row[1:] for row in missing} == {(None,) * 5}
    assert filled[1:] == (7, Decimal("2.5"), date(2024, 3, 1), True, 7)


@every_form
def test_values_are_typed_alike_in_every_format(folder, form):
    source = write(
        folder,
        form,
        id=["a", "b", "c"],
        power=["95", "NA", "230"],
        zip=["01234", "NA", "99501"],
        start_date=["20240115", "NA", "18991231"],
        debut=["1888-05-01", "null", "9999-12-31"],
        note=["fine", "NA", "None"],
        country=["DE", "NA", "FR"],
    )
    read = folder.read(source)
    assert read.rows == [
        ("a", 95, "01234", date(2024, 1, 15), date(1888, 5, 1), "fine", "DE"),
        ("b", None, None, None, None, None, "NA"),
        ("c", 230, "99501", date(1899, 12, 31), date(9999, 12, 31), "None", "FR"),
    ]
    assert "power (1 'NA')" in read.said
    assert "country" not in read.said


@every_form
def test_the_advice_on_nulls_works_when_followed(folder, form):
    source = write(folder, form, id=["a", "b", "c", "d"], n=["1", "tbd", "3", "NA"])
    assert "--null-values=tbd" in folder.read(source).said
    read = folder.read(source, source_options={"null_values": ["tbd"]})
    assert read.column("n") == [1, None, 3, None]
    assert "`guess_nulls: false`" in read.said
    assert "null" not in folder.read(source, source_options={"null_values": ["tbd", "NA"]}).said
    read = folder.read(source, source_options={"guess_nulls": False})
    assert read.column("n") == ["1", "tbd", "3", "NA"]


def test_a_word_stays_in_text_if_nothing_shows_that_it_is_null(folder):
    read = folder.read("t.csv", "id,n,pet\n1,5,None\n2,6,NA\n3,7,cat\n")
    assert read.column("pet") == ["None", "NA", "cat"]


def test_a_key_that_is_spelled_like_null_keeps_its_row(folder):
    assert folder.read("t.csv", "id,size\nnan,nan\nzod,4\n").rows == [("nan", None), ("zod", 4)]


def test_only_a_bare_word_is_null_in_a_file_that_quotes_all_text(folder):
    read = folder.read("t.csv", '"id","iso"\n1,"NA"\n2,NA\n3,"DE"\n')
    assert read.column("iso") == ["NA", None, "DE"]
    assert "iso (1 'NA')" in read.said


def test_a_null_word_among_json_numbers_and_times_is_null(folder):
    rows = [{"id": 1, "boss": "NULL", "left": "NULL"}, {"id": 2, "boss": 1, "left": "2024-01-02"}]
    read = folder.read("t.json", json.dumps(rows))
    assert read.rows == [(1, None, None), (2, 1, date(2024, 1, 2))]


@pytest.mark.parametrize("form", ["json", "sqlite", "parquet"])
def test_digits_that_were_stored_as_text_stay_text_where_they_are_codes(folder, form):
    names = ["id", "zip", "PostalCode", "home_phone", "customerid", "order_no", "paid"]
    read = folder.read(write(folder, form, **{name: ["10115"] for name in names}))
    assert read.rows == [(*["10115"] * 6, 10115)]


def test_eight_digits_are_a_date_only_if_name_and_values_agree(folder):
    text = "id,sales,due_date,date_key,endDate\n1,20240115,20240231,20240115,20240229\n"
    assert folder.read("t.csv", text).rows == [(1, 20240115, 20240231, 20240115, date(2024, 2, 29))]


@pytest.mark.parametrize("quote", ["", '"'])
@pytest.mark.parametrize(
    "entry", [{"property_mappings": {"p": "toInt32OrZero(v)"}}, {"property_types": {"v": "string"}}]
)
def test_a_mapping_that_expects_text_still_gets_it(folder, quote, entry):
    text = f"id,s,v\n1,{quote}a{quote},7\n2,{quote}b{quote},NA\n"
    assert folder.read("t.csv", text, **entry).column("v") == ["7", "NA"]


def test_bad_rows_are_listed_and_can_be_left_out(folder):
    text = 'id,a\n1,x\n2,y,z\n3,"two\nlines"\n4\n5,"open\n6,w\n'
    message = folder.refusal("t.csv", text)
    assert "t.csv:3: The row has 3 cells" in message
    assert "lines 6, 7." in message
    assert "`skip_bad_rows: true`" in message
    read = folder.read("t.csv", source_options={"skip_bad_rows": True})
    assert read.column("id") == [1, 3, 6]
    assert "Left out 3 rows that do not fit the header: lines 3, 6, 7." in read.said


def test_old_dates_and_text_are_compared_rightly_or_not_at_all(folder):
    folder.write("t.csv", "id,born,zip\n1,1888-05-01,007\n2,1066-10-14,100\n3,1950-04-06,61\n")
    with open_graph(folder.graph_file("t.csv", auto_discover_columns=True)) as graph:

        def ids(**filters):
            nodes = [{"id": "r", "entity": "Row", "filters": filters}]
            return re.findall(r"^(\d) ", graph.query({"nodes": nodes}).text, re.M)

        assert ids(born={"gt": "1100-01-01", "lt": "1900-01-01"}) == ["1"]
        cypher = "MATCH (r:Row) WHERE r.born.year < 1800 RETURN r.born"
        assert graph.query(cypher).text.endswith("\n1066-10-14\n")
        assert ids(zip=100) == ["2"]
        assert ids(zip={"gt": "60"}) == ["3"]
        with pytest.raises(QueryError, match="is text, so it cannot be compared with the number"):
            ids(zip={"gt": 60})
        step = {"type": "Node", "filter_dict": {"type": "Row", "zip": {"type": "GT", "val": 60}}}
        with pytest.raises(QueryError, match="is text, so it cannot be compared with the number"):
            graph.query({"type": "Chain", "chain": [step]})


@pytest.mark.parametrize("declared", [{}, {"day": "date"}])
def test_a_compact_date_joins_the_number_that_it_is_written_as(folder, declared):
    folder.write("days.csv", "day\n20240115\n20240116\n")
    folder.write("sales.csv", "id,sale_date,slot\n1,20240115,20240116\n")
    mappings = {"when": "sale_date"}
    nodes = [
        {"label": "Day", "source": "days.csv", "node_id": "day", "property_types": declared},
        {"label": "Sale", "source": "sales.csv", "node_id": "id", "property_mappings": mappings},
    ]
    ends = {"table": "sales", "from_node": "Sale", "to_node": "Day", "from_id": "id"}
    edges = [{"type": "ON", "to_id": "sale_date", **ends}, {"type": "IN", "to_id": "slot", **ends}]
    document = {"graph_schema": {"nodes": nodes, "edges": edges}}
    with open_graph(folder.write("graph.yaml", json.dumps(document))) as graph:
        assert graph.query("MATCH (:Sale)-[r]->(:Day) RETURN count(r)").text.endswith("\n2\n")


def test_codes_and_misspelt_numbers_are_not_offered_as_nulls(folder):
    said = folder.read("t.csv", "id,zip,n\n1,98122,1\n2,98033,2\n3,SW1 8JR,3x\n").said
    assert "'3x' is no number. Correct such cells" in said
    assert "zip" not in said
