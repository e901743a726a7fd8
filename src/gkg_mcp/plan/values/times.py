"""Dates and times, read to the nanosecond and beyond."""

import re
from calendar import monthrange
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from math import ceil, floor

from gkg_mcp.catalog.types import Kind, ValueType
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.plan.problems import shown
from gkg_mcp.plan.values.numbers import Span

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_DAY = 86_400
_UNITS = {"h": 3_600, "d": _DAY, "w": 7 * _DAY}
# A small m is minutes to some and months to others, so only M is taken.
_MONTHS = {"m": 1, "mo": 1, "y": 12}
_RELATIVE = re.compile(r"now(?: ?([+-]) ?(\d{1,9})([hdwy]|(?-i:M)|mo))?", re.A | re.I)
_ABSOLUTE = re.compile(
    r"(?P<date>\d{4}-\d\d-\d\d)"
    r"(?:[T ](?P<hour>[01]\d|2[0-3])(?::(?P<minute>[0-5]\d)"
    r"(?::(?P<second>[0-5]\d(?:[.,]\d{1,30})?))?)?"
    r" ?(?:Z|UTC|(?P<sign>[+-])(?P<hours>[01]\d|2[0-3])(?::?(?P<minutes>[0-5]\d))?)?)?",
    re.A | re.I,
)


def time_span(value: object, of: ValueType, now: datetime) -> Span:
    """The days of a date, or the ticks of a timestamp, that `value` covers."""
    per_second = Fraction(1, _DAY) if of.kind is Kind.DATE else Fraction(10**of.scale)
    text = value.strip() if isinstance(value, str) else ""
    if relative := _RELATIVE.fullmatch(text):
        steps = _from_now(relative, now) * per_second
        return Span(floor(steps) if of.kind is Kind.DATE else ceil(steps), floor(steps))
    if not (written := _ABSOLUTE.fullmatch(text)):
        raise QueryError.of(Code.INVALID_VALUE, _not_a_time(value))
    try:
        midnight = (date.fromisoformat(written["date"]) - EPOCH.date()).days * _DAY
    except ValueError:
        message = f"The calendar has no day {written['date']}. A date is YYYY-MM-DD."
        raise QueryError.of(Code.INVALID_VALUE, message) from None
    if written["hour"] is None:
        return Span(int(midnight * per_second), int((midnight + _DAY) * per_second) - 1)
    steps = (midnight + _since_midnight(written)) * per_second
    return Span(ceil(steps), floor(steps))


def time_text(steps: int, of: ValueType) -> str:
    """A day or a tick as a response shows it."""
    if of.kind is Kind.DATE:
        return (EPOCH + timedelta(days=steps)).date().isoformat()
    seconds, ticks = divmod(steps, 10**of.scale)
    fraction = f".{ticks:0{of.scale}}".rstrip("0") if ticks else ""
    moment = (EPOCH + timedelta(seconds=seconds)).replace(tzinfo=None)
    return f"{moment.isoformat()}{fraction}Z"


def _from_now(relative: re.Match[str], now: datetime) -> Fraction:
    sign, count, unit = relative.groups()
    now, shift = now.astimezone(UTC) if now.tzinfo else now.replace(tzinfo=UTC), 0
    if sign and unit.lower() in _MONTHS:
        shift = _days_in_months(now.date(), int(sign + count) * _MONTHS[unit.lower()]) * _DAY
    elif sign:
        shift = int(sign + count) * _UNITS[unit.lower()]
    return Fraction((now - EPOCH) // timedelta(microseconds=1), 10**6) + shift


def _days_in_months(start: date, months: int) -> int:
    """To the same day of that month, or else its last. The calendar repeats every 400 years."""
    cycles, rest = divmod(months, 400 * 12)
    years, month = divmod(start.month - 1 + rest, 12)
    year = start.year + years
    end = date(year, month + 1, min(start.day, monthrange(year, month + 1)[1]))
    return cycles * 146_097 + (end - start).days


def _since_midnight(written: re.Match[str]) -> Fraction:
    part = written.groupdict("0")
    zone = int(part["hours"]) * 60 + int(part["minutes"])
    minutes = (
        int(part["hour"]) * 60 + int(part["minute"]) + (zone if part["sign"] == "-" else -zone)
    )
    return minutes * 60 + Fraction(part["second"].replace(",", "."))


def _not_a_time(value: object) -> str:
    cause = f"Expected a date or time, not {shown(value)}."
    if re.fullmatch(r"\d{4}(-\d\d)?", str(value)):
        return f'{cause} A year or month is a range: {{"gte": "2026-01-01", "lt": "2026-02-01"}}.'
    return f'{cause} Write "2026-01-31", "2026-01-31T09:30:00Z" or "now-7d" (h, d, w, M or y).'
