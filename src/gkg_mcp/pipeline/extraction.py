"""From the cells that ClickHouse returns to the values and keys of a response."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial
from operator import itemgetter
from typing import Any, TypeAlias

from gkg_mcp.catalog.ontology import Entity
from gkg_mcp.catalog.types import Kind, ValueType
from gkg_mcp.compiler.column_ids import parts
from gkg_mcp.compiler.typed_expressions import day_text, time_text
from gkg_mcp.compiler.union_columns import NodeColumns
from gkg_mcp.engine.protocol import Rows
from gkg_mcp.response.model import SPACED_TIME, Key, NodeRef, Value, as_text

_EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001 - with a zone, its text would end in +00:00
_YEAR_10000 = 253_402_300_800


class Table:
    """A statement's rows, read a column at a time."""

    def __init__(self, types: Mapping[Hashable, ValueType], rows: Rows) -> None:
        self._types = types
        self._size = len(rows)
        # `zip(*rows)` would make an iterator for each row, and keep the garbage collector busy.
        width = len(rows[0]) if rows else len(types)
        cells = [tuple(map(itemgetter(at), rows)) for at in range(width)]
        self._cells = dict(zip(types, cells, strict=True))

    def __len__(self) -> int:
        return self._size

    def __contains__(self, id_: Hashable) -> bool:
        return id_ in self._cells

    def cells(self, id_: Hashable) -> Sequence[Any]:
        """As they came, for the compiler's own numbers."""
        return self._cells[id_]

    def values(self, id_: Hashable) -> Sequence[Value]:
        return read_column(self._cells[id_], self._types[id_])

    def value(self, id_: Hashable, at: int) -> Value:
        cell: Value = _converted([self._cells[id_][at]], value_reader(self._types[id_]))[0]
        return cell

    def keys(self, ids: Sequence[Hashable]) -> Sequence[Key]:
        """The keys whose parts are in these columns. It is None where an optional node is not."""
        columns = [_converted(self._cells[at], key_reader(self._types[at])) for at in ids]
        if len(columns) == 1:
            return columns[0]
        return [None if key[0] is None else key for key in zip(*columns, strict=True)]  # type: ignore[misc]

    def nodes(self, owner: Hashable, entity: Entity) -> list[NodeRef | None]:
        keys: Sequence[Key | None] = self.keys(parts(owner, entity.key))
        return [None if key is None else NodeRef(entity.name, key) for key in keys]

    def mixed_nodes(self, owner: Hashable, layout: NodeColumns) -> list[NodeRef]:
        names = [entity.name for entity in layout.entities]
        keys = [self.keys([(owner, at) for at in layout.positions(name)]) for name in names]
        return [NodeRef(names[n], keys[n][at]) for at, n in enumerate(self._cells[owner, 0])]


_Reader: TypeAlias = Callable[[Any], Any] | None


def read_column(cells: Sequence[Any], value_type: ValueType) -> Sequence[Any]:
    """What `value_reader` gives for each cell, with fewer calls."""
    read = value_reader(value_type)
    if read is as_text and not any(map(SPACED_TIME.fullmatch, filter(None, cells))):
        return cells
    if read is day_text:
        days = {cell: day_text(cell) for cell in set(cells) if cell is not None}
        return list(map(days.get, cells))
    return _converted(cells, read)


def _converted(cells: Sequence[Any], read: _Reader) -> Sequence[Any]:
    return cells if read is None else [None if cell is None else read(cell) for cell in cells]


def value_reader(value_type: ValueType) -> _Reader:
    """The inverse of `Column.exported`. None means that the cell is the value."""
    match value_type.kind:
        case Kind.BOOLEAN:
            return bool
        case Kind.STRING:
            return as_text
        case Kind.DATE:
            return day_text
        case Kind.DATETIME:
            return partial(_iso_time, value_type.scale)
        case Kind.DECIMAL:
            return lambda number: Decimal(_decimal_text(number))
        case Kind.LIST if value_type.element:
            member = value_reader(value_type.element)
            return lambda members: list(_converted(members, member))
    return None


def key_reader(value_type: ValueType) -> _Reader:
    """A key that is not an integer is text."""
    match value_type.kind:
        case Kind.BOOLEAN:
            return lambda flag: "true" if flag else "false"
        case Kind.DECIMAL:
            return _decimal_text
        case Kind.FLOAT:
            return repr
        case Kind.STRING:
            return None
    return value_reader(value_type)


def _iso_time(scale: int, steps: int) -> str:
    seconds, fraction = divmod(steps, 10**scale)
    if fraction or not 0 <= seconds < _YEAR_10000:
        return time_text(steps, scale, "T") + "Z"
    return (_EPOCH + timedelta(0, seconds)).isoformat() + "Z"  # the same text, in half the time


def _decimal_text(number: Decimal) -> str:
    # `normalize` would round to the context's 28 digits.
    text = f"{number:f}"
    return text.rstrip("0").removesuffix(".") if "." in text else text
