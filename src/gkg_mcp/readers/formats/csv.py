"""CSV and its kin: a header, then rows that pyarrow splits into cells of text."""

from itertools import chain
from pathlib import Path

from gkg_mcp.readers.bad_rows import report_bad_rows
from gkg_mcp.readers.column_names import join_columns, report_title
from gkg_mcp.readers.formats.csv_grammar import Rows
from gkg_mcp.readers.formats.csv_quoting import CellSplitter
from gkg_mcp.readers.formats.csv_sniffing import Layout, find_layout
from gkg_mcp.readers.formats.text_tables import as_csv, csv_delimiter
from gkg_mcp.readers.formats.typed_header import header_fields
from gkg_mcp.readers.reader_arguments import Reading, invalid
from gkg_mcp.readers.spreadsheet_totals import leave_out_totals
from gkg_mcp.readers.staging import Staging
from gkg_mcp.readers.text_decoding import count_lines, text_chunks
from gkg_mcp.readers.type_inference import select_typed
from gkg_mcp.readers.value_formats import Expected


def read_delimited(files: list[Path], reading: Reading) -> str:
    headless = reading.options.header_line == 0
    delimiters: set[str] = set()
    splitter = CellSplitter(reading)
    with Staging(reading.scratch) as staging:
        for path in files:
            chunks = as_csv(text_chunks(path, reading), reading.options, path)
            start = next(chunks, "")
            layout = _layout_of(start, path, reading)
            header = layout.header
            fields = header_fields(("",) * len(header.cells) if headless else header.cells, reading)
            names = join_columns([one.name for one in fields], path, staging, files[0])
            staging.begin(path)
            delimiters.add(layout.delimiter)
            first_row = header.start if headless else header.end
            rows = Rows(path, layout, start[:first_row], skip_bad=reading.options.skip_bad_rows)
            for text in rows.checked(chain([start[first_row:]], chunks)):
                cells = splitter.cells(text, layout, names)
                staging.write(names, cells, rows.lines(len(cells[0])))
            _report_left_out(rows, path, reading)
    leave_out_totals(staging, reading)
    bare = Expected.ANYTHING if delimiters == {","} else Expected.DECIMAL_COMMAS
    expected = {name: Expected.TIME if name in splitter.quoted else bare for name in staging.names}
    declared = {n: one.expected for n, one in zip(names, fields, strict=True) if one.expected}
    return select_typed(staging, {**expected, **declared}, reading, splitter.quoting)


def _report_left_out(rows: Rows, path: Path, reading: Reading) -> None:
    reading.left_out.update({"blank": rows.blanks, "repeating the header": len(rows.header_lines)})
    report_bad_rows(rows.bad_lines, path, reading)
    if rows.blanks:
        reading.progress(f"{path.name}: left out {rows.blanks:,} blank rows")
    if headers := rows.header_lines:
        others = f" So are {len(headers) - 1:,} more like it." if headers[1:] else ""
        reading.warn(f"This row repeats the header, and is left out.{others}", path, headers[0])


def _layout_of(start: str, path: Path, reading: Reading) -> Layout:
    tabs = ".tsv" in path.name.lower()
    delimiter = csv_delimiter(reading.options)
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
