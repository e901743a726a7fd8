"""The ways in which an answer may differ from the TCK's. The docs list each under its name."""

import re
from dataclasses import replace
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from tests.cypher.tck.answers import is_expected

_DATETIME = re.compile(
    r"(\d{4}-\d\d-\d\dT\d\d:\d\d(?::\d\d)?)(?:\.(\d+))?(Z|[-+][\d:]+)?(?:\[[\w/]+\])?"
)
_DURATION = re.compile(r"P([^T]*)(?:T(?:(-?\d+)H)?(?:(-?\d+)M)?(?:(.+)S)?)?")
_OFFSETS = {"Europe/Stockholm": (1, 2), "Pacific/Honolulu": (10,)}


def difference(scenario, answer):
    return next((name for name, rule in DIFFERENCES.items() if rule(scenario, answer)), None)


def _refused(code, words):
    """The scenario expects rows, and we raise this error."""
    return lambda scenario, answer: (
        not scenario.error and answer.code == code and re.search(words, answer.message)
    )


def _equal_as(scalar):
    return lambda scenario, answer: not scenario.error and is_expected(scenario, answer, scalar)


def _answers(**rows):
    """Each of these scenarios gives these rows, worked out by hand. `List6_6` is `List6 [6]`."""

    def rule(scenario, answer):
        key = "_".join(re.match(r"(\w+) \[(\d+)\]", scenario.name).groups())
        return key in rows and not answer.code and repr(list(answer.rows)) == repr(rows[key])

    return rule


def _as_float(value):
    return float(value) if type(value) is int else value


def _as_instant(value):
    if not (found := isinstance(value, str) and _DATETIME.fullmatch(value)):
        return value
    instant = datetime.fromisoformat(found[1] + (found[3] or "Z")).astimezone(UTC)
    return instant, (found[2] or "").rstrip("0")


def _clock(text):
    """A datetime or a duration as its hours and minutes, in minutes, and all the rest of it."""
    if isinstance(instant := _as_instant(text), tuple):
        return instant[0].timestamp() / 60, instant[1]
    days, hours, minutes, seconds = _DURATION.fullmatch(text).groups("0")
    return 60 * int(hours) + int(minutes), (days, seconds)


def _off_by_the_offset(scenario, answer):
    """The one value is off by just the offset of a zone that the query names."""
    if not re.match(r"Temporal(3|9|10) ", scenario.name) or answer.code:
        return False
    if "inMonths(datetime('2018-07-21T21:40:36.143+0200')" in scenario.query:
        return answer.rows == (["P-1Y-11M"],)  # two hours short of two years
    hours = [int(one) for one in re.findall(r"[-+](\d\d):?00'", scenario.query)]
    hours += [one for zone, known in _OFFSETS.items() if zone in scenario.query for one in known]
    (expected, rest), (got, same) = map(_clock, (scenario.table[1][0][1:-1], answer.rows[0][0]))
    return rest == same and abs(expected - got) / 60 in hours


def _local_mean_time(scenario, answer):
    """Releases of the time zone database disagree about Stockholm in 1818."""
    local = datetime(1818, 7, 21, 21, 40, 32, tzinfo=ZoneInfo("Europe/Stockholm"))
    in_utc = f"{local.astimezone(UTC):%Y-%m-%dT%H:%M:%S}.142Z"
    return scenario.name.startswith("Temporal2 [6]") and answer.rows == ([in_utc],)


def _lost_nanoseconds(scenario, answer):
    if "datetime(toString(d)) = d" not in scenario.query or "nanosecond" not in scenario.query:
        return False
    names, (text, _) = scenario.table
    return is_expected(replace(scenario, table=[names, [text, "false"]]), answer, _as_instant)


def _integer_in_float_list(scenario, answer):
    mixed = re.search(r"\[[^]]*(?<![.\d])\d+, \d+\.\d", scenario.query)
    return mixed and _equal_as(_as_float)(scenario, answer)


def _wide_integer(scenario, answer):
    written = re.fullmatch(r"RETURN (\S+) AS literal", scenario.query)
    return (
        scenario.error == "IntegerOverflow" and written and answer.rows == ([int(written[1], 0)],)
    )


def _null_for_nan(scenario, answer):
    cells = [cell for row in answer.rows for cell in row]
    return "RETURN 0.0 / 0.0 " in scenario.query and set(cells) == {None}


def _unnamed_column(scenario, answer):
    return scenario.name.startswith("WithOrderBy4 [20]") and "needs a name" in answer.message


_accepted = _answers(
    List6_5=[],
    List6_6=[],
    List12_7=[[[0, 0, 0, 0, 0]]],
    Return6_21=[],
    ReturnOrderBy6_5=[],
    With6_9=[],
    WithOrderBy4_13=[[2, 7], [1, 5]],
    WithOrderBy4_14=[[2, 7], [1, 5]],
)

DIFFERENCES = {
    "A datetime is shown in UTC": _equal_as(_as_instant),
    "A datetime keeps no zone": _off_by_the_offset,
    "Old offsets are those of the machine's time zone database": _local_mean_time,
    "Text that is no constant is read to the microsecond": _lost_nanoseconds,
    "Comparing different kinds of value is an error": _refused(
        "invalid_value", "^This compares|^STARTS WITH needs text, not a boolean"
    ),
    "A key that a map lacks is an error": _refused("unknown_property", "^The map has no key"),
    "A second label on a node is an error": _refused("invalid_pattern", "A node has one label"),
    "Some forms that openCypher rejects are accepted": lambda *both: (
        _accepted(*both) or _unnamed_column(*both)
    ),
    "Integers are not limited to 64 bits": _wide_integer,
    "An integer among floats is a float": _integer_in_float_list,
    "NaN is null": _null_for_nan,
    "The query is past a limit": _refused("limit_exceeded", "nest at most 32|^A range has"),
    "Years run from 1 to 9999": _refused("invalid_value", '^"-999999999-01-01" is no date'),
}
