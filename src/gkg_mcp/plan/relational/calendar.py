"""Days and moments in the Gregorian calendar, in UTC, as integer formulas.

ClickHouse's own functions clamp or wrap outside a few centuries, and read a column in its own zone.
A day is counted from 1970, and a month from January of the year 0.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from gkg_mcp.plan.relational.integer_terms import Integer, if_less, within

DAY = 86_400
BILLION = 10**9
FIRST_DAY, LAST_DAY = -719_162, 2_932_896  # of the years 1 to 9999

# Counted from March, a year ends with its leap day, and its months follow one pattern.
_MARCH_OF_YEAR_0 = -719_468
_FOUR_CENTURIES = 146_097
_FOUR_YEARS = 1_461
_FIVE_MONTHS = 153


@dataclass(frozen=True)
class Moment:
    """A date is its midnight."""

    day: Integer
    second: Integer = 0
    nanosecond: Integer = 0

    @property
    def epoch_second(self) -> Integer:
        return self.day * DAY + self.second

    @property
    def epoch_nanosecond(self) -> Integer:
        return self.epoch_second * BILLION + self.nanosecond


def moment(day: Integer, seconds: Integer = 0, nanoseconds: Integer = 0) -> Moment:
    """Any number of seconds and nanoseconds after the start of a day."""
    seconds += nanoseconds // BILLION
    day = within(day + seconds // DAY, FIRST_DAY, LAST_DAY)
    return Moment(day, seconds % DAY, nanoseconds % BILLION)


def month_and_day(day: Integer) -> tuple[Integer, Integer]:
    """The month, and how many of its days have passed."""
    centuries = 4 * day + (3 - 4 * _MARCH_OF_YEAR_0)
    years = centuries % _FOUR_CENTURIES // 4 * 4 + 3
    months = years % _FOUR_YEARS // 4 * 5 + 2
    year = centuries // _FOUR_CENTURIES * 100 + years // _FOUR_YEARS
    return year * 12 + months // _FIVE_MONTHS + 2, months % _FIVE_MONTHS // 5


def first_day(month: Integer) -> Integer:
    from_march = month - 2
    year = from_march // 12
    years = year * _FOUR_YEARS // 4 - year // 100 + year // 400
    return years + (from_march % 12 * _FIVE_MONTHS + 2) // 5 + _MARCH_OF_YEAR_0


def months_later(day: Integer, months: Integer) -> Integer:
    """A month after 31 January is the last day of February."""
    if months == 0:
        return day
    month, passed = month_and_day(day)
    month += months
    same, last = first_day(month) + passed, first_day(month + 1) - 1
    return if_less(same, last, lambda: same, lambda: last)


def calendar_day(year: Integer, month: Integer, day: Integer) -> Integer:
    return _day_in(_january(year) + within(month, 1, 12) - 1, 1, day)


def quarter_day(year: Integer, quarter: Integer, day: Integer) -> Integer:
    return _day_in(_january(year) + 3 * within(quarter, 1, 4) - 3, 3, day)


def ordinal_day(year: Integer, day: Integer) -> Integer:
    return _day_in(_january(year), 12, day)


def week_day(year: Integer, week: Integer, day: Integer) -> Integer:
    first, after = _first_week(within(year, 1, 9999)), _first_week(within(year, 1, 9999) + 1)
    return first + 7 * within(week, 1, (after - first) // 7) + within(day, 1, 7) - 8


def second_of_day(hour: Integer, minute: Integer, second: Integer) -> Integer:
    return within(hour, 0, 23) * 3600 + within(minute, 0, 59) * 60 + within(second, 0, 59)


def _january(year: Integer) -> Integer:
    return within(year, 1, 9999) * 12


def _day_in(month: Integer, months: int, day: Integer) -> Integer:
    first = first_day(month)
    day = within(day, 1, 31 * months)
    longest = if_less(day, 29, lambda: 28, lambda: first_day(month + months) - first)
    return first + within(day, 1, longest) - 1


def _month(day: Integer) -> Integer:
    return month_and_day(day)[0]


def _start(day: Integer, months: int) -> Integer:
    """The first day of the period of so many months that the day is in."""
    return first_day(_month(day) // months * months)


def _monday(day: Integer) -> Integer:
    return (day + 3) // 7 * 7 - 3


def _week_year(day: Integer) -> Integer:
    """A week belongs to the year of its Thursday."""
    return _month(_monday(day) + 3) // 12


def _first_week(year: Integer) -> Integer:
    return _monday(first_day(year * 12) + 3)


DATE_PARTS: Mapping[str, Callable[[Moment], Integer]] = {
    "year": lambda at: _month(at.day) // 12,
    "quarter": lambda at: _month(at.day) % 12 // 3 + 1,
    "month": lambda at: _month(at.day) % 12 + 1,
    "week": lambda at: (at.day - _first_week(_week_year(at.day))) // 7 + 1,
    "weekYear": lambda at: _week_year(at.day),
    "day": lambda at: month_and_day(at.day)[1] + 1,
    "ordinalDay": lambda at: at.day - _start(at.day, 12) + 1,
    "dayOfQuarter": lambda at: at.day - _start(at.day, 3) + 1,
    "dayOfWeek": lambda at: (at.day + 3) % 7 + 1,
}
TIME_PARTS: Mapping[str, Callable[[Moment], Integer]] = {
    "hour": lambda at: at.second // 3600,
    "minute": lambda at: at.second // 60 % 60,
    "second": lambda at: at.second % 60,
    "millisecond": lambda at: at.nanosecond // 10**6,
    "microsecond": lambda at: at.nanosecond // 1000,
    "nanosecond": lambda at: at.nanosecond,
    "epochSeconds": lambda at: at.epoch_second,
    "epochMillis": lambda at: at.epoch_second * 1000 + at.nanosecond // 10**6,
    "offsetMinutes": lambda _: 0,
    "offsetSeconds": lambda _: 0,
}
DATE_UNITS: Mapping[str, Callable[[Moment], Moment]] = {
    "millennium": lambda at: moment(_start(at.day, 12_000)),
    "century": lambda at: moment(_start(at.day, 1200)),
    "decade": lambda at: moment(_start(at.day, 120)),
    "year": lambda at: Moment(_start(at.day, 12)),
    "weekYear": lambda at: Moment(_first_week(_week_year(at.day))),
    "quarter": lambda at: Moment(_start(at.day, 3)),
    "month": lambda at: Moment(at.day - month_and_day(at.day)[1]),
    "week": lambda at: Moment(_monday(at.day)),
    "day": lambda at: Moment(at.day),
}
TIME_UNITS: Mapping[str, Callable[[Moment], Moment]] = {
    "hour": lambda at: Moment(at.day, at.second // 3600 * 3600),
    "minute": lambda at: Moment(at.day, at.second // 60 * 60),
    "second": lambda at: Moment(at.day, at.second),
    "millisecond": lambda at: Moment(at.day, at.second, at.nanosecond // 10**6 * 10**6),
    "microsecond": lambda at: Moment(at.day, at.second, at.nanosecond // 1000 * 1000),
}
