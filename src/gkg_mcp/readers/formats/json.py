"""JSON Lines, and JSON that is a list of objects. Neither is ever whole in memory."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

from gkg_mcp.errors import GraphFileError
from gkg_mcp.readers.reader_arguments import Reading, invalid
from gkg_mcp.readers.staging import LONGEST_ROW, Staging
from gkg_mcp.readers.text_decoding import text_chunks
from gkg_mcp.readers.type_inference import select_typed
from gkg_mcp.readers.untyped_records import Records

Row = tuple[dict[str, Any], int, int]

_SIGN = re.compile(r"[^ \t\r\n\ufeff]")
_HALF_CHARACTER = re.compile(r"\\u[dD][89a-fA-F]")
_ENVELOPE_KEYS = ("data", "items", "records", "results", "rows", "value")
_LONGEST_TOKEN = len("-Infinity")


def read_json(files: list[Path], reading: Reading) -> str:
    with Staging(reading.scratch) as staging:
        records = Records(staging)
        for path in files:
            staging.begin(path)
            records.write(_Document(path, reading).rows())
    if not staging.names:
        raise invalid("The file has no rows, so its columns are unknown. Add a row.", files[0])
    return select_typed(staging, {name: records.expected(name) for name in staging.names}, reading)


class _Document:
    def __init__(self, path: Path, reading: Reading) -> None:
        self._path, self._table = path, reading.table.name
        self._by_line = bool({".jsonl", ".ndjson"} & {one.lower() for one in path.suffixes})
        # Decimals are slower, and only matter where a column is declared to be one.
        exact = any(reading.declares(name, "decimal") for name in reading.table.declared_types)
        self._decode = json.JSONDecoder(parse_float=Decimal if exact else None).raw_decode
        self._chunks = text_chunks(path, reading)
        self._text, self._position, self._counted_line = "", 0, 1
        self._counted = 0  # `_counted_line` is the line of this position

    def rows(self) -> Iterator[Row]:
        first = True
        while sign := self._peek():
            if sign == "[":
                yield from self._listed()
            else:
                row = self._object()
                alone = first and not self._by_line and not self._peek()
                yield from self._unwrapped(row) if alone else [row]
            first = False

    def _listed(self) -> Iterator[Row]:
        self._position += 1
        while self._peek() != "]":
            yield self._object()
            if self._peek() == ",":
                self._position += 1
            elif self._peek() != "]":
                raise self._fault("A comma or the list's closing ] is missing. Add it.")
        self._position += 1

    def _unwrapped(self, row: Row) -> list[Row]:
        """An API's answer often has its rows under one key."""
        document, size, line = row
        for key in document if len(document) == 1 else (self._table, *_ENVELOPE_KEYS):
            inner = document.get(key)
            if inner and isinstance(inner, list) and all(isinstance(one, dict) for one in inner):
                return [(one, size // len(inner), line) for one in inner]
        return [row]

    def _object(self) -> Row:
        if self._peek() != "{":
            raise self._fault('A row must be an object, as in {"id": 1}. Mend or remove this one.')
        while True:
            try:
                row, end = self._decode(self._text, self._position)
                if _HALF_CHARACTER.search(self._text, self._position, end):
                    json.dumps(row, ensure_ascii=False, default=str).encode()
            except json.JSONDecodeError as error:
                cut = error.pos >= len(self._text) - _LONGEST_TOKEN or "Unterminated" in error.msg
                if cut and self._read_more():
                    continue
                self._position = self._position if self._by_line else error.pos
                cause = error.msg.removesuffix(" at").removesuffix(" starting")
                raise self._fault(f"This is not valid JSON: {cause}. Mend the row.") from error
            except UnicodeEncodeError as error:
                raise self._fault("A \\u escape is half of a character. Remove it.") from error
            except (RecursionError, ValueError, ArithmeticError) as error:
                raise self._fault("A value is too long or too deep. Shorten it.") from error
            size, line, self._position = end - self._position, self._line(), end
            if "" in row:
                row = {key or "column": value for key, value in row.items()}
            return row, size, line

    def _peek(self) -> str:
        """Move to the next sign and give it, or nothing at the end of the file."""
        while not (sign := _SIGN.search(self._text, self._position)):
            if not self._read_more():
                return ""
        self._position = sign.start()
        return sign[0]

    def _read_more(self) -> bool:
        if len(self._text) - self._position > LONGEST_ROW:
            raise self._fault(
                f"This object is over {LONGEST_ROW >> 20} MB. Save its rows as JSON Lines."
            )
        if chunk := next(self._chunks, ""):
            self._line()
            self._text, self._position, self._counted = self._text[self._position :] + chunk, 0, 0
        return bool(chunk)

    def _line(self) -> int:
        self._counted_line += self._text.count("\n", self._counted, self._position)
        self._counted = self._position
        return self._counted_line

    def _fault(self, message: str) -> GraphFileError:
        return invalid(message, self._path, self._line())
