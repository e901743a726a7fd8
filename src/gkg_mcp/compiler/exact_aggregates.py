"""Sums, means and quantiles that keep their digits, whatever the order of the rows.

Adding floats gives another result in another order. So values are added as whole numbers of a
small step, and the total is rounded to a float once. A float counts as the decimal that a response
shows for it, so 0.1 and 0.2 make 0.3.
"""

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from gkg_mcp.catalog.types import FLOAT, Kind, ValueType
from gkg_mcp.compiler.sql import Sql, aggregate, call, sql
from gkg_mcp.compiler.typed_expressions import Column, bound

# An exact mean or quantile has two more decimal places than its values, as p95 needs.
EXTRA_PLACES = 2
# A float has room for every digit of fewer steps than this.
MANY_STEPS = 10**14

_PLACE = re.compile(r"\{(\d)\}")
_INT256 = ValueType(Kind.INTEGER, "Int256", nullable=True)
# Steps of 1e-36 hold all 17 digits of a float in this range, and 256 bits hold 1e12 of them.
_FLOAT_SCALE = 36
_IN_RANGE = "({0} = 0 OR abs({0}) BETWEEN 1e-19 AND 1e27)"
_FLOAT_STEPS = f"reinterpretAsInt256(toDecimal256OrZero(toString({{0}}), {_FLOAT_SCALE}))"
# Most floats are prices or readings of a few digits, whose steps are found without making text.
_IS_SHORT = "(abs({0}) < 1e9 AND round({0} * 1e6) / 1e6 = {0})"
# The quotient is taken to about 59 bits, and made odd if it is not exact. The processor then
# rounds it to 53 bits as it would the true quotient.
_NEAREST_FLOAT = (
    "arrayMap((_n, _d) -> arrayMap(_shift -> arrayMap((_a, _b) -> "
    "if(_n < 0, -1, 1) * toFloat64(bitOr(toInt64(intDiv(_a, _b)), _a % _b != 0)) * exp2(-_shift), "
    "[bitShiftLeft(toInt256(abs(_n)), toUInt8(greatest(_shift, 0)))], "
    "[bitShiftLeft(_d, toUInt8(greatest(-_shift, 0)))])[1], "
    "[59 - toInt32(log2(greatest(abs(toFloat64(_n)), 1) / toFloat64(_d)))])[1], [{0}], [{1}])[1]"
)
_NEAREST_STEP = (
    "arrayMap((_n, _d) -> intDiv(_n * 200 + if(_n < 0, -_d, _d), _d * 2), [{0}], [{1}])[1]"
)


@dataclass(frozen=True)
class LongFloat(Column):
    """A mean or a quantile, with its `steps` of `places` decimal places."""

    steps: Column
    places: int

    def compared(self, comparison: str, number: Decimal) -> Sql:
        """The floats decide, unless they are equal and too short to tell."""
        nearest, steps = bound(number, FLOAT), round(Fraction(number) * 10**self.places)
        as_floats = sql(f"{{}} {comparison} {{}}", self.sql, nearest)
        if not MANY_STEPS <= abs(steps) < 2**255:
            return as_floats
        as_steps = sql(f"{{}} {comparison} {{}}", self.steps.sql, bound(steps, _INT256))
        return sql("if({} = {}, {}, {})", self.sql, nearest, as_steps, as_floats)


class Result(NamedTuple):
    """`value` is compared and shown. `steps` has the digits that a float may have no room for."""

    value: Column
    steps: Column | None = None


def total(values: Column, result: ValueType) -> Result:
    if result.kind is Kind.FLOAT:
        return Result(_float_total(values.sql, "1"))
    return Result(Column(aggregate("sum", _wide(values)), result))


def mean(values: Column) -> Result:
    count = _fill("greatest({0}, 1)", aggregate("count", values.sql))
    if not _has_steps(values.type):
        return Result(_float_total(_as_float(values), count))
    return _ratio(_steps(_sum(_wide(values)), values), count, values)


