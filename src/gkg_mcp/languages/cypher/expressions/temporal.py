"""The functions, parts and arithmetic of dates, datetimes and durations."""

from collections.abc import Mapping
from functools import partial

from gkg_mcp.errors import Code
from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.errors import CypherError, unsupported, wrong_type
from gkg_mcp.languages.cypher.expressions.signatures import TEXT as TAKES_TEXT
from gkg_mcp.languages.cypher.expressions.signatures import Function, Invocation, Takes
from gkg_mcp.languages.cypher.expressions.time_maps import from_map, map_entries, now
from gkg_mcp.languages.cypher.expressions.times import as_time, duration_literal, operation
from gkg_mcp.plan.problems import advice, shown
from gkg_mcp.plan.relational import calendar, durations
from gkg_mcp.plan.relational.expressions import Call, Construct, Expression, Literal, integer, test
from gkg_mcp.plan.relational.types import (
    DATE,
    DATETIME,
    DURATION,
    INTEGER,
    NULL,
    NUMBERS,
    TEXT,
    TIMES,
    MapType,
    Type,
)

_TIME = Takes("a date or a datetime", (*TIMES, TEXT))
_MAP = Takes("a map", (MapType,))
_TIME_SOURCE = Takes("text, a time or a map such as {epochSeconds: n}", (*TIMES, TEXT, MapType))
_DURATION_SOURCE = Takes("text or a map such as {days: 3}", (DURATION, TEXT, MapType))
_COUNT = Takes("an integer", (INTEGER,), "toInteger")

_OTHER_SPELLINGS = {"weekday": "dayOfWeek", "quarterday": "dayOfQuarter", "dayofyear": "ordinalDay"}


def temporal_part(value: Expression, name: syntax.Name) -> Expression:
    wanted = name.text.lower()
    if value.type == DURATION:
        owner, parts = "duration", list(durations.PARTS)
    else:
        owner, parts = "time", [*calendar.DATE_PARTS, *calendar.TIME_PARTS]
        if wanted in ("timezone", "offset"):
            missing = test("IS NULL", value)
            return Call(TEXT, "CASE", (missing, Literal(TEXT, None), Literal(TEXT, "Z")))
    spellings = {part.lower(): part for part in parts} | (
        _OTHER_SPELLINGS if owner == "time" else {}
    )
    if wanted not in spellings:
        told = advice(name.text, parts, "It has")
        message = f"This is {value.type}, which has no part {shown(name.text)}. {told}"
        raise CypherError(Code.UNKNOWN_PROPERTY, message, name)
    return operation(f"{owner}.{spellings[wanted]}", INTEGER, name, value)


def temporal_arithmetic(
    written: syntax.Operation, left: Expression, right: Expression
) -> Expression:
    operator = written.operator
    if operator in ("+", "*") and right.type in (*TIMES, DURATION) and left.type not in TIMES:
        left, right = right, left
    if operator == "-" and (left.type in TIMES or right.type in TIMES):
        left, right = as_time(left, written), as_time(right, written)
    if operator == "-" and left.type in TIMES and right.type in TIMES:
        return operation("time -", DURATION, written, left, right)
    if operator in ("+", "-") and left.type in (*TIMES, DURATION) and right.type == DURATION:
        if operator == "-":
            right = operation("duration *", DURATION, written, right, integer(-1))
        name = {DATE: "date +", DATETIME: "datetime +"}.get(left.type, "duration +")
        return operation(name, left.type, written, left, right)
    if operator in ("*", "/") and left.type == DURATION and right.type in NUMBERS:
        return operation(f"duration {operator}", DURATION, written, left, right)
    told = "Take a part, such as .epochSeconds of a time or .seconds of a duration."
    if operator in ("+", "-") and (left.type in NUMBERS or right.type in NUMBERS):
        told = "Give the number a unit, as in duration({days: 7})."
    raise wrong_type(f"{operator} does not apply to {left.type} and {right.type}. {told}", written)


def _converted(time: Expression, result: Type, at: syntax.Syntax) -> Expression:
    if time.type == result:
        return time
    if isinstance(time, Call) and time.function == "time from text":
        return Call(result, time.function, time.arguments)
    return operation("to date" if result == DATE else "to datetime", result, at, time)


