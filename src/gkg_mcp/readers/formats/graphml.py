"""GraphML, streamed. Its nodes are one table and its edges another."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any
from xml.parsers import expat

from gkg_mcp.errors import GraphFileError
from gkg_mcp.readers.reader_arguments import Reading, invalid
from gkg_mcp.readers.staging import LONGEST_ROW, Staging
from gkg_mcp.readers.text_decoding import byte_chunks, first_bytes
from gkg_mcp.readers.type_inference import select_typed
from gkg_mcp.readers.untyped_records import Records

Row = tuple[dict[str, Any], int, int]

_CHUNK_BYTES = 1 << 20
_DEEPEST = 200
_ROOT = re.compile(rb"<(?:\w+:)?graphml[\s>/]|<!DOCTYPE\s+graphml")
_OWN_COLUMNS = {"node": ("id",), "edge": ("source", "target")}
# Neo4j writes a node's labels and an edge's type as attributes.
_ATTRIBUTES = ("id", "source", "target", "directed", "labels", "label")
_FLAGS = {"true": True, "1": True, "false": False, "0": False}
_PARSERS: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(["int", "integer", "long"], int),
    **dict.fromkeys(["float", "double"], float),
    "boolean": lambda text: _FLAGS[text.strip().lower()],
}


def is_graphml(path: Path) -> bool:
    start = first_bytes(path).replace(b"\0", b"")  # as UTF-16 has them
    if not start.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<"):
        return False
    return bool(_ROOT.search(next(byte_chunks(path, 1 << 16)).replace(b"\0", b"")))


def is_undirected(path: Path) -> bool:
    start = next(byte_chunks(path, _CHUNK_BYTES), b"")
    return bool(re.search(rb"""\sedgedefault\s*=\s*["']undirected""", start))


def read_graphml(files: list[Path], reading: Reading) -> str:
    wanted = reading.options.records or (reading.table.name,)
    if wanted not in (("nodes",), ("edges",)):
        message = (
            "GraphML holds two tables. Set `records` under `source_options` to nodes or edges."
        )
        raise invalid(message, reading.table.at)
    element = wanted[0].removesuffix("s")
    with Staging(reading.scratch) as staging:
        records = Records(staging)
        staging.add(_OWN_COLUMNS[element])
        for path in files:
            reading.progress(f"Reading the {wanted[0]} of {path.name}")
            staging.begin(path)
            records.write(_Document(path, element, reading).rows())
    return select_typed(staging, {name: records.expected(name) for name in staging.names}, reading)


@dataclass
class _Key:
    """A declared attribute. Of one that holds yEd's drawing, only the label is kept."""

    name: str
    type: str
    is_drawing: bool = False


class _Document:
    def __init__(self, path: Path, element: str, reading: Reading) -> None:
        self._path, self._element, self._reading = path, element, reading
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartDoctypeDeclHandler = self._refuse_doctype
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._add_text
        self._keys: dict[str, _Key] = {}
        self._defaults: dict[str, Any] = {}
        self._tags: list[str] = []
        self._open: list[tuple[dict[str, Any], int]] = []  # a node may hold a graph of its own
        self._key: _Key | None = None
        self._texts: list[str] = []
        self._size = 0
        self._hyperedges = 0
        self._done: list[Row] = []

    def rows(self) -> Iterator[Row]:
        unread = 0
        for chunk in chain(byte_chunks(self._path, _CHUNK_BYTES), [b""]):
            try:
                self._parser.Parse(chunk, not chunk)
            except expat.ExpatError as error:
                cause = expat.ErrorString(error.code)
                raise self._fault(f"This is not valid XML: {cause}. Mend it.") from error
            except (ValueError, LookupError) as error:
                raise self._fault("Its encoding is not read. Save it as UTF-8.") from error
            unread += len(chunk)
            if max(self._size, unread - self._parser.CurrentByteIndex) > LONGEST_ROW:
                raise self._fault(f"This element is over {LONGEST_ROW >> 20} MB. Shorten it.")
            yield from self._done
            self._done = []
        if self._hyperedges and self._element == "edge":
            message = f"Hyperedges are left out, as an edge has two ends: {self._hyperedges:,}."
            self._reading.warn(message, self._path)

    def _refuse_doctype(self, *_: object) -> None:
        """Entities can be declared nowhere else."""
        raise self._fault(
            "A DOCTYPE is refused, as its entities could read other files or fill the memory. "
            "GraphML needs none: remove it."
        )

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, parent = name.rpartition(":")[2], self._tags[-1] if self._tags else ""
        self._tags.append(tag)
        if len(self._tags) > _DEEPEST:
            raise self._fault(f"Elements are nested over {_DEEPEST} deep. Flatten them.")
        if tag == self._element and parent == "graph":
            if missing := [one for one in _OWN_COLUMNS[tag] if one not in attributes]:
                raise self._fault(f"This {tag} has no `{missing[0]}`. Add it.")
            row = {one: attributes[one] for one in _ATTRIBUTES if one in attributes}
            self._open.append((row | self._defaults, self._parser.CurrentLineNumber))
        elif tag == "key" and attributes.get("for", "all") in (self._element, "all"):
            self._key = self._keys[attributes.get("id", "")] = self._declared(attributes)
        elif tag == "data" and parent == self._element and self._open:
            key = attributes.get("key", "")
            self._key = self._keys.get(key) or self._declared({"id": key})
        elif tag == "hyperedge":
            self._hyperedges += 1
        if tag in ("data", "default"):
            self._texts = []

    def _declared(self, attributes: dict[str, str]) -> _Key:
        name = attributes.get("attr.name") or attributes.get("id") or "data"
        if name in _OWN_COLUMNS[self._element]:
            name = f"data_{name}"
        if "yfiles.type" in attributes:
            return _Key("label", "string", is_drawing=True)
        return _Key(name, attributes.get("attr.type", "string"))

    def _add_text(self, text: str) -> None:
        if self._key and (not self._key.is_drawing or self._tags[-1].endswith("Label")):
            self._texts.append(text)
            self._size += len(text)

    def _end(self, _: str) -> None:
        tag = self._tags.pop()
        if tag == self._element and self._tags[-1:] == ["graph"]:
            row, line = self._open.pop()
            self._done.append((row, self._size + 50, line))
            self._size = 0
        elif self._key and tag in ("data", "default"):
            values = self._open[-1][0] if tag == "data" and self._open else self._defaults
            if (value := self._value(self._key)) is not None or not self._key.is_drawing:
                values[self._key.name] = value
        if tag in ("data", "key"):
            self._key = None

    def _value(self, key: _Key) -> object:
        """One that is not of its declared type stays text, and so does its column."""
        text = "".join(self._texts)
        if key.is_drawing or key.type in _PARSERS:
            text = text.strip()
            if not text:
                return None
        with suppress(ValueError, KeyError):
            return _PARSERS[key.type](text)
        return text

    def _fault(self, message: str) -> GraphFileError:
        return invalid(message, self._path, self._parser.CurrentLineNumber)
