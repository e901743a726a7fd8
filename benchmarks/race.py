"""Every contender on every question of one graph: first whether they agree, then how long."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import ceil
from random import Random
from statistics import median

from benchmarks.answers import difference
from benchmarks.contenders import Call, Contender, Way, contenders
from benchmarks.graphs import Subject, ladybug_copy
from benchmarks.processes import peak_mb
from benchmarks.queries import Parameters, Query, Tables

CHECKS = 3
# A slow contender sits out once it has used its time for a question, and had a few rounds.
FEWEST_ROUNDS, SECONDS_A_ROUND = 5, 0.03


@dataclass(frozen=True)
class Result:
    query: Query
    rows: float
    calls: Mapping[Way, Sequence[Call]]

    def median_ms(self, way: Way) -> float:
        return 1000 * median(call.seconds for call in self.calls[way])

    def p95_ms(self, way: Way) -> float:
        seconds = sorted(call.seconds for call in self.calls[way])
        return 1000 * seconds[ceil(0.95 * len(seconds)) - 1]

    def ratio(self, way: Way) -> float:
        """Our pipeline's time over theirs. Where plain SQL is the faster, it is the best too."""
        rivals = (Way.BEST, Way.PLAIN) if way is Way.BEST else (way,)
        return self.median_ms(Way.PIPELINE) / min(map(self.median_ms, rivals))

    @property
    def python_ms(self) -> float:
        return 1000 * median(call.python_seconds for call in self.calls[Way.PIPELINE])

    @property
    def statements(self) -> float:
        return median(call.statements for call in self.calls[Way.PIPELINE])


@dataclass(frozen=True)
class Race:
    results: Mapping[str, Result]
    peaks_mb: Mapping[Way, float | None]


def race(subject: Subject, queries: Sequence[Query], rounds: int) -> Race:
    with subject.open() as graph:
        tables = Tables(graph, subject.suite)
        copy = ladybug_copy(subject, tables)
        draws = {query.name: tables.draw(query, CHECKS + rounds) for query in queries}
    with contenders(subject, copy) as field:
        for query in queries:
            print(f"{subject.graph}: checking {query.name}", file=sys.stderr)
            _check(field, query, draws[query.name][:CHECKS])
        results = {}
        for query in queries:
            print(f"{subject.graph}: timing {query.name}", file=sys.stderr)
            results[query.name] = _time(field, query, draws[query.name][CHECKS:])
        return Race(results, {way: peak_mb(one.pid) for way, one in field.items()})


def _check(field: Mapping[Way, Contender], query: Query, draws: Sequence[Parameters]) -> None:
    rows = 0
    for parameters in draws:
        calls = {way: one.ask(query, parameters) for way, one in field.items()}
        _compare(query, parameters, calls)
        rows += calls[Way.PIPELINE].answer.row_count
    if not rows:
        sys.exit(f"{query.name} finds no rows, so agreeing on it shows nothing.")


def _compare(query: Query, parameters: Parameters, calls: Mapping[Way, Call]) -> None:
    ours = calls[Way.PIPELINE].answer
    for way, call in calls.items():
        if way is Way.SERVER:
            fault = call.answer != ours.text and f"it says {call.answer!r}, not {ours.text!r}"
        else:
            request = query.request(parameters)
            fault = way is not Way.PIPELINE and difference(request, ours.response, call.answer)
        if fault:
            sys.exit(f"{way} disagrees on {query.name} with {parameters}: {fault}")


def _time(field: Mapping[Way, Contender], query: Query, draws: Sequence[Parameters]) -> Result:
    timed: dict[Way, list[Call]] = {way: [] for way in field}
    order, rows = Random(query.name), []
    for parameters in draws:
        ways = [way for way, calls in timed.items() if not _has_had_enough(calls, len(draws))]
        calls = {way: field[way].ask(query, parameters) for way in order.sample(ways, len(ways))}
        if Way.PIPELINE in calls:
            _compare(query, parameters, calls)
            rows.append(calls[Way.PIPELINE].answer.row_count)
        for way, call in calls.items():
            timed[way].append(replace(call, answer=None))
    return Result(query, median(rows), timed)


def _has_had_enough(calls: Sequence[Call], rounds: int) -> bool:
    spent = sum(call.seconds for call in calls)
    return len(calls) >= FEWEST_ROUNDS and spent > rounds * SECONDS_A_ROUND
