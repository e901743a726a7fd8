import csv
import gzip
import io
from decimal import Decimal

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from gkg_mcp.readers import text_decoding

CLEAN = 'id,name,price\n1,José,1.50\n2,"Lee, ""Al""",20.25\n'
ROWS = [(1, "José", Decimal("1.50")), (2, 'Lee, "Al"', Decimal("20.25"))]
SEMICOLONS = 'id;name;price\n1;José;1,50\n2;"Lee, ""Al""";20,25\n'
SAVED_AS = {
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "semicolons": SEMICOLONS,
    "excel's hint": "sep=;\n" + SEMICOLONS,
    "tabs": 'id\tname\tprice\n1\tJosé\t1.50\n2\tLee, "Al"\t20.25\n',
    "spaces after commas": 'id, name, price\n1, José, 1.50\n2, "Lee, ""Al""", 20.25\n',
    "a title": "Prices for 2024\n\n" + CLEAN,
    "merged cells above": ",Product,\n" + CLEAN,
    "a repeated header": CLEAN.replace("2,", "id,name,price\n2,"),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_gives_the_same_rows_however_it_was_saved(folder, way):
    read = folder.read("t.csv", SAVED_AS[way])
    assert (list(read.types), read.rows) == (["id", "name", "price"], ROWS)


def test_lines_that_are_left_out_are_reported(folder):
    said = folder.read("t.csv", "Prices for 2024\n\n" + CLEAN + ",,\n").said
    assert "t.csv:3: Line 3 is read as the header" in said
    assert "left out 1 blank" in said


@pytest.mark.parametrize(("encoding", "name"), [("cp1251", "Наталья"), ("gbk", "北京大学")])
def test_another_code_page_is_refused_until_it_is_named(folder, encoding, name):
    message = folder.refusal("t.csv", f"id,name\n1,{name}\n".encode(encoding))
    assert "t.csv:2" in message
    assert "encoding" in message
    assert folder.read("t.csv", source_options={"encoding": encoding}).rows == [(1, name)]


@pytest.mark.parametrize(
    ("content", "options", "names"),
    [
        ("a,1\nid,n\n1,2\n1,2\n", {"header_line": 2}, ["id", "n"]),
        ("1,2\n1,2\n", {"header_line": 0}, ["column_1", "column_2"]),
        ("id^n\n1^2\n1^2\n", {"delimiter": "^"}, ["id", "n"]),
    ],
)
def test_options_say_where_the_header_and_the_cells_are(folder, content, options, names):
    read = folder.read("t.csv", content, source_options=options)
    assert (list(read.types), read.rows) == (names, [(1, 2), (1, 2)])


@pytest.mark.parametrize(
    "options",
    [{"encoding": "klingon"}, {"encoding": "hex"}, {"delimiter": '"'}, {"header_line": 9}],
)
def test_a_wrong_option_is_refused_at_its_line(folder, options):
    assert "graph.yaml:" in folder.refusal("t.csv", CLEAN, source_options=options)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("2,b\n", "has 2 cells, and the header has 3"),
        ("2,b,c,d\n", "has 4 cells, and the header has 3"),
        ('2,"b,c\n3,d,e\n', "quote in this row is not closed"),
        ('2,"b"x,c\n', "quote in this row is not closed"),
    ],
)
@pytest.mark.parametrize("chunk", [24, 4096])
def test_a_broken_row_is_refused_with_its_line(folder, monkeypatch, rows, cause, chunk):
    monkeypatch.setattr(text_decoding, "CHUNK_BYTES", chunk)
    message = folder.refusal("t.csv", 'id,a,b\n0,x,y\n1,"two\nlines",z\n' + rows)
    assert "t.csv:5: " in message
    assert cause in message


def test_any_header_gives_each_column_a_name_of_its_own(folder):
    read = folder.read("t.csv", "id,,a,a,cell0,x.y,q`\\'{z:Int8}\n1,2,3,4,5,6,7\n")
    assert list(read.types) == ["id", "column_2", "a", "a_2", "cell0", "x.y", "q`\\'{z:Int8}"]
    assert read.rows == [(1, 2, 3, 4, 5, 6, 7)]


def test_a_header_alone_is_an_empty_table(folder):
    read = folder.read("t.csv", "id,name")
    assert (list(read.types), read.rows) == (["id", "name"], [])


def test_a_tsv_cell_may_start_with_a_quote_of_its_own(folder):
    assert folder.read("t.tsv", 'id\ts\n1\t"Hi" he said\n').rows == [(1, '"Hi" he said')]


@settings(max_examples=25, suppress_health_check=list(HealthCheck))
@given(st.lists(st.text('a,;"\n\r\t \\N0é😀\ufeff', max_size=6), min_size=1, max_size=12))
def test_any_text_comes_back_as_python_wrote_it(folder, monkeypatch, texts):
    monkeypatch.setattr(text_decoding, "CHUNK_BYTES", 37)
    rows = list(enumerate(["first", *texts]))
    file = io.StringIO()
    csv.writer(file, quoting=csv.QUOTE_NONNUMERIC).writerows([("id", "text"), *rows])
    assert folder.read("t.csv", file.getvalue()).rows == rows
