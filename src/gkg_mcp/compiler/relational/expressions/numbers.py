"""Arithmetic that never wraps and never fails on a row.

Each exact type carries the range of its values, so a result gets the narrowest type that is sure
to hold it. Only past the widest type is each row tested, and an overflow is then null.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from gkg_mcp.catalog.types import FLOAT, Kind, ValueType
from gkg_mcp.compiler.relational.expressions.values import Constant, let
from gkg_mcp.compiler.sql import Sql, call, sql
from gkg_mcp.compiler.typed_expressions import Column

# The most digits that each width holds.
_DIGITS = {64: 18, 128: 38, 256: 76}
_DIGITS_OF_32_BITS = 9
_WIDEST = 10 ** _DIGITS[256] - 1
_MOST_PLACES = 40


@dataclass(frozen=True)
class Narrow(Column):
    """A number that is also `held` in a type whose range comes from measuring a snapshot.

    Only exact sums and products use that, and they give the type that they would without it.
    So nothing else can come to depend on what was measured, which may be hidden from the caller.
    """

    held: Column


def known_within(number: Column, magnitude: float) -> Column:
    """`magnitude` may have been rounded down to a float."""
    most = math.ceil(magnitude * 10**number.type.scale * (1 + 1e-9)) + 1
    low, high = number.type.bounds
    of = replace(number.type, range=(max(low, -most), min(high, most)))
    return Narrow(number.sql, number.type, Column(number.sql, of))


def narrowest(number: Column) -> Column:
    return number.held if isinstance(number, Narrow) else number


def widened(held: Column, of: ValueType) -> Narrow:
    """`of` is at least as wide."""
    if held.type.clickhouse == of.clickhouse:
        return Narrow(held.sql, of, held)
    name = f"Nullable({of.clickhouse})" if of.nullable else of.clickhouse
    return Narrow(call("CAST", held.sql, f"'{name}'"), of, held)


def exact_type(
    kind: Kind, low: int, high: int, scale: int = 0, nullable: bool = False
) -> ValueType:
    """The narrowest type for values from `low` to `high`, counted in steps of its scale."""
    low, high = max(low, -_WIDEST), min(high, _WIDEST)
    greatest = max(-low, high, 10**scale - 1)
    if kind is Kind.INTEGER:
        name = f"Int{next(bits for bits in _DIGITS if greatest < 2 ** (bits - 1))}"
    else:
        name = f"Decimal({next(one for one in _DIGITS.values() if greatest < 10**one)}, {scale})"
    return ValueType(kind, name, nullable, scale, range=(low, high))


def common_number(types: Sequence[ValueType]) -> ValueType:
    kinds, nullable = {one.kind for one in types}, any(one.nullable for one in types)
    if Kind.FLOAT in kinds:
        return replace(FLOAT, nullable=nullable)
    scale = max(one.scale for one in types)
    ends = [end for one in types for end in _range(one, scale)]
    if len({one.clickhouse for one in types}) == 1:
        return replace(types[0], nullable=nullable, range=(min(ends), max(ends)))
    kind = Kind.DECIMAL if Kind.DECIMAL in kinds else Kind.INTEGER
    return exact_type(kind, min(ends), max(ends), scale, nullable)


def as_number(number: Column, wanted: ValueType) -> Column:
    """In a type that is at least as wide. A value that even the widest cannot hold is null."""
    held, value = number.type, number.sql
    if held.clickhouse == wanted.clickhouse:
        return number
    if wanted.kind is Kind.FLOAT:
        return as_float(number)
    if wanted.kind is Kind.INTEGER and held.bounds[1] >= 2**255:
        return within_limit(number)
    if wanted.kind is Kind.INTEGER:
        return Column(call(f"to{wanted.clickhouse}", value), wanted)
    function = decimal_function(wanted)
    too_large = max(map(abs, _range(held, wanted.scale))) > _WIDEST
    # ClickHouse has no cast from an integer of more than 64 bits to a decimal.
    if too_large or (held.kind is Kind.INTEGER and held.clickhouse[-3:] in ("128", "256")):
        text = call("toString", value)
        return Column(
            call(f"{function}OrNull", text, str(wanted.scale)), replace(wanted, nullable=True)
        )
    return Column(call(function, value, str(wanted.scale)), wanted)


def decimal_function(of: ValueType) -> str:
    """The name of ClickHouse's cast to a type that `exact_type` gave, or one as wide."""
    return f"toDecimal{next(bits for bits, digits in _DIGITS.items() if _precision(of) <= digits)}"


def _precision(of: ValueType) -> int:
    return int(of.clickhouse.removeprefix("Decimal(").partition(",")[0])


