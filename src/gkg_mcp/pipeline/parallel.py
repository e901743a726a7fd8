"""Runs a few pieces of one call's work in parallel."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from gkg_mcp.engine.deadline import Deadline

T = TypeVar("T")
R = TypeVar("R")

_AT_ONCE = 4
# Threads start only when all are busy, and there may be enough that no call waits behind another.
_THREADS = ThreadPoolExecutor(1024, "gkg-read")


def in_parallel(work: Callable[[T], R], pieces: Sequence[T], deadline: Deadline) -> list[R]:
    """The results, in order. If a piece fails, the others are stopped before that is raised."""

    def share(first: int) -> list[R]:
        return [work(piece) for piece in pieces[first::_AT_ONCE]]

    others = [_THREADS.submit(share, first) for first in range(1, min(len(pieces), _AT_ONCE))]
    try:
        shares = [share(0), *(other.result() for other in others)]
    except BaseException:
        deadline.cancel()
        wait(others)
        raise
    return [shares[at % _AT_ONCE][at // _AT_ONCE] for at in range(len(pieces))]
