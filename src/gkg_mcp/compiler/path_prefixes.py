"""The fewest prefixes that tell a caller's paths from the others in a measured table.

`roots` are a caller's paths, sorted, of which none lies under another. Every row's path lies at
or below one of the sorted `branches`. All end in `/`.
"""

from bisect import bisect, bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache


@dataclass(frozen=True)
class Prefixes:
    """The caller sees the rows at or below `paths`, or, if they are `hidden`, all the others.

    With a `cut`, they are whole branches, so a path's first `cut` segments can be looked up.
    """

    paths: tuple[str, ...]
    hidden: bool = False
    cut: int | None = None


@lru_cache(maxsize=128)
def fewest_prefixes(roots: tuple[str, ...], branches: tuple[str, ...]) -> Prefixes:
    """Of the visible branches or of the hidden ones, whichever are quicker to test.

    >>> fewest_prefixes(("a/1/", "a/2/", "c/"), ("a/1/", "a/2/", "b/1/", "b/2/")).paths
    ('a/',)
    >>> fewest_prefixes(("a/", "b/1/"), ("a/1/", "a/2/", "b/1/", "b/2/"))
    Prefixes(paths=('b/2/',), hidden=True, cut=None)
    """
    visible = [one for one in branches if _is_under(one, roots)]
    others = [one for one in branches if not _is_under(one, roots)]
    if not others:
        return Prefixes((), hidden=True)
    # With a root inside it, a branch may have rows of both kinds.
    if not visible or any(_is_above(one, roots) for one in others):
        return Prefixes(roots)
    choices = Prefixes(_cover(visible, others)), Prefixes(_cover(others, visible), hidden=True)
    # Each depth takes a test of its own, which costs more than a longer list does.
    level = [one for one in choices if len(set(map(depth, one.paths))) == 1]
    cut = max(map(depth, branches))
    whole = Prefixes(tuple(visible), cut=cut), Prefixes(tuple(others), hidden=True, cut=cut)
    return min(level or whole, key=lambda one: len(one.paths))


def depth(path: str) -> int:
    return path.count("/")


def _cover(wanted: Sequence[str], avoided: Sequence[str]) -> tuple[str, ...]:
    """The shortest prefixes that lie above all of `wanted` and none of `avoided`."""
    found: list[str] = []
    for branch in wanted:
        if not (found and branch.startswith(found[-1])):
            prefixes = (branch[: at + 1] for at, letter in enumerate(branch) if letter == "/")
            found.append(next(one for one in prefixes if not _is_above(one, avoided)))
    return tuple(found)


def _is_under(path: str, roots: Sequence[str]) -> bool:
    at = bisect(roots, path)
    return at > 0 and path.startswith(roots[at - 1])


def _is_above(prefix: str, paths: Sequence[str]) -> bool:
    at = bisect_left(paths, prefix)
    return at < len(paths) and paths[at].startswith(prefix)
