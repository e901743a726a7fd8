"""How sure an accuracy is, and whether two arms that met the same questions really differ."""

from collections.abc import Mapping, Sequence
from math import comb, sqrt
from statistics import NormalDist

ALPHA = 0.05
_Z = NormalDist().inv_cdf(1 - ALPHA / 2)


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