def within_limit(number: Column) -> Column:
    """A stored integer can have more digits than any result may. It then counts as null."""
    low, high = number.type.bounds
    if number.type.kind is not Kind.INTEGER or max(-low, high) <= _WIDEST:
        return number
    x, name = number.sql, number.type.clickhouse
    ends = (f"to{name}('{end}')" for end in (max(low, -_WIDEST), _WIDEST))
    value = sql("if({} BETWEEN {} AND {}, toInt256({}), NULL)", x, *ends, x)
    return Column(value, exact_type(Kind.INTEGER, low, high, nullable=True))


def clamped(integer: Column, low: int, high: int) -> Sql:
    """As an `Int64` from `low` to `high`, with 0 for null. Both are within 2 to the 53rd."""
    least, greatest = integer.type.bounds
    value = call("ifNull", integer.sql, "0")
    if least < low or high < greatest:
        value = sql(f"least(greatest(toFloat64({{}}), {low}), {high})", value)
    return call("toInt64", value)


def as_float(number: Column) -> Column:
    if number.type.kind is Kind.FLOAT:
        return number
    return Column(call("toFloat64", number.sql), replace(FLOAT, nullable=number.type.nullable))


def truncated(value: Sql) -> Sql:
    """A float's whole part as an `Int256`. It is 0 for null, and for more than 76 digits."""

    # ClickHouse refuses to cast an infinity, and its cast is exact only up to 64 bits.
    def shifted(x: Sql) -> Sql:
        bits = sql("toUInt8(greatest(log2(abs({})) - 60, 0))", x)
        return sql("bitShiftLeft(toInt256(toInt64({} / exp2({}))), {})", x, bits, bits)

    return let(shifted, sql("ifNull(if(abs({}) < 1e76, {}, 0), 0)", value, value))


def arithmetic(operator: str, left: Column, right: Column) -> Column:
    """`+`, `-`, `*`, `/`, `%` or `^`. Dividing by zero gives null."""
    result = _arithmetic(operator, left, right)
    is_exact = operator in "+-*" and result.type.kind is not Kind.FLOAT
    if is_exact and Narrow in map(type, (left, right)):
        # Past these limits a result is rounded, or tested for overflow.
        fits = max(map(abs, result.type.bounds)) < _WIDEST
        if fits and left.type.scale + right.type.scale <= _MOST_PLACES:
            held = _arithmetic(operator, narrowest(left), narrowest(right))
            if held.type.nullable == result.type.nullable:
                return widened(held, result.type)
    return result


