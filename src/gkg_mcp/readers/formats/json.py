"""The rows of JSON and JSON Lines: the objects at the top, or those that `records` leads to."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

from gkg_mcp.catalog.graph_file.entries import EACH_KEY, RECORD_KEY, SourceOptions
from gkg_mcp.readers.formats.json_scanner import Scanner
from gkg_mcp.readers.reader_arguments import Reading, invalid
from gkg_mcp.readers.staging import Staging
from gkg_mcp.readers.type_inference import select_typed
from gkg_mcp.readers.untyped_records import Records

Row = tuple[dict[str, Any], int, int]
Keys = tuple[str, ...]

ENVELOPE_KEYS = ("data", "items", "records", "results", "rows", "value")
# Where Django, JSON:API, GeoJSON and Elasticsearch keep a record's own fields.
WRAPPER_KEYS = ("fields", "attributes", "properties", "_source")


def read_json(files: list[Path], reading: Reading) -> str:
    options = reading.options
    walk = _Walk(options) if options.records or options.record_key or options.columns else None
    with Staging(reading.scratch) as staging:
        records = Records(staging)
        for path in files:
            staging.begin(path)
            scanner = Scanner(path, reading)
            rows = walk.rows(scanner) if walk else _top_rows(scanner, reading.table.name)
            records.write(_flattened(rows, options.flatten) if options.flatten else rows)
    if not staging.names and options.records:
        message = f"{files[0].name} has no rows under {', '.join(options.records)}."
        raise invalid(f"{message} Correct `records`.", options.at("records"))
    if not staging.names:
        raise invalid("The file has no rows, so its columns are unknown. Add a row.", files[0])
    return select_typed(staging, {name: records.expected(name) for name in staging.names}, reading)


def sample_json(path: Path, reading: Reading, most: int) -> Any:
    """The file's one object, or else a list of its first records."""
    scanner = Scanner(path, reading)
    if scanner.peek() == "[":
        return [scanner.value()[0] for _ in islice(scanner.members(), most)]
    values = [] if scanner.by_line else [scanner.sample(most)]
    if values and not scanner.peek():
        return values[0]
    while scanner.peek() and len(values) < most:
        values.append(scanner.value()[0])
    return values


def flat_name(key: str, field: str) -> str:
    """The column for a field of the object under `key`."""
    return field if field and key in WRAPPER_KEYS else f"{key}_{field}"


def _flattened(rows: Iterator[Row], keys: Keys) -> Iterator[Row]:
    for row, size, line in rows:
        flat: dict[str, Any] = {}
        for key, value in row.items():
            if key not in keys or not isinstance(value, dict | None):
                flat[key] = value
                continue
            for field, inner in (value or {}).items():
                name = flat_name(key, field)
                while name in row or name in flat:
                    name += "_2"
                flat[name] = inner
        yield flat, size, line


def _top_rows(scanner: Scanner, table: str) -> Iterator[Row]:
    first = True
    while sign := scanner.peek():
        if sign == "[":
            yield from (_object(scanner) for _ in scanner.members())
        else:
            row = _object(scanner)
            alone = first and not scanner.by_line and not scanner.peek()
            yield from _unwrapped(row, table) if alone else [row]
        first = False


def _object(scanner: Scanner) -> Row:
    if scanner.peek() != "{":
        raise scanner.fault('A row must be an object, as in {"id": 1}. Mend or remove this one.')
    row, size, line = scanner.value()
    return _named(row), size, line


def _named(row: dict[str, Any]) -> dict[str, Any]:
    return {key or "column": value for key, value in row.items()} if "" in row else row


def _unwrapped(row: Row, table: str) -> list[Row]:
    """An API's answer often has its rows under one key."""
    document, size, line = row
    for key in document if len(document) == 1 else (table, *ENVELOPE_KEYS):
        inner = document.get(key)
        if inner and isinstance(inner, list) and all(isinstance(one, dict) for one in inner):
            return [(one, size // len(inner), line) for one in inner]
    return [row]


class _Walk:
    """Follows the keys of `records`, through each member of any list on the way.

    The members are numbered alike however far the keys go on, so a child can name its parent.
    """

    def __init__(self, options: SourceOptions) -> None:
        self._options = options
        self._counts: Counter[Keys] = Counter()

    def rows(self, scanner: Scanner) -> Iterator[Row]:
        keys = self._options.records
        if not scanner.by_line and scanner.peek() == "{" and keys and not scanner.is_small():
            yield from self._streamed(scanner, keys)
        while scanner.peek():
            if scanner.peek() == "[" and not scanner.by_line:
                yield from self._streamed(scanner, keys)
            else:
                yield from self._next(scanner, keys)

    def _streamed(self, scanner: Scanner, keys: Keys) -> Iterator[Row]:
        if scanner.peek() == "[":
            for _ in scanner.members():
                yield from self._next(scanner, keys)
        elif scanner.peek() == "{" and keys:
            for key in scanner.keys():  # noqa: SIM118
                if keys[0] == EACH_KEY:
                    value, size, line = scanner.value()
                    yield from _sized(list(self._keyed(key, value, keys[1:], {})), size, line)
                elif key == keys[0]:
                    yield from self._streamed(scanner, keys[1:])
                else:
                    scanner.sample(0)
        else:
            yield from self._next(scanner, keys)

    def _next(self, scanner: Scanner, keys: Keys) -> Iterator[Row]:
        value, size, line = scanner.value()
        return _sized(list(self._record(value, keys, {})), size, line)

    def _record(
        self, value: Any, keys: Keys, parent: Mapping[str, Any], key: str | None = None
    ) -> Iterator[dict[str, Any]]:
        if value is None:
            return
        own_key = self._counts[keys] if key is None else key
        self._counts[keys] += 1
        if not keys:
            yield self._row(value, parent, own_key)
        elif isinstance(value, dict):
            yield from self._within(value, keys, {**value, RECORD_KEY: own_key})

    def _within(
        self, value: Any, keys: Keys, parent: Mapping[str, Any]
    ) -> Iterator[dict[str, Any]]:
        if isinstance(value, list):
            for member in value:
                yield from self._record(member, keys, parent)
        elif not keys:
            yield from self._record(value, keys, parent)
        elif isinstance(value, dict) and keys[0] == EACH_KEY:
            for key, inner in value.items():
                yield from self._keyed(key, inner, keys[1:], parent)
        elif isinstance(value, dict):
            yield from self._within(value.get(keys[0]), keys[1:], parent)

    def _keyed(
        self, key: str, value: Any, keys: Keys, parent: Mapping[str, Any]
    ) -> Iterator[dict[str, Any]]:
        for member in value if isinstance(value, list) else [value]:
            yield from self._record(member, keys, parent, key)

    def _row(self, value: Any, parent: Mapping[str, Any], key: str | int) -> dict[str, Any]:
        options = self._options
        added = {name: parent.get(column) for name, column in options.parent_columns.items()}
        if options.record_key:
            added[options.record_key] = key
        if not isinstance(value, dict):
            cells = value if isinstance(value, list) else [value]
            more = (f"column_{n + 1}" for n in range(len(options.columns), len(cells)))
            value = dict(zip([*options.columns, *more], cells, strict=False))
        # A value that a record has under one of these names is kept beside it.
        return added | {f"{n}_2" if n in added else n: one for n, one in _named(value).items()}


def _sized(rows: list[dict[str, Any]], size: int, line: int) -> Iterator[Row]:
    return ((row, size // len(rows), line) for row in rows)
