"""Durations and their arithmetic, as integer formulas.

Months, days and seconds are kept apart, since a month has no fixed number of days.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import lcm

from gkg_mcp.plan.relational.calendar import (
    BILLION,
    DAY,
    Moment,
    moment,
    month_and_day,
    months_later,
)
from gkg_mcp.plan.relational.integer_terms import (
    Integer,
    OutOfRange,
    quotient,
    remainder,
    sign,
    within,
)

MONTH = 2_629_746  # the seconds of an average month
LARGEST_NUMBER = 10**20
MOST_PLACES = 18

# How many months, days and nanoseconds each unit has.
UNITS = {
    "years": (12, 0, 0),
    "quarters": (3, 0, 0),
    "months": (1, 0, 0),
    "weeks": (0, 7, 0),
    "days": (0, 1, 0),
    "hours": (0, 0, 3600 * BILLION),
    "minutes": (0, 0, 60 * BILLION),
    "seconds": (0, 0, BILLION),
    "milliseconds": (0, 0, 10**6),
    "microseconds": (0, 0, 1000),
    "nanoseconds": (0, 0, 1),
}


@dataclass(frozen=True)
class Ratio:
    """A number that need not be whole."""

    numerator: Integer
    denominator: int = 1


@dataclass(frozen=True)
class Duration:
    """`nanoseconds` is from 0 to 999,999,999, even where `seconds` is negative."""

    months: Integer = 0
    days: Integer = 0
    seconds: Integer = 0
    nanoseconds: Integer = 0

    @property
    def length(self) -> Integer:
        """In whole seconds, with average months."""
        return self.months * MONTH + self.days * DAY + self.seconds

    @property
    def clock(self) -> Integer:
        """In nanoseconds, all that is not months or days."""
        return self.seconds * BILLION + self.nanoseconds


def ratio(number: int | Decimal) -> Ratio:
    if not -LARGEST_NUMBER <= number <= LARGEST_NUMBER:
        raise OutOfRange(f"{number} is too large")
    return Ratio(*Fraction(int(number * 10**MOST_PLACES), 10**MOST_PLACES).as_integer_ratio())


def duration(months: Integer, days: Integer, seconds: Integer, nanoseconds: Integer) -> Duration:
    """The limits keep its length within 64 bits."""
    return Duration(
        within(months, -(10**11), 10**11),
        within(days, -(10**13), 10**13),
        within(seconds + nanoseconds // BILLION, -(10**18), 10**18),
        nanoseconds % BILLION,
    )


def with_length(length: Integer, nanoseconds: Integer, months: Integer, days: Integer) -> Duration:
    return Duration(months, days, length - months * MONTH - days * DAY, nanoseconds)


def of_units(*amounts: Ratio) -> Duration:
    """From an amount of each of `UNITS`."""
    divisor = lcm(*(amount.denominator for amount in amounts))
    totals: list[Integer] = [0, 0, 0]
    for amount, sizes in zip(amounts, UNITS.values(), strict=True):
        factor = divisor // amount.denominator
        for at, size in enumerate(sizes):
            totals[at] += amount.numerator * (size * factor) if size else 0
    return _divided(totals[0], totals[1], totals[2], divisor)


def added(one: Duration, other: Duration) -> Duration:
    return duration(
        one.months + other.months,
        one.days + other.days,
        one.seconds + other.seconds,
        one.nanoseconds + other.nanoseconds,
    )


def times(span: Duration, factor: Ratio) -> Duration:
    by = factor.numerator
    if factor.denominator == 1:
        return duration(span.months * by, span.days * by, span.seconds * by, span.nanoseconds * by)
    return _divided(span.months * by, span.days * by, span.clock * by, factor.denominator)


def divided(span: Duration, divisor: Ratio) -> Duration:
    direction = sign(divisor.numerator)
    size = within(divisor.numerator * direction, 1, LARGEST_NUMBER * divisor.denominator)
    by = direction * divisor.denominator
    return _divided(span.months * by, span.days * by, span.clock * by, size)


def datetime_after(start: Moment, span: Duration) -> Moment:
    day = months_later(start.day, span.months) + span.days
    return moment(day, start.second + span.seconds, start.nanosecond + span.nanoseconds)


def date_after(start: Moment, span: Duration) -> Moment:
    """Hours that make up no whole day are left out."""
    return moment(months_later(start.day, span.months) + span.days + quotient(span.seconds, DAY))


def in_seconds(start: Moment, end: Moment) -> Duration:
    seconds = (end.day - start.day) * DAY + (end.second - start.second)
    return duration(0, 0, seconds, end.nanosecond - start.nanosecond)


def in_days(start: Moment, end: Moment) -> Duration:
    return Duration(days=difference(end, start).days)


def in_months(start: Moment, end: Moment) -> Duration:
    month, day = month_and_day(start.day)
    last_month, last_day = month_and_day(start.day + in_days(start, end).days)
    return Duration(quotient((last_month - month) * 32 + last_day - day, 32))


def difference(end: Moment, start: Moment) -> Duration:
    """Whole days, and the rest."""
    span = in_seconds(start, end)
    clock, day = (span.seconds, DAY) if span.nanoseconds == 0 else (span.clock, DAY * BILLION)
    rest = remainder(clock, day)
    return duration(0, quotient(clock, day), *((rest, 0) if day == DAY else (0, rest)))


def between(start: Moment, end: Moment) -> Duration:
    """Whole months, then whole days, and the rest."""
    months = in_months(start, end).months
    rest = difference(end, Moment(months_later(start.day, months), start.second, start.nanosecond))
    return Duration(months, rest.days, rest.seconds, rest.nanoseconds)


def _divided(months: Integer, days: Integer, nanoseconds: Integer, divisor: Integer) -> Duration:
    """What is left of a month becomes days, and what is left of a day becomes seconds."""
    if divisor == 1:
        return duration(months, days, 0, nanoseconds)
    seconds, day = days * DAY + remainder(months, divisor) * MONTH, divisor * DAY
    rest = quotient(remainder(seconds, day) * BILLION + nanoseconds, divisor)
    return duration(quotient(months, divisor), quotient(seconds, day), 0, rest)


PARTS: Mapping[str, Callable[[Duration], Integer]] = {
    "years": lambda span: quotient(span.months, 12),
    "quarters": lambda span: quotient(span.months, 3),
    "months": lambda span: span.months,
    "weeks": lambda span: quotient(span.days, 7),
    "days": lambda span: span.days,
    "hours": lambda span: quotient(span.seconds, 3600),
    "minutes": lambda span: quotient(span.seconds, 60),
    "seconds": lambda span: span.seconds,
    "milliseconds": lambda span: span.seconds * 1000 + span.nanoseconds // 10**6,
    "microseconds": lambda span: span.seconds * 10**6 + span.nanoseconds // 1000,
    "nanoseconds": lambda span: span.clock,
    "quartersOfYear": lambda span: quotient(remainder(span.months, 12), 3),
    "monthsOfYear": lambda span: remainder(span.months, 12),
    "monthsOfQuarter": lambda span: remainder(span.months, 3),
    "daysOfWeek": lambda span: remainder(span.days, 7),
    "minutesOfHour": lambda span: quotient(remainder(span.seconds, 3600), 60),
    "secondsOfMinute": lambda span: remainder(span.seconds, 60),
    "millisecondsOfSecond": lambda span: span.nanoseconds // 10**6,
    "microsecondsOfSecond": lambda span: span.nanoseconds // 1000,
    "nanosecondsOfSecond": lambda span: span.nanoseconds,
}
