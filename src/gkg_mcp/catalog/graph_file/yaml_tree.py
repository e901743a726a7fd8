"""YAML as maps, lists and text, each knowing its line.

No scalar is guessed to be a number, a date or a boolean, so `NO` and `0171` stay as written. The
models convert the few values that are not text.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from gkg_mcp.catalog.graph_file.text_encodings import NOT_WESTERN, marked_encoding
from gkg_mcp.errors import Code, GraphFileError, Problem

MAX_BYTES = 4 * 1024**2
_MAX_DEPTH = 32
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NOTHING = ("", "~", "null")
_PASTED_SPACE = re.compile("(^ *|:)\u00a0")
_QUOTE_IT = "Put text in quotes if it holds ': ' or starts with one of * & ! ` @ % { [."


class Branch(dict[Any, Any]):
    """A YAML map, or a list keyed by position, with the line of each of its keys."""

    def __init__(self, file: str, line: int) -> None:
        self.file = file
        self.line = line
        self.lines: dict[Any, int] = {}

    def put(self, key: Any, value: Any, line: int) -> None:
        self[key] = value
        self.lines[key] = line

    def at(self, *keys: str | int) -> str:
        """`file:line` of the deepest of `keys` that is written."""
        branch: Any = self
        line = self.line
        for key in keys:
            if not isinstance(branch, Branch) or key not in branch.lines:
                break
            branch, line = branch.get(key), branch.lines[key]
        return f"{self.file}:{line}"


class Items(Branch):
    """A YAML list."""


def read_tree(path: Path) -> tuple[Any, list[Problem]]:
    """The file's one document, and the problems that did not stop it from being read."""
    text = _decode(_read(path), path).replace("\r\n", "\n").replace("\r", "\n")
    try:
        reader = _Reader(str(path), yaml.parse(text, _LOADER))
        return reader.document(), reader.problems
    except yaml.MarkedYAMLError as error:
        lines = text.split("\n")
        line = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
        began = error.context_mark.line if error.context_mark else line
        where = f", in what starts on line {began + 1}" if began < line else ""
        fix = _likely_fix(lines[max(line - 1, 0) : line + 1])
        raise _error(f"This is not YAML: {error.problem}{where}. {fix}", path, line + 1) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, yaml.reader.Reader.NON_PRINTABLE.search(text).start())  # type: ignore[union-attr]
        raise _error(f"This is not YAML: {error.reason}.", path, line + 1) from None


def _likely_fix(lines: list[str]) -> str:
    """`lines` end where the parser stopped, which can be one line after the fault."""
    if "\t" in lines[-1]:
        return "Use spaces, not tabs."
    if any(line.startswith("```") for line in lines):
        return "Remove the ``` lines around the text."
    if any(_PASTED_SPACE.search(line) for line in lines):
        return "Replace the no-break spaces, which come with text from a web page, by plain ones."
    return _QUOTE_IT


def _error(message: str, file: Path | str, line: int = 1) -> GraphFileError:
    return GraphFileError.of(Code.INVALID_GRAPH_FILE, message, f"{file}:{line}")


def _read(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise _error("This is a folder. Name the graph file in it, such as graph.yaml.", path)
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise _error(f"The graph file cannot be read: {cause}.", path) from None
    if len(data) > MAX_BYTES:
        raise _error("A graph file holds at most 4 MiB. Data belongs in a `source`.", path)
    return data


def _decode(data: bytes, path: Path) -> str:
    marked = marked_encoding(data[:1024])
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        # Any UTF-8 letter elsewhere would show that this is UTF-8 with a stray byte.
        if not marked and data.decode("utf-8", "ignore").isascii():
            text = data.decode("cp1252", "replace")
            if not NOT_WESTERN.search(text):
                return text
        line = data.count(b"\n", 0, error.start) + 1
        raise _error("This is not UTF-8 text. Save the file as UTF-8.", path, line) from None


class _Reader:
    def __init__(self, file: str, events: Iterator[Any]) -> None:
        self.file = file
        self.events = events
        self.anchors: dict[str, Any] = {}
        self.problems: list[Problem] = []

    def document(self) -> Any:
        documents = []
        for event in self.events:
            if isinstance(event, yaml.NodeEvent) and (value := self._value(event, 0)):
                documents.append(value)
                if len(documents) > 1:
                    message = "A second YAML document starts here. A graph file holds one."
                    raise _error(message, self.file, _line(event))
        return documents[0] if documents else None

    def _value(self, event: Any, depth: int) -> Any:
        if depth > _MAX_DEPTH:
            raise _error(f"This is nested over {_MAX_DEPTH} deep.", self.file, _line(event))
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                message = f"No anchor &{event.anchor} is complete before this. {_QUOTE_IT}"
                raise _error(message, self.file, _line(event))
            return self.anchors[event.anchor]
        if event.tag and not event.tag.startswith("tag:yaml.org"):
            self._report(f"YAML reads {event.tag} as a tag. Put the value in quotes.", event)
        if isinstance(event, yaml.ScalarEvent):
            value: Any = event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = Items(self.file, _line(event))
            for position, item in enumerate(self._children()):
                value.put(position, self._value(item, depth + 1), _line(item))
        else:
            value = self._map(event, depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = value
        return value

    def _children(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def _map(self, start: Any, depth: int) -> Branch:
        branch = Branch(self.file, _line(start))
        merged: list[tuple[Any, Any]] = []
        for event in self._children():
            key = self._value(event, depth)
            value = self._value(written := next(self.events), depth)
            if isinstance(written, yaml.ScalarEvent) and written.implicit[0] and value in _NOTHING:
                value = None
            if not isinstance(key, str):
                self._report(f"A key must be text. {_QUOTE_IT}", event)
            elif key.startswith("\u00a0"):
                self._report("This line is indented with no-break spaces. Use plain ones.", event)
            elif key == "<<":
                others = value.values() if isinstance(value, Items) else [value]
                merged += [(other, event) for other in others]
            elif key in branch:
                self._report(f"`{key}` is already given on line {branch.lines[key]}.", event)
            else:
                branch.put(key, value, _line(event))
        for other, event in merged:
            self._merge(branch, other, event)
        return branch

    def _merge(self, branch: Branch, other: Any, event: Any) -> None:
        if type(other) is not Branch:
            self._report("`<<` takes a map, or a list of maps.", event)
            return
        for key, value in other.items():
            if key not in branch:
                branch.put(key, value, other.lines[key])

    def _report(self, message: str, event: Any) -> None:
        at = f"{self.file}:{_line(event)}"
        self.problems.append(Problem(Code.INVALID_GRAPH_FILE, message, at))


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1
