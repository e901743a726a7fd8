"""Temporal values, as the text that the native filters read or as a test of the time of day."""

import re
from datetime import UTC, date, datetime, time, tzinfo
from decimal import Decimal
from zoneinfo import ZoneInfo

from gkg_mcp.catalog.types import Kind
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.gfql.wire_predicates import Temporal
from gkg_mcp.plan.conditions import Field, TimeOfDay
from gkg_mcp.plan.keywords import Operator
from gkg_mcp.plan.problems import shown
from gkg_mcp.plan.values.numbers import number_span

# Python's own types stop at microseconds, so the fraction of a second is kept aside.
_FRACTION = re.compile(r"(?<=\d\d:\d\d:\d\d)\.[0-9]{1,30}")
_FORMS = {"datetime": "2026-01-31T09:30:00", "date": "2026-01-31", "time": "09:30:00"}


def moment_text(value: Temporal) -> str:
    """A `date` as it is, and a `datetime` in UTC."""
    whole, fraction = _split(value)
    try:
        if value.type == "date":
            return date.fromisoformat(value.value).isoformat()
        moment = datetime.fromisoformat(whole)
        moment = moment.replace(tzinfo=moment.tzinfo or _zone(value.timezone or "UTC"))
        return f"{moment.astimezone(UTC).replace(tzinfo=None).isoformat()}{fraction}Z"
    except (ValueError, OverflowError):
        raise _malformed(value) from None


def time_of_day(field: Field, operator: Operator, value: Temporal) -> TimeOfDay:
    """For `eq` or an ordering."""
    if field.type.kind is not Kind.DATETIME:
        message = f"A time is for a datetime, and this property's type is {field.type.kind}."
        raise QueryError.of(Code.INVALID_VALUE, message)
    whole, fraction = _split(value)
    try:
        clock = time.fromisoformat(whole)
    except ValueError:
        raise _malformed(value) from None
    if clock.utcoffset() or clock.microsecond:
        raise _malformed(value)
    seconds = Decimal(f"{(clock.hour * 60 + clock.minute) * 60 + clock.second}{fraction}")
    first, last = number_span(seconds, field.type.scale)
    day = 86_400 * 10**field.type.scale
    spans = {
        Operator.GT: (last + 1, day),
        Operator.GTE: (first, day),
        Operator.LT: (0, first - 1),
        Operator.LTE: (0, last),
    }
    return TimeOfDay(field, *spans.get(operator, (first, last)))


def _split(value: Temporal) -> tuple[str, str]:
    fraction = _FRACTION.search(value.value)
    return _FRACTION.sub("", value.value, 1), fraction[0] if fraction else ""


def _zone(name: str) -> tzinfo:
    try:
        if re.fullmatch(r"(UTC)?[+-]\d\d:\d\d", name):
            return datetime.strptime(name.removeprefix("UTC"), "%z").tzinfo or UTC
        return UTC if name == "UTC" else ZoneInfo(name[:100])
    except (KeyError, ValueError, OSError, ImportError):
        message = f'There is no time zone {shown(name)}. Write one like "America/New_York".'
        raise QueryError.of(Code.INVALID_VALUE, message) from None


def _malformed(value: Temporal) -> QueryError:
    message = f'{shown(value.value)} is not a {value.type}. Write it like "{_FORMS[value.type]}".'
    return QueryError.of(Code.INVALID_VALUE, message)
