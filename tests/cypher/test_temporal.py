"""Cypher's calendar against Python's, on seeded times from the whole of the years 1 to 9999."""

import random
from calendar import monthrange
from datetime import UTC, date, datetime, timedelta

import pytest

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.languages.cypher.planner import plan_cypher
from gkg_mcp.pipeline.stages import Output
from gkg_mcp.plan.relational.calendar import first_day, month_and_day

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
FIRST, LAST = datetime.min.replace(tzinfo=UTC), datetime.max.replace(tzinfo=UTC)
MICROSECOND = timedelta(microseconds=1)
START = datetime(1999, 12, 15, 12, tzinfo=UTC)


def text(time):
    return (
        time.replace(tzinfo=None).isoformat(timespec="microseconds").rstrip("0").rstrip(".") + "Z"
    )


def months_later(time, months):
    year, month = divmod(time.year * 12 + time.month - 1 + months, 12)
    if not 1 <= year <= 9999:
        return None
    day = min(time.day, monthrange(year, month + 1)[1])
    return text(time.replace(year=year, month=month + 1, day=day))


EXPECTED = {
    "t": text,
    "[t.year, t.month, t.day, t.hour, t.minute, t.second]": lambda t: list(t.timetuple()[:6]),
    "[t.weekYear, t.week, t.dayOfWeek]": lambda t: list(t.isocalendar()),
    "[t.quarter, t.ordinalDay]": lambda t: [(t.month + 2) // 3, t.timetuple().tm_yday],
    "t.epochMillis": lambda t: (t - EPOCH) // timedelta(milliseconds=1),
    "date.truncate('week', t)": lambda t: str(t.date() - timedelta(t.weekday())),
    "datetime.truncate('year', t)": lambda t: text(datetime(t.year, 1, 1, tzinfo=UTC)),
    "date({year: t.year, ordinalDay: t.ordinalDay})": lambda t: str(t.date()),
    "t + duration({months: 13})": lambda t: months_later(t, 13),
    "t - duration({months: 1})": lambda t: months_later(t, -1),
    f"(t - datetime('{text(START)}')).days": lambda t: int((t - START) / timedelta(1)),
    f"duration.inSeconds(datetime('{text(START)}'), t).microseconds": lambda t: (
        (t - START) // MICROSECOND
    ),
    f"datetime('{text(START)}') + duration.between(datetime('{text(START)}'), t)": text,
}


def sample():
    dice = random.Random(15)
    turns = [datetime(year, 1, 1, tzinfo=UTC) for year in (1900, 1970, 2000, 2021, 2300)]
    near = [turn + timedelta(days) - MICROSECOND for turn in turns for days in (0, 3, 31, 60, 90)]
    span = (LAST - FIRST) // MICROSECOND
    return [FIRST, LAST, *near, *(FIRST + dice.randrange(span) * MICROSECOND for _ in range(60))]


def rows(pipeline, query, **params):
    output = Output(max_tokens=100_000)
    answer = pipeline.answer(query, output, Deadline(60), params=params)
    return [list(row.values()) for row in answer.response.rows]


@pytest.mark.parametrize("expression", EXPECTED)
def test_times_from_rows_agree_with_python(company, expression):
    times = sample()
    time = "datetime('1970-01-01') + duration({microseconds: n})"
    query = f"UNWIND $counts AS n WITH {time} AS t RETURN {expression}"
    found = rows(company, query, counts=[(time - EPOCH) // MICROSECOND for time in times])
    assert found == [[EXPECTED[expression](time)] for time in times]


def test_text_from_rows_is_read_as_the_time_that_python_wrote(company):
    texts = [text(time) for time in sample()]
    found = rows(company, "UNWIND $texts AS s RETURN datetime(s)", texts=texts)
    assert found == [[one] for one in texts]


def test_the_formulas_for_constants_agree_with_python():
    for ordinal in range(1, date.max.toordinal(), 367):
        day, number = date.fromordinal(ordinal), ordinal - EPOCH.toordinal()
        month = day.year * 12 + day.month - 1
        assert month_and_day(number) == (month, day.day - 1)
        assert first_day(month) == number - day.day + 1


def test_constant_arithmetic_leaves_one_constant_for_an_index(company):
    query = "MATCH (p:Person) WHERE p.born < date('1995-01-01') + duration({months: 3}) RETURN 1"
    plan = repr(plan_cypher(query, {}, company.ontology(), START))
    assert f"value={(date(1995, 4, 1) - EPOCH.date()).days})" in plan
    assert "duration" not in plan
