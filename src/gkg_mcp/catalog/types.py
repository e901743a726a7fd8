"""The few types that queries deal in, and how each ClickHouse type is read as one of them."""

import re
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cache


class Kind(StrEnum):
    INTEGER = "integer"
    FLOAT = "float"
    DECIMAL = "decimal"
    STRING = "string"
    BOOLEAN = "boolean"
    DATE = "date"
    DATETIME = "datetime"
    UUID = "uuid"
    IP = "ip"
    LIST = "list"
    JSON = "json"


NUMBERS = frozenset({Kind.INTEGER, Kind.FLOAT, Kind.DECIMAL})
TIMES = frozenset({Kind.DATE, Kind.DATETIME})


@dataclass(frozen=True)
class ValueType:
    """`clickhouse` has no `Nullable` or `LowCardinality`, and any time zone in it is UTC.

    `scale` counts the digits after the point, of a decimal or of a timestamp's seconds.
    `range` is given where the values are known to lie within less than the type holds.
    """

    kind: Kind
    clickhouse: str
    nullable: bool = False
    scale: int = 0
    element: "ValueType | None" = None
    range: tuple[int, int] | None = field(default=None, compare=False)

    @property
    def bounds(self) -> tuple[int, int]:
        """The least and greatest value, in the type's smallest steps. Times count from 1970."""
        return self.range or _bounds(self.clickhouse, self.scale)


INTEGER = ValueType(Kind.INTEGER, "Int64")
FLOAT = ValueType(Kind.FLOAT, "Float64", nullable=True)
STRING = ValueType(Kind.STRING, "String")

_INTEGER = re.compile(r"(U?)Int(\d+)")
_DECIMAL = re.compile(r"Decimal\((\d+), *(\d+)\)")
_WRAPPER = re.compile(
    r"(?:Nullable|LowCardinality|SimpleAggregateFunction)\((?:\w+, )?(.*)\)", re.S
)
_DAYS_OF_YEARS_1_TO_9999 = (-719_162, 2_932_896)
_AS_STORED = {
    "String": Kind.STRING,
    "Bool": Kind.BOOLEAN,
    "Date": Kind.DATE,
    "Date32": Kind.DATE,
    "UUID": Kind.UUID,
    "IPv4": Kind.IP,
    "IPv6": Kind.IP,
}


def read_as(expression: str, clickhouse: str) -> tuple[str, ValueType]:
    """An expression of any ClickHouse type, rewritten to have one of ours.

    >>> read_as("`state`", "Enum8('open' = 1)")[0]
    "CAST(`state`, 'String')"
    """
    nullable = False
    while wrapped := _WRAPPER.fullmatch(clickhouse):
        nullable = nullable or clickhouse.startswith("Nullable")
        clickhouse = wrapped[1]
    expression, value_type = _read_plain(expression, clickhouse)
    return expression, replace(value_type, nullable=nullable or value_type.nullable)


def _read_plain(expression: str, clickhouse: str) -> tuple[str, ValueType]:
    name, _, arguments = clickhouse.removesuffix(")").partition("(")
    if name in _AS_STORED:
        return expression, ValueType(_AS_STORED[name], name)
    if _INTEGER.fullmatch(name):
        return expression, ValueType(Kind.INTEGER, name)
    if decimal := _DECIMAL.fullmatch(clickhouse):
        return expression, ValueType(Kind.DECIMAL, clickhouse, scale=int(decimal[2]))
    match name:
        case "Float64" | "Float32" | "BFloat16":
            # Through text, a Float32 of 0.1 stays 0.1. NaN has no order or equal, so it is null.
            wide = expression if name == "Float64" else nearest_float(f"toString({expression})")
            return f"if(isNaN({expression}), NULL, {wide})", FLOAT
        case "DateTime":
            return expression, ValueType(Kind.DATETIME, "DateTime('UTC')")
        case "DateTime64":
            scale = int(arguments.partition(",")[0])
            return expression, ValueType(Kind.DATETIME, f"DateTime64({scale}, 'UTC')", scale=scale)
        case "FixedString":
            # As text it loses its padding. A hash is no text, and is read as it will be shown.
            text = f"toString({expression})"
            return f"if(isValidUTF8({text}), {text}, lower(hex({expression})))", STRING
        case "Array":
            return _read_list(expression, arguments)
        case "Map" | "Tuple" | "JSON" | "Nested":
            return _read_json(expression)
    unset = name in ("Nothing", "Variant", "Dynamic")
    return f"CAST({expression}, '{'Nullable(String)' if unset else 'String'}')", replace(
        STRING, nullable=unset
    )


