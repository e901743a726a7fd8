"""CSV and its kin. Each row is checked against the grammar here, where its line is known, and
pyarrow then splits the checked text into cells."""

import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import pyarrow as pa
from pyarrow import csv

from gkg_mcp.errors import GraphFileError
from gkg_mcp.importers.sources.decoding import count_lines, text_chunks
from gkg_mcp.importers.sources.inference import Expected, select_typed
from gkg_mcp.importers.sources.layout import LINE_END, QUOTED, Layout, find_layout, split_row
from gkg_mcp.importers.sources.reading import Reading, invalid
from gkg_mcp.importers.sources.staging import LONGEST_ROW, Staging

_NULLS = ["", "NULL", "\\N"]


def read_delimited(files: list[Path], reading: Reading) -> str:
    columns: dict[str, str] = {}
    delimiters = set()
    with Staging(reading.scratch) as staging:
        for path in files:
            chunks = text_chunks(path, reading)
            start = next(chunks, "")
            layout = _layout_of(start, path, reading)
            names = _column_names(layout.header.cells)
            columns = columns or {name.casefold(): name for name in names}
            if path != files[0] and set(names) != set(staging.names):
                names = [columns.get(name.casefold(), name) for name in names]
                _check_same_columns(names, staging.names, path, files[0])
            staging.add(names)
            delimiters.add(layout.delimiter)
            rows = _Rows(path, layout, start)
            for text in rows.checked(chain([start[layout.header.end :]], chunks)):
                staging.write(names, _cells(text, layout))
            if rows.skipped:
                reading.progress(f"{path.name}: left out {rows.skipped:,} blank or header rows")
    expected = Expected.ANYTHING if delimiters == {","} else Expected.DECIMAL_COMMAS
    return select_typed(staging, dict.fromkeys(staging.names, expected), reading)


def _layout_of(start: str, path: Path, reading: Reading) -> Layout:
    tabs = ".tsv" in path.name.lower()
    layout = find_layout(start, reading.conventions.delimiter, tabs_first=tabs)
    if layout is None:
        raise invalid("The file is empty. It needs at least a row of column names.", path)
    line = 1 + count_lines(start[: layout.header.start])
    if any("\0" in cell for cell in layout.header.cells):
        raise invalid("The file is not text. Save it as CSV, JSON, Parquet or SQLite.", path)
    if any(cell.startswith('"') and cell.count('"') == 1 for cell in layout.header.cells):
        raise invalid("A quote in the header is never closed. Close or remove it.", path, line)
    if layout.has_title:
        reading.progress(f"{path.name}: the header is on line {line}, under a title")
    return layout


def _column_names(header: tuple[str, ...]) -> list[str]:
    written = [cell.strip().lstrip("\ufeff") for cell in header]
    names: dict[str, None] = {}
    for place, cell in enumerate(written, 1):
        name, copy = cell or f"column_{place}", 1
        while name in names or (name != cell and name in written):
            copy += 1
            name = f"{cell or 'column'}_{copy}"
        names[name] = None
    return list(names)


def _check_same_columns(names: list[str], wanted: list[str], path: Path, first: Path) -> None:
    if sorted(names) != sorted(wanted):
        odd = ", ".join(sorted(set(names) ^ set(wanted)))
        raise invalid(
            f"Its columns differ from those of {first.name} in: {odd}. "
            "Give the files the same columns, or narrow the source.",
            path,
            1,
        )


def _cells(text: str, layout: Layout) -> list[pa.ChunkedArray]:
    names = [str(place) for place in range(len(layout.header.cells))]
    data = ("\n" + text).encode()  # pyarrow would take a U+FEFF at the very start for a mark
    table = csv.read_csv(
        pa.BufferReader(data),
        csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
        csv.ParseOptions(delimiter=layout.delimiter, newlines_in_values=True),
        csv.ConvertOptions(
            column_types=dict.fromkeys(names, pa.string()),
            null_values=_NULLS,
            strings_can_be_null=True,
            quoted_strings_can_be_null=False,
        ),
    )
    return list(table.columns)


