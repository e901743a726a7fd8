"""Each arm's accuracy with its confidence interval, and paired tests against the baseline."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import comb, sqrt
from statistics import NormalDist, fmean

from gkg_mcp.evaluation.results import Outcome, Run, Sample

ALPHA = 0.05
_Z = NormalDist().inv_cdf(1 - ALPHA / 2)


@dataclass(frozen=True)
class Score:
    """The means are over the questions that were answered, and are None if there are none."""

    arm: str
    correct: int
    wrong: int
    failed: int
    left_out: int
    accuracy: float | None
    interval: tuple[float, float] | None
    mean_tokens: float | None
    mean_calls: float | None
    valid_first_queries: float | None
    mean_seconds: float | None
    total_cost: float | None
    one_query: float | None = None
    schema_tokens: int = 0  # These three are sums over the questions that were answered.
    query_tokens: int = 0
    reply_tokens: int = 0

    @property
    def tool_tokens(self) -> int:
        return self.schema_tokens + self.query_tokens + self.reply_tokens


@dataclass(frozen=True)
class Comparison:
    """An arm against the baseline, on the `pairs` questions that both answered."""

    arm: str
    baseline: str
    pairs: int
    wins: int
    losses: int
    difference: float
    interval: tuple[float, float]
    p: float
    adjusted_p: float
    significant: bool


def score(arm: str, samples: Iterable[Sample]) -> Score:
    own = [sample for sample in samples if sample.arm == arm]
    answered = _answered(arm, own)
    outcomes = Counter(sample.outcome for sample in own)
    correct = outcomes[Outcome.CORRECT]
    costs = [sample.cost for sample in own if sample.cost is not None]
    return Score(
        arm,
        correct,
        outcomes[Outcome.WRONG],
        outcomes[Outcome.FAILED],
        outcomes[Outcome.LEFT_OUT],
        accuracy=correct / len(answered) if answered else None,
        interval=wilson(correct, len(answered)) if answered else None,
        mean_tokens=_mean(sample.tokens for sample in answered),
        mean_calls=_mean(sample.calls for sample in answered),
        valid_first_queries=_mean(sample.valid_first_query for sample in answered),
        mean_seconds=_mean(sample.seconds for sample in answered),
        total_cost=sum(costs) if costs else None,
        one_query=_mean(it.queries == 1 for it in answered if it.queries is not None),
        schema_tokens=sum(sample.schema_tokens for sample in answered),
        query_tokens=sum(sample.query_tokens for sample in answered),
        reply_tokens=sum(sample.reply_tokens for sample in answered),
    )


def compare(run: Run) -> list[Comparison]:
    """Each arm that shares an answered question with the baseline, tested against it."""
    tested = [it for arm in run.arms[1:] if (it := _compare(arm, run.arms[0], run.samples))]
    return [
        replace(it, adjusted_p=p, significant=p < ALPHA)
        for it, p in zip(tested, holm([it.p for it in tested]), strict=True)
    ]


def _compare(arm: str, baseline: str, samples: Sequence[Sample]) -> Comparison | None:
    theirs = {sample.id: sample.outcome for sample in _answered(baseline, samples)}
    pairs = Counter(
        (it.outcome, theirs[it.id]) for it in _answered(arm, samples) if it.id in theirs
    )
    if not (total := pairs.total()):
        return None
    wins, losses = pairs[Outcome.CORRECT, Outcome.WRONG], pairs[Outcome.WRONG, Outcome.CORRECT]
    difference, interval = (wins - losses) / total, paired_interval(wins, losses, total)
    p = mcnemar(wins, losses)
    return Comparison(arm, baseline, total, wins, losses, difference, interval, p, p, p < ALPHA)


def _answered(arm: str, samples: Iterable[Sample]) -> list[Sample]:
    return [
        it for it in samples if it.arm == arm and it.outcome in (Outcome.CORRECT, Outcome.WRONG)
    ]


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def wilson(correct: int, total: int) -> tuple[float, float]:
    """Wilson's 95% interval for a proportion, which stays sound near 0 and 1."""
    centre = (correct + _Z**2 / 2) / (total + _Z**2)
    reach = _Z * sqrt(correct * (total - correct) / total + _Z**2 / 4) / (total + _Z**2)
    return (0.0 if correct == 0 else centre - reach, 1.0 if correct == total else centre + reach)


def paired_interval(wins: int, losses: int, pairs: int) -> tuple[float, float]:
    """Bonett and Price's 95% interval for `(wins - losses) / pairs`."""
    won, lost = (wins + 1) / (pairs + 2), (losses + 1) / (pairs + 2)
    reach = _Z * sqrt((won + lost - (won - lost) ** 2) / (pairs + 2))
    return max(won - lost - reach, -1.0), min(won - lost + reach, 1.0)


def mcnemar(wins: int, losses: int) -> float:
    """The two-sided p of McNemar's exact test, from the pairs in which only one arm was right."""
    tail = sum(comb(wins + losses, count) for count in range(min(wins, losses) + 1))
    return min(2 * tail / (1 << (wins + losses)), 1.0)


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's correction: with eight arms, one would often differ from the baseline by luck."""
    adjusted, highest = list(p_values), 0.0
    for rank, place in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        highest = max(highest, (len(p_values) - rank) * p_values[place])
        adjusted[place] = min(highest, 1.0)
    return adjusted


def pareto_front(points: Mapping[str, tuple[float, float]]) -> list[str]:
    """Of points of (cost, worth), those that no other beats in one and matches in the other."""
    front = [
        name
        for name, (cost, worth) in points.items()
        if not any(
            it != (cost, worth) and it[0] <= cost and it[1] >= worth for it in points.values()
        )
    ]
    return sorted(front, key=points.__getitem__)
