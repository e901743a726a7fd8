"""Numbers as their decimal digits, which is how they are read from text, written and rounded."""

from collections.abc import Callable
from typing import NamedTuple

from gkg_mcp.compiler.relational.expressions.values import let
from gkg_mcp.compiler.sql import Sql, call, sql
from gkg_mcp.engine.protocol import literal

_NUMERAL = literal(r"^\s*([+-]?)(\d*)\.?(\d*)(?:[eE]([+-]?\d{1,18}))?\s*$")


class Numeral(NamedTuple):
    """The number 0.`digits` times 10 to the power of `point`.

    `digits` neither starts nor ends with 0, so it is empty for zero. `sign` is `-` or empty.
    """

    sign: Sql
    digits: Sql
    point: Sql


def with_numeral(text: Sql, body: Callable[[Numeral], Sql]) -> Sql:
    """`body` of the number that `text` spells, or null where it spells none."""

    def of_parts(parts: Sql) -> Sql:
        sign, whole, fraction, exponent = (sql(f"{{}}[{at}]", parts) for at in (1, 2, 3, 4))
        written = call("concat", whole, fraction)
        digits = sql("replaceRegexpOne({}, '^0+', '')", written)
        point = sql("toInt64OrZero({}) + length({}) - length({})", exponent, digits, fraction)
        result = let(
            lambda *names: body(Numeral(*names)),
            sql("if({} = '-', '-', '')", sign),
            sql("replaceRegexpOne({}, '0+$', '')", digits),
            sql("toInt64(if({} = '', 0, {}))", digits, point),
        )
        return sql("if({} = '', NULL, {})", written, result)

    return let(of_parts, call("extractGroups", call("ifNull", text, "''"), _NUMERAL))


def float_of(digits: Sql, exponent: Sql, is_large: Sql) -> Sql:
    """The float nearest to `digits` times 10 to the power of `exponent`.

    Of ClickHouse's parsers only that for JSON is exact. It gives 0 past the greatest float, so
    `is_large` has to say that the number is at least 1.
    """
    read = sql("JSONExtractFloat(concat({}, 'e', toString({})))", digits, exponent)
    return let(lambda value: sql("if({} = 0 AND {}, inf, {})", value, is_large, value), read)
