"""A run's figures as Markdown, and their place in docs/benchmarks.md."""

import os
import platform
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean

import psutil

from benchmarks.answers import TOLERANCE
from benchmarks.contenders import Way
from benchmarks.plot import plot
from benchmarks.race import Race, Result
from benchmarks.scope import CALLERS, ScopeCost
from benchmarks.serving import Memory, Startup

TITLES = {
    "large": "The demo at scale 90",
    "small": "The demo at scale 9",
    "air-routes": "air-routes",
}
_OURS = (Way.JSON, Way.CYPHER)
_PACKAGES = ("chdb-core", "clickhouse-connect", "duckdb", "ladybug", "mcp")
_PLOT = "benchmarks.svg"
_MARKED = re.compile(r"(?<=<!-- figures -->\n).*?(?=<!-- end -->)", re.DOTALL)
_RATIOS = "A ratio is our time over the rival's. **Losses are in bold.**"

# A heading, a cell for each query, and a cell under them.
Column = tuple[str, Sequence[str], str]


@dataclass
class Figures:
    """What the sections measured. `tpch` is by scale and `scattered` by edges, smallest first."""

    races: dict[str, Race] = field(default_factory=dict)
    tpch: dict[float, Race] = field(default_factory=dict)
    scattered: dict[int, Race] = field(default_factory=dict)
    scope: ScopeCost | None = None
    startup: Startup | None = None
    memory: Memory | None = None


@dataclass(frozen=True)
class Run:
    """`loads` are the machine's load averages before and after."""

    command: str
    seconds: float
    loads: tuple[float, float]
    figures: Figures


def markdown(run: Run, image: str | None = None) -> str:
    blocks, figures = [_conditions(run)], run.figures
    if image:
        blocks.append(f"![The median time of each contender on each query at scale 90]({image})")
    shown = dict(figures.races)
    # Beside the large graph, the small one gives one column of its table.
    small = shown.pop("small", None) if "large" in shown else None
    for section, title in TITLES.items():
        if race := shown.get(section):
            blocks += [f"## {title}", *_race(race, small if section == "large" else None)]
    if figures.tpch:
        blocks += _tpch(figures.tpch)
    if figures.scattered:
        blocks += _scattered(figures.scattered)
    if figures.scope:
        blocks += _scope(figures.scope)
    if rows := list(_startup_and_memory(figures)):
        blocks += ["## Start-up and memory", _table(("Measure", "Result"), rows)]
    return "\n\n".join(blocks) + "\n"


def publish(run: Run, page: Path) -> None:
    page.with_name(_PLOT).write_text(plot(run.figures.races["large"]), encoding="utf-8")
    text = _MARKED.sub(lambda _: markdown(run, _PLOT), page.read_text(encoding="utf-8"))
    page.write_text(text, encoding="utf-8")


def _startup_and_memory(figures: Figures) -> Iterator[tuple[str, str]]:
    if startup := figures.startup:
        empty = f"where an empty server takes {startup.empty_handshake:.2f} s"
        yield "Time to the MCP handshake", f"{startup.handshake:.2f} s, {empty}"
        yield "Time to the first answer", f"{startup.first_answer:.2f} s"
    if memory := figures.memory:
        before, after = memory.idle_before, memory.idle_after
        yield "Memory when idle", f"{before:.0f} MB after the first call, {after:.0f} MB at the end"
        (first, start), *_, (last, end) = memory.after_calls.items()
        growth = f"{start:.0f} MB at call {first:,}, {end:.0f} MB at the last"
        yield f"Memory over {last:,} calls", growth


def _conditions(run: Run) -> str:
    packages = ", ".join(f"{name} {version(name)}" for name in _PACKAGES)
    return (
        f"Measured on {datetime.now(UTC):%Y-%m-%d} by `{run.command}`, in {run.seconds:.0f} s. "
        f"The machine: {_cores()} cores of {_processor()}, "
        f"{psutil.virtual_memory().total / 1024**3:.0f} GiB, {platform.system()}. "
        f"Its load average was {run.loads[0]:.1f} before the run and {run.loads[1]:.1f} at its "
        f"end. Python {platform.python_version()}, {packages}."
    )


def _cores() -> int | None:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    named = info.exists() and re.search(r"model name\s*: (.*)", info.read_text())
    return named[1] if named else platform.machine()


def _race(race: Race, small: Race | None) -> Iterator[str]:
    yield f"Milliseconds: the median of {_calls(race)} calls, and the 95th percentile in brackets."
    peaks = {way: f"{mb:,.0f} MB" if mb else "unknown" for way, mb in race.peaks_mb.items()}
    times = [_column(race, way, partial(_time_and_p95, way), peaks[way]) for way in race.ways]
    yield _columns([_questions(race, "peak memory"), _rows(race), *times])
    yield from _failures(race)

    yield f"{_RATIOS} A pair of figures is for JSON and then Cypher."
    rivals = [way for way in (Way.PLAIN, Way.BEST, Way.LADYBUG) if way in race.ways]
    columns = [
        _column(race, "Query", lambda one: f"`{one.query.name}`", "geometric mean"),
        _ratios(race, f"JSON / {Way.PLAIN}", Way.JSON, Way.PLAIN),
        *(_ratios(race, f"Cypher / {way}", Way.CYPHER, way) for way in rivals),
        _column(race, "Our statements", lambda one: _pair(one.statements, "g")),
        _column(race, "Our Python, ms", lambda one: _pair(one.python_ms, ".1f")),
    ]
    if small:
        growths = [_pair(partial(_growth, small, one), ".2f") for one in race.results.values()]
        columns.append(("Time over scale 9's", growths, ""))
    yield _columns(columns)


