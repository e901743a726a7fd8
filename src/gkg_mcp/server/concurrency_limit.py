"""A cap on the calls that run at once, and on those that wait for their turn."""

from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager

import anyio

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import Code, GkgError


class CallLimit:
    """For one event loop. Turns are given in the order in which they were asked for."""

    def __init__(self, running: int, waiting: int) -> None:
        self._turns = anyio.Semaphore(running)
        self._places = running + waiting

    @contextmanager
    def place(self) -> Iterator[None]:
        """Held for a whole call, so that those waiting for a build are bounded too."""
        if not self._places:
            raise _busy("The server is busy, and its queue is full.")
        self._places -= 1
        try:
            yield
        finally:
            self._places += 1

    @asynccontextmanager
    async def turn(self, deadline: Deadline) -> AsyncIterator[None]:
        try:
            self._turns.acquire_nowait()
        except anyio.WouldBlock:
            with anyio.move_on_after(deadline.remaining) as waiting:
                await self._turns.acquire()
            if waiting.cancelled_caught:
                raise _busy(
                    f"The server is busy: no turn came in {deadline.seconds:g} s."
                ) from None
        try:
            yield
        finally:
            self._turns.release()


def _busy(cause: str) -> GkgError:
    return GkgError.of(Code.BUSY, f"{cause} Repeat this call in a few seconds.")
