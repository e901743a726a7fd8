"""The mathematical functions: signs, rounding, logarithms and trigonometry."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import cast

from gkg_mcp.catalog.types import FLOAT, INTEGER, Kind
from gkg_mcp.compiler.relational.expressions.comparisons import truth
from gkg_mcp.compiler.relational.expressions.conversion import constant
from gkg_mcp.compiler.relational.expressions.numbers import (
    as_float,
    as_number,
    clamped,
    decimal_function,
    exact_type,
    rounded_decimal,
    unless_nan,
    within_limit,
)
from gkg_mcp.compiler.relational.expressions.numerals import Numeral, float_of, with_numeral
from gkg_mcp.compiler.relational.expressions.values import (
    Constant,
    Function,
    Value,
    is_present,
    let,
    when,
)
from gkg_mcp.compiler.sql import Sql, call, sql
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.plan.relational.expressions import Call

# No float has a digit further than this from the point.
_FURTHEST_PLACE = 400
# Up to here, `_half_up` multiplies without error wherever the error would count.
_FEW_PLACES = 8

# ClickHouse's own `exp` and `log` are right to only about nine digits. The second term of `exp`
# makes up for the difference between e and the float nearest to it.
_OF_A_FLOAT = {
    "sqrt": "sqrt({})",
    "exp": "multiIf({} > 710, inf, {} < -746, 0, "
    "pow(e(), {}) + ifNotFinite(pow(e(), {}) * ({} * 5.318237706605891e-17), 0))",
    "log": "multiIf({} >= 0.5, log1p({} - 1), "
    "{} > 1e-300, -log1p(1 / {} - 1), log2({}) / log2(e()))",
    "log10": "log10({})",
    "sin": "sin({})",
    "cos": "cos({})",
    "tan": "tan({})",
    "cot": "1 / tan({})",
    "asin": "asin({})",
    "acos": "acos({})",
    "atan": "atan({})",
    "haversin": "(1 - cos({})) / 2",
    "degrees": "{} * (180 / pi())",
    "radians": "{} * (pi() / 180)",
}


def _of_a_float(function: Call, arguments: Sequence[Value]) -> Value:
    template, x = _OF_A_FLOAT[function.function], as_float(cast(Column, arguments[0])).sql
    return unless_nan(sql(f"({template})", *[x] * template.count("{}")))


def _atan2(_: Call, arguments: Sequence[Value]) -> Value:
    return Column(call("atan2", *(as_float(cast(Column, one)).sql for one in arguments)), FLOAT)


def _abs(_: Call, arguments: Sequence[Value]) -> Value:
    number = cast(Column, arguments[0])
    if number.type.kind is Kind.FLOAT:
        return Column(call("abs", number.sql), number.type)
    held = (number := within_limit(number)).type
    of = exact_type(held.kind, 0, max(map(abs, held.bounds)), held.scale, held.nullable)
    size = Column(call("abs", as_number(number, of).sql), of)
    # That of an integer comes unsigned.
    return Column(call(f"to{of.clickhouse}", size.sql), of) if of.kind is Kind.INTEGER else size


def _sign(_: Call, arguments: Sequence[Value]) -> Value:
    number = cast(Column, arguments[0])
    of = exact_type(Kind.INTEGER, -1, 1, nullable=number.type.nullable)
    return Column(call("toInt64", call("sign", number.sql)), of)


def _to_whole(function: Call, arguments: Sequence[Value]) -> Value:
    """`ceil` or `floor`."""
    number = cast(Column, arguments[0])
    if number.type.kind is Kind.DECIMAL:
        return _rounded(number, _NO_PLACES, "CEILING" if function.function == "ceil" else "FLOOR")
    return Column(call(function.function, as_float(number).sql), FLOAT)


def _round(_: Call, arguments: Sequence[Value]) -> Value:
    number, *others = cast(Sequence[Column], arguments)
    if not others and number.type.kind is not Kind.DECIMAL:
        x = as_float(number).sql
        return Column(sql("(floor({}) + ({} - floor({}) >= 0.5))", x, x, x), FLOAT)
    mode = str(cast(Constant, others[1]).value) if len(others) > 1 else None
    places = others[0].value if others and isinstance(others[0], Constant) else None
    # Nearly every call is of this kind, which needs no text.
    if mode is None and isinstance(places, int) and 0 < places <= _FEW_PLACES:
        if number.type.kind is not Kind.DECIMAL:
            scale = call("toFloat64", constant(10**places, INTEGER).sql)
            return Column(let(lambda x: _half_up(x, scale), as_float(number).sql), FLOAT)
        if max(map(abs, number.type.bounds)) < 10**75:
            return rounded_decimal(number, places)
    return _rounded(number, others[0] if others else _NO_PLACES, mode)


def _half_up(x: Sql, scale: Sql) -> Sql:
    """What `_rounded` gives for a float, to steps of 1 / `scale`, by arithmetic alone.

    A float is shown as a short decimal just if it is the float nearest to that decimal, which a
    division finds. Where floats lie too far apart for that, the next digit decides.
    """
    size = call("abs", x)
    fraction = sql("(({} - floor({})) * {})", size, size, scale)
    steps = sql("(floor({}) * {} + floor({}))", size, scale, fraction)
    below, half, above = (sql(f"(({{}} + {step}) / {{}})", steps, scale) for step in (0, 0.5, 1))
    is_sparse = sql("({} = {} OR {} >= exp2(52))", half, size, steps)
    goes_up = sql(
        "if({}, {} - floor({}) > 0.45, {} < {})", is_sparse, fraction, fraction, half, size
    )
    stays = sql("{} * {} >= exp2(53) OR {} = {} OR {} = {}", size, scale, below, size, above, size)
    return sql("if({}, {}, sign({}) * ({} + {}) / {} + 0)", stays, x, x, steps, goes_up, scale)


def _rounded(number: Column, places: Column, mode: str | None) -> Value:
    """Rounds the digits that the number is shown with, so 2.675 is a tie even as a float."""
    held, wanted = number.type, clamped(places, -_FURTHEST_PLACE, _FURTHEST_PLACE)
    of = FLOAT
    if held.kind is Kind.DECIMAL:
        fewest, most = (
            max(-_FURTHEST_PLACE, min(end, _FURTHEST_PLACE)) for end in places.type.bounds
        )
        scale = min(held.scale, max(most, 0))
        greatest = max(map(abs, held.bounds)) // 10 ** (held.scale - scale)
        greatest += 10 ** max(scale - fewest, 0)
        of = exact_type(Kind.DECIMAL, -greatest, greatest, scale, nullable=True)

    def from_digits(numeral: Numeral) -> Sql:
        sign, digits, point = numeral

        def keeping(count: Sql) -> Sql:
            kept = sql("toInt256OrZero(substring({}, 1, greatest({}, 0)))", digits, count)
            template = "if({} < 0 AND {} != '', '0', substring({}, greatest({}, 0) + 1))"
            dropped = sql(template, count, digits, digits, count)
            away = _goes_away_from_zero(mode, kept, dropped, sql("{} = ''", sign), wanted)
            steps, exponent = sql("({} + ({}))", kept, away), sql("{} - {}", point, count)
            if held.kind is Kind.DECIMAL:
                template = "if({} = 0, '0', concat({}, toString({}), 'e', toString({})))"
                text = sql(template, steps, sign, steps, exponent)
                return call(f"{decimal_function(of)}OrNull", text, str(of.scale))
            size = float_of(
                call("toString", steps), exponent, sql("{} > 0 AND {} > 0", steps, exponent)
            )
            return sql("if({} = '', {}, 0 - {})", sign, size, size)

        return let(keeping, sql("least({} + {}, toInt64(length({})))", point, wanted, digits))

    result = with_numeral(call("toString", number.sql), from_digits)
    if held.kind is Kind.FLOAT:
        result = call("ifNull", result, number.sql)  # an infinity has no digits
    return when(is_present(places), Column(result, replace(of, nullable=True)))


def _goes_away_from_zero(
    mode: str | None, kept: Sql, dropped: Sql, positive: Sql, places: Sql
) -> Sql:
    """The digits that are `dropped` compare with one half as their text does with `5`."""
    match mode:
        case "UP":
            return sql("{} != ''", dropped)
        case "DOWN":
            return "false"
        case "CEILING":
            return sql("{} != '' AND {}", dropped, positive)
        case "FLOOR":
            return sql("{} != '' AND NOT {}", dropped, positive)
        case "HALF_UP":
            return sql("{} >= '5'", dropped)
        case "HALF_DOWN":
            return sql("{} > '5'", dropped)
        case "HALF_EVEN":
            at_a_tie = sql("{} % 2 = 1", kept)
        case _:
            # As in Neo4j, a tie between two whole numbers goes up, and any other away from zero.
            at_a_tie = sql("({} OR {} != 0)", positive, places)
    return sql("{} > '5' OR ({} = '5' AND {})", dropped, dropped, at_a_tie)


_NO_PLACES = Column("0", exact_type(Kind.INTEGER, 0, 0))

MATHEMATICAL_FUNCTIONS: Mapping[str, Function] = {
    "abs": _abs,
    "sign": _sign,
    "ceil": _to_whole,
    "floor": _to_whole,
    "round": _round,
    "atan2": _atan2,
    "isnan": lambda _, values: truth(call("isNaN", as_float(cast(Column, values[0])).sql)),
    **dict.fromkeys(_OF_A_FLOAT, _of_a_float),
}
