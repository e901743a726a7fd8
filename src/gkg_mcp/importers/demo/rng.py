"""Seeded random draws that come out the same on every machine."""

from collections.abc import Mapping, Sequence
from random import Random
from typing import TypeVar

T = TypeVar("T")


class Rng:
    """Python keeps only `Random.random` stable across versions, and the last digit of `log` and
    `pow` depends on the platform. So every draw here is `random` and plain arithmetic.
    """

    def __init__(self, seed: int) -> None:
        self._random = Random(seed).random

    def chance(self, probability: float) -> bool:
        return self._random() < probability

    def between(self, low: int, high: int) -> int:
        """Evenly, with both ends included."""
        return low + int(self._random() * (high - low + 1))

    def skewed(self, low: int, high: int) -> int:
        """Mostly near `low`: half of the draws fall in the first fifth of the range."""
        return low + int(self._random() * self._random() * (high - low + 1))

    def long_tailed(self, median: int, most: int) -> int:
        """From 1 to `most`. One draw in ten is over nine times the median."""
        draw = self._random()
        return min(most, 1 + int(median * draw / (1 - draw)))

    def pick(self, options: Sequence[T]) -> T:
        return options[int(self._random() * len(options))]

    def favour(self, options: Sequence[T]) -> T:
        """One of the options, the earlier ones far more often."""
        return options[self.skewed(0, len(options) - 1)]

    def several(self, options: Sequence[T], count: int) -> list[T]:
        """Up to `count` different options, favouring the earlier ones."""
        left = list(options)
        return [left.pop(self.skewed(0, len(left) - 1)) for _ in range(min(count, len(left)))]

    def weighted(self, weights: Mapping[T, int]) -> T:
        draw = self.between(1, sum(weights.values()))
        for option, weight in weights.items():
            draw -= weight
            if draw <= 0:
                return option
        raise ValueError("No option has any weight.")

    def shuffled(self, options: Sequence[T]) -> list[T]:
        return sorted(options, key=lambda _: self._random())
