"""The server as a host meets it: how soon it answers, and how much memory it keeps."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import median
from time import perf_counter, sleep
from typing import Any

from benchmarks.graphs import Subject
from benchmarks.processes import Server, resident_mb
from benchmarks.queries import Tables

_EMPTY = ["-c", "from mcp.server import MCPServer; MCPServer('empty').run()"]
_LOOKUPS = ("by_key", "by_name")
_SAMPLES = 10
_REST_SECONDS = 1


@dataclass(frozen=True)
class Startup:
    """Median seconds from the start of the process."""

    rounds: int
    empty_handshake: float
    handshake: float
    first_answer: float


@dataclass(frozen=True)
class Memory:
    """Resident megabytes: idle after the first call and the last, and by the number of calls."""

    idle_before: float
    idle_after: float
    after_calls: Mapping[int, float]


def startup(subject: Subject, rounds: int) -> Startup:
    print(f"{subject.graph}: starting {rounds} servers", file=sys.stderr)
    times = []
    for query in _lookups(subject, rounds):
        started = perf_counter()
        with Server(_EMPTY, subject.environment):
            empty = perf_counter() - started
        started = perf_counter()
        with Server.of(subject) as server:
            handshake = perf_counter() - started
            server.query(query)
            times.append((empty, handshake, perf_counter() - started))
    return Startup(rounds, *map(median, zip(*times, strict=True)))


def memory(subject: Subject, calls: int) -> Memory:
    queries, samples = _lookups(subject, calls), {}
    with Server.of(subject) as server:
        server.query(queries[0])
        before = _idle_mb(server)
        for count, query in enumerate(queries, 1):
            server.query(query)
            if count % (calls // _SAMPLES) == 0:
                samples[count] = resident_mb(server.pid)
                print(f"{subject.graph}: {count:,} of {calls:,} calls", file=sys.stderr)
        return Memory(before, _idle_mb(server), samples)


def _idle_mb(server: Server) -> float:
    sleep(_REST_SECONDS)
    return resident_mb(server.pid)


def _lookups(subject: Subject, count: int) -> list[dict[str, Any]]:
    """Cheap queries, of each kind in turn."""
    with subject.open() as graph:
        tables = Tables(graph, subject.suite)
        queries = [subject.suite.queries[name] for name in _LOOKUPS]
        kinds = [map(query.request, tables.draw(query, count)) for query in queries]
    return [request for turn in zip(*kinds, strict=True) for request in turn][:count]
