"""A sheet of an Excel workbook as a table. Its cells are typed as those of a CSV file are."""

from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

import pyarrow as pa
from openpyxl import Workbook

from gkg_mcp.errors import nearest
from gkg_mcp.readers.bad_rows import HOW_TO_SKIP, report_bad_rows
from gkg_mcp.readers.column_names import column_names, join_columns, report_title
from gkg_mcp.readers.formats.csv_sniffing import ROWS_SEEN, Row, header_place
from gkg_mcp.readers.formats.xlsx_cells import Cells, Sheet, filled_sheets, open_workbook
from gkg_mcp.readers.reader_arguments import Reading, invalid
from gkg_mcp.readers.spreadsheet_totals import leave_out_totals
from gkg_mcp.readers.staging import Staging
from gkg_mcp.readers.type_inference import select_typed
from gkg_mcp.readers.value_formats import Expected

Numbered = tuple[int, Cells]

_BATCH_ROWS = 5_000
_REPORT_EVERY = 20


def read_xlsx(files: list[Path], reading: Reading) -> str:
    numeric: set[str] = set()
    with Staging(reading.scratch) as staging:
        for path in files:
            with open_workbook(path) as book:
                title = _sheet_title(book, path, reading)
                reading.progress(f"Reading {title} from {path.name}")
                sheet = Sheet(book, title, path, reading)
                header, rows = _split(sheet, reading)
                columns = dict(zip(header, column_names(header.values()), strict=True))
                names = join_columns(list(columns.values()), path, staging, files[0])
                columns = dict(zip(columns, names, strict=True))
                staging.begin(sheet.place)
                _stage(_data(rows, header, sheet, reading), columns, staging, reading)
                numeric |= {columns[place] for place in sheet.numeric & columns.keys()}
    leave_out_totals(staging, reading)
    expected = {
        name: Expected.ANYTHING if name in numeric else Expected.DECIMAL_COMMAS
        for name in staging.names
    }
    return select_typed(staging, expected, reading)


def _sheet_title(book: Workbook, path: Path, reading: Reading) -> str:
    titles, wanted = filled_sheets(book), reading.table.name
    named = [one for one in book.sheetnames if one.strip().casefold() == wanted.strip().casefold()]
    if not titles or (named and named[0] not in titles):
        raise invalid("The sheet is empty. It needs at least a row of column names.", path)
    if not named and len(titles) > 1:
        known = ", ".join(nearest(wanted, titles) or titles[:20])
        message = f"{path.name} has no sheet {wanted!r}. Set `table` to one of its sheets: {known}."
        raise invalid(message, reading.table.at)
    return (named or titles)[0]


def _split(sheet: Sheet, reading: Reading) -> tuple[dict[int, str], Iterator[Numbered]]:
    """The header's cell for each column that is in use, and the rows under it."""
    given, rows = reading.options.header_line, sheet.rows()
    first = next((row for row in rows if row[0] >= (given or 0) and _is_filled(row[1])), None)
    if first is None:
        message = "The sheet has nothing on that row. Correct `header_line`."
        raise invalid(message, reading.options.at("header_line") if given else sheet.place)
    seen = [first, *islice(rows, ROWS_SEEN)]
    place = 0 if given is not None else _header_place(seen, sheet)
    if place:
        report_title(sheet.place, seen[place][0], reading)
    used = _used_columns(seen[place:])
    names = () if given == 0 else seen[place][1]
    header = dict.fromkeys(used, "") | {n: text for n, text in enumerate(names) if text}
    return dict(sorted(header.items())), chain(seen[place + (given != 0) :], rows)


def _header_place(seen: list[Numbered], sheet: Sheet) -> int:
    used = _used_columns(seen)
    rows = [Row(tuple(_cell(cells, column) or "" for column in used), 0, 0) for _, cells in seen]
    place = header_place(rows)
    # A cell that spans columns is a title or a group's name, and no one column's.
    while seen[place][0] in sheet.rows_with_spans and (below := rows[place + 1 : place + 2]):
        if below[0].has_number or below[0].filled < max(rows[place].filled, 2):
            break
        place += 1
    return place


def _data(
    rows: Iterator[Numbered], header: dict[int, str], sheet: Sheet, reading: Reading
) -> Iterator[Numbered]:
    names, bad = list(header.values()), []
    blanks = 0
    for number, cells in rows:
        if not _is_filled(cells):
            blanks += 1
            continue
        # Those after the last row are not counted: a sheet may be formatted far past its data.
        reading.left_out["blank"] += blanks
        blanks = 0
        if any(text and text.strip() for n, text in enumerate(cells) if n not in header):
            message = "The row has a cell in a column with no name. Name the column, or clear it."
            if not reading.options.skip_bad_rows:
                raise invalid(f"{message} {HOW_TO_SKIP}", sheet.place, number)
            bad.append(number)
        elif len(names) > 1 and [_cell(cells, column) or "" for column in header] == names:
            reading.warn("This row repeats the header, and is left out.", sheet.place, number)
            reading.left_out["repeating the header"] += 1
        else:
            yield number, cells
    report_bad_rows(bad, sheet.place, reading)


def _stage(
    rows: Iterator[Numbered], columns: dict[int, str], staging: Staging, reading: Reading
) -> None:
    nulls = set(reading.nulls)
    for count, batch in enumerate(iter(lambda: list(islice(rows, _BATCH_ROWS)), []), 1):
        texts = ([_cell(cells, column) for _, cells in batch] for column in columns)
        arrays = [pa.array([None if t in nulls else t for t in one], pa.string()) for one in texts]
        staging.write(list(columns.values()), arrays, pa.array([number for number, _ in batch]))
        if count % _REPORT_EVERY == 0:
            reading.progress(f"Reading {reading.table.name}: {batch[-1][0]:,} rows")


def _used_columns(rows: list[Numbered]) -> list[int]:
    return sorted({n for _, cells in rows for n, text in enumerate(cells) if text and text.strip()})


def _is_filled(cells: Cells) -> bool:
    return any(text and text.strip() for text in cells)


def _cell(cells: Cells, column: int) -> str | None:
    return cells[column] if column < len(cells) else None
