"""JSON text, read one value at a time, so that a file is never whole in memory."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

from gkg_mcp.errors import GraphFileError
from gkg_mcp.readers.reader_arguments import Reading, invalid
from gkg_mcp.readers.staging import LONGEST_ROW
from gkg_mcp.readers.text_decoding import text_chunks

_SIGN = re.compile(r"[^ \t\r\n\ufeff]")
_HALF_CHARACTER = re.compile(r"\\u[dD][89a-fA-F]")
_LONGEST_TOKEN = len("-Infinity")
_DEEPEST = 50
_TOO_DEEP = "A value is too long or too deep. Shorten it."


class Scanner:
    def __init__(self, path: Path, reading: Reading) -> None:
        self._path = path
        self.by_line = bool({".jsonl", ".ndjson"} & {one.lower() for one in path.suffixes})
        # Decimals are slower, and only matter where a column is declared to be one.
        exact = any(reading.declares(name, "decimal") for name in reading.table.declared_types)
        self._decode = json.JSONDecoder(parse_float=Decimal if exact else None).raw_decode
        self._chunks = text_chunks(path, reading)
        self._text, self._position, self._counted_line = "", 0, 1
        self._counted = 0  # `_counted_line` is the line of this position

    def peek(self) -> str:
        """Move to the next sign and give it, or nothing at the end of the file."""
        while not (sign := _SIGN.search(self._text, self._position)):
            if not self._read_more():
                return ""
        self._position = sign.start()
        return sign[0]

    def value(self) -> tuple[Any, int, int]:
        """The next value, with its size and its line."""
        self.peek()
        while True:
            try:
                value, end = self._decode(self._text, self._position)
                if _HALF_CHARACTER.search(self._text, self._position, end):
                    json.dumps(value, ensure_ascii=False, default=str).encode()
            except json.JSONDecodeError as error:
                cut = error.pos >= len(self._text) - _LONGEST_TOKEN or "Unterminated" in error.msg
                if cut and self._read_more():
                    continue
                self._position = self._position if self.by_line else error.pos
                cause = error.msg.removesuffix(" at").removesuffix(" starting")
                raise self.fault(f"This is not valid JSON: {cause}. Mend the row.") from error
            except UnicodeEncodeError as error:
                raise self.fault("A \\u escape is half of a character. Remove it.") from error
            except (RecursionError, ValueError, ArithmeticError) as error:
                raise self.fault(_TOO_DEEP) from error
            may_go_on = end >= len(self._text) - 2 and self._text[end - 1].isdigit()  # 1|e-7
            if not (may_go_on and self._read_more()):
                size, line, self._position = end - self._position, self._line(), end
                return value, size, line

    def is_small(self) -> bool:
        """Whether the next value ends within the text that is in memory already."""
        self.peek()
        try:
            self._decode(self._text, self._position)
        except (RecursionError, ValueError, ArithmeticError):
            return False
        return True

    def members(self) -> Iterator[None]:
        """Stops before each member of the list that is next, for the caller to read it."""
        return self._parts("]", "list")

    def keys(self) -> Iterator[str]:
        """Stops before each value of the object that is next, for the caller to read it."""
        for _ in self._parts("}", "object"):
            key = self.value()[0]
            if not isinstance(key, str) or self.peek() != ":":
                raise self.fault("This is not valid JSON: a key and a colon belong here. Mend it.")
            self._position += 1
            yield key

    def sample(self, most: int, depth: int = 0) -> Any:
        """Read past the next value, and give it with its long lists and objects cut short."""
        if depth > _DEEPEST:
            raise self.fault(_TOO_DEEP)
        if self.peek() == "[":
            members = (self.value()[0] for _ in self.members())
            return [one for place, one in enumerate(members) if place < most]
        if self.peek() != "{" or self.is_small():
            return self.value()[0]
        pairs = ((key, self.sample(most, depth + 1)) for key in self.keys())
        return dict(one for place, one in enumerate(pairs) if place < most)

    def fault(self, message: str) -> GraphFileError:
        return invalid(message, self._path, self._line())

    def _parts(self, closing: str, what: str) -> Iterator[None]:
        self._position += 1
        while self.peek() != closing:
            yield
            if self.peek() == ",":
                self._position += 1
            elif self.peek() != closing:
                raise self.fault(f"A comma or the {what}'s closing {closing} is missing. Add it.")
        self._position += 1

    def _read_more(self) -> bool:
        if len(self._text) - self._position > LONGEST_ROW:
            raise self.fault(
                f"This object is over {LONGEST_ROW >> 20} MB. Save its rows as JSON Lines, "
                "or name the list that holds them with `records` under `source_options`."
            )
        if chunk := next(self._chunks, ""):
            self._line()
            self._text, self._position, self._counted = self._text[self._position :] + chunk, 0, 0
        return bool(chunk)

    def _line(self) -> int:
        self._counted_line += self._text.count("\n", self._counted, self._position)
        self._counted = self._position
        return self._counted_line
