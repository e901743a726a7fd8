"""CSV and its kin: a header, then rows that pyarrow splits into cells of text."""

import re
from collections.abc import Sequence
from itertools import chain
from pathlib import Path

import pyarrow as pa
from pyarrow import compute, csv

from gkg_mcp.readers.column_names import column_names, join_columns, report_title
from gkg_mcp.readers.formats.csv_grammar import Rows
from gkg_mcp.readers.formats.csv_sniffing import QUOTED, Layout, find_layout
from gkg_mcp.readers.reader_arguments import Reading, invalid
from gkg_mcp.readers.spreadsheet_totals import leave_out_totals
from gkg_mcp.readers.staging import Staging
from gkg_mcp.readers.text_decoding import count_lines, text_chunks
from gkg_mcp.readers.type_inference import select_typed
from gkg_mcp.readers.value_formats import Expected

_MARKER = "\x01"


def read_delimited(files: list[Path], reading: Reading) -> str:
    nulls = reading.nulls
    headless = reading.options.header_line == 0
    delimiters: set[str] = set()
    quoted: set[str] = set()
    with Staging(reading.scratch) as staging:
        for path in files:
            chunks = text_chunks(path, reading)
            start = next(chunks, "")
            layout = _layout_of(start, path, reading)
            header = layout.header
            names = column_names(("",) * len(header.cells) if headless else header.cells)
            names = join_columns(names, path, staging, files[0])
            staging.begin(path)
            delimiters.add(layout.delimiter)
            first_row = header.start if headless else header.end
            rows = Rows(path, layout, start[:first_row])
            for text in rows.checked(chain([start[first_row:]], chunks)):
                cells = _cells(text, layout, nulls)
                staging.write(names, cells, rows.lines(len(cells[0])))
                quoted.update(names[place] for place in _quoted_as_text(text, layout, nulls))
            _report_left_out(rows, path, reading)
    leave_out_totals(staging, reading)
    bare = Expected.ANYTHING if delimiters == {","} else Expected.DECIMAL_COMMAS
    expected = {name: Expected.TIME if name in quoted else bare for name in staging.names}
    return select_typed(staging, expected, reading)


def _report_left_out(rows: Rows, path: Path, reading: Reading) -> None:
    reading.left_out.update({"blank": rows.blanks, "repeating the header": len(rows.header_lines)})
    if rows.blanks:
        reading.progress(f"{path.name}: left out {rows.blanks:,} blank rows")
    if headers := rows.header_lines:
        others = f" So are {len(headers) - 1:,} more like it." if headers[1:] else ""
        reading.warn(f"This row repeats the header, and is left out.{others}", path, headers[0])


def _layout_of(start: str, path: Path, reading: Reading) -> Layout:
    tabs = ".tsv" in path.name.lower()
    delimiter = reading.options.delimiter
    if delimiter and (not delimiter.isascii() or delimiter in '"\r\n\0'):
        message = "`delimiter` must be an ASCII character other than a quote or a line break."
        raise invalid(message, reading.options.at("delimiter"))
    layout = find_layout(start, reading.options, tabs_first=tabs)
    if layout is None and reading.options.header_line:
        message = f"{path.name} has nothing on that line. Correct `header_line`."
        raise invalid(message, reading.options.at("header_line"))
    if layout is None:
        raise invalid("The file is empty. It needs at least a row of column names.", path)
    line = 1 + count_lines(start[: layout.header.start])
    if any("\0" in cell for cell in layout.header.cells):
        raise invalid("The file is not text. Save it as CSV, JSON, Parquet or SQLite.", path)
    if any(cell.startswith('"') and cell.count('"') == 1 for cell in layout.header.cells):
        raise invalid("A quote in the header is never closed. Close or remove it.", path, line)
    if layout.has_title:
        report_title(path, line, reading)
    return layout


def _quoted_as_text(text: str, layout: Layout, nulls: Sequence[str]) -> list[int]:
    """The columns with a cell such as "42". Its quotes say nothing if every cell has them."""
    end = rf"[{re.escape(layout.delimiter)}\r\n]"
    scalar = re.compile(rf'"(?<={end}")(?:-?[0-9]+(?:\.[0-9]+)?|(?i:true|false))"(?={end})')
    all_quoted = rf"(?:(?:{QUOTED}|{'|'.join(map(re.escape, nulls))}){end})*+"
    if not scalar.search(text := "\n" + text) or re.fullmatch(all_quoted, text):
        return []
    columns = enumerate(_cells(scalar.sub(_MARKER, text), layout, nulls))
    return [place for place, cells in columns if compute.index(cells, _MARKER).as_py() >= 0]


def _cells(text: str, layout: Layout, nulls: Sequence[str]) -> list[pa.ChunkedArray]:
    names = [str(place) for place in range(len(layout.header.cells))]
    data = ("\n" + text).encode()  # pyarrow would take a U+FEFF at the very start for a mark
    table = csv.read_csv(
        pa.BufferReader(data),
        csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
        csv.ParseOptions(delimiter=layout.delimiter, newlines_in_values=True),
        csv.ConvertOptions(
            column_types=dict.fromkeys(names, pa.string()),
            null_values=nulls,
            strings_can_be_null=True,
            quoted_strings_can_be_null=False,
        ),
    )
    return list(table.columns)
