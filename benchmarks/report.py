"""A run's figures as Markdown, and their place in docs/benchmarks.md."""

import os
import platform
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean

import psutil

from benchmarks.contenders import Way
from benchmarks.plot import plot
from benchmarks.race import Race, Result
from benchmarks.serving import Memory, Startup

TITLES = {
    "large": "The demo at scale 90",
    "small": "The demo at scale 9",
    "air-routes": "air-routes",
}
_RIVALS = (Way.PLAIN, Way.BEST, Way.LADYBUG)
_PACKAGES = ("chdb-core", "clickhouse-connect", "ladybug", "mcp")
_PLOT = "benchmarks.svg"
_MARKED = re.compile(r"(?<=<!-- figures -->\n).*?(?=<!-- end -->)", re.DOTALL)


@dataclass(frozen=True)
class Run:
    """`loads` are the machine's load averages before and after."""

    command: str
    seconds: float
    loads: tuple[float, float]
    races: Mapping[str, Race]
    startup: Startup | None
    memory: Memory | None


def markdown(run: Run, image: str | None = None) -> str:
    blocks = [_conditions(run)]
    if image:
        blocks.append(f"![The median time of each contender on each query at scale 90]({image})")
    shown = dict(run.races)
    if "large" in shown:
        shown.pop("small", None)  # It gives one column of the large graph's table instead.
    for section, title in TITLES.items():
        if race := shown.get(section):
            blocks += [f"## {title}", *_race(race, run.races.get("small"), section == "large")]
    if rows := list(_startup_and_memory(run)):
        blocks += ["## Start-up and memory", _table(("Measure", "Result"), rows)]
    return "\n\n".join(blocks) + "\n"


def publish(run: Run, page: Path) -> None:
    page.with_name(_PLOT).write_text(plot(run.races["large"]), encoding="utf-8")
    text = _MARKED.sub(lambda _: markdown(run, _PLOT), page.read_text(encoding="utf-8"))
    page.write_text(text, encoding="utf-8")


def _startup_and_memory(run: Run) -> Iterator[tuple[str, str]]:
    if startup := run.startup:
        empty = f"where an empty server takes {startup.empty_handshake:.2f} s"
        yield "Time to the MCP handshake", f"{startup.handshake:.2f} s, {empty}"
        yield "Time to the first answer", f"{startup.first_answer:.2f} s"
    if memory := run.memory:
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


def _race(race: Race, small: Race | None, is_large: bool) -> Iterator[str]:
    results = race.results
    counts = [len(calls) for one in results.values() for calls in one.calls.values()]
    spread = " to ".join(map(str, sorted({min(counts), max(counts)})))
    yield f"Milliseconds: the median of {spread} calls, and the 95th percentile in brackets."
    times = [
        (f"`{name}`: {one.query.question}", f"{one.rows:.0f}", *(_time(one, way) for way in Way))
        for name, one in results.items()
    ]
    peaks = [f"{peak:,.0f} MB" if peak else "unknown" for peak in race.peaks_mb.values()]
    yield _table(("Query", "Rows", *Way), [*times, ("peak memory", "", *peaks)])

    yield "Our pipeline against each rival. **Losses are in bold.**"
    grown = _growth(small, race) if small and is_large else {}
    head = ["Query", "Kind", *_RIVALS, "Our statements", "Our Python, ms"]
    head += ["Time over scale 9's"] if grown else []
    ratios = [
        (
            f"`{name}`",
            one.query.kind,
            *(_ratio(one.ratio(way)) for way in _RIVALS),
            f"{one.statements:g}",
            f"{one.python_ms:.1f}",
            *([f"{grown[name]:.2f}"] if grown else []),
        )
        for name, one in results.items()
    ]
    means = ["geometric mean", "", *(_ratio(_mean_ratio(race, way)) for way in _RIVALS)]
    yield _table(head, [*ratios, means + [""] * (len(head) - len(means))])


def _growth(small: Race, large: Race) -> dict[str, float]:
    return {
        name: one.median_ms(Way.PIPELINE) / small.results[name].median_ms(Way.PIPELINE)
        for name, one in large.results.items()
    }


def _mean_ratio(race: Race, way: Way) -> float:
    return geometric_mean(result.ratio(way) for result in race.results.values())


def _time(result: Result, way: Way) -> str:
    return f"{result.median_ms(way):,.1f} ({result.p95_ms(way):,.1f})"


def _ratio(ratio: float) -> str:
    """Our time over theirs, in words."""
    return f"**{ratio:.2f} times slower**" if ratio > 1 else f"{1 / ratio:.2f} times faster"


def _table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (head, *rows)]
    return "\n".join([lines[0], "|---" * len(head) + "|", *lines[1:]])
