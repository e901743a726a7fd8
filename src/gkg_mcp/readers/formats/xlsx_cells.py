"""The cells of an Excel sheet, as text. Of a workbook, only its distinct texts are in memory."""

import re
import warnings
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date, datetime, time, timedelta
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

from openpyxl import Workbook, load_workbook
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape

from gkg_mcp.readers.reader_arguments import Reading, invalid
from gkg_mcp.readers.text_decoding import CHUNK_BYTES, byte_chunks, first_bytes

Cells = list[str | None]

_DAMAGE = (BadZipFile, zlib.error, EOFError, LookupError, SyntaxError, TypeError, ValueError)
_MERGE = re.compile(rb"""mergeCell ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_UNCOMPUTED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_OVERLAP = 16 << 10  # more than Excel's longest formula


@contextmanager
def open_workbook(path: Path) -> Iterator[Workbook]:
    try:
        with path.open("rb") as file, warnings.catch_warnings():
            # It warns of styles and extensions that it would lose on saving.
            warnings.filterwarnings("ignore", module="openpyxl")
            gzipped = file.peek(4)[:4] != first_bytes(path)[:4]
            packed = BytesIO(b"".join(byte_chunks(path, CHUNK_BYTES))) if gzipped else file
            book = load_workbook(packed, read_only=True, data_only=True, keep_links=False)
            with closing(book):
                yield book
    except (*_DAMAGE, OSError) as error:
        if isinstance(error, OSError) and error.errno:
            raise
        message = "The file is a zip archive, but no whole xlsx workbook. Unpack it, or save it"
        raise invalid(f"{message} again as xlsx or CSV.", path) from error


def filled_sheets(book: Workbook) -> list[str]:
    sheets: list[Any] = book.worksheets
    for sheet in sheets:
        sheet.reset_dimensions()  # some writers state a size that is too small
    return [
        sheet.title
        for sheet in sheets
        if any(value is not None for row in sheet.values for value in row)
    ]


class Sheet:
    """`place` names it in messages. `numeric` holds the columns that have had a real number."""

    def __init__(self, book: Workbook, title: str, path: Path, reading: Reading) -> None:
        self.place = f"{path}[{title}]"
        self.numeric: set[int] = set()
        self.rows_with_spans: set[int] = set()
        self._sheet: Any = book[title]
        self._reading = reading
        self._mark = reading.options.decimal_mark or "."
        self._merged_down: dict[int, dict[int, int]] = defaultdict(dict)
        self._errors = 0
        self._scan()

    def rows(self) -> Iterator[tuple[int, Cells]]:
        """Each row with its number. A cell that is merged over several rows is in each."""
        carried: dict[int, tuple[int, str | None]] = {}
        for number, row in enumerate(self._sheet.iter_rows(), 1):
            cells = [self._text(cell) for cell in row]
            for column, last in self._merged_down.get(number, {}).items():
                carried[column] = last, cells[column] if column < len(cells) else None
            carried = {column: one for column, one in carried.items() if one[0] >= number}
            for column, (_, text) in carried.items():
                cells += [None] * (column + 1 - len(cells))
                cells[column] = text
            yield number, cells

    def _scan(self) -> None:
        """When it streams, openpyxl tells of neither merged cells nor formulas with no value."""
        uncomputed, tail = None, b""
        with self._sheet._get_source() as xml:
            while chunk := xml.read(CHUNK_BYTES):
                uncomputed = uncomputed or _UNCOMPUTED.search(tail + chunk)
                for merge in _MERGE.findall(tail + chunk):
                    left, top, right, bottom = (n or 0 for n in range_boundaries(merge.decode()))
                    self._merged_down[top][left - 1] = bottom
                    if right > left:
                        self.rows_with_spans.add(top)
                tail = chunk[-_OVERLAP:]
        if uncomputed:
            self._reading.warn(
                f"The formula in {uncomputed[1].decode()} was saved with no value, so it and any "
                "like it are null. Open the workbook in a spreadsheet program and save it.",
                self.place,
            )

    def _text(self, cell: Any) -> str | None:
        value = cell.value
        if value is None:
            return None
        if cell.data_type == "e":
            self._errors += 1
            if self._errors == 1:
                message = f"{cell.coordinate} holds the error {value}. Each error is read as null."
                self._reading.warn(message, self.place, cell.row)
            return None
        if isinstance(value, str):
            return unescape(value) if "_x" in value else value
        if isinstance(value, date | time | timedelta):
            return _time_text(value)
        if isinstance(value, bool):
            return str(value).lower()
        self.numeric.add(cell.column - 1)
        if isinstance(value, float) and not (value.is_integer() and abs(value) < 2**63):
            return f"{value:.15g}".replace(".", self._mark)  # all the digits that Excel shows
        # A format such as 00000 is how a postal code keeps its zeros.
        shown = cell.number_format or ""
        return str(int(value)).zfill(len(shown) if value >= 0 and not shown.strip("0") else 0)


def _time_text(value: date | time | timedelta) -> str:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        return f"{'-' if value.days < 0 else ''}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return value.isoformat()
