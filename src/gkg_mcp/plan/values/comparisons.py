"""Equality and order between a field and values, by value and whatever the field's width."""

import sys
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from math import isfinite

from gkg_mcp.catalog.types import Kind
from gkg_mcp.errors import Code, QueryError, nearest
from gkg_mcp.plan.conditions import (
    NEVER,
    Compare,
    Comparison,
    Condition,
    Constant,
    Field,
    IsNull,
    Not,
    OneOf,
    all_of,
    any_of,
)
from gkg_mcp.plan.problems import fitting, listing, shown
from gkg_mcp.plan.values.constants import STEPPED, at_step, read_constant, read_span
from gkg_mcp.plan.values.numbers import read_number, refuse_if_rounded


def among(
    field: Field, values: Iterable[object], now: datetime, enum: Sequence[str] = ()
) -> Condition:
    """The field, or a member of it, equals one of the values. A null among them matches null."""
    of = field.type.element or field.type
    constants: list[Constant] = []
    others: list[Condition] = []
    for value in values:
        if value is None:
            others.append(IsNull(field))
        elif of.kind not in STEPPED:
            if (constant := read_constant(value, of)) is not None:
                constants.append(_declared(_with_digits(constant, value, field), enum))
        else:
            span, (least, greatest) = read_span(value, of, now), of.bounds
            refuse_if_rounded(value, of.scale)
            first, last = max(span.first, least), min(span.last, greatest)
            if first == last:
                constants.append(at_step(first, of))
            elif first < last:
                others.append(_whole_day(field, first, last))
    listed = OneOf(field, tuple(dict.fromkeys(constants)))
    return any_of(dict.fromkeys([listed, *others] if constants or not others else others))


def ordered(field: Field, comparison: Comparison, value: object, now: datetime) -> Condition:
    """`field comparison value`, for any comparison but `=`."""
    if field.type.kind in STEPPED:
        first, last = read_span(value, field.type, now)
        if comparison in (">", ">="):
            return _at_least(field, first if comparison == ">=" else last + 1)
        return _at_most(field, last if comparison == "<=" else first - 1)
    if field.type.kind is Kind.STRING and type(value) in (int, float, Decimal):
        raise QueryError.of(
            Code.INVALID_VALUE,
            f"This property is text, so it cannot be compared with the number {shown(value)}. "
            "To compare numbers, use Cypher's toFloat(). For the order of text, in which "
            '"7" comes after "60", put the value in quotes.',
        )
    if (constant := read_constant(value, field.type)) is not None:
        return Compare(field, comparison, _with_digits(constant, value, field))
    above, greatest = comparison in (">", ">="), sys.float_info.max
    if read_number(value) > 0:
        return Compare(field, ">" if above else "<=", greatest)
    return Compare(field, ">=" if above else "<", -greatest)


def _with_digits(constant: Constant, value: object, field: Field) -> Constant:
    """A mean may be shown with more digits than a float has, so `having` keeps those written."""
    if field.alias or not isinstance(constant, float) or not isfinite(constant):
        return constant
    return read_number(value) if constant else Decimal(0)


def _at_least(field: Field, step: int) -> Condition:
    least, greatest = field.type.bounds
    if step <= least:
        return Not(IsNull(field))
    return NEVER if step > greatest else Compare(field, ">=", at_step(step, field.type))


def _at_most(field: Field, step: int) -> Condition:
    least, greatest = field.type.bounds
    if step >= greatest:
        return Not(IsNull(field))
    return NEVER if step < least else Compare(field, "<=", at_step(step, field.type))


def _whole_day(field: Field, first: int, last: int) -> Condition:
    if field.type.element:
        message = "A list of timestamps is tested with exact times, such as 2026-01-31T09:30:00Z."
        raise QueryError.of(Code.INVALID_VALUE, message)
    return all_of([_at_least(field, first), _at_most(field, last)])


def _declared(constant: Constant, enum: Sequence[str]) -> Constant:
    if not enum or not isinstance(constant, str):
        return constant
    if (found := fitting(constant, enum)) is not None:
        return found
    values = listing(dict.fromkeys([*nearest(constant, enum), *enum]), "|")
    message = f"{shown(constant)} is not a value of this property. Valid: {values}."
    raise QueryError.of(Code.INVALID_VALUE, message)
