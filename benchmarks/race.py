"""Every contender on every question of one graph: first whether they agree, then how long."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import ceil
from pathlib import Path
from random import Random
from statistics import median

from benchmarks.answers import difference, rows_of, table_difference
from benchmarks.contenders import Call, Contender, Way, contenders
from benchmarks.graphs import Subject
from benchmarks.processes import peak_mb
from benchmarks.queries import Parameters, Query, Tables

# A question with no parameters is checked once.
CHECKS = 3
# A slow contender sits out once it has used its time for a question, and had a few rounds.
FEWEST_ROUNDS, SECONDS_A_ROUND = 5, 0.03


@dataclass(frozen=True)
class Result:
    """A contender has either `calls`, or a reason among the `failures`."""

    query: Query
    rows: float
    calls: Mapping[Way, Sequence[Call]]
    failures: Mapping[Way, str]

    def median_ms(self, way: Way) -> float:
        return 1000 * median(call.seconds for call in self.calls[way])

    def p95_ms(self, way: Way) -> float:
        seconds = sorted(call.seconds for call in self.calls[way])
        return 1000 * seconds[ceil(0.95 * len(seconds)) - 1]

    def ratio(self, ours: Way, theirs: Way) -> float | None:
        """Our time over theirs. Where plain SQL is the faster, it is the best too."""
        if theirs in self.failures:
            return None
        rivals = (Way.BEST, Way.PLAIN) if theirs is Way.BEST else (theirs,)
        return self.median_ms(ours) / min(map(self.median_ms, rivals))

    def python_ms(self, way: Way) -> float:
        return 1000 * median(call.python_seconds for call in self.calls[way])

    def statements(self, way: Way) -> float:
        return median(call.statements for call in self.calls[way])


@dataclass(frozen=True)
class Race:
    ways: Sequence[Way]
    results: Mapping[str, Result]
    peaks_mb: Mapping[Way, float | None]


def race(subject: Subject, queries: Sequence[Query], ways: Sequence[Way], rounds: int) -> Race:
    """The first of the `ways` is our pipeline, and the others' answers are compared with its."""
    with subject.open() as graph:
        tables = Tables(graph, subject.suite)
        draws = {query.name: tables.draw(query, CHECKS + rounds) for query in queries}
    name, failures, results = Path(subject.graph).stem, {}, {}
    with contenders(subject, ways) as field:
        for query in queries:
            print(f"{name}: checking {query.name}", file=sys.stderr)
            checks = draws[query.name][: CHECKS if query.parameters else 1]
            failures[query.name] = _check(field, query, checks)
        for query in queries:
            print(f"{name}: timing {query.name}", file=sys.stderr)
            timed = draws[query.name][CHECKS:]
            results[query.name] = _time(field, query, timed, failures[query.name])
        return Race(ways, results, {way: peak_mb(one.pid) for way, one in field.items()})


def _check(
    field: Mapping[Way, Contender], query: Query, draws: Sequence[Parameters]
) -> dict[Way, str]:
    rows, failures = 0, {}
    for parameters in draws:
        ways = [way for way in field if way not in failures]
        calls = _ask(field, ways, query, parameters, failures)
        rows += _compare(query, parameters, calls)
    if not rows:
        sys.exit(f"{query.name} finds no rows, so agreeing on it shows nothing.")
    return failures


def _ask(
    field: Mapping[Way, Contender],
    ways: Sequence[Way],
    query: Query,
    parameters: Parameters,
    failures: dict[Way, str],
) -> dict[Way, Call]:
    """The calls that gave an answer. Only LadybugDB may give none, and `failures` is told why."""
    calls = {}
    for way in ways:
        call = field[way].ask(query, parameters)
        if not call.failure:
            calls[way] = call
        elif way is Way.LADYBUG:
            failures[way] = call.failure
        else:
            sys.exit(f"{way} fails on {query.name} with {parameters}: {call.failure}")
    return calls


def _compare(query: Query, parameters: Parameters, calls: Mapping[Way, Call]) -> int:
    """How many rows they all agree on."""
    answers = {way: call.answer for way, call in calls.items()}
    ours = answers.pop(Way.JSON if query.json else Way.CYPHER)
    for way, answer in answers.items():
        if way is Way.SERVER:
            fault = answer != ours.text and f"it says {answer!r}, not {ours.text!r}"
        elif query.json:
            rows = rows_of(answer.response) if way is Way.CYPHER else answer
            fault = difference(query.request(parameters), ours.response, rows)
        else:
            fault = table_difference(ours.response, answer)
        if fault:
            sys.exit(f"{way} disagrees on {query.name} with {parameters}: {fault}")
    return ours.row_count


def _time(
    field: Mapping[Way, Contender],
    query: Query,
    draws: Sequence[Parameters],
    failures: dict[Way, str],
) -> Result:
    timed: dict[Way, list[Call]] = {way: [] for way in field if way not in failures}
    order, rows, first = Random(query.name), [], next(iter(field))
    for parameters in draws:
        ways = [way for way, calls in timed.items() if not _has_had_enough(calls, len(draws))]
        calls = _ask(field, order.sample(ways, len(ways)), query, parameters, failures)
        if first in calls:
            rows.append(_compare(query, parameters, calls))
        for way, call in calls.items():
            timed[way].append(replace(call, answer=None))
        timed = {way: calls for way, calls in timed.items() if way not in failures}
    return Result(query, median(rows), timed, failures)


def _has_had_enough(calls: Sequence[Call], rounds: int) -> bool:
    spent = sum(call.seconds for call in calls)
    return len(calls) >= FEWEST_ROUNDS and spent > rounds * SECONDS_A_ROUND
