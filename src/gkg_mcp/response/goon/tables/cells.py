"""One cell of a table, written and read. Text is quoted only where it could be misread.

Trim the cache    "42"    null    [1,two]    {a:1}    User:9    Line:(12|7)
User:9 --RATED{stars:4}--> Film:3    <User:9 --IN--> Team:1 <--IN-- User:4>
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import inf
from typing import Any, TypeVar

from gkg_mcp.response.cells import node_refs
from gkg_mcp.response.exact_json import write_scalar
from gkg_mcp.response.goon.line_parser import Line
from gkg_mcp.response.goon.values import LITERALS, NUMBER, escape, is_spaced_time, quote
from gkg_mcp.response.model import Cell, Edge, Key, NodeRef, Path, as_text
from gkg_mcp.response.node_key_text import simple_key

T = TypeVar("T")

# How far bare text runs: between bars, in a list or a map, and after `name=`.
IN_COLUMN = re.compile(r"[^|]+")
IN_LIST = re.compile(r'[^|,"\[\]{}]+')
IN_PAIR = re.compile(r'[^\s|="]+')
# After a node, ` --` would start a relationship.
PAIR_NAME = re.compile(rf"(?!--){IN_PAIR.pattern}")

_MAP_KEY = re.compile(r'[^|,:"\[\]{}]+')
_LABEL = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_KEY = re.compile(r"[A-Za-z0-9_\-][A-Za-z0-9_\-:./@+]*")
# Neither `fix: it` nor `https://host` starts like a node.
_NODE_START = re.compile(rf'{_LABEL.pattern}:[A-Za-z0-9_\-("]')
# Most text is one of these, which look like no other value and need no escape: printable ASCII
# from a letter on, with no quote, colon, backslash or final space, or else an ISO 8601 time.
_ORDINARY = re.compile(r"[A-Za-z][ !#-9;-\[\]-~]*(?<! )|[0-9]{4}-[0-9]{2}-[0-9T:.Z-]+")
_WORDS: Mapping[str, Cell] = {**LITERALS, "Infinity": inf, "-Infinity": -inf}
_MAX_NESTING = 100


def write_column(cells: Sequence[Cell], bare: re.Pattern[str]) -> list[str]:
    kinds = set(map(type, cells))
    if kinds == {int}:
        return list(map(str, cells))
    # Cells of other types may be equal and yet be written differently, as 1 and 1.0 are.
    if kinds <= {str, type(None)}:
        written = {cell: write_cell(cell, bare) for cell in set(cells)}
        return [written[cell] for cell in cells]
    return [write_cell(cell, bare) for cell in cells]


def write_cell(cell: Cell, bare: re.Pattern[str]) -> str:
    if isinstance(cell, str):
        return _write_text(cell, bare)
    if cell is None or isinstance(cell, (int, float, Decimal)):
        return write_scalar(cell)
    match cell:
        case NodeRef():
            return _write_node(cell)
        case Edge():
            return _write_steps(Path((cell.source, cell.target), (cell,)))
        case Path():
            return f"<{_write_steps(cell)}>"
        case Mapping():
            return _write_map(dict(sorted(cell.items(), key=lambda entry: entry[0])))
    return f"[{','.join(write_cell(item, IN_LIST) for item in cell)}]"


def write_word(text: str, bare: re.Pattern[str]) -> str:
    """A name or a text, bare if all of it would be read back."""
    is_bare = bare.fullmatch(text) and text[0] not in '"@' and text == escape(text).strip()
    return text if is_bare else quote(text)


def write_key(key: Key) -> str:
    """Brackets keep the parts of a composite key in one cell."""
    if isinstance(key, tuple):
        return f"({'|'.join(map(write_key, key))})"
    return write_word(str(key), _KEY)


def _write_text(text: str, bare: re.Pattern[str]) -> str:
    if _ORDINARY.fullmatch(text) and text not in _WORDS and bare.fullmatch(text):
        return text
    if text in _WORDS or text[:1] in "[{<" or NUMBER.fullmatch(text) or _NODE_START.match(text):
        return quote(text)
    return text.replace(" ", "T") if is_spaced_time(text) else write_word(text, bare)


def _write_map(entries: Mapping[str, Cell]) -> str:
    pairs = (
        f"{write_word(name, _MAP_KEY)}:{write_cell(entries[name], IN_LIST)}" for name in entries
    )
    return f"{{{','.join(pairs)}}}"


def _write_node(node: NodeRef) -> str:
    return f"{write_word(node.type, _LABEL)}:{write_key(node.id)}"


def _write_steps(path: Path) -> str:
    parts = [_write_node(path.nodes[0])]
    for edge, end in zip(path.edges, path.nodes[1:], strict=True):
        name = write_word(edge.type, _LABEL) + (
            _write_map(edge.properties) if edge.properties else ""
        )
        parts += [f"--{name}-->" if edge.target == end else f"<--{name}--", _write_node(end)]
    return " ".join(parts)


def read_cell(line: Line, bare: re.Pattern[str]) -> Cell:
    return _CellReader(line).cell(bare)


def read_key(line: Line) -> Key:
    if not line.skip("("):
        return simple_key(line.name(_KEY))
    parts = [simple_key(line.name(_KEY))]
    while line.skip("|"):
        parts.append(simple_key(line.name(_KEY)))
    line.expect(")")
    return tuple(parts)


@dataclass
class _CellReader:
    line: Line
    depth: int = 0

    def cell(self, bare: re.Pattern[str]) -> Cell:
        line, start = self.line, self.line.position
        if line.skip("["):
            return self._items(lambda: self.cell(IN_LIST), "]")
        if line.is_at("{"):
            return self._map()
        if line.skip("<"):
            return self._path()
        text = line.quoted()
        if text is not None and not line.is_at(":"):
            return as_text(text)
        line.position = start
        if text is not None or _NODE_START.match(line.text, start):
            node = self._node()
            return self._step(node)[0] if line.is_at(" --") else node
        word = line.take(bare, "a value")
        if word in _WORDS:
            return _WORDS[word]
        return Line(line.number, word).value() if NUMBER.fullmatch(word) else as_text(word)

    def _items(self, read: Callable[[], T], end: str) -> list[T]:
        self.depth += 1
        if self.depth > _MAX_NESTING:
            raise self.line.error(f"The value nests more than {_MAX_NESTING} deep.")
        items = [] if self.line.is_at(end) else [read()]
        while self.line.skip(","):
            items.append(read())
        self.line.expect(end)
        self.depth -= 1
        return items

    def _map(self) -> dict[str, Any]:
        def entry() -> tuple[str, Cell]:
            name = self.line.name(_MAP_KEY)
            self.line.expect(":")
            return name, self.cell(IN_LIST)

        return dict(self._items(entry, "}")) if self.line.skip("{") else {}

    def _node(self) -> NodeRef:
        label = self.line.name(_LABEL)
        self.line.expect(":")
        return NodeRef(label, read_key(self.line))

    def _step(self, start: NodeRef) -> tuple[Edge, NodeRef]:
        against = self.line.skip(" <--")
        if not against:
            self.line.expect(" --")
        name, properties = self.line.name(_LABEL), read_properties(self.line, self._map())
        self.line.expect("-- " if against else "--> ")
        end = self._node()
        source, target = (end, start) if against else (start, end)
        return Edge(name, source, target, properties), end

    def _path(self) -> Path:
        nodes, edges = [self._node()], []
        while not self.line.skip(">"):
            edge, end = self._step(nodes[-1])
            edges.append(edge)
            nodes.append(end)
        return Path(tuple(nodes), tuple(edges))


def read_properties(line: Line, cells: Mapping[str, Any]) -> dict[str, Any]:
    """The cells that were read from a line, as the properties of a node or a relationship."""
    if node_refs(cells.values()):
        raise line.error("A property cannot hold a node. Put text that looks like one in quotes.")
    return {name: cell for name, cell in cells.items() if cell is not None}
