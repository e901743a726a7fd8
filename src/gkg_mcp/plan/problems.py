"""Gathering a query's problems, and keeping each short whatever the caller sent."""

import json
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from gkg_mcp.errors import Code, Problem, QueryError, nearest

MOST = 5


class AlreadyReported(Exception):
    """What was asked for rests on something wrong, whose own problem says all there is to say."""


class Problems:
    def __init__(self) -> None:
        self.found: list[Problem] = []

    def add(self, code: Code, message: str, at: str | None = None) -> None:
        self._keep(Problem(code, message, at))

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        """Ends the block at its first error, and keeps that at `place` unless it has its own."""
        try:
            yield
        except AlreadyReported:
            pass
        except QueryError as error:
            for problem in error.problems:
                self._keep(replace(problem, at=problem.at or place or None))

    def refuse(self) -> None:
        if self.found:
            raise QueryError(*self.found[:MOST])

    def _keep(self, problem: Problem) -> None:
        if problem not in self.found:
            self.found.append(problem)
        if len(self.found) >= MOST:
            self.refuse()


def clip(text: str, size: int = 48) -> str:
    """At most `size` bytes, since tokens follow bytes more closely than characters."""
    start = text[: size + 1].encode(errors="replace")
    return start.decode() if len(start) <= size else start[:size].decode(errors="ignore") + "..."


def shown(value: object) -> str:
    """A caller's value, for a message."""
    match value:
        case str():
            return json.dumps(clip(value), ensure_ascii=False)
        case list():
            return "a list"
        case dict():
            return "an object"
        case None | bool():
            return json.dumps(value)
    return clip(str(value), 24)


def inside(place: str, step: str | int) -> str:
    """
    >>> inside(inside("nodes", 0), "filters")
    'nodes[0].filters'
    """
    if isinstance(step, int):
        return f"{place}[{step}]"
    return f"{place}.{clip(step)}" if place else clip(step)


def listing(names: Iterable[str], separator: str = ", ", room: int = 170) -> str:
    """As many names as fit, then `+N` for the rest."""
    names, kept = list(names), list[str]()
    for name in names:
        room -= len(name.encode()) + len(separator)
        if room < 0 and kept:
            return f"{separator.join(kept)} +{len(names) - len(kept)}"
        kept.append(clip(name, 100))
    return separator.join(kept) or "none"


def fitting(name: str, known: Collection[str]) -> str | None:
    """The known name that `name` is, in any letter case if only one fits."""
    if name in known:
        return name
    folded = name.casefold()
    alike = [one for one in known if one.casefold() == folded]
    return alike[0] if len(alike) == 1 else None


def advice(name: str, known: Collection[str], heading: str = "Valid") -> str:
    """The nearest known names or, with none near, what is known."""
    folded = name.casefold()
    if close := [one for one in known if one.casefold() == folded] or nearest(name, known):
        return f"Did you mean {listing(map(shown, close), ' or ', 120)}?"
    return f"{heading}: {listing(known)}."