def _time(result: Type, invocation: Invocation) -> Expression:
    (given,) = invocation.checked(_TIME_SOURCE, optional=1) or [now(invocation)]
    if given.type == NULL:
        return Literal(result, None)
    if isinstance(given.type, MapType):
        return from_map(given, result, invocation)
    return _converted(as_time(given, invocation.call), result, invocation.call)


def _current(result: Type, invocation: Invocation) -> Expression:
    zone = invocation.checked(TAKES_TEXT, optional=1)
    given = Construct(MapType((("timezone", TEXT),) * len(zone)), tuple(zone))
    return from_map(given, result, invocation)


def _timestamp(invocation: Invocation) -> Expression:
    (time,) = invocation.checked(_TIME, optional=1) or [now(invocation)]
    if invocation.has_null:
        return Literal(INTEGER, None)
    return operation("time.epochMillis", INTEGER, invocation.call, as_time(time, invocation.call))


def _truncate(result: Type, invocation: Invocation) -> Expression:
    unit, *others = invocation.checked(TAKES_TEXT, _TIME, _MAP, optional=2)
    at = invocation.call
    units = [*calendar.DATE_UNITS, *(calendar.TIME_UNITS if result == DATETIME else ())]
    wanted = str(unit.value).lower() if isinstance(unit, Literal) else ""
    if not (name := next((one for one in units if one.lower() == wanted), None)):
        message = f"The unit is one of {', '.join(map(repr, units))}."
        raise wrong_type(message, at.arguments[0])
    if invocation.has_null:
        return Literal(result, None)
    time = as_time(others[0], at) if others else now(invocation)
    start = operation(f"start of {name}", result, at, time)
    if len(others) < 2:
        return start
    return from_map(others[1], result, invocation, start)


def _from_epoch(places: tuple[int, ...], invocation: Invocation) -> Expression:
    given = dict(zip(places, invocation.checked(*[_COUNT] * len(places)), strict=True))
    if invocation.has_null:
        return Literal(DATETIME, None)
    counts = (given.get(at, integer(0)) for at in range(3))
    return operation("from epoch", DATETIME, invocation.call, *counts)


def _duration(invocation: Invocation) -> Expression:
    (given,), at = invocation.checked(_DURATION_SOURCE), invocation.call
    if isinstance(given, Literal):
        text = given.value
        return duration_literal(text, at) if isinstance(text, str) else Literal(DURATION, None)
    if not isinstance(given.type, MapType):
        if given.type == NULL:
            return Literal(DURATION, None)
        return Call(DURATION, "duration from text", (given,)) if given.type == TEXT else given
    amounts = map_entries(given, durations.UNITS, invocation)
    for unit, amount in amounts.items():
        if amount.type == NULL:
            return Literal(DURATION, None)
        if amount.type not in NUMBERS:
            raise wrong_type(f"{unit} is a number, not {amount.type}.", at)
    listed = (amounts.get(unit, integer(0)) for unit in durations.UNITS)
    return operation("duration of units", DURATION, at, *listed)


def _between(invocation: Invocation) -> Expression:
    at = invocation.call
    times = [as_time(one, at) for one in invocation.checked(_TIME, _TIME)]
    return (
        Literal(DURATION, None) if invocation.has_null else operation(at.name, DURATION, at, *times)
    )


def _time_of_day(invocation: Invocation) -> Expression:
    message = "There is no time of day without a date. Use datetime(x).hour, .minute and .second."
    raise unsupported(message, invocation.call)


_TYPES = {"date": DATE, "datetime": DATETIME, "localdatetime": DATETIME}
_CLOCKS = (".realtime", ".statement", ".transaction")

TEMPORAL_FUNCTIONS: Mapping[str, Function] = {
    **{name: partial(_time, of) for name, of in _TYPES.items()},
    **{name + clock: partial(_current, of) for name, of in _TYPES.items() for clock in _CLOCKS},
    **{f"{name}.truncate": partial(_truncate, of) for name, of in _TYPES.items()},
    "datetime.fromepoch": partial(_from_epoch, (0, 2)),
    "datetime.fromepochmillis": partial(_from_epoch, (1,)),
    "timestamp": _timestamp,
    "duration": _duration,
    **{f"duration.{name}": _between for name in ("between", "inmonths", "indays", "inseconds")},
    **{
        name + form: _time_of_day
        for name in ("time", "localtime")
        for form in ("", ".truncate", *_CLOCKS)
    },
}