def quantile(values: Column, level: Fraction) -> Result:
    """Interpolated between its neighbors, which ClickHouse's own functions do in floats."""
    exact, whole = _has_steps(values.type), level.denominator
    number = values.sql if exact else _as_float(values)
    # With no limit given, a shard could not send more than 16 million values.
    ordered = call("arraySort", aggregate("groupArray(4294967295)", number))
    place = _fill(f"((greatest({{0}}, 1) - 1) * {level.numerator})", aggregate("count", values.sql))
    share = _fill(f"({{0}} % {whole})", place)
    low, high = (
        _fill(f"{{0}}[intDiv({{1}} + {up}, {whole}) + 1]", ordered, place) for up in (0, whole - 1)
    )
    weighted = f"({{0}} * ({whole} - {{2}}) + {{1}} * {{2}})"
    if exact:
        steps = _fill(weighted, _steps(low, values), _steps(high, values), share)
        return _ratio(steps, str(whole), values)
    steps = _fill(weighted, _fill(_FLOAT_STEPS, "_low"), _fill(_FLOAT_STEPS, "_high"), "_share")
    between = _fill(
        "arrayMap((_low, _high, _share) -> multiIf(_low = _high, _low + 0, {0} AND {1}, {2}, "
        f"_low * (1 - _share / {whole}) + _high * (_share / {whole})), "
        "[{3}], [{4}], [{5}])[1]",
        _fill(_IN_RANGE, "_low"),
        _fill(_IN_RANGE, "_high"),
        _nearest_float(steps, str(whole), _FLOAT_SCALE),
        *(low, high, share),
    )
    return Result(_float_or_null(between, values.sql))


def _ratio(steps: Sql, divisor: Sql, values: Column) -> Result:
    value = _float_or_null(_nearest_float(steps, divisor, values.type.scale), values.sql)
    return Result(value, Column(_fill(_NEAREST_STEP, steps, call("toInt256", divisor)), _INT256))


def _float_total(number: Sql, divisor: Sql) -> Column:
    short, in_range = _fill(_IS_SHORT, number), _fill(_IN_RANGE, number)
    millionths = _fill("toInt128(toInt64(round(if({1}, {0}, 0) * 1e6)))", number, short)
    longer = _fill("if({0} AND NOT {1}, {2}, 0)", in_range, short, _fill(_FLOAT_STEPS, number))
    steps = _fill(
        "(toInt256({0}) * {1} + {2})",
        _sum(millionths),
        _power_of_ten(_FLOAT_SCALE - 6),
        _sum(longer),
    )
    # The rest, infinities among them, are added as floats, in an order that does not change.
    rest = _fill("arraySum(arraySort({0}))", aggregate("groupArrayIf", number, ("NOT ", in_range)))
    value = _fill("({0} + {1} / {2})", _nearest_float(steps, divisor, _FLOAT_SCALE), rest, divisor)
    return _float_or_null(value, number)


def _nearest_float(steps: Sql, divisor: Sql, scale: int) -> Sql:
    return _fill(_NEAREST_FLOAT, steps, _fill("{0} * {1}", _power_of_ten(scale), divisor))


def _float_or_null(value: Sql, number: Sql) -> Column:
    """Null over no values, and where infinities of both signs leave no number."""
    template = "arrayMap((_v, _count) -> if(_count = 0 OR isNaN(_v), NULL, _v), [{0}], [{1}])[1]"
    return Column(_fill(template, value, aggregate("count", number)), FLOAT)


def _has_steps(of: ValueType) -> bool:
    """Whether its values are whole steps, with room in 256 bits to compute with them."""
    if of.kind is Kind.INTEGER:
        return of.bounds[1] < 2**128
    return of.kind is Kind.BOOLEAN or (
        of.kind is Kind.DECIMAL and of.bounds[1] < 10**60 and of.scale <= 40
    )


def _steps(number: Sql, values: Column) -> Sql:
    if values.type.kind is Kind.DECIMAL:
        return call("reinterpretAsInt256", call("toDecimal256", number, str(values.type.scale)))
    return call("toInt256", number)


def _as_float(values: Column) -> Sql:
    if values.type.kind is Kind.FLOAT:
        return values.sql
    return call("toFloat64", call("toString", values.sql))


def _wide(values: Column) -> Sql:
    """In a type whose sum cannot overflow. That of a narrow integer has 64 bits already."""
    if values.type.kind is Kind.DECIMAL and values.type.bounds[1] >= 10**18:
        return call("toDecimal256", values.sql, str(values.type.scale))
    if values.type.kind is Kind.INTEGER and values.type.bounds[1] >= 2**32:
        return call("toInt128" if values.type.bounds[1] < 2**64 else "toInt256", values.sql)
    return values.sql


def _sum(number: Sql) -> Sql:
    return call("ifNull", aggregate("sum", number), "0")


def _power_of_ten(exponent: int) -> Sql:
    return f"toInt256('{10**exponent}')"


def _fill(template: str, *arguments: Sql) -> Sql:
    """As `sql`, for a template whose places are numbered, so that one can stand twice."""
    used = [arguments[int(number)] for number in _PLACE.findall(template)]
    return sql(_PLACE.sub("{}", template), *used)
