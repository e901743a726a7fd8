"""The ways to an answer. Each has a process of its own, so its memory and caches are too."""

import os
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any, Protocol

from benchmarks.answers import in_turns
from benchmarks.copies import from_snapshot, from_tpch
from benchmarks.graphs import Subject
from benchmarks.processes import Server, new_process
from benchmarks.queries import Language, Parameters, Query, Tables
from benchmarks.uncached import turn_caches_off
from gkg_mcp import Settings
from gkg_mcp.engine.embedded.engine import EmbeddedEngine

LONGEST_SECONDS = 60


class Way(StrEnum):
    JSON = "our JSON"
    CYPHER = "our Cypher"
    SERVER = "our server"
    PLAIN = "plain SQL"
    BEST = "best SQL"
    BY_HAND = "SQL by hand"
    LADYBUG = "LadybugDB"
    DUCKDB = "DuckDB"


@dataclass(frozen=True)
class Call:
    """Only our pipeline tells of its `statements`, and of its seconds outside them."""

    answer: Any = None
    seconds: float = 0
    statements: int = 0
    python_seconds: float = 0
    failure: str | None = None


Ask = Callable[[Query, Parameters], Call]


class Contender(Protocol):
    @property
    def pid(self) -> int: ...

    def ask(self, query: Query, parameters: Parameters) -> Call: ...


@contextmanager
def contenders(subject: Subject, ways: Sequence[Way]) -> Iterator[dict[Way, Contender]]:
    with ExitStack() as running:
        field: dict[Way, Contender] = {}
        for way in ways:
            if way is Way.SERVER:
                server = running.enter_context(Server.of(subject, "benchmarks.uncached"))
                field[way] = _Client(server)
            else:
                field[way] = worker = _Worker(_opener(subject, way))
                running.callback(worker.close)
        yield field


@dataclass(frozen=True)
class _Client:
    server: Server

    @property
    def pid(self) -> int:
        return self.server.pid

    def ask(self, query: Query, parameters: Parameters) -> Call:
        return _timed(self.server.query, query.request(parameters))


class _Worker:
    """A process that is replaced when a call crashes it or takes too long."""

    def __init__(self, opener: Callable[[], Ask]) -> None:
        self._opener = opener
        self._start()

    @property
    def pid(self) -> int:
        return self._opening.result()

    def ask(self, query: Query, parameters: Parameters) -> Call:
        pid = self.pid
        try:
            return self._process.submit(_ask_opened, query, parameters).result(LONGEST_SECONDS)
        except TimeoutError:
            os.kill(pid, signal.SIGKILL)
            failure = f"no answer in {LONGEST_SECONDS} s"
        except BrokenProcessPool:
            failure = "its process crashed"
        self.close()
        self._start()
        self._opening.result()  # or its start would slow the next contender
        return Call(failure=failure)

    def close(self) -> None:
        self._process.shutdown()

    def _start(self) -> None:
        self._process = new_process()
        self._opening = self._process.submit(_open, self._opener)


def _opener(subject: Subject, way: Way) -> Callable[[], Ask]:
    is_tpch = subject.suite_name == "tpch"
    match way:
        case Way.JSON | Way.CYPHER:
            # Some of TPC-H's answers have thousands of rows, and every engine gives them all.
            budget = None if is_tpch else Settings().max_tokens
            return partial(_pipeline, subject, "json" if way is Way.JSON else "cypher", budget)
        case Way.LADYBUG:
            copies = from_tpch if is_tpch else from_snapshot
            return partial(_ladybug, copies.ladybug_copy(subject), copies.LADYBUG_BUFFER)
        case Way.DUCKDB:
            return partial(_duckdb, from_tpch.duckdb_copy(subject))
    return partial(_sql, subject, "best" if way is Way.BEST else "plain")


_opened: list[Ask] = []  # in a worker: its one contender


def _open(opener: Callable[[], Ask]) -> int:
    _opened.append(opener())
    return os.getpid()


def _ask_opened(query: Query, parameters: Parameters) -> Call:
    try:
        return _opened[0](query, parameters)
    except Exception as error:  # Each engine has its own, and not all can be sent to the parent.
        return Call(failure=" ".join(str(error).split()) or repr(error))


def _timed(work: Callable[..., Any], *arguments: Any, **options: Any) -> Call:
    started = perf_counter()
    answer = work(*arguments, **options)
    return Call(answer, perf_counter() - started)


def _pipeline(subject: Subject, language: Language, budget: int | None) -> Ask:
    turn_caches_off()
    graph, spans = subject.open(), _watch_statements()

    def ask(query: Query, parameters: Parameters) -> Call:
        spans.clear()
        request, params = query.written_in(language, parameters)
        call = _timed(graph.query, request, params=params, max_tokens=budget)
        return replace(call, statements=len(spans), python_seconds=call.seconds - _covered(spans))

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


def _ladybug(copy: Path, buffer: int) -> Ask:
    import ladybug

    database = ladybug.Database(copy, buffer_pool_size=buffer, read_only=True)
    connection = ladybug.Connection(database)

    def rows(query: Query, parameters: Parameters) -> Any:
        found = connection.execute(query.ladybug, dict(parameters)).get_all()
        return in_turns(found) if "neighbors" in query.json else found

    return partial(_timed, rows)


def _duckdb(copy: Path) -> Ask:
    import duckdb

    connection = duckdb.connect(copy, read_only=True)
    connection.execute("SET enable_progress_bar = false")
    return lambda query, _: _timed(lambda: connection.execute(query.duckdb).fetchall())