def nearest_float(text: str) -> str:
    """SQL for the `Float64` nearest to a number that ClickHouse has written as text.

    In old versions `toFloat64('1.14')` is 1.1400000000000001, but the JSON parser is exact. It
    takes no infinity, and no integer past 64 bits unless that has an exponent.
    """
    number = f"JSONExtractFloat(concat({text}, if(position({text}, 'e') = 0, 'e0', '')))"
    return f"multiIf({text} = 'inf', inf, {text} = '-inf', -inf, {number})"


def _read_json(expression: str) -> tuple[str, ValueType]:
    # ClickHouse puts a backslash before each slash, and then `contains` would miss a path or URL.
    text = rf"replaceRegexpAll(toJSONString({expression}), '(\\\\\\\\)|\\\\(/)', '\\1\\2')"
    return text, ValueType(Kind.JSON, "String")


def _read_list(expression: str, member: str) -> tuple[str, ValueType]:
    read, element = read_as("_member", member)
    if element.kind in (Kind.LIST, Kind.JSON):
        return _read_json(expression)
    if read != "_member":
        expression = f"arrayMap(_member -> {read}, {expression})"
    return expression, ValueType(Kind.LIST, f"Array({element.clickhouse})", element=element)


@cache
def _bounds(clickhouse: str, scale: int) -> tuple[int, int]:
    if integer := _INTEGER.fullmatch(clickhouse):
        bits = int(integer[2])
        return (0, 2**bits - 1) if integer[1] else (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1)
    if decimal := _DECIMAL.fullmatch(clickhouse):
        greatest = 10 ** int(decimal[1]) - 1
        return -greatest, greatest
    first, last = _DAYS_OF_YEARS_1_TO_9999
    steps = 86_400 * 10**scale
    return {
        "Date": (0, 2**16 - 1),
        "Date32": (first, last),
        "DateTime": (0, 2**32 - 1),
        "DateTime64": (max(first * steps, 1 - 2**63), min((last + 1) * steps, 2**63) - 1),
    }[clickhouse.partition("(")[0]]


def casts_through_text(held: ValueType, wanted: ValueType) -> bool:
    """ClickHouse has no `CAST` from an integer of more than 64 bits to a decimal."""
    return held.kind is Kind.INTEGER and wanted.kind is Kind.DECIMAL and held.bounds[1] >= 2**64


def common_type(types: list[ValueType]) -> ValueType:
    """The type that holds the values of all of `types`; text where nothing else does."""
    nullable = any(one.nullable for one in types)
    kinds = {one.kind for one in types}
    scale = max(one.scale for one in types)
    if len({one.clickhouse for one in types}) == len(kinds) == 1:
        found = types[0]
    elif kinds == {Kind.INTEGER}:
        # One of their own where it can be, since a key that is cast cannot use its index.
        low, high = min(one.bounds[0] for one in types), max(one.bounds[1] for one in types)
        holding = (t for t in (*types, INTEGER) if t.bounds[0] <= low and high <= t.bounds[1])
        found = next(holding, ValueType(Kind.INTEGER, "Int256"))
    elif kinds <= {Kind.INTEGER, Kind.DECIMAL}:
        found = ValueType(Kind.DECIMAL, f"Decimal(76, {scale})", scale=scale)
    elif kinds <= NUMBERS:
        found = FLOAT
    elif kinds == {Kind.DATE}:
        found = ValueType(Kind.DATE, "Date32")
    elif kinds <= TIMES:
        found = ValueType(Kind.DATETIME, f"DateTime64({scale}, 'UTC')", scale=scale)
    else:
        found = STRING
    return replace(found, nullable=nullable)
