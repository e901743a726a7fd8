"""Rows of Python values, from JSON or SQLite, where each value has a type and a column has none."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import pyarrow as pa

from gkg_mcp.readers.staging import Staging
from gkg_mcp.readers.type_inference import Cast
from gkg_mcp.readers.value_formats import Expected

FLOATS = Cast("toFloat64({})")

_BATCH_ROWS = 20_000
_BATCH_CHARACTERS = 4 << 20
_EXACT_IN_FLOAT = 2**53
_MEMBERS: dict[frozenset[type], str] = {
    frozenset(): "String",
    frozenset({str}): "String",
    frozenset({bool}): "Bool",
    frozenset({int}): "Int64",
    frozenset({float}): "Float64",
    frozenset({int, float}): "Float64",
}

_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), default=float).encode


class _Wide:
    """Stands for an integer that a float would round."""


class Records:
    """Stages rows as text, and keeps track of the types that each column has held."""

    def __init__(self, staging: Staging) -> None:
        self._staging = staging
        self._types: dict[str, set[type]] = defaultdict(set)
        self._members: dict[str, set[type]] = defaultdict(set)

    def write(self, rows: Iterable[tuple[Mapping[str, Any], int, int]]) -> None:
        """Each row comes with its rough size, which bounds the memory of a batch, and its line."""
        batch, lines, size = [], [], 0
        for row, row_size, line in rows:
            batch.append(row)
            lines.append(line)
            size += row_size
            if len(batch) == _BATCH_ROWS or size > _BATCH_CHARACTERS:
                self._write_batch(batch, lines)
                batch, lines, size = [], [], 0
        if batch:
            self._write_batch(batch, lines)

    def expected(self, name: str) -> Expected | Cast:
        types = self._types[name] - {type(None)}
        if types == {str}:
            return Expected.STORED_AS_TEXT
        if str in types and types <= {str, bool, int, float, _Wide}:
            return Expected.MIXED
        if types == {bool}:
            return Expected.FLAG
        if types == {list}:
            return self._list(self._members[name])
        if float in types and types <= {int, float}:
            return FLOATS
        return Expected.NUMERIC if types <= {int, float, _Wide} else Expected.TEXT

    @staticmethod
    def _list(members: set[type]) -> Expected | Cast:
        known = members - {type(None)}
        member = _MEMBERS.get(frozenset(known))
        if member is None:
            return Expected.TEXT
        member = member if known == members else f"Nullable({member})"
        return Cast(f"JSONExtract(ifNull({{}}, '[]'), 'Array({member})')")

    def _write_batch(self, rows: list[Mapping[str, Any]], lines: list[int]) -> None:
        self._staging.add({name: None for row in rows for name in row})
        if names := self._staging.names:
            columns = [self._texts(name, [row.get(name) for row in rows]) for name in names]
            self._staging.write(names, columns, pa.array(lines))

    def _texts(self, name: str, values: list[Any]) -> pa.Array:
        types = _types_of(values)
        self._types[name] |= types
        if list in types:
            members = [member for value in values if type(value) is list for member in value]
            self._members[name] |= _types_of(members)
        return pa.array(map(_text, values), pa.string(), size=len(values))


def _types_of(values: list[Any]) -> set[type]:
    types = {float if one is Decimal else one for one in set(map(type, values))}
    if int in types and any(type(one) is int and abs(one) > _EXACT_IN_FLOAT for one in values):
        types.add(_Wide)
    return types


def _text(value: Any) -> str | None:
    if value is None or type(value) is str:
        return value
    if type(value) in (int, float, Decimal):
        return str(value)
    return value.hex() if type(value) is bytes else _encode(value)
