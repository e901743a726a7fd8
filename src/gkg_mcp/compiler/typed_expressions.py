"""Typed expressions, and how values of each type go into ClickHouse and come out of it."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from gkg_mcp.catalog.types import STRING, Kind, ValueType, casts_through_text
from gkg_mcp.compiler.sql import Param, Sql, call, row, sql
from gkg_mcp.engine.protocol import literal
from gkg_mcp.plan.conditions import Constant
from gkg_mcp.response.model import Key

_EPOCH = date(1970, 1, 1)
_SMALL = ValueType(Kind.INTEGER, "UInt16")


@dataclass(frozen=True)
class Column:
    sql: Sql
    type: ValueType

    def nullable(self) -> "Column":
        wrapped = self.sql if self.type.kind is Kind.LIST else call("toNullable", self.sql)
        return Column(wrapped, replace(self.type, nullable=True))

    def cast(self, wanted: ValueType) -> "Column":
        if self.type.clickhouse == wanted.clickhouse:
            return Column(self.sql, wanted)
        value = call("toString", self.sql) if casts_through_text(self.type, wanted) else self.sql
        return Column(call("CAST", value, _nullable_type(wanted)), wanted)

    def sortable(self) -> "Column":
        """A UUID does not sort as its text does."""
        if self.type.element and self.type.element.kind is Kind.UUID:
            member = Column("_member", self.type.element).sortable()
            texts = replace(self.type, clickhouse="Array(String)", element=member.type)
            return Column(sql("arrayMap(_member -> {}, {})", member.sql, self.sql), texts)
        if self.type.kind is not Kind.UUID:
            return self
        return Column(call("toString", self.sql), replace(STRING, nullable=self.type.nullable))

    def sorted(self, descending: bool = False) -> Sql:
        """A term of `ORDER BY`, which puts nulls last in either direction."""
        term = self.sortable().sql, " DESC" if descending else ""
        return (self.is_null(), ", ", term) if self._is_null_when_empty else term

    def is_null(self) -> Sql:
        return call("empty" if self._is_null_when_empty else "isNull", self.sql)

    @property
    def _is_null_when_empty(self) -> bool:
        """ClickHouse has no null list, so where a list may be null, an empty one stands for it."""
        return self.type.kind is Kind.LIST and self.type.nullable

    def exported(self) -> Sql:
        """In a form that no driver or time zone can change. `pipeline.extraction` reads it."""
        match self.type.kind:
            case Kind.DATE:
                return call("toInt32", self.sql)
            case Kind.DATETIME if self.type.scale:
                return call("reinterpretAsInt64", self.sql)
            case Kind.DATETIME:
                return call("toInt64", self.sql)
            case Kind.UUID | Kind.IP:
                return call("toString", self.sql)
            case Kind.LIST if self.type.element:
                member = Column("_member", self.type.element).exported()
                return sql("arrayMap(_member -> {}, {})", member, self.sql)
        return self.sql


class AsciiText(Column):
    """A snapshot's column that was measured to hold only ASCII, in which a byte is a character."""


def number(value: int) -> Column:
    """A small constant. Written bare, `GROUP BY` and `ORDER BY` would take it for a position."""
    return Column(f"toUInt16({value:d})", _SMALL)


def null(value_type: ValueType) -> Column:
    nothing = "[]" if value_type.kind is Kind.LIST else "NULL"
    return Column(call("CAST", nothing, _nullable_type(value_type)), value_type)


def blank(value_type: ValueType) -> Column:
    """A filler that, unlike null, equals itself in a join."""
    return Column(call("defaultValueOfTypeName", literal(value_type.clickhouse)), value_type)


def bound(value: Constant, value_type: ValueType) -> Param:
    return Param(_parameter(value, value_type), value_type.clickhouse)


def bound_list(values: Iterable[Constant], value_type: ValueType) -> Param:
    members = tuple(_parameter(value, value_type) for value in values)
    return Param(members, f"Array({value_type.clickhouse})")


def bound_key(key: Key, types: Sequence[ValueType]) -> list[Column]:
    return [
        Column(Param(_key_parameter(part, one), one.clickhouse), one)
        for part, one in zip(_parts(key), types, strict=True)
    ]


def bound_keys(keys: Sequence[Key], types: Sequence[ValueType]) -> list[Column]:
    """An array for each part of the keys, given with the type of its items."""
    parts: Iterable[tuple[object, ...]] = (
        tuple(_key_parameter(_parts(key)[at], one) for key in keys) for at, one in enumerate(types)
    )
    if [one.kind for one in types] in ([Kind.INTEGER], [Kind.STRING]):
        parts = [tuple(keys)]
    return [
        Column(Param(members, f"Array({one.clickhouse})"), one)
        for members, one in zip(parts, types, strict=True)
    ]


def among(key: Sequence[Column], keys: Collection[Key]) -> Sql:
    """Whether the key is one of `keys`."""
    if not keys:
        return "false"
    types = [part.type for part in key]
    names = ", ".join(one.clickhouse for one in types)
    ordered = sorted(keys)
    members: Iterable[object] = ordered
    if len(types) > 1:
        names = f"Tuple({names})"
        members = (tuple(map(_key_parameter, _parts(one), types)) for one in ordered)
    elif types[0].kind not in (Kind.INTEGER, Kind.STRING):
        members = (_key_parameter(str(one), types[0]) for one in ordered)
    listed = Param(tuple(members), f"Array({names})")
    return sql("{} IN {}", row(part.sql for part in key), listed)


def day_text(days: int) -> str:
    # The calendar repeats every 400 years, and Python's has no year 0, which ClickHouse's has.
    cycles, days = divmod(days, 146_097)
    day = _EPOCH + timedelta(days)
    return f"{day.year + 400 * cycles:04}-{day.month:02}-{day.day:02}"


def time_text(steps: int, scale: int, separator: str) -> str:
    """A timestamp in UTC, with no zone and no trailing zeros."""
    seconds, fraction = divmod(steps, 10**scale)
    days, seconds = divmod(seconds, 86_400)
    clock = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"{day_text(days)}{separator}{clock}" + f".{fraction:0{scale}}".rstrip("0").rstrip(".")


def _parts(key: Key) -> tuple[int | str, ...]:
    return key if isinstance(key, tuple) else (key,)


def _parameter(value: Constant, value_type: ValueType) -> object:
    if value_type.kind is Kind.FLOAT:
        return float(value)
    if value_type.kind is Kind.DATE:
        return day_text(int(value))
    if value_type.kind is Kind.DATETIME:
        return time_text(int(value), value_type.scale, " ")
    return value


def _key_parameter(part: int | str, value_type: ValueType) -> object:
    match value_type.kind:
        case Kind.DATETIME:
            return str(part).replace("T", " ").removesuffix("Z")
        case Kind.DECIMAL:
            return Decimal(part)
        case Kind.FLOAT:
            return float(part)
        case Kind.BOOLEAN:
            return part == "true"
    return part


def _nullable_type(value_type: ValueType) -> str:
    name = value_type.clickhouse
    return literal(name if value_type.kind is Kind.LIST else f"Nullable({name})")
