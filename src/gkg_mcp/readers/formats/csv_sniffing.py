"""Find a delimited file's delimiter and header in its first lines."""

import re
from dataclasses import dataclass
from itertools import islice

from gkg_mcp.catalog.graph_file.entries import SourceOptions
from gkg_mcp.readers.formats.text_tables import csv_delimiter

QUOTED = r'"[^"]*+(?:""[^"]*+)*+"'
LINE_END = r"(?:\r*\n|\r)"
ROWS_SEEN = 60

_DELIMITERS = ",\t;|"
_MOST_TITLE_ROWS = 10
_EXCEL_HINT = re.compile(rf'"?sep=(.)"?{LINE_END}')
_NUMBER = re.compile(r"-?\d[\d.,]*")


@dataclass(frozen=True)
class Row:
    cells: tuple[str, ...]
    start: int
    end: int

    @property
    def filled(self) -> int:
        """The number of cells up to the last that holds anything."""
        return max((place for place, cell in enumerate(self.cells, 1) if cell.strip()), default=0)

    @property
    def has_number(self) -> bool:
        return any(_NUMBER.fullmatch(cell.strip()) for cell in self.cells)


@dataclass(frozen=True)
class Layout:
    delimiter: str
    header: Row
    has_title: bool
    agreement: float
    spaced: bool = False  # a space follows each delimiter, and is no part of the cell


def find_layout(text: str, options: SourceOptions, tabs_first: bool) -> Layout | None:
    """The delimiter that splits the header, and the most rows into as many cells."""
    delimiter, start = csv_delimiter(options), 0
    if hint := _EXCEL_HINT.match(text):
        delimiter, start = delimiter or hint[1], hint.end()
    if options.header_line:
        above = re.match(
            rf"(?:[^\r\n]*+{LINE_END}){{,{min(options.header_line, len(text)) - 1}}}", text
        )
        start = above.end() if above else 0
    search = options.header_line is None
    candidates = delimiter or ("\t" + _DELIMITERS if tabs_first else _DELIMITERS)
    layouts = [layout for one in candidates if (layout := _layout(text, start, one, search))]
    return max(
        layouts,
        key=lambda one: (len(one.header.cells) > 1, one.agreement, not one.has_title),
        default=None,
    )


def split_row(text: str, start: int, delimiter: str) -> Row:
    """The row at `start`, forgiving any quote that is out of place."""
    mark = re.escape(delimiter)
    cell = re.compile(rf"(?: *({QUOTED}) *|([^{mark}\r\n]*))(?:({mark})|{LINE_END}|\Z)")
    cells, position = [], start
    while found := cell.match(text, position):
        cells.append(found[1][1:-1].replace('""', '"') if found[1] else found[2])
        position = found.end()
        if not found[3]:
            break
    return Row(tuple(cells), start, position)


def _layout(text: str, start: int, delimiter: str, search: bool) -> Layout | None:
    rows: list[Row] = []
    while start < len(text) and len(rows) < ROWS_SEEN:
        row = split_row(text, start, delimiter)
        start = row.end
        if rows or row.filled:
            rows.append(row)
    if not rows:
        return None
    place = header_place(rows) if search else 0
    widths = [len(row.cells) for row in rows[place:] if row.filled]
    header = rows[place]
    spaced = 0 < len(header.cells) - 1 <= text.count(f"{delimiter} ", header.start, header.end)
    spaced = spaced and not re.search(rf"{re.escape(delimiter)}\S", text[header.start : header.end])
    return Layout(delimiter, header, place > 0, widths.count(widths[0]) / len(widths), spaced)


def header_place(rows: list[Row]) -> int:
    """Rows are taken for a title only on evidence, since a short header looks much like one."""
    if _groups_columns(rows):
        return 1
    for place, row in islice(enumerate(rows), 1, _MOST_TITLE_ROWS + 1):
        title = rows[:place]
        if row.filled <= max(above.filled for above in title) or row.has_number:
            continue
        if not title[-1].filled and not any(
            above.has_number for above in title[1:] if above.filled > 2
        ):
            return place
        if all(above.cells[0].startswith("#") for above in title):
            return place
        lone_cells = all(above.filled <= 1 for above in title)
        padded = len(title[0].cells) > 2
        data_follows = any(below.has_number for below in rows[place + 1 :])
        if lone_cells and (padded or data_follows or len(title[0].cells[0].split()) > 2):
            return place
        if not lone_cells:
            break
    return 0


def _groups_columns(rows: list[Row]) -> bool:
    """Whether the first row is a spreadsheet's merged cells, each over several column names."""
    if len(rows) < 3 or rows[1].has_number or not rows[2].has_number:
        return False
    groups, names = ({cell.strip() for cell in row.cells} - {""} for row in rows[:2])
    return 2 * len(groups) <= len(names) == len(rows[1].cells) == len(rows[0].cells)
