"""What we aim for, and whether a run met it. A target for a kind of query binds every one."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from statistics import geometric_mean

from benchmarks.contenders import Way
from benchmarks.race import Race
from benchmarks.serving import Memory, Startup

_FULL_PAGE = 25  # rows: a question whose answers are about 30 rows long


@dataclass(frozen=True)
class Verdict:
    target: str
    measured: str
    met: bool


def in_words(ratio: float) -> str:
    """Our time over theirs."""
    return f"{ratio:.2f} times slower" if ratio > 1 else f"{1 / ratio:.2f} times faster"


def mean_ratio(race: Race, way: Way) -> float:
    return geometric_mean(result.ratio(way) for result in race.results.values())


def against_rivals(race: Race) -> Iterator[Verdict]:
    results = race.results
    plain, best = mean_ratio(race, Way.PLAIN), mean_ratio(race, Way.BEST)
    yield Verdict("plain SQL: at least 3 times faster, on average", in_words(plain), plain <= 1 / 3)
    slower = [
        f"`{name}` {in_words(one.ratio(Way.PLAIN))}"
        for name, one in results.items()
        if one.ratio(Way.PLAIN) > 1.2 and one.median_ms(Way.PIPELINE) - one.median_ms(Way.PLAIN) > 3
    ]
    target = "plain SQL: no query both 1.2 times and 3 ms slower"
    yield Verdict(target, ", ".join(slower) or "none is", not slower)
    yield Verdict("best SQL: within 1.5 times, on average", in_words(best), best <= 1.5)
    for kind, target, most in (
        ("whole", "LadybugDB: whole-graph aggregations at least 3 times faster", 1 / 3),
        ("selective", "LadybugDB: selective queries within 8 times", 8),
    ):
        ratios = {n: one.ratio(Way.LADYBUG) for n, one in results.items() if one.query.kind == kind}
        yield from _each_within(target, ratios, most, in_words)
    python = {name: one.python_ms for name, one in results.items() if one.rows >= _FULL_PAGE}
    yield from _each_within("our Python: at most 3 ms for 30 rows", python, 3, "{:.1f} ms".format)


def growth(small: Race, large: Race) -> dict[str, float]:
    return {
        name: one.median_ms(Way.PIPELINE) / small.results[name].median_ms(Way.PIPELINE)
        for name, one in large.results.items()
    }


def with_more_data(small: Race, large: Race) -> Iterator[Verdict]:
    every, show = growth(small, large), "{:.2f} times".format
    selective = {n: one for n, one in every.items() if large.results[n].query.kind == "selective"}
    target = "ten times the data: selective queries at most twice as long"
    yield from _each_within(target, selective, 2, show)
    yield from _each_within("ten times the data: no query over 12 times as long", every, 12, show)


def at_startup(startup: Startup) -> Iterator[Verdict]:
    ratio = startup.handshake / startup.empty_handshake
    yield Verdict(
        "the handshake: within 1.3 times an empty server's",
        f"{ratio:.2f} times: {startup.handshake:.2f} s against {startup.empty_handshake:.2f} s",
        ratio <= 1.3,
    )
    first = startup.first_answer
    yield Verdict("the first answer: within 2.5 s", f"{first:.2f} s", first <= 2.5)


def in_memory(memory: Memory) -> Iterator[Verdict]:
    yield Verdict(
        "memory: at most 500 MB when idle",
        f"{memory.idle_before:.0f} MB after the first call, {memory.idle_after:.0f} MB at the end",
        max(memory.idle_before, memory.idle_after) <= 500,
    )
    (first, start), *_, (last, end) = memory.after_calls.items()
    yield Verdict(
        f"memory: flat, within 5%, over {last:,} calls",
        f"{end / start - 1:+.1%}: {start:.0f} MB at call {first:,}, {end:.0f} MB at the last",
        end <= 1.05 * start,
    )


def _each_within(
    target: str, values: Mapping[str, float], most: float, show: Callable[[float], str]
) -> Iterator[Verdict]:
    if not values:
        return
    worst_first = sorted(values, key=values.get, reverse=True)
    misses = [name for name in worst_first if values[name] > most]
    named = ", ".join(f"`{name}` {show(values[name])}" for name in misses or worst_first[:1])
    lead = f"{len(misses)} of {len(values)} miss:" if misses else "at worst"
    average = show(geometric_mean(values.values()))
    yield Verdict(target, f"{average} on average; {lead} {named}", not misses)
