"""Split CSV text into cells, and note what the quotes around them say of their types."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

import pyarrow as pa
from pyarrow import compute, csv

from gkg_mcp.readers.formats.csv_sniffing import QUOTED, Layout
from gkg_mcp.readers.null_words import MARKERS, Quoting
from gkg_mcp.readers.reader_arguments import Reading

_MARKER = "\x01"
_SCALAR = r"-?[0-9]+(?:\.[0-9]+)?|(?i:true|false)"
_NO_TEXT = "[-+0-9.:eE ]++|TRUE|FALSE|True|False|true|false|-?[Ii]nf"


class CellSplitter:
    """`quoted` has the columns with a cell such as "42", in a file that leaves others bare."""

    def __init__(self, reading: Reading) -> None:
        self.quoted: set[str] = set()
        self._reading = reading
        self._nulls = reading.nulls
        self._guessed = MARKERS if reading.options.guess_nulls else ()
        self._words = (*self._guessed, *reading.options.null_values)
        self._on_every_cell = True
        self._on_all_text = True
        self._kept: dict[str, set[str]] = defaultdict(set)
        self._bare: dict[str, Counter[str]] = defaultdict(Counter)

    @property
    def quoting(self) -> Quoting:
        return Quoting(self._on_every_cell, {} if self._on_every_cell else self._kept, self._bare)

    def cells(self, text: str, layout: Layout, names: Sequence[str]) -> list[pa.ChunkedArray]:
        cells = _split(text, layout, self._nulls)
        if '"' not in text:
            self._on_every_cell = self._on_all_text = False
            return cells
        mark = re.escape(layout.delimiter)
        end = rf"[{mark}\r\n]"
        nulls = _any_of((*self._nulls, *MARKERS))
        if re.fullmatch(rf"(?:(?:{QUOTED}|{nulls}){end})*+", text):
            return self._with_words_noted(text, layout, names, cells)
        self._on_every_cell = False
        # Only a writer that quotes text with no need, as R does, means anything by a bare NA.
        self._on_all_text = self._on_all_text and bool(
            re.fullmatch(rf"(?:(?:{QUOTED}|{_NO_TEXT}|{nulls}){end})*+", text)
            and re.search(rf'(?:^|{end})"[^"{mark}\r\n]++"{end}', text)
        )
        if re.search(rf'"(?<![^{mark}\r\n]")(?:{_SCALAR}|{_any_of(self._words)})"', text):
            self.quoted.update(names[place] for place in _quoted_scalars(text, layout, end))
        elif not self._on_all_text:
            return cells
        return self._with_words_noted(text, layout, names, cells)

    def _with_words_noted(
        self, text: str, layout: Layout, names: Sequence[str], cells: list[pa.ChunkedArray]
    ) -> list[pa.ChunkedArray]:
        found = list(map(self._count_words, cells))
        if not any(found):
            return cells
        for place, column in enumerate(_split(text, layout, (*self._nulls, *self._guessed))):
            name, in_quotes = names[place], self._count_words(column)
            self._kept[name] |= in_quotes.keys()
            if self._on_all_text and not self._reading.wants_as_written(name, names):
                self._bare[name] += found[place] - in_quotes
                cells[place] = column
        return cells

    def _count_words(self, cells: pa.ChunkedArray) -> Counter[str]:
        words = compute.filter(cells, compute.is_in(cells, pa.array(self._words, pa.string())))
        return Counter({one["values"]: one["counts"] for one in words.value_counts().to_pylist()})


def _any_of(words: Sequence[str]) -> str:
    return "|".join(map(re.escape, words))


def _quoted_scalars(text: str, layout: Layout, end: str) -> list[int]:
    scalar = re.compile(rf'"(?<={end}")(?:{_SCALAR})"(?={end})')
    marked, found = scalar.subn(_MARKER, "\n" + text)
    columns = enumerate(_split(marked, layout, ()) if found else ())
    return [place for place, cells in columns if compute.index(cells, _MARKER).as_py() >= 0]


def _split(text: str, layout: Layout, nulls: Sequence[str]) -> list[pa.ChunkedArray]:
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
