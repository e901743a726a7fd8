"""A date or a datetime from a map, such as `date({year: 2026, month: 1})`."""

from collections.abc import Collection, Mapping
from datetime import UTC, timedelta, tzinfo
from typing import cast

from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.errors import invalid, unsupported, wrong_type
from gkg_mcp.languages.cypher.expressions.signatures import Invocation
from gkg_mcp.languages.cypher.expressions.times import as_time, operation, time_zone, utc_offset
from gkg_mcp.plan.problems import advice, shown
from gkg_mcp.plan.relational.expressions import (
    Call,
    Construct,
    Expression,
    Iterate,
    Literal,
    Property,
    Variable,
    integer,
)
from gkg_mcp.plan.relational.types import (
    DATE,
    DATETIME,
    DURATION,
    INTEGER,
    NULL,
    TIMES,
    ListType,
    MapType,
    Type,
)
from gkg_mcp.plan.values.times import EPOCH

# The ways to name a day, and the keys of each.
_FORMS = {
    "calendar date": ("year", "month", "day"),
    "week date": ("year", "week", "dayOfWeek"),
    "quarter date": ("year", "quarter", "dayOfQuarter"),
    "ordinal date": ("year", "ordinalDay"),
}
_DAY_KEYS = tuple(dict.fromkeys(key for keys in _FORMS.values() for key in keys))
_CLOCK_KEYS = ("hour", "minute", "second")
_FRACTION_KEYS = ("millisecond", "microsecond", "nanosecond")
_EPOCH_KEYS = ("epochSeconds", "epochMillis", "nanosecond")
_TIME_KEYS = ("date", "datetime", "time")
_KEYS: Mapping[Type, tuple[str, ...]] = {
    DATE: (*_DAY_KEYS, "date", "datetime", "timezone"),
    DATETIME: (*_DAY_KEYS, *_CLOCK_KEYS, *_FRACTION_KEYS, *_EPOCH_KEYS, *_TIME_KEYS, "timezone"),
}


