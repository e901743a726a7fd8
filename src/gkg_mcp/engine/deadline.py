"""One deadline for a whole call, which another thread can cut short."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gkg_mcp.errors import Code, EngineError


class Deadline:
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self._ends = time.monotonic() + seconds
        self._cancelled = threading.Event()
        self._stoppers: list[Callable[[], None]] = []

    @property
    def remaining(self) -> float:
        return self._ends - time.monotonic()

    def check(self) -> None:
        """Raise if the call was cancelled or its time is up."""
        if self._cancelled.is_set():
            raise EngineError.of(Code.CANCELLED, "The call was cancelled.")
        if self.remaining <= 0:
            raise self.expired()

    def expired(self) -> EngineError:
        return EngineError.of(
            Code.TIMEOUT,
            f"The query ran past {self.seconds:g} s. Narrow it: add filters or node_ids, "
            "or use fewer hops or relationships. GKG_TIMEOUT sets this limit.",
        )

    def cancel(self) -> None:
        """Stop the statement that is running, and fail every later `check`."""
        self._cancelled.set()
        for stop in tuple(self._stoppers):
            stop()

    @contextmanager
    def stopping(self, stop: Callable[[], None]) -> Iterator[None]:
        """Run a block of work that `stop` can interrupt from another thread."""
        self._stoppers.append(stop)
        try:
            self.check()
            yield
        finally:
            self._stoppers.remove(stop)
