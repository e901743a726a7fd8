"""Numbers, read exactly, and placed among the values that a type can hold."""

import math
import re
import sys
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import NamedTuple

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.plan.problems import shown

_NUMBER = re.compile(r"[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,9})?|inf|infinity)", re.A | re.I)
_BEYOND_ANY_TYPE = Decimal("1e80")
_UP, _DOWN = (
    Context(prec=200, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[])
    for rounding in (ROUND_CEILING, ROUND_FLOOR)
)


class FromFloat(Decimal):
    """A number that reached us as a float, and so may have lost digits on its way."""


class Span(NamedTuple):
    """The first and last step of a type that a value covers.

    A day covers many steps of a timestamp. 1.5 covers no integer: it is `Span(2, 1)`.
    """

    first: int
    last: int


def read_number(value: object) -> Decimal:
    if isinstance(value, str) and _NUMBER.fullmatch(value.strip()):
        return Decimal(value.strip())
    if isinstance(value, int | float | Decimal) and not isinstance(value, bool):
        number = Decimal(str(value))
        if number.is_nan():
            raise QueryError.of(Code.INVALID_VALUE, 'A stored NaN is null: use {"is_null": true}.')
        return number
    message = f"Expected a number, not {shown(value)}."
    if isinstance(value, bool):
        message += " Use 1 or 0."
    elif isinstance(value, str) and value.startswith(("<", ">", "=", "!", "{")):
        message += ' A comparison is an object, such as {"gte": 5}.'
    elif isinstance(value, str) and re.fullmatch(r"[^\W\d]\w*\.\w+", value):
        message += ' Another node\'s property is {"ref": "alias.property"}.'
    raise QueryError.of(Code.INVALID_VALUE, message)


def refuse_if_rounded(value: object, scale: int) -> None:
    """For an equality. A float that is full of digits may stand for several of a type's values."""
    if not isinstance(value, FromFloat) or not value.is_finite():
        return
    is_full = len(value.normalize(_UP).as_tuple().digits) > sys.float_info.dig
    if is_full and math.ulp(float(value)) > 10.0**-scale:
        message = (
            f"{value} came as a float, which has fewer digits than this property, so it may have "
            'been rounded. Put the number in quotes, as in "1.234567890123456789".'
        )
        raise QueryError.of(Code.INVALID_VALUE, message)


def number_span(number: Decimal, scale: int) -> Span:
    near = max(-_BEYOND_ANY_TYPE, min(number, _BEYOND_ANY_TYPE))
    first, last = (int(mode.to_integral_value(mode.scaleb(near, scale))) for mode in (_UP, _DOWN))
    return Span(first, last)