def _arithmetic(operator: str, left: Column, right: Column) -> Column:
    kinds = {left.type.kind, right.type.kind}
    if Kind.FLOAT in kinds or operator == "^" or (operator == "/" and Kind.DECIMAL in kinds):
        return _inexact(operator, left, right)
    left, right = within_limit(left), within_limit(right)
    kind = Kind.DECIMAL if Kind.DECIMAL in kinds else Kind.INTEGER
    if operator in ("/", "%"):
        return _divided(operator, left, right, kind)
    scales = left.type.scale, right.type.scale
    scale = sum(scales) if operator == "*" else max(scales)
    if scale > _MOST_PLACES and operator == "*":
        return _arithmetic(
            operator, *(rounded_decimal(one, _MOST_PLACES // 2) for one in (left, right))
        )
    if operator != "*":
        scales = scale, scale
    (a, b), (c, d) = _range(left.type, scales[0]), _range(right.type, scales[1])
    ends = {"+": [a + c, b + d], "-": [a - d, b - c], "*": [a * c, a * d, b * c, b * d]}[operator]
    # The operands must fit the type that the work is done in, too.
    greatest = max(*map(abs, (*ends, a, b, c, d)), 10**scale)
    one, other = (
        _as_operand(operand, exact_type(kind, -greatest, greatest, at))
        for operand, at in zip((left, right), scales, strict=True)
    )
    nullable = any(column.type.nullable for column in (left, right, one, other))
    result = replace(
        exact_type(kind, -greatest, greatest, scale, nullable), range=(min(ends), max(ends))
    )
    value = sql(f"({{}} {operator} {{}})", one.sql, other.sql)
    if greatest <= _WIDEST:
        return Column(value, result)
    estimate = sql(f"toFloat64({{}}) {operator} toFloat64({{}})", left.sql, right.sql)
    fits = sql(f"abs({{}}) < 9.9e{_DIGITS[256] - scale - 1}", estimate)
    return Column(
        call("if", fits, value, "NULL"), exact_type(kind, min(ends), max(ends), scale, True)
    )


def _as_operand(number: Column, wanted: ValueType) -> Column:
    """ClickHouse computes with decimals of one width alike, and a cast would copy each value."""
    held = number.type
    is_alike = held.kind is wanted.kind is Kind.DECIMAL and held.scale == wanted.scale
    if (
        is_alike
        and _precision(held) > _DIGITS_OF_32_BITS
        and decimal_function(held) == decimal_function(wanted)
    ):
        return number
    return as_number(number, wanted)


def unless_nan(value: Sql) -> Column:
    """A float, with null in the place of NaN."""
    return Column(sql("if(isNaN({}), NULL, {})", value, value), FLOAT)


def _range(of: ValueType, scale: int) -> tuple[int, int]:
    low, high = of.bounds
    return low * 10 ** (scale - of.scale), high * 10 ** (scale - of.scale)


def rounded_decimal(number: Column, places: int) -> Column:
    """A tie goes away from zero."""
    if number.type.scale <= places:
        return number
    most = max(map(abs, number.type.bounds)) // 10 ** (number.type.scale - places) + 1
    of = exact_type(Kind.DECIMAL, -most, most, places, number.type.nullable)
    # Rounding up may add a digit, for which the type needs room.
    room = most * 10 ** (number.type.scale - places)
    wide = as_number(number, exact_type(Kind.DECIMAL, -room, room, number.type.scale))
    return Column(call(decimal_function(of), call("round", wide.sql, str(places)), str(places)), of)


def _inexact(operator: str, left: Column, right: Column) -> Column:
    one, other = as_float(left).sql, as_float(right).sql
    if operator == "^":
        return Column(let(_power, one, other), FLOAT)
    if operator == "%":
        return Column(let(_float_remainder, one, other), FLOAT)
    value = sql(
        f"({{}} {operator} {{}})", one, call("nullIf", other, "0") if operator == "/" else other
    )
    # Only two infinities give NaN, or else one times zero.
    finite = [side for side in (left, right) if not _may_be_infinite(side)]
    if operator == "*" and len(finite) == 1:
        finite = [side for side in finite if isinstance(side, Constant) and side.value]
    return Column(value, FLOAT) if finite else unless_nan(value)


def _may_be_infinite(number: Column) -> bool:
    if isinstance(number, Constant):
        return number.value in (math.inf, -math.inf)
    return number.type.kind is Kind.FLOAT


def _power(base: Sql, exponent: Sql) -> Sql:
    """Far outside the range of floats, some versions of `pow` give any number at all."""
    bits = sql("{} * log2(abs({}))", exponent, base)
    sign = sql("pow(if({} < 0, -1, 1), {} % 2)", base, sql("ifNotFinite({}, 0)", exponent))
    # Those versions also misread a base that is below the least normal float.
    lifted = sql("pow({} * exp2(64), {}) * exp2(-64 * {})", base, exponent, exponent)
    power = call(
        "multiIf",
        sql("{} > 1100, {} * inf", bits, sign),
        sql("{} < -1100, {} * 0", bits, sign),
        sql("abs({}) < 2.3e-308, {}", base, lifted),
        call("pow", base, exponent),
    )
    return unless_nan(power).sql


def _float_remainder(left: Sql, right: Sql) -> Sql:
    """ClickHouse's own rounds, so both are counted in a power of two that makes them integers."""

    def counted_in(unit: Sql) -> Sql:
        one, other = (sql("{} / {}", side, unit) for side in (left, right))
        divisor = call("greatest", truncated(call("abs", other)), "toInt256(1)")
        rest = sql("toInt64({} % {}) * {}", truncated(one), divisor, unit)
        template = "multiIf(abs({}) < abs({}), {}, abs({}) < 1e76 AND {} != 0, {}, NULL)"
        return sql(template, left, right, left, one, right, rest)

    template = "exp2(greatest(floor(log2(abs(ifNull({}, 1)))) - 54, -1074))"
    return let(counted_in, sql(template, right))


def _divided(operator: str, left: Column, right: Column, kind: Kind) -> Column:
    """The quotient is cut toward zero, and the remainder has the sign of `left`."""
    scale = max(left.type.scale, right.type.scale)
    greatest = max(abs(end) for one in (left, right) for end in _range(one.type, scale))
    of = exact_type(kind, -greatest, greatest, scale, nullable=True)
    one, other = (_steps(as_number(operand, of)) for operand in (left, right))
    # ClickHouse may divide by what lies under a null, so no divisor is null or zero.
    divisor = sql("if(ifNull({}, 0) = 0, 1, assumeNotNull({}))", other, other)
    value = call("intDiv" if operator == "/" else "modulo", call("ifNull", one, "0"), divisor)
    if kind is Kind.DECIMAL:
        step = f"toDecimal256('{10**-scale:.{scale}f}', {scale})"
        value = sql(f"toDecimal256(toString({{}}), 0) * {step}", value)
    defined = sql("isNotNull({}) AND {} != 0", one, other)
    return Column(call("if", defined, call("CAST", value, f"'{of.clickhouse}'"), "NULL"), of)


def _steps(number: Column) -> Sql:
    if number.type.kind is Kind.INTEGER:
        return number.sql
    return sql(f"reinterpretAsInt256(toDecimal256({{}}, {number.type.scale}))", number.sql)