def now(invocation: Invocation) -> Literal:
    clock = invocation.env.context.now
    elapsed = (clock if clock.tzinfo else clock.replace(tzinfo=UTC)) - EPOCH
    return Literal(DATETIME, elapsed // timedelta(microseconds=1) * 1000)


def map_entries(
    given: Expression, keys: Collection[str], call: Invocation
) -> dict[str, Expression]:
    """By the spelling in `keys`, since their letter case is free."""
    spelled, found = {key.lower(): key for key in keys}, {}
    for at, (key, of) in enumerate(cast(MapType, given.type).entries):
        if key.lower() not in spelled:
            message = f"{call.name}() has no key {shown(key)}. {advice(key, keys, 'It has')}"
            raise wrong_type(message, call.call)
        value = given.items[at] if isinstance(given, Construct) else Property(of, given, key)
        found[spelled[key.lower()]] = value
    return found


def from_map(
    given: Expression, result: Type, invocation: Invocation, base: Expression | None = None
) -> Expression:
    """`base` gives the parts that the map leaves out, as its own `datetime` would."""
    at = invocation.call
    entries = map_entries(given, _KEYS[result], invocation)
    if any(value.type == NULL for value in entries.values()):
        return Literal(result, None)
    if "timezone" in entries and result == DATE and (base or len(entries) > 1):
        message = "A date has no timezone. For the day at +02:00, write date(t + duration('PT2H'))."
        raise wrong_type(message, at)
    zone = _zone(entries.pop("timezone"), invocation) if "timezone" in entries else UTC
    times = {key: as_time(entries.pop(key), at) for key in _TIME_KEYS if key in entries}
    for key, value in (times | entries).items():
        if value.type not in (TIMES if key in times else (INTEGER,)):
            wanted = "a date or a datetime" if key in times else "an integer"
            raise wrong_type(f"{key} is {wanted}, not {value.type}.", at)
    if "epochSeconds" in entries or "epochMillis" in entries:
        counts = [entries.pop(key, integer(0)) for key in _EPOCH_KEYS]
        times["datetime"] = operation("from epoch", DATETIME, at, *counts)
    if base or not (times or entries):
        times["datetime"] = base or now(invocation)
    # As in Neo4j, `base` keeps the time on its clock, which becomes that of the zone.
    source_zone = UTC if base else zone
    is_unchanged = not entries and list(times) == ["datetime"] and source_zone == zone
    if is_unchanged and times["datetime"].type == result:
        return times["datetime"]
    # Each part that is kept reads its time again, so nested calls would multiply in size.
    names = {key: Variable(one.type) for key, one in times.items() if isinstance(one, Call)}
    local = {key: _shifted(one, source_zone, 1, at) for key, one in {**times, **names}.items()}
    time = _day(entries, local.get("date") or local.get("datetime"), at)
    if result == DATETIME:
        clock = _clock(entries, local.get("time") or local.get("datetime"), at)
        time = _shifted(operation("at time", DATETIME, at, time, *clock), zone, -1, at)
    for key, name in names.items():
        source = Construct(ListType(name.type), (times[key],))
        time = Call(
            result, "[]", (Iterate(ListType(result), "map", name, source, time), integer(0))
        )
    return time


def _zone(name: Expression, invocation: Invocation) -> tzinfo:
    if not isinstance(name, Literal) or not isinstance(name.value, str):
        raise unsupported("A timezone is constant text, such as '+01:00'.", invocation.call)
    zone = time_zone(name.value, invocation.call)
    note = "A datetime keeps no time zone: it is shown in UTC, and so are its parts."
    if zone != UTC and note not in invocation.env.context.notes:
        invocation.env.context.notes.append(note)
    return zone


def _shifted(time: Expression, zone: tzinfo, direction: int, at: syntax.Syntax) -> Expression:
    """From UTC to what the zone's clocks show, or back."""
    if time.type == DATE or zone == UTC:
        return time
    if isinstance(time, Literal) and time.value is not None:
        seconds = utc_offset(time, zone, is_local=direction < 0)
    elif (fixed := zone.utcoffset(None)) is not None:
        seconds = int(fixed.total_seconds())
    else:
        raise unsupported("Only a constant takes a named time zone. Write '+01:00'.", at)
    span = Call(DURATION, "duration", tuple(map(integer, (0, 0, seconds * direction, 0))))
    return operation("datetime +", DATETIME, at, time, span)


def _day(
    entries: Mapping[str, Expression], base: Expression | None, at: syntax.Syntax
) -> Expression:
    given = entries.keys() & _DAY_KEYS
    if base and not given:
        return operation("to date", DATE, at, base)
    form = next((name for name, keys in _FORMS.items() if given <= set(keys)), None)
    if form is None or not (base or given == set(_FORMS[form][: len(given) or 1])):
        told = "; ".join(", ".join(keys) for keys in _FORMS.values())
        raise invalid(f"A day is named by the first keys of one of these: {told}.", at)

    def default(key: str) -> Expression:
        part = "weekYear" if (form, key) == ("week date", "year") else key
        return operation(f"time.{part}", INTEGER, at, base) if base else integer(1)

    return operation(form, DATE, at, *(entries.get(key) or default(key) for key in _FORMS[form]))


def _clock(
    entries: Mapping[str, Expression], base: Expression | None, at: syntax.Syntax
) -> list[Expression]:
    def kept(key: str) -> Expression:
        return operation(f"time.{key}", INTEGER, at, base) if base else integer(0)

    fraction = [entries.get(key, integer(0)) for key in _FRACTION_KEYS]
    given = [at for at, key in enumerate(_FRACTION_KEYS) if key in entries]
    if not given:
        fraction[2] = kept("nanosecond")
    elif base and given[0] > 0:
        # The larger unit stays, so `{nanosecond: 2}` adds to a time cut to its microsecond.
        fraction[given[0] - 1] = kept(_FRACTION_KEYS[given[0] - 1])
    return [*(entries.get(key) or kept(key) for key in _CLOCK_KEYS), *fraction]
