"""Reading the values and patterns that the TCK writes, with none of the product's code."""

import re
from dataclasses import dataclass, field
from datetime import date

_TOKEN = re.compile(
    r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`|\d*\.?\d+(?:[eE][-+]?\d+)?|\w+|\S""", re.S
)
_WORDS = {"null": None, "true": True, "false": False, "nan": float("nan"), "inf": float("inf")}
_ESCAPES = {"n": "\n", "t": "\t"}
_FUNCTIONS = {
    "range": lambda first, last: list(range(first, last + 1)),
    "date": lambda parts: date(**parts),
}


class NotStorable(Exception):
    """Why a scenario's graph cannot be stored as typed tables."""


@dataclass(eq=False)
class Node:
    labels: list
    properties: dict


@dataclass(eq=False)
class Relationship:
    type: str
    properties: dict
    source: Node | None = None
    target: Node | None = None


@dataclass
class Path:
    """A node, and then for each step its relationship, whether that points on, and a node."""

    parts: list = field(default_factory=list)


class Tokens:
    """A text that is read from left to right. `row` holds the variables that it may use."""

    def __init__(self, text):
        self._tokens = [*_TOKEN.findall(text), "", ""]
        self.at = 0

    def peek(self, ahead=0):
        return self._tokens[self.at + ahead]

    def next(self):
        self.at += 1
        return self._tokens[self.at - 1]

    def take(self, token):
        found = self.peek().upper() == token
        self.at += found
        return found

    def expect(self, token):
        assert self.take(token), f"expected {token} at {self._tokens[self.at :][:8]}"

    def value(self, row):
        value = self._term(row)
        while self.take("+"):
            value = value + self._term(row)
        return value

    def element(self, closer, row):
        """The variable, labels and properties inside a node's or a relationship's brackets."""
        name = self.next() if self.peek() not in (":", "{", closer) else None
        labels = []
        while self.take(":"):
            labels.append(self.next().strip("`"))
        properties = self.value(row) if self.peek() == "{" else {}
        self.expect(closer)
        return name, labels, {key: one for key, one in properties.items() if one is not None}

    def pattern(self, row):
        """A node's element, and then for each step its element, its direction and a node's."""
        self.expect("(")
        parts = [self.element(")", row)]
        while self.peek() in ("-", "<"):
            forward = not self.take("<")
            self.expect("-")
            parts += [self.element("]", row) if self.take("[") else (None, [], {}), forward]
            for token in "->(" if forward else "-(":
                self.expect(token)
            parts.append(self.element(")", row))
        return parts

    def _term(self, row):
        token = self.next()
        if token == "-":
            return -self._term(row)
        if token in "([{<":
            return self._bracketed(token, row)
        if token[0] in "'\"":
            return re.sub(r"\\(.)", lambda one: _ESCAPES.get(one[1], one[1]), token[1:-1])
        if token[0] in ".0123456789":
            return int(token) if token.isdigit() else float(token)
        if self.take("("):
            if token not in _FUNCTIONS:
                raise NotStorable(f"it is made with {token}()")
            return _FUNCTIONS[token](*self._listed(")", lambda: self.value(row)))
        if token.lower() in _WORDS:
            return _WORDS[token.lower()]
        return row[token].properties.get(self.next()) if self.take(".") else row[token]

    def _bracketed(self, bracket, row):
        if bracket == "{":
            return dict(self._listed("}", lambda: self._entry(row)))
        if bracket == "(":
            return Node(*self.element(")", row)[1:])
        if bracket == "<":
            return self._path(row)
        if self.peek() == ":":
            _, (kind,), properties = self.element("]", row)
            return Relationship(kind, properties)
        return self._listed("]", lambda: self.value(row))

    def _path(self, row):
        parts = self.pattern(row)
        self.expect(">")
        parts[::3] = [Node(labels, properties) for _, labels, properties in parts[::3]]
        parts[1::3] = [Relationship(kind, properties) for _, (kind,), properties in parts[1::3]]
        return Path(parts)

    def _entry(self, row):
        key = self.next().strip("`")
        self.expect(":")
        return key, self.value(row)

    def _listed(self, closer, read):
        items = []
        while not self.take(closer):
            items.append(read())
            self.take(",")
        return items


def read_value(text):
    tokens = Tokens(text)
    value = tokens.value({})
    tokens.expect("")
    return value
