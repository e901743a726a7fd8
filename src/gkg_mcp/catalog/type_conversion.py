"""SQL with a known type, and how it is converted to another. What cannot be converted is null."""

import re
from dataclasses import dataclass, replace

from gkg_mcp.catalog.types import (
    FLOAT,
    NUMBERS,
    STRING,
    TIMES,
    Kind,
    ValueType,
    casts_through_text,
    nearest_float,
    read_as,
)
from gkg_mcp.engine.protocol import literal

_ENUM = re.compile(r"(?:Nullable\()?Enum\d*\(")
_ENUM_NAME = re.compile(r"'((?:[^'\\]|\\.)*)' = ", re.S)
_ESCAPED = {"n": "\n", "t": "\t", "r": "\r", "0": "\0", "b": "\b", "f": "\f"}
# Year first, or Unix time. ClickHouse would also read 01/02/2024, and guess which is the month.
_PLAIN_TIME = literal(r"^(\d{4}[-/]\d\d?[-/]\d|\d{8}($|T)|\d{9,10}(\.\d+)?$|\d{13}$)")
_SECONDS_AND_FRACTION = literal(r"(:\d\d:\d\d|T\d{6}|^\d{9,10})\.(\d+)")
_SECONDS_ALONE = literal(r"\1")
_SIGN_AND_FIRST, _ZERO_BETWEEN = literal(r"^\+?(-?)(.)"), literal(r"\10\2")
_NUMBER_PARTS, _JSON_NUMBER = literal(r"^(-?)0*(\d+)\.?(\d*)"), literal(r"\1\2.\30")


@dataclass(frozen=True)
class Value:
    sql: str
    type: ValueType
    enum: tuple[str, ...] = ()

    @classmethod
    def read(cls, sql: str, clickhouse: str) -> "Value":
        """`sql`, whose type is `clickhouse`, as one of our types."""
        names = _ENUM_NAME.findall(clickhouse) if _ENUM.match(clickhouse) else []
        return cls(*read_as(sql, clickhouse), enum=tuple(map(_unescape, names)))

    @property
    def text(self) -> str:
        return self.sql if self.type.kind is Kind.STRING else f"toString({self.sql})"

    def has(self, wanted: ValueType) -> bool:
        return (self.type.kind, self.type.clickhouse) == (wanted.kind, wanted.clickhouse)


def converted(value: Value, wanted: ValueType) -> Value:
    """`value` as the type that the graph file declares for it."""
    if value.has(wanted):
        return value
    if wanted.kind is Kind.STRING:
        return Value(value.text, replace(STRING, nullable=value.type.nullable))
    if wanted.kind in TIMES:
        return _as_time(value, wanted)
    if value.type.kind is Kind.BOOLEAN:
        value = Value.read(f"toUInt8({value.sql})", "UInt8")
    # Through text, since a direct cast would cut 1.5 to 1 and make 2 true.
    cast = _parsed(f"trimBoth({value.text})", wanted)
    return Value.read(cast, f"Nullable({wanted.clickhouse})")


def as_key(value: Value, key: ValueType) -> str:
    """`value` with the type of a node's key, and null unless that is the very same value."""
    kinds = {value.type.kind, key.kind}
    if value.has(key):
        return value.sql
    if key.kind is Kind.STRING:
        return value.text
    if kinds == {Kind.INTEGER}:
        return _cast(value.sql, key)
    if kinds <= TIMES or kinds == {Kind.IP}:
        cast = _cast(value.sql, key)
        return f"if({cast} = {value.sql}, {cast}, NULL)"
    if kinds == {Kind.DATE, Kind.INTEGER}:
        # Of two columns that hold 20240115, one may have been read as a date by its name.
        if key.kind is Kind.INTEGER:
            return _cast(f"toYYYYMMDD({value.sql})", key)
        day = _cast(f"toDate32OrNull({value.text})", key)
        return f"if(toYYYYMMDD({day}) = {value.sql}, {day}, NULL)"
    cast = _parsed(value.text, key)
    written = f"lower({value.text})" if key.kind is Kind.UUID else value.text
    return f"if(toString({cast}) = {written}, {cast}, NULL)"


def comparable(one: ValueType, other: ValueType) -> bool:
    kinds = {one.kind, other.kind}
    return len(kinds) == 1 or kinds <= NUMBERS or kinds <= TIMES


def widened(value: Value, common: ValueType) -> Value:
    """`value` as a type that holds all its values, such as `common_type` gives."""
    if value.has(common):
        return value
    nullable = value.type.nullable
    if common.kind is Kind.STRING:
        sql = value.text
    elif common.kind is FLOAT.kind:
        sql = nearest_float(value.text)
    else:
        name = f"Nullable({common.clickhouse})" if nullable else common.clickhouse
        held = value.text if casts_through_text(value.type, common) else value.sql
        sql = f"CAST({held}, {literal(name)})"
    return Value(sql, replace(common, nullable=nullable))


def _as_time(value: Value, wanted: ValueType) -> Value:
    if value.type.kind in TIMES:
        moment = f"toDateTime64({value.sql}, {wanted.scale}, 'UTC')"
        nullable = value.type.nullable
    else:
        text = f"trimBoth({value.text})"
        parsed = _parsed_time(text, wanted.scale)
        moment, nullable = f"if(match({text}, {_PLAIN_TIME}), {parsed}, NULL)", True
    if wanted.kind is Kind.DATE:
        return Value(f"toDate32({moment})", ValueType(Kind.DATE, "Date32", nullable))
    name = f"DateTime64({wanted.scale}, 'UTC')"
    return Value(moment, ValueType(Kind.DATETIME, name, nullable, wanted.scale))


def _parsed_time(text: str, scale: int) -> str:
    # Old versions subtract the fraction of a second before 1970, and take none in Unix time.
    whole = f"replaceRegexpOne({text}, {_SECONDS_AND_FRACTION}, {_SECONDS_ALONE})"
    moment = f"parseDateTime64BestEffortOrNull({whole}, {scale}, 'UTC')"
    if not scale:
        return moment
    digits = f"regexpExtract({text}, {_SECONDS_AND_FRACTION}, 2)"
    steps = f"reinterpretAsInt64({moment}) + toInt64OrZero(rightPad({digits}, {scale}, '0'))"
    name = literal(f"DateTime64({scale}, 'UTC')")
    return f"reinterpret({steps}, {name})"


def _parsed(text: str, wanted: ValueType) -> str:
    cast = _cast(text, wanted)
    if wanted.kind is not Kind.FLOAT:
        return cast
    # Only the JSON parser is exact in old versions, and it takes no +1, 01, .5 or 1.
    padded = f"replaceRegexpOne({text}, {_SIGN_AND_FIRST}, {_ZERO_BETWEEN})"
    json = f"replaceRegexpOne({padded}, {_NUMBER_PARTS}, {_JSON_NUMBER})"
    return f"if(isFinite({cast}), ifNull(JSONExtract({json}, 'Nullable(Float64)'), {cast}), {cast})"


def _cast(sql: str, wanted: ValueType) -> str:
    return f"accurateCastOrNull({sql}, {literal(wanted.clickhouse)})"


def _unescape(name: str) -> str:
    return re.sub(r"\\(.)", lambda found: _ESCAPED.get(found[1], found[1]), name)
