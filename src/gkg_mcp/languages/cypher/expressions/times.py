"""Dates, datetimes and durations as expressions: folding constants, and to and from ISO text."""

import re
from contextlib import suppress
from datetime import timedelta, timezone, tzinfo
from decimal import Decimal
from typing import cast
from zoneinfo import ZoneInfo

from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.errors import unsupported, wrong_type
from gkg_mcp.plan.problems import shown
from gkg_mcp.plan.relational import iso_8601
from gkg_mcp.plan.relational.calendar import BILLION, DAY, FIRST_DAY, LAST_DAY, Moment, moment
from gkg_mcp.plan.relational.durations import UNITS, Duration, ratio
from gkg_mcp.plan.relational.expressions import Call, Expression, Literal, integer
from gkg_mcp.plan.relational.integer_terms import OutOfRange
from gkg_mcp.plan.relational.temporal import OPERATIONS, Operand, Result
from gkg_mcp.plan.relational.types import DATE, DATETIME, DECIMAL, DURATION, TEXT, TIMES, Type
from gkg_mcp.plan.values.times import EPOCH

_IN_REGION = re.compile(r"(.*[T ][\d:.,]+)\[([^\]]+)\]", re.A | re.I)
_DURATION_AS_TIME = re.compile(
    r"P(\d{4})-?(\d\d)-?(\d\d)T(\d\d):?(\d\d):?(\d\d(?:\.\d{1,9})?)", re.A
)


def operation(name: str, result: Type, at: syntax.Syntax, *arguments: Expression) -> Expression:
    """One of `OPERATIONS`. That of constants is a constant, which an index can use."""
    if any(isinstance(one, Literal) and one.value is None for one in arguments):
        return Literal(result, None)
    try:
        operands = [_constant(one) for one in arguments]
        if None in operands:
            return Call(result, name, arguments)
        return _expression(OPERATIONS[name](*operands), result, at)
    except OutOfRange as error:
        if result == DURATION:
            raise wrong_type("This duration is too long, or is divided by zero.", at) from None
        told = "the year is not from 1 to 9999" if str(FIRST_DAY) in str(error) else error
        raise wrong_type(f"The calendar has no such time: {told}.", at) from None


def time_literal(text: str, at: syntax.Syntax) -> Literal:
    """A date, or a datetime if the text has a time of day."""
    if regional := _IN_REGION.fullmatch(text):
        local = time_literal(regional[1], at)
        offset = utc_offset(local, time_zone(regional[2], at), is_local=True)
        return Literal(DATETIME, cast(int, local.value) - offset * BILLION)
    try:
        if written := re.fullmatch(iso_8601.TIME, text, re.A):
            groups = list(written.groups("0"))
            groups[iso_8601.FRACTION] = groups[iso_8601.FRACTION].ljust(9, "0")
            groups[iso_8601.SIGN] += "1"
            of = DATETIME if written[iso_8601.HOUR + 1] else DATE
            return cast(Literal, _expression(iso_8601.written_moment(*map(int, groups)), of, at))
    except OutOfRange:
        raise wrong_type(f"The calendar has no day {shown(text)}.", at) from None
    raise wrong_type(f"{shown(text)} is no date. Write '2026-01-31' or '2026-01-31T09:30:00Z'.", at)


def duration_literal(text: str, at: syntax.Syntax) -> Expression:
    if as_time := _DURATION_AS_TIME.fullmatch(text):
        text = "P{}Y{}M{}DT{}H{}M{}S".format(*as_time.groups())
    written = re.fullmatch(iso_8601.DURATION, text, re.A)
    if not written or not any(written.groups()[1:]):
        message = f"{shown(text)} is no duration. Write 'P1Y2M3DT4H5M6S' or duration({{days: 3}})."
        raise wrong_type(message, at)
    amounts = dict(zip(iso_8601.DURATION_UNITS, written.groups("0")[1:], strict=True))
    numbers = (Decimal(amounts.get(unit, "0").replace(",", ".")) for unit in UNITS)
    signed = (Literal(DECIMAL, -one if written[1] == "-" else one) for one in numbers)
    return operation("duration of units", DURATION, at, *signed)


def time_zone(name: str, at: syntax.Syntax) -> tzinfo:
    if written := re.fullmatch(iso_8601.OFFSET, name, re.A | re.I):
        sign, *parts = written.groups("0")
        hours, minutes, seconds = (int(sign + part) for part in parts)
        return timezone(timedelta(hours=hours, minutes=minutes, seconds=seconds))
    # These two name the machine's own zone.
    if not name.endswith(("localtime", "posixrules")):
        with suppress(KeyError, ValueError, OSError):
            return ZoneInfo(name)
    raise wrong_type(f"{shown(name)} is no time zone. Write '+01:00' or 'Europe/Paris'.", at)


def utc_offset(time: Literal, zone: tzinfo, *, is_local: bool) -> int:
    """In seconds, when the zone's own clocks or those of UTC show this datetime."""
    # Python's calendar has no day before the first or after the last to convert into.
    seconds = min(
        max(cast(int, time.value) // BILLION, (FIRST_DAY + 1) * DAY), (LAST_DAY - 1) * DAY
    )
    clock = EPOCH + timedelta(seconds=seconds)
    local = clock.replace(tzinfo=zone) if is_local else clock.astimezone(zone)
    return int(cast(timedelta, local.utcoffset()).total_seconds())


def as_time(value: Expression, at: syntax.Syntax) -> Expression:
    """Text that stands beside a date or a datetime."""
    if isinstance(value, Literal) and isinstance(value.value, str):
        return time_literal(value.value, at)
    return Call(DATETIME, "time from text", (value,)) if value.type == TEXT else value


def as_text(value: Expression) -> Expression:
    """A date, a datetime or a duration where text is expected."""
    return Call(TEXT, "tostring", (value,)) if value.type in (*TIMES, DURATION) else value


def _constant(value: Expression) -> Operand | None:
    match value:
        case Literal(of, int(steps)) if of in TIMES:
            return moment(steps) if of == DATE else moment(0, 0, steps)
        case Literal(_, int() | Decimal() as number):
            return ratio(number)
        case Call(_, "duration", parts):
            return Duration(*(cast(int, cast(Literal, part).value) for part in parts))
    return None


def _expression(result: Result, of: Type, at: syntax.Syntax) -> Expression:
    if isinstance(result, Duration):
        parts = result.months, result.days, result.seconds, result.nanoseconds
        return Call(of, "duration", tuple(integer(cast(int, part)) for part in parts))
    if isinstance(result, Moment):
        result = result.day if of == DATE else result.epoch_nanosecond
    value = cast(int, result)
    if of == DATETIME and value % 1000 and abs(value) >= 2**63:
        raise unsupported("Outside the years 1678 to 2261, a second has at most 6 decimals.", at)
    return Literal(of, value)
