"""One predicate on one property, as a condition. Errors here have no place yet."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime

from gkg_mcp.catalog.types import TIMES
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.gfql.temporal_values import moment_text, time_of_day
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
from gkg_mcp.plan.conditions import Calendar, Condition, Field, IsNull, OnCalendar, Text, TextTest
from gkg_mcp.plan.keywords import Operator
from gkg_mcp.plan.problems import shown
from gkg_mcp.plan.values.boolean_logic import all_of, any_of, negated
from gkg_mcp.plan.values.constants import TEXTS
from gkg_mcp.plan.values.filter_operators import value_condition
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