class _Rows:
    """The rows under one file's header."""

    def __init__(self, path: Path, layout: Layout, start: str) -> None:
        self._path, self._delimiter = path, layout.delimiter
        self._width = len(layout.header.cells)
        self._line = 1 + count_lines(start[: layout.header.end])
        self.skipped = 0
        mark = re.escape(layout.delimiter)
        cell = rf'(?:[^"{mark}\r\n][^{mark}\r\n]*+|{QUOTED}|)'
        no_data = rf"[ \t{mark}]*+{LINE_END}"
        if self._width > 1:
            header = start[layout.header.start : layout.header.end].rstrip("\r\n")
            no_data += rf"|\ufeff?{re.escape(header)}{LINE_END}"
        row = rf"{cell}(?:{mark}{cell}){{{self._width - 1}}}+{LINE_END}"
        self._no_data = re.compile(no_data)
        self._sound_rows = re.compile(rf"(?:(?!{no_data}){row})*+")
        self._any_row = re.compile(rf"{cell}(?:{mark}{cell})*+{LINE_END}")
        self._open_quote = re.compile(rf'(?:{cell}{mark})*+"[^"]*+(?:""[^"]*+)*+\Z')

    def checked(self, chunks: Iterator[str]) -> Iterator[str]:
        """Runs of whole, well-formed rows."""
        rest = ""
        for chunk in chain(chunks, [None]):
            text = rest + (chunk if chunk is not None else "\n" if rest else "")
            # A CR at the very end may be half of a CRLF.
            end = max(text.rfind("\n"), text.rfind("\r", 0, -1)) + 1
            rows, used = self._take(text[:end], last=chunk is None)
            self._line += count_lines(text[:used])
            rest = text[used:]
            if len(rest) > LONGEST_ROW:
                message = f"The row is over {LONGEST_ROW >> 20} MB. Look for an unclosed quote."
                raise invalid(message, self._path, self._line)
            if rows:
                yield rows

    def _take(self, text: str, last: bool) -> tuple[str, int]:
        runs, position = [], 0
        while position < len(text):
            if (sound := self._sound_rows.match(text, position)) and sound[0]:
                runs.append(sound[0])
                position = sound.end()
            elif no_data := self._no_data.match(text, position):
                self.skipped += 1
                position = no_data.end()
            elif not last and self._open_quote.match(text, position):
                break
            else:
                row, position = self._without_quoting(text, position)
                runs.append(row)
        return "".join(runs), position

    def _without_quoting(self, text: str, position: int) -> tuple[str, int]:
        """Many writers of TSV quote nothing, so a cell there may start with a quote of its own."""
        end = text.find("\n", position) + 1 or len(text)
        cells = text[position:end].rstrip("\r\n").split("\t")
        if self._delimiter != "\t" or len(cells) != self._width:
            raise self._fault(text, position)
        quoted = ('"' + cell.replace('"', '""') + '"' if '"' in cell else cell for cell in cells)
        return "\t".join(quoted) + "\n", end

    def _fault(self, text: str, position: int) -> GraphFileError:
        if self._any_row.match(text, position):
            found = len(split_row(text, position, self._delimiter).cells)
            fix = (
                f"Put quotes around a cell that holds {self._delimiter!r}."
                if found > self._width
                else "Add the missing cells, or put quotes around a cell that holds a line break."
            )
            cells = "1 cell" if found == 1 else f"{found} cells"
            message = f"The row has {cells}, and the header has {self._width}. {fix}"
        else:
            message = (
                "A quote in this row is not closed at the end of its cell. "
                'Close it, and write a quote inside a quoted cell twice ("").'
            )
        return invalid(message, self._path, self._line + count_lines(text[:position]))
