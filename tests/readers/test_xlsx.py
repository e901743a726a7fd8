import gzip
import io
import zipfile
from datetime import date, datetime
from decimal import Decimal

import pytest
from openpyxl import Workbook

from gkg_mcp.readers import sheet_names

HEADER, ROWS = ["id", "name", "price"], [[1, "José", 1.5], [2, "Lee", 20.25]]
READ = [(1, "José", Decimal("1.5")), (2, "Lee", Decimal("20.25"))]


def workbook(merged=(), formats=(), xml=(), **sheets):
    """`xml` holds replacements in the saved sheet, for what openpyxl cannot write."""
    book = Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    for cell, shown in formats:
        sheet[cell].number_format = shown
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(edited := io.BytesIO(), "w") as new:
        for name in old.namelist():
            data = old.read(name)
            for before, after in xml:
                data = data.replace(before, after)
            new.writestr(name, data)
    return edited.getvalue()


SAVED_AS = {
    "plain": {"t": [HEADER, *ROWS]},
    "its only sheet has another name": {"Data": [HEADER, *ROWS]},
    "a merged title": {"t": [["Prices"], [], HEADER, *ROWS], "merged": ["A1:C1"]},
    "away from the corner": {"t": [[], *([None, None, *row] for row in [HEADER, *ROWS])]},
    "two header rows": {
        "t": [["id", "Product"], [None, "name", "price"], *ROWS],
        "merged": ["A1:A2", "B1:C1"],
    },
    "blank rows and totals": {"t": [HEADER, ROWS[0], [], HEADER, ROWS[1], ["Total", None, 21.75]]},
    "numbers as text": {"t": [HEADER, ["1", "José", "1.5"], ROWS[1]]},
    "a wrong stated size": {"t": [HEADER, *ROWS], "xml": [(b'"A1:C3"', b'"A1:A1"')]},
    "a formula": {
        "t": [HEADER, [1, "José", "=3/2"], ROWS[1]],
        "xml": [(b"<v />", b"<v>1.5000000000000002</v>")],
    },
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_sheet_gives_the_same_rows_however_it_was_laid_out(folder, way):
    read = folder.read("t.xlsx", workbook(**SAVED_AS[way]))
    assert (list(read.types), read.rows) == (HEADER, READ)


def test_table_names_the_sheet(folder):
    book = workbook(People=[HEADER, *ROWS], Pets=[["id"], [7]])
    assert sheet_names(folder.write("t.xlsx", book)) == ["People", "Pets"]
    assert folder.read("t.xlsx.gz", gzip.compress(book), table="pets").rows == [(7,)]
    assert "People, Pets" in folder.refusal("t.xlsx")


def test_cells_keep_their_meaning(folder):
    noon = datetime.fromisoformat("2024-01-15T12:30")
    rows = [
        ["id", "day", "at", "ok", "zip", "team"],
        [1, date(1950, 2, 3), noon, True, 171, "red"],
        [2, None, date(2024, 1, 16), False, 10115],
    ]
    read = folder.read("t.xlsx", workbook(["F2:F3"], [("E2", "00000")], t=rows))
    assert read.column("day") == [date(1950, 2, 3), None]
    assert [f"{at:%d %H:%M}" for at in read.column("at")] == ["15 12:30", "16 00:00"]
    assert [row[3:] for row in read.rows] == [(True, "00171", "red"), (False, "10115", "red")]


def test_errors_and_formulas_with_no_value_are_null_and_reported(folder):
    read = folder.read("t.xlsx", workbook(t=[["id", "n"], [1, "#N/A"], [2, "=1+1"], [2, 5]]))
    assert set(read.rows) == {(1, None), (2, None), (2, 5)}
    assert "t.xlsx[t]:2: B2 holds the error #N/A" in read.said
    assert "formula in B3 was saved with no value" in read.said
    assert "t.xlsx[t]:4: The key id = '2'" in read.said


def test_a_damaged_or_empty_workbook_is_refused(folder):
    broken = workbook(t=[HEADER, *ROWS], xml=[(b"</sheetData>", b"<")])
    assert "no whole xlsx workbook" in folder.refusal("t.xlsx", broken)
    assert "empty" in folder.refusal("t.xlsx", workbook(t=[]))
