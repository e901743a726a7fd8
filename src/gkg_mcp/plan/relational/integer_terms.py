"""Integer formulas that give a number for constants, and a term for values that come from a row.

So a formula is written once, for the resolver to fold and for the compiler to turn into SQL. A term
knows the range of its values, which lets the compiler choose a width in which nothing wraps.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import gcd
from typing import TypeAlias


class OutOfRange(Exception):
    """A constant is outside its range. On a row, the result is null instead."""


@dataclass(frozen=True, eq=False)
class Term:
    """Its value is a multiple of `step` from `low` to `high`. An input has only a `source`."""

    operator: str
    operands: tuple["Integer", ...]
    low: int
    high: int
    step: int = 1
    source: object = None

    def __add__(self, other: "Integer") -> "Integer":
        if other == 0:
            return self
        low, high = bounds(other)
        return _term("+", (self, other), self.low + low, self.high + high, _gcd(self, other))

    def __mul__(self, other: "Integer") -> "Integer":
        if other == 1:
            return self
        ends = [one * two for one in bounds(self) for two in bounds(other)]
        return _term("*", (self, other), min(ends), max(ends), self.step * step(other))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Integer":
        return self * -1

    def __sub__(self, other: "Integer") -> "Integer":
        return self + -other

    def __rsub__(self, other: "Integer") -> "Integer":
        return -self + other

    def __floordiv__(self, divisor: int) -> "Integer":
        # SQL cuts toward zero, so the dividend is first moved above it.
        shift = 0 if self.step % divisor == 0 else min(self.low // divisor, 0)
        return quotient(self - shift * divisor, divisor) + shift

    def __mod__(self, divisor: int) -> "Integer":
        if self.step % divisor == 0:
            return 0
        return remainder(self - min(self.low // divisor, 0) * divisor, divisor)


Integer: TypeAlias = int | Term


def bounds(value: Integer) -> tuple[int, int]:
    return (value, value) if isinstance(value, int) else (value.low, value.high)


def step(value: Integer) -> int:
    return abs(value) if isinstance(value, int) else value.step


def quotient(dividend: Integer, divisor: Integer) -> Integer:
    """Cut toward zero. The divisor is positive."""
    if isinstance(dividend, int) and isinstance(divisor, int):
        return dividend // divisor if dividend >= 0 else -(-dividend // divisor)
    if divisor == 1:
        return dividend
    ends = [bounds(quotient(one, two))[0] for one in bounds(dividend) for two in bounds(divisor)]
    if isinstance(divisor, Term):
        return Term("/ nullable", (dividend, divisor), min(ends), max(ends))
    whole, rest = divmod(step(dividend), divisor)
    return _term("/", (dividend, divisor), min(ends), max(ends), 1 if rest else whole)


def remainder(dividend: Integer, divisor: Integer) -> Integer:
    """What `quotient` leaves, which has the sign of the dividend."""
    if isinstance(dividend, int) and isinstance(divisor, int):
        return dividend - quotient(dividend, divisor) * divisor
    (low, high), (least, most) = bounds(dividend), bounds(divisor)
    if -least < low and high < least:
        return dividend
    operator = "%" if isinstance(divisor, int) else "% nullable"
    ends = (1 - most if low < 0 else 0), (most - 1 if high > 0 else 0)
    return _term(operator, (dividend, divisor), *ends, _gcd(dividend, divisor))


def within(value: Integer, low: Integer, high: Integer) -> Integer:
    """The value, which is null unless it lies from `low` to `high`."""
    least, most = bounds(value)
    if bounds(low)[1] <= least and most <= bounds(high)[0]:
        return value
    if all(isinstance(one, int) for one in (value, low, high)):
        raise OutOfRange(f"{value} is not from {low} to {high}")
    first, last = bounds(low)[0], bounds(high)[1]
    ends = (min(max(end, first), last) for end in (least, most))
    return Term("within", (value, low, high), next(ends), next(ends), step(value))


def if_less(
    one: Integer, other: Integer, then: Callable[[], Integer], otherwise: Callable[[], Integer]
) -> Integer:
    if bounds(one)[1] < bounds(other)[0]:
        return then()
    if bounds(one)[0] >= bounds(other)[1]:
        return otherwise()
    results = then(), otherwise()
    ends = [end for result in results for end in bounds(result)]
    return Term("if <", (one, other, *results), min(ends), max(ends), _gcd(*results))


def sign(value: Integer) -> Integer:
    """1 for zero."""
    return if_less(value, 0, lambda: -1, lambda: 1)


def may_be_null(value: Integer) -> bool:
    """Whether the formula can give null though none of its inputs is."""
    return any(term.operator == "within" for term in terms(value))


def terms(value: Integer) -> list[Term]:
    """Each term of the formula once, after its operands."""
    found: dict[Term, None] = {}

    def visit(one: Integer) -> None:
        if isinstance(one, Term) and one not in found:
            for operand in one.operands:
                visit(operand)
            found[one] = None

    visit(value)
    return list(found)


def _gcd(one: Integer, other: Integer) -> int:
    return gcd(step(one), step(other))


def _term(operator: str, operands: tuple[Integer, ...], low: int, high: int, of: int) -> Integer:
    term = Term(operator, operands, low, high, abs(low) if low == high else of)
    return 0 if low == high == 0 and not may_be_null(term) else term