def _tpch(races: Mapping[float, Race]) -> Iterator[str]:
    *smaller, (scale, race) = races.items()
    yield f"## TPC-H at scale {scale:g}"
    yield (
        f"Milliseconds: the median of {_calls(race)} calls. {_RATIOS} Answers are equal, but a "
        f"float may be off by {TOLERANCE:g} of its size, and a quotient of decimals in its last "
        "place. A rival's means leave out the queries that it did not finish."
    )
    columns = [
        _questions(race, "geometric mean"),
        _rows(race),
        *(_medians(race, way) for way in race.ways),
        *(_ratios(race, f"Ours / {way}", Way.CYPHER, way) for way in race.ways[1:]),
        _column(race, "Our statements", lambda one: f"{one.statements(Way.CYPHER):g}"),
    ]
    for small_scale, small in smaller:
        growths = [_growth(small, one, Way.CYPHER) for one in race.results.values()]
        cells = [f"{one:.1f}" for one in growths]
        columns.append((f"Time over scale {small_scale:g}'s", cells, f"{_mean(growths):.1f}"))
    yield _columns(columns)
    yield from _failures(race)


def _scattered(races: Mapping[int, Race]) -> Iterator[str]:
    small, large = races.values()
    [result] = large.results.values()
    yield "## Two hops over scattered keys"
    yield f"Milliseconds: the median of {_calls(small, large)} calls."
    rows = [
        (f"{edges:,}", *(f"{one.median_ms(way):,.1f}" for way in race.ways))
        for edges, race in races.items()
        for one in race.results.values()
    ]
    growths = ("large over small", *(f"{_growth(small, result, way):.2f}" for way in large.ways))
    yield _table(("Edges", *large.ways), [*rows, growths])


def _scope(cost: ScopeCost) -> Iterator[str]:
    yield "## Time that a scope adds"
    yield (
        f"Medians of {cost.rounds} calls on {cost.requests:,} merge requests, by the caller's "
        "paths. A pair of figures is for JSON and then Cypher."
    )
    rows = []
    for name, languages in cost.medians.items():
        opens = [f"{open_:.1f}" for open_, *_ in languages.values()]
        added = [[f"{ms / open_ - 1:+.0%}" for ms in rest] for open_, *rest in languages.values()]
        rows.append((f"`{name}`", *map(", ".join, [opens, *zip(*added, strict=True)])))
    yield _table(("Query", "No security, ms", *CALLERS), rows)


def _calls(*races: Race) -> str:
    results = [one for race in races for one in race.results.values()]
    counts = [len(calls) for one in results for calls in one.calls.values()]
    return " to ".join(map(str, sorted({min(counts), max(counts)})))


def _failures(race: Race) -> Iterator[str]:
    for name, result in race.results.items():
        for way, reason in result.failures.items():
            yield f"{way} did not finish `{name}`: {reason.rstrip('.')}."


def _questions(race: Race, last: str) -> Column:
    return _column(race, "Query", lambda one: f"`{one.query.name}`: {one.query.question}", last)


def _rows(race: Race) -> Column:
    return _column(race, "Rows", lambda one: f"{one.rows:,.0f}")


def _medians(race: Race, way: Way) -> Column:
    times = [one.median_ms(way) if way in one.calls else None for one in race.results.values()]
    *cells, last = (f"{ms:,.0f}" if ms else "none" for ms in [*times, _mean(times)])
    return way, cells, last


def _ratios(race: Race, heading: str, ours: Way, theirs: Way) -> Column:
    ratios = [one.ratio(ours, theirs) for one in race.results.values()]
    return heading, [*map(_ratio, ratios)], _ratio(_mean(ratios))


def _mean(values: Sequence[float | None]) -> float | None:
    return geometric_mean(known) if (known := [one for one in values if one]) else None


def _growth(small: Race, large: Result, way: Way) -> float:
    return large.median_ms(way) / small.results[large.query.name].median_ms(way)


def _pair(figure: Callable[[Way], float], style: str) -> str:
    return ", ".join(format(figure(way), style) for way in _OURS)


def _time_and_p95(way: Way, result: Result) -> str:
    if way in result.failures:
        return "none"
    return f"{result.median_ms(way):,.1f} ({result.p95_ms(way):,.1f})"


def _ratio(ratio: float | None) -> str:
    if ratio is None:
        return ""
    text = f"{ratio:.2f}" if ratio >= 0.1 else f"{ratio:.2g}"
    return f"**{text}**" if ratio > 1 else text


def _column(race: Race, heading: str, cell: Callable[[Result], str], last: str = "") -> Column:
    return heading, [*map(cell, race.results.values())], last


def _columns(columns: Sequence[Column]) -> str:
    head, *rows = zip(*([heading, *cells, last] for heading, cells, last in columns), strict=True)
    return _table(head, rows)


def _table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (head, *rows)]
    return "\n".join([lines[0], "|---" * len(head) + "|", *lines[1:]])
