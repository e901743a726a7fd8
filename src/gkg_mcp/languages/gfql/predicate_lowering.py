"""Turns a GFQL predicate, with its dates and times, into a condition. The caller locates errors."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, tzinfo
from decimal import Decimal
from zoneinfo import ZoneInfo

from gkg_mcp.catalog.types import TIMES, Kind
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.gfql.wire_predicates import (
    Between,
    CalendarCheck,
    Comparison,
    Conjunction,
    IsIn,
    NullCheck,
    Search,
    Temporal,
    Test,
)
from gkg_mcp.languages.json.filters import id_condition
from gkg_mcp.languages.json.property_lookup import Attribute
from gkg_mcp.plan.conditions import (
    Calendar,
    Condition,
    Field,
    IsNull,
    OnCalendar,
    Text,
    TextTest,
    TimeOfDay,
    all_of,
    any_of,
    negated,
)
from gkg_mcp.plan.keywords import Operator
from gkg_mcp.plan.problems import shown
from gkg_mcp.plan.values.constants import TEXTS
from gkg_mcp.plan.values.filter_operators import value_condition
from gkg_mcp.plan.values.numbers import number_span
from gkg_mcp.plan.values.regex import regex_fault

_ORDERINGS = {"GT": Operator.GT, "GE": Operator.GTE, "LT": Operator.LT, "LE": Operator.LTE}
_LITERAL = {
    "Contains": TextTest.CONTAINS,
    "Startswith": TextTest.STARTS_WITH,
    "Endswith": TextTest.ENDS_WITH,
    "Match": TextTest.STARTS_WITH,
    "Fullmatch": TextTest.EQUALS,
}
_REGEX_SIGN = re.compile(r"[\\.^$*+?{}\[\]|()]")
_ANCHORED = {"Contains": "(?:{})", "Match": r"\A(?:{})", "Fullmatch": r"\A(?:{})\z"}
_FLAGS = {re.IGNORECASE: "i", re.MULTILINE: "m", re.DOTALL: "s"}
_ALLOWED_FLAGS = int(sum(_FLAGS) | re.UNICODE | re.ASCII)
# Python's own types stop at microseconds, so the fraction of a second is kept aside.
_FRACTION = re.compile(r"(?<=\d\d:\d\d:\d\d)\.[0-9]{1,30}")
_FORMS = {"datetime": "2026-01-31T09:30:00", "date": "2026-01-31", "time": "09:30:00"}


def lowered(attribute: Attribute, test: Test, now: datetime) -> Condition:
    null = IsNull(attribute.fields[0])
    match test:
        case Comparison(type="EQ"):
            return equal(attribute, [test.val], now)
        case Comparison(type="NE"):
            return all_of([negated(null), negated(equal(attribute, [test.val], now))])
        case Comparison():
            return compared(attribute, _ORDERINGS[test.type], test.val, now)
        case Between():
            above, below = ("GE", "LE") if test.inclusive else ("GT", "LT")
            ends = (above, test.lower), (below, test.upper)
            return all_of(compared(attribute, _ORDERINGS[name], end, now) for name, end in ends)
        case IsIn():
            return equal(attribute, test.options, now)
        case Search():
            found = _search(_typed(attribute, test.type, text=True), test)
            return any_of([found, null]) if test.na else found
        case NullCheck():
            return null if test.type.startswith("Is") else negated(null)
        case CalendarCheck():
            return OnCalendar(_typed(attribute, test.type), Calendar(test.type.removeprefix("Is")))
        case Conjunction():
            return all_of(lowered(attribute, part, now) for part in test.predicates)
    return equal(attribute, [test], now)


def compared(attribute: Attribute, operator: Operator, value: object, now: datetime) -> Condition:
    if isinstance(value, Temporal) and value.type == "time":
        return time_of_day(_typed(attribute, "A time"), operator, value)
    if isinstance(value, list):
        value = [_plain(attribute, one) for one in value]
    if attribute.id_of:
        return id_condition(attribute, attribute.id_of, operator, _plain(attribute, value), now)
    return value_condition(attribute.fields[0], operator, _plain(attribute, value), now)


def equal(attribute: Attribute, values: Sequence[object], now: datetime) -> Condition:
    clocks = [one for one in values if isinstance(one, Temporal) and one.type == "time"]
    others = [one for one in values if not (isinstance(one, Temporal) and one.type == "time")]
    if attribute.id_of and others[1:]:
        others = _own_ids(attribute, others, now) or others
    at_times = [compared(attribute, Operator.EQ, clock, now) for clock in clocks]
    return any_of([compared(attribute, Operator.IN, others, now), *at_times])


def _own_ids(key: Attribute, values: Sequence[object], now: datetime) -> list[object]:
    """One list may hold the ids of several entities."""
    own = []
    for value in values:
        with suppress(QueryError):
            compared(key, Operator.EQ, value, now)
            own.append(value)
    return own


def _plain(attribute: Attribute, value: object) -> object:
    if not isinstance(value, Temporal):
        return value
    _typed(attribute, f"A {value.type}")
    return moment_text(value)


def _typed(attribute: Attribute, what: str, text: bool = False) -> Field:
    field, *others = attribute.fields
    kind = ((text and field.type.element) or field.type).kind
    if others or kind not in (TEXTS if text else TIMES):
        has = "this id has several parts" if others else f"this property's type is {kind}"
        message = f"{what} is for {'text' if text else 'dates and times'}, and {has}."
        raise QueryError.of(Code.INVALID_VALUE, message)
    return field


def _search(field: Field, test: Search) -> Condition:
    patterns = [test.pat] if isinstance(test.pat, str) else test.pat
    if test.type not in _ANCHORED or (test.type == "Contains" and not test.regex):
        return any_of(Text(field, _LITERAL[test.type], one, test.case) for one in patterns)
    if test.flags & ~_ALLOWED_FLAGS:
        message = '"flags" is a sum of 2 (ignore case), 8 (multiline) and 16 (dot matches all).'
        raise QueryError.of(Code.INVALID_VALUE, message)
    flags = test.flags | (0 if test.case else re.IGNORECASE)
    if flags & re.IGNORECASE and not any(map(_REGEX_SIGN.search, patterns)):
        # RE2 folds neither the Turkish I nor a letter that stands for two.
        return any_of(Text(field, _LITERAL[test.type], one) for one in patterns)
    # In ClickHouse a dot matches a line break unless it is told otherwise.
    modes = "".join(letter for flag, letter in _FLAGS.items() if flags & flag)
    modes += "" if flags & re.DOTALL else "-s"
    anchored = (_ANCHORED[test.type].format(_checked(one)) for one in patterns)
    return any_of(Text(field, TextTest.REGEX, f"(?{modes}){one}") for one in anchored)


def _checked(pattern: str) -> str:
    in_re2 = re.sub(r"\\.", lambda escape: r"\z" if escape[0] == r"\Z" else escape[0], pattern)
    if fault := regex_fault(in_re2):
        raise QueryError.of(Code.INVALID_VALUE, f"{shown(pattern)} is not a valid regex: {fault}.")
    return in_re2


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
