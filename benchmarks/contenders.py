"""The five ways to an answer. Each has a process of its own, so its memory and caches are too."""

import multiprocessing
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

from benchmarks.answers import in_turns
from benchmarks.graphs import LADYBUG_BUFFER, Subject
from benchmarks.processes import Server
from benchmarks.queries import Parameters, Query, Tables
from benchmarks.uncached import turn_caches_off
from gkg_mcp import Settings
from gkg_mcp.engine.embedded.engine import EmbeddedEngine


class Way(StrEnum):
    PIPELINE = "our pipeline"
    SERVER = "our server"
    PLAIN = "plain SQL"
    BEST = "best SQL"
    LADYBUG = "LadybugDB"


@dataclass(frozen=True)
class Call:
    """Only our pipeline tells of its `statements`, and of its seconds outside them."""

    answer: Any
    seconds: float
    statements: int = 0
    python_seconds: float = 0


Ask = Callable[[Query, Parameters], Call]


@dataclass(frozen=True)
class Contender:
    pid: int
    ask: Ask


@contextmanager
def contenders(subject: Subject, copy: Path) -> Iterator[dict[Way, Contender]]:
    openers = {
        Way.PIPELINE: partial(_pipeline, subject),
        Way.PLAIN: partial(_sql, subject, "plain"),
        Way.BEST: partial(_sql, subject, "best"),
        Way.LADYBUG: partial(_cypher, copy),
    }
    with ExitStack() as running:
        spawn = multiprocessing.get_context("spawn")
        workers = {way: running.enter_context(ProcessPoolExecutor(1, spawn)) for way in openers}
        pids = {way: workers[way].submit(_open, opener) for way, opener in openers.items()}
        server = running.enter_context(Server.of(subject, "benchmarks.uncached"))
        found = {
            way: Contender(pids[way].result(), partial(_ask_worker, worker))
            for way, worker in workers.items()
        }
        found[Way.SERVER] = Contender(
            server.pid, lambda query, parameters: _timed(server.query, query.request(parameters))
        )
        yield {way: found[way] for way in Way}


_opened: list[Ask] = []  # in a worker: its one contender


def _open(opener: Callable[[], Ask]) -> int:
    _opened.append(opener())
    return os.getpid()


def _ask_opened(query: Query, parameters: Parameters) -> Call:
    return _opened[0](query, parameters)


def _ask_worker(worker: ProcessPoolExecutor, query: Query, parameters: Parameters) -> Call:
    return worker.submit(_ask_opened, query, parameters).result()


def _timed(work: Callable[..., Any], *arguments: Any, **options: Any) -> Call:
    started = perf_counter()
    answer = work(*arguments, **options)
    return Call(answer, perf_counter() - started)


def _pipeline(subject: Subject) -> Ask:
    turn_caches_off()
    graph, budget, spans = subject.open(), Settings().max_tokens, _watch_statements()

    def ask(query: Query, parameters: Parameters) -> Call:
        spans.clear()
        call = _timed(graph.query, query.request(parameters), max_tokens=budget)
        return Call(call.answer, call.seconds, len(spans), call.seconds - _covered(spans))

    return ask


def _watch_statements() -> list[tuple[float, float]]:
    """A list that gains the start and end of each statement that this process runs."""
    spans, select = [], EmbeddedEngine.select

    def watched(*arguments: Any, **options: Any) -> Any:
        started = perf_counter()
        try:
            return select(*arguments, **options)
        finally:
            spans.append((started, perf_counter()))

    EmbeddedEngine.select = watched
    return spans


def _covered(spans: list[tuple[float, float]]) -> float:
    """Statements may overlap."""
    total = reached = 0.0
    for start, end in sorted(spans):
        total += max(0, end - max(start, reached))
        reached = max(reached, end)
    return total


def _sql(subject: Subject, form: str) -> Ask:
    turn_caches_off()
    tables = Tables(subject.open(), subject.suite)
    return lambda query, parameters: _timed(tables.run, getattr(query, form), parameters)


def _cypher(copy: Path) -> Ask:
    import ladybug

    database = ladybug.Database(copy, buffer_pool_size=LADYBUG_BUFFER, read_only=True)
    connection = ladybug.Connection(database)

    def rows(query: Query, parameters: Parameters) -> Any:
        found = connection.execute(query.cypher, dict(parameters)).get_all()
        return in_turns(found) if "neighbors" in query.ours else found

    return partial(_timed, rows)
