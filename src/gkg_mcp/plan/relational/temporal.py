"""The operations on dates, datetimes and durations, by the name that a plan calls each."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

from gkg_mcp.plan.relational import calendar, durations
from gkg_mcp.plan.relational.calendar import BILLION, Moment, moment
from gkg_mcp.plan.relational.durations import Duration, Ratio
from gkg_mcp.plan.relational.integer_terms import Integer, within

Operand: TypeAlias = Moment | Duration | Ratio
Result: TypeAlias = Moment | Duration | Integer


def _of_integers(formula: Callable[..., Result]) -> Callable[..., Result]:
    return lambda *numbers: formula(*(number.numerator for number in numbers))


def _date(formula: Callable[..., Integer]) -> Callable[..., Result]:
    return _of_integers(lambda *numbers: moment(formula(*numbers)))


def _at_time(date: Moment, *clock: Ratio) -> Moment:
    hour, minute, second, milli, micro, nano = (number.numerator for number in clock)
    fraction = within(milli, 0, 999) * 10**6 + within(micro, 0, 10**6 - 1) * 1000
    fraction = within(fraction + within(nano, 0, BILLION - 1), 0, BILLION - 1)
    return Moment(date.day, calendar.second_of_day(hour, minute, second), fraction)


OPERATIONS: Mapping[str, Callable[..., Result]] = {
    "to date": lambda at: Moment(at.day),
    "to datetime": lambda at: at,
    "calendar date": _date(calendar.calendar_day),
    "week date": _date(calendar.week_day),
    "quarter date": _date(calendar.quarter_day),
    "ordinal date": _date(calendar.ordinal_day),
    "at time": _at_time,
    "from epoch": _of_integers(
        lambda seconds, milli, nano: moment(0, seconds, milli * 10**6 + nano)
    ),
    **{f"time.{name}": one for name, one in {**calendar.DATE_PARTS, **calendar.TIME_PARTS}.items()},
    **{
        f"start of {name}": one
        for name, one in {**calendar.DATE_UNITS, **calendar.TIME_UNITS}.items()
    },
    "duration of units": durations.of_units,
    **{f"duration.{name}": one for name, one in durations.PARTS.items()},
    "duration +": durations.added,
    "duration *": durations.times,
    "duration /": durations.divided,
    "date +": durations.date_after,
    "datetime +": durations.datetime_after,
    "time -": durations.difference,
    "duration.between": durations.between,
    "duration.inmonths": durations.in_months,
    "duration.indays": durations.in_days,
    "duration.inseconds": durations.in_seconds,
}
