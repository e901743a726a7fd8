"""`toString`, `toInteger`, `toFloat` and `toBoolean`. A cast that fails gives null."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import cast

from gkg_mcp.catalog.types import FLOAT, STRING, Kind
from gkg_mcp.compiler.relational.expressions.comparisons import truth
from gkg_mcp.compiler.relational.expressions.conversion import as_text
from gkg_mcp.compiler.relational.expressions.numbers import as_float, exact_type, truncated
from gkg_mcp.compiler.relational.expressions.numerals import Numeral, float_of, with_numeral
from gkg_mcp.compiler.relational.expressions.temporal import TEMPORAL_FUNCTIONS
from gkg_mcp.compiler.relational.expressions.values import BOOLEAN, Function, Value
from gkg_mcp.compiler.sql import Sql, call, sql
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.plan.relational.expressions import Call
from gkg_mcp.plan.relational.types import DURATION

_DIGITS = 38
_CAST_INTEGER = exact_type(Kind.INTEGER, 1 - 10**_DIGITS, 10**_DIGITS - 1, nullable=True)


def _to_string(function: Call, arguments: Sequence[Value]) -> Value:
    """A float is written as Java writes it: 1.0 and 0.001, but 1.0E7 and 1.0E-4."""
    if function.arguments[0].type == DURATION:
        return TEMPORAL_FUNCTIONS["duration as text"](function, arguments)
    value = cast(Column, arguments[0])
    if value.type.kind is not Kind.FLOAT:
        return as_text(value)

    def scientific(number: Numeral) -> Sql:
        sign, digits, point = number
        rest = sql("if(length({}) > 1, substring({}, 2), '0')", digits, digits)
        template = "concat({}, substring({}, 1, 1), '.', {}, 'E', toString({} - 1))"
        return sql(template, sign, digits, rest, point)

    x = value.sql
    text = call(
        "multiIf",
        sql("{} = 0 OR (abs({}) >= 0.001 AND abs({}) < 1e7)", x, x, x),
        as_text(value).sql,
        sql("isInfinite({}), if({} > 0, 'Infinity', '-Infinity')", x, x),
        with_numeral(call("toString", x), scientific),
    )
    return Column(text, replace(STRING, nullable=True))


def _to_integer(_: Call, arguments: Sequence[Value]) -> Value:
    """A fraction is cut off."""
    value = cast(Column, arguments[0])
    match value.type.kind:
        case Kind.BOOLEAN:
            of = exact_type(Kind.INTEGER, 0, 1, nullable=value.type.nullable)
        case Kind.INTEGER | Kind.DECIMAL:
            most = max(map(abs, value.type.bounds)) // 10**value.type.scale
            of = exact_type(Kind.INTEGER, -most, most, nullable=value.type.nullable)
        case Kind.FLOAT:
            fits = sql(f"abs({{}}) < 1e{_DIGITS}", value.sql)
            whole = call("toInt128", truncated(value.sql))
            return Column(call("if", fits, whole, "NULL"), _CAST_INTEGER)
        case _:
            return Column(with_numeral(as_text(value).sql, _whole_part), _CAST_INTEGER)
    return Column(call(f"to{of.clickhouse}", value.sql), of)


def _whole_part(number: Numeral) -> Sql:
    sign, digits, point = number
    padded = sql(f"concat({{}}, repeat('0', {_DIGITS}))", digits)
    whole = sql("concat({}, '0', substring({}, 1, greatest({}, 0)))", sign, padded, point)
    return sql(f"if({{}} > {_DIGITS}, NULL, toInt128OrZero({{}}))", point, whole)


def _to_float(_: Call, arguments: Sequence[Value]) -> Value:
    value = cast(Column, arguments[0])
    if value.type.kind in (Kind.INTEGER, Kind.DECIMAL, Kind.FLOAT):
        return as_float(value)

    def nearest(number: Numeral) -> Sql:
        sign, digits, point = number
        size = float_of(sql("concat('0.', {}, '0')", digits), point, sql("{} > 0", point))
        return sql("if({} = '-', -1, 1) * {}", sign, size)

    text = as_text(value).sql
    template = "multiIf({} = 'Infinity', inf, {} = '-Infinity', -inf, {})"
    return Column(sql(template, text, text, with_numeral(text, nearest)), FLOAT)


def _to_boolean(_: Call, arguments: Sequence[Value]) -> Value:
    value = cast(Column, arguments[0])
    if value.type.kind is Kind.INTEGER:
        return truth(sql("({} != 0)", value.sql))
    word = sql(r"extract(lower({}), '^\\s*(true|false)\\s*$')", as_text(value).sql)
    return Column(sql("toBool(nullIf({}, '') = 'true')", word), BOOLEAN)


CAST_FUNCTIONS: Mapping[str, Function] = {
    "tostring": _to_string,
    "tointeger": _to_integer,
    "tofloat": _to_float,
    "toboolean": _to_boolean,
}
