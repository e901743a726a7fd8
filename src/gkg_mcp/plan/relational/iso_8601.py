"""Times and durations as ISO 8601 text. Python and ClickHouse both read these patterns."""

from gkg_mcp.plan.relational import calendar
from gkg_mcp.plan.relational.calendar import BILLION, Moment
from gkg_mcp.plan.relational.durations import PARTS, Duration
from gkg_mcp.plan.relational.integer_terms import Integer, if_less, quotient, remainder, within

# No group takes a zero where a missing one, which is read as zero, stands for the first.
_DATE = (
    r"(\d{4})(?:-?(0[1-9]|1[0-2])(?:-?(0[1-9]|[1-3]\d))?"
    r"|-?W(0[1-9]|[1-5]\d)(?:-?([1-7]))?|-?(00[1-9]|0[1-9]\d|[1-3]\d\d))?"
)
_CLOCK = r"([01]\d|2[0-3])(?::?([0-5]\d)(?::?([0-5]\d)(?:[.,](\d{1,9})\d*)?)?)?"
OFFSET = r"(?:Z|UTC|([+-])([01]\d|2[0-3])(?::?([0-5]\d)(?::?([0-5]\d))?)?)"
TIME = rf"(?i)^ *{_DATE}(?:[T ]{_CLOCK} ?(?:{OFFSET}(?:\[[^\]]+\])?)?)? *$"
# The places of some of its groups, from 0.
HOUR, FRACTION, SIGN, GROUPS = 6, 9, 10, 14

_AMOUNT = r"(?:([+-]?\d{1,19}(?:[.,]\d{1,9})?)UNIT)?"
DURATION_UNITS = ("years", "months", "weeks", "days", "hours", "minutes", "seconds")
DURATION = "(?i)^([+-]?)P{}(?:T{})?$".format(
    *("".join(_AMOUNT.replace("UNIT", unit) for unit in units) for units in ("YMWD", "HMS"))
)


def written_moment(*groups: Integer) -> Moment:
    """From the groups of `TIME` as numbers, with the fraction in nanoseconds and the sign as ±1."""
    year, month, day, week, weekday, ordinal, *clock = groups
    hour, minute, second, nanosecond, sign, hours, minutes, seconds = clock

    def or_first(number: Integer) -> Integer:
        return if_less(number, 1, lambda: 1, lambda: number)

    def without_week() -> Integer:
        return if_less(
            ordinal,
            1,
            lambda: calendar.calendar_day(year, or_first(month), or_first(day)),
            lambda: calendar.ordinal_day(year, ordinal),
        )

    date = if_less(week, 1, without_week, lambda: calendar.week_day(year, week, or_first(weekday)))
    offset = sign * (hours * 3600 + minutes * 60 + seconds)
    elapsed = hour * 3600 + minute * 60 + second - offset
    return calendar.moment(date, elapsed, within(nanosecond, 0, BILLION - 1))


def shown_amounts(span: Duration) -> list[Integer]:
    """Years, months, days, hours, minutes, and the nanoseconds of the last minute."""
    hour, minute = 3600 * BILLION, 60 * BILLION
    return [
        *(PARTS[name](span) for name in ("years", "monthsOfYear", "days")),
        quotient(span.clock, hour),
        quotient(remainder(span.clock, hour), minute),
        remainder(span.clock, minute),
    ]


def duration_text(span: Duration) -> str:
    """Of a constant, such as `P1Y2M3DT4H5M6.5S`."""
    *amounts, nanoseconds = (int(str(amount)) for amount in shown_amounts(span))
    parts = [f"{one}{unit}" if one else "" for one, unit in zip(amounts, "YMDHM", strict=True)]
    whole, fraction = divmod(abs(nanoseconds), BILLION)
    seconds = "-" * (nanoseconds < 0) + f"{whole}.{fraction:09}".rstrip("0").rstrip(".")
    date, clock = "".join(parts[:3]), "".join(parts[3:]) + (f"{seconds}S" if nanoseconds else "")
    return f"P{date}T{clock}" if clock else f"P{date or 'T0S'}"
