"""How a file of text lays out its table, as the `source_options` that say so."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from gkg_mcp.catalog.graph_file.entries import SourceOptions
from gkg_mcp.catalog.graph_file.text_encodings import marked_encoding
from gkg_mcp.importers.files.edge_lists import end_columns
from gkg_mcp.readers.formats.csv_sniffing import find_layout, split_row
from gkg_mcp.readers.formats.header_sniffing import has_header, is_number
from gkg_mcp.readers.formats.text_tables import WHITESPACE, rewritten
from gkg_mcp.readers.text_decoding import byte_chunks

Cells = tuple[str, ...]

_BYTES_SEEN = 1 << 17
_ROWS_SEEN = 300
_SELDOM_HEADED = re.compile(r"^out\.|\.(tbl|edges|edgelist|el|ncol|cites)(\.gz)?$", re.I)


@dataclass(frozen=True)
class TextLayout:
    """`header` is empty if the file has none, and `rows` are the first of those under it.

    `is_regular`: nearly all of those rows have as many cells as each other, and several.
    """

    options: Mapping[str, object]
    delimiter: str
    header: Cells
    rows: Sequence[Cells]
    comments: Sequence[str]
    is_regular: bool

    @property
    def width(self) -> int:
        return len(self.header or self.rows[0])


def text_layout(path: Path) -> TextLayout | None:
    """None if it holds no text. A plain CSV file needs no options."""
    text = _first_lines(path)
    if "\0" in text[:1024]:
        return None
    plain = _split(text, path)
    mark = next((one for one in "#%" if re.search(f"(?m)^{one}", text)), None)
    bare = mark and _split(re.sub(f"(?m)^{mark}.*", "", text), path)
    if not plain or not mark or not bare:
        return plain
    comments = re.findall(f"(?m)^{mark}(.*)", text)
    rows = [split_row(mark + one, 0, bare.delimiter).cells for one in comments]
    # Such as `#,name` for a header, or a colour `#fff` in a first column.
    are_rows = all(len(row) == bare.width and not row[0].startswith(f"{mark} ") for row in rows)
    is_numeric = all(is_number(row[0]) for row in bare.rows)
    if are_rows and plain.is_regular and not (is_numeric and not bare.header and rows[1:]):
        return plain
    above = re.match(rf"(?:(?:{mark}.*| *)\n)*", text)
    leading = above[0] if above else ""
    if mark in text[len(leading) :] and '"' in text and not is_numeric:
        return plain  # the lines may be those of a quoted cell
    if not bare.is_regular:
        return plain
    options: dict[str, object] = {**bare.options, "comment": mark}
    if bare.header and not is_numeric and leading.count(mark) >= text.count(f"\n{mark}") + 1:
        # A row further down may well start with the mark.
        options = {**bare.options, "header_line": leading.count("\n") + 1}
    return replace(bare, options=options, comments=comments)


def _first_lines(path: Path) -> str:
    start = next(byte_chunks(path, _BYTES_SEEN), b"")
    text = start.decode(marked_encoding(start) or "utf-8", "replace").lstrip("\ufeff")
    text = re.sub(r"\r+\n|\r", "\n", text)
    is_cut = len(start) == _BYTES_SEEN and "\n" in text
    return text[: text.rfind("\n") + 1] if is_cut else text + "\n"


def _split(text: str, path: Path) -> TextLayout | None:
    found = find_layout(text, SourceOptions.model_construct(), ".tsv" in path.name.lower())
    if found is None:
        return None
    delimiter, options = found.delimiter, dict[str, object]()
    rows = _rows(text[found.header.start :], delimiter)
    for other in ("::", WHITESPACE):
        parted = SourceOptions.model_construct(delimiter=other)
        cut = _rows(rewritten(text, parted), "\t")
        if cut and _parts_better(other, cut, rows, path):
            delimiter, options, rows = "\t", {"delimiter": other}, cut
            break
    if not rows:
        return None
    even = [row for row in rows if len(row) == len(rows[0])]
    is_regular = len(rows[0]) > 1 and len(even) >= 0.9 * len(rows)
    is_titled = found.header.start > 0 and bool(text[: found.header.start].strip()) and not options
    usually = not _SELDOM_HEADED.search(path.name)
    if is_titled or 2 * len(even) < len(rows) or has_header(even, unless_shown=usually):
        return TextLayout(options, delimiter, rows[0], even[1:], (), is_regular)
    options["header_line"] = 0
    # After a comma, it is more likely a column that is often empty.
    if delimiter == "|" and len(even[0]) > 2 and not any(row[-1] for row in even):
        options |= {"delimiter": delimiter, "trailing_delimiter": True}
        even = [row[:-1] for row in even]
    return TextLayout(options, delimiter, (), even, (), is_regular)


def _rows(text: str, delimiter: str) -> list[Cells]:
    rows: list[Cells] = []
    start = 0
    while start < len(text) and len(rows) < _ROWS_SEEN:
        row = split_row(text, start, delimiter)
        start = row.end
        if row.filled:
            rows.append(row.cells)
    return rows


def _parts_better(delimiter: str, cut: list[Cells], rows: list[Cells], path: Path) -> bool:
    """Spaces are also within names and sentences, so they part cells only on evidence."""
    if len({len(row) for row in cut}) > 1 or len(cut[0]) <= len(rows[0] if rows else ()):
        return False
    if delimiter != WHITESPACE or all(is_number(cell) for row in cut for cell in row):
        return True
    if len(rows[0]) > 1 and len({len(row) for row in rows}) == 1:
        return False
    columns = list(zip(*(cut[1:] or cut), strict=True))
    numeric = [all(map(is_number, one)) for one in columns]
    if end_columns(cut[0]) or all(numeric) or _SELDOM_HEADED.search(path.name):
        return True
    is_csv = ".csv" in path.name.lower()
    return len(cut) > 2 and (bool({*columns[0]} & {*columns[1]}) or (any(numeric) and not is_csv))
