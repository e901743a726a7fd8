"""The grammar of CSV. Each row is held to it here, where its line is known."""

import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import pyarrow as pa
from pyarrow import compute

from gkg_mcp.errors import GraphFileError
from gkg_mcp.readers.bad_rows import HOW_TO_SKIP, MOST_LISTED, listed
from gkg_mcp.readers.formats.csv_sniffing import LINE_END, QUOTED, Layout, split_row
from gkg_mcp.readers.reader_arguments import invalid
from gkg_mcp.readers.staging import LONGEST_ROW
from gkg_mcp.readers.text_decoding import count_lines

_LINE = re.compile(rf"[^\r\n]*+{LINE_END}")
_OPTIONS = "If the header is misread, set `header_line` or `delimiter` under `source_options`."


class Rows:
    """The rows under one file's header."""

    def __init__(self, path: Path, layout: Layout, above: str, *, skip_bad: bool) -> None:
        self._path, self._delimiter = path, layout.delimiter
        self._width = len(layout.header.cells)
        self._line = 1 + count_lines(above)
        self._runs: list[tuple[int, str]] = []
        self._skip_bad = skip_bad
        self._first_fault = ""
        self.bad_lines: list[int] = []
        self.blanks = 0
        self.header_lines: list[int] = []
        mark = re.escape(layout.delimiter)
        space = " *+" if layout.spaced else ""
        self._padded = re.compile(rf" *+({QUOTED}|[^{mark}\r\n]*+)") if layout.spaced else None
        cell = rf'{space}(?:[^"{mark}\r\n][^{mark}\r\n]*+|{QUOTED}|)'
        no_data = rf"[ \t{mark}]*+{LINE_END}"
        if self._width > 1 and (header := above[layout.header.start :].rstrip("\r\n")):
            no_data += rf"|\ufeff?{re.escape(header)}{LINE_END}"
        row = rf"{cell}(?:{mark}{cell}){{{self._width - 1}}}+{LINE_END}"
        self._blank = re.compile(rf"[ \t{mark}]*+{LINE_END}")
        self._no_data = re.compile(no_data)
        self._sound_rows = re.compile(rf"(?:(?!{no_data}){row})*+")
        self._any_row = re.compile(rf"{cell}(?:{mark}{cell})*+{LINE_END}")
        self._open_quote = re.compile(rf'(?:{cell}{mark})*+{space}"[^"]*+(?:""[^"]*+)*+\Z')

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
                yield self._padded.sub(r"\1", rows) if self._padded else rows
        if self.bad_lines and not self._skip_bad:
            raise self._refusal()

    def lines(self, count: int) -> pa.Array:
        """The line on which each of the `count` rows that were last given starts."""
        [(first, run), *others] = self._runs
        if not others and count_lines(run) == count:
            return compute.cumulative_sum(pa.repeat(1, count), start=first - 1)
        lines = []
        for line, run in self._runs:
            for row in self._any_row.findall(run):
                lines.append(line)
                line += count_lines(row)
        return pa.array(lines, pa.int64())

    def _take(self, text: str, last: bool) -> tuple[str, int]:
        self._runs, position, line = [], 0, self._line
        while position < len(text):
            start = position
            if (sound := self._sound_rows.match(text, position)) and sound[0]:
                self._runs.append((line, sound[0]))
                position = sound.end()
            elif no_data := self._no_data.match(text, position):
                if self._blank.match(text, position):
                    self.blanks += 1
                else:
                    self.header_lines.append(line)
                position = no_data.end()
            elif not last and self._open_quote.match(text, position):
                break
            elif unquoted := self._without_quoting(text, position):
                row, position = unquoted
                self._runs.append((line, row))
            else:
                position = self._leave_out(text, position, line)
            line += count_lines(text[start:position])
        return "".join(run for _, run in self._runs), position

    def _without_quoting(self, text: str, position: int) -> tuple[str, int] | None:
        """Many writers of TSV quote nothing, so a cell there may start with a quote of its own."""
        end = text.find("\n", position) + 1 or len(text)
        cells = text[position:end].rstrip("\r\n").split("\t")
        if self._delimiter != "\t" or len(cells) != self._width:
            return None
        quoted = ('"' + cell.replace('"', '""') + '"' if '"' in cell else cell for cell in cells)
        return "\t".join(quoted) + "\n", end

    def _leave_out(self, text: str, position: int, line: int) -> int:
        """Where the next row starts. A row with a broken quote is taken to end with its line."""
        self._first_fault = self._first_fault or self._fault(text, position)
        self.bad_lines.append(line)
        if not self._skip_bad and len(self.bad_lines) == MOST_LISTED:
            raise self._refusal()
        row = self._any_row.match(text, position) or _LINE.match(text, position)
        return row.end() if row else len(text)

    def _refusal(self) -> GraphFileError:
        first, *others = self.bad_lines
        further = ", and perhaps later ones" if len(self.bad_lines) == MOST_LISTED else ""
        also = f" Also at fault: {listed(others)}{further}." if others else ""
        return invalid(f"{self._first_fault}{also} {HOW_TO_SKIP}", self._path, first)

    def _fault(self, text: str, position: int) -> str:
        if self._any_row.match(text, position):
            found = len(split_row(text, position, self._delimiter).cells)
            fix = (
                f"Put quotes around a cell that holds {self._delimiter!r}."
                if found > self._width
                else "Add the missing cells, or put quotes around a cell that holds a line break."
            )
            cells = "1 cell" if found == 1 else f"{found} cells"
            return f"The row has {cells}, and the header has {self._width}. {fix} {_OPTIONS}"
        return (
            "A quote in this row is not closed at the end of its cell. "
            'Close it, and write a quote inside a quoted cell twice ("").'
        )
