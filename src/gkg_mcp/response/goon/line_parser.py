"""Parsing one line of GOON, with errors that give its number."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.response.exact_json import read_fraction
from gkg_mcp.response.goon.values import LITERALS, NUMBER, write_key
from gkg_mcp.response.model import Key, NodeRef, Value, as_text
from gkg_mcp.response.node_key_text import composite_key, simple_key

_QUOTED = re.compile(r'"(?:[^"\\]++|\\.)*+"')
_WORD = re.compile(r'[^\s"(),|]+')
_KEY = re.compile(r'[^\s"(),]+')
_NAME = re.compile(r'[^\s"=:(),;|]+')
_RELATIONSHIP = re.compile(r'[^\s"=:(),]+')
_COUNT = re.compile(r"[0-9]{1,20}")
_ESCAPE = re.compile(r"\\(.?)")
_ESCAPED = {"\\": "\\", '"': '"', "n": "\n", "r": "\r", "t": "\t"}


@dataclass
class Line:
    """One line, and how far it has been read."""

    number: int
    text: str
    position: int = 0

    def error(self, message: str) -> GkgError:
        return GkgError.of(Code.INVALID_RESPONSE, message, f"line {self.number}")

    def expected(self, what: str) -> GkgError:
        rest = self.text[self.position : self.position + 30]
        return self.error(
            f"Expected {what}, found {repr(rest) if rest else 'the end of the line'}."
        )

    def at_end(self) -> bool:
        return self.position == len(self.text)

    def end(self) -> None:
        if not self.at_end():
            raise self.expected("the end of the line")

    def is_at(self, *literals: str) -> bool:
        return self.text.startswith(literals, self.position)

    def skip(self, literal: str) -> bool:
        found = self.text.startswith(literal, self.position)
        self.position += len(literal) if found else 0
        return found

    def expect(self, literal: str) -> None:
        if not self.skip(literal):
            raise self.expected(repr(literal))

    def take(self, pattern: re.Pattern[str], what: str) -> str:
        found = pattern.match(self.text, self.position)
        if not found:
            raise self.expected(what)
        self.position = found.end()
        return found[0]

    def unescape(self, text: str) -> str:
        try:
            return _ESCAPE.sub(lambda found: _ESCAPED[found[1]], text)
        except KeyError:
            raise self.error('A backslash must be followed by one of: \\ " n r t.') from None

    def quoted(self) -> str | None:
        if not self.text.startswith('"', self.position):
            return None
        return self.unescape(self.take(_QUOTED, "text with a closing quote")[1:-1])

    def name(self, bare: re.Pattern[str] = _NAME) -> str:
        text = self.quoted()
        return self.take(bare, "a name") if text is None else text

    def relationship(self) -> str:
        return self.name(_RELATIONSHIP)

    def count(self) -> int:
        return int(self.take(_COUNT, "a whole number"))

    def value(self) -> Value:
        if (text := self.quoted()) is not None:
            return as_text(text)
        word = self.take(_WORD, "a value")
        if word in LITERALS:
            return LITERALS[word]
        if isinstance(integer := simple_key(word), int):
            return integer
        # Version 1.0.0 left a string of digits bare, and a leading zero or plus gives it away.
        is_fraction = NUMBER.fullmatch(word) and not word.lstrip("+-").isdigit()
        return read_fraction(word) if is_fraction else word

    def key(self, in_cell: bool = False) -> Key:
        """In a cell of a table, a `|` ends the key."""
        start = self.position
        text = self.name(_WORD if in_cell else _KEY)
        composite = composite_key(text)
        if composite and write_key(composite) == self.text[start : self.position]:
            return composite
        return simple_key(text)

    def ref(self) -> NodeRef:
        entity = self.name()
        self.expect(":")
        return NodeRef(entity, self.key())

    def pairs(self, read: Callable[[str], Value] | None = None) -> dict[str, Value]:
        """The `name=value` pairs that fill the rest of the line."""
        pairs: dict[str, Value] = {}
        while not self.at_end():
            if self.position:
                self.expect(" ")
            name = self.name()
            self.expect("=")
            pairs[name] = read(name) if read else self.value()
        return pairs


@dataclass(frozen=True)
class Section:
    """A line such as `@nodes`, and the lines under it."""

    marker: Line
    lines: list[Line] = field(default_factory=list)

    def filled(self) -> list[Line]:
        return [line for line in self.lines if line.text]
