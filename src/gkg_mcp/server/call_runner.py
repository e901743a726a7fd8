"""Running one call: for a caller who may, in its turn, off the event loop, under one deadline."""

import logging
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import TypeAlias

import anyio
import anyio.to_thread

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.remote.idle_wakeup import (
    STILL_WAKING,
    WAKING,
    StillWaking,
    is_waking,
    without_blocking,
)
from gkg_mcp.errors import Code, GkgError, GraphFileError, Problem
from gkg_mcp.graph import Graph, is_reloading
from gkg_mcp.server.callers import Caller
from gkg_mcp.server.concurrency_limit import CallLimit
from gkg_mcp.server.graphs import ServedGraph

log = logging.getLogger(__name__)

Work: TypeAlias = Callable[[Graph, Deadline], str]
Progress: TypeAlias = Callable[[float, float | None, str | None], Awaitable[None]]

POLL_SECONDS = 0.02
HEARTBEAT_SECONDS = 1
# Many hosts give up on a call after 60 s, and the model would then not learn why.
WAKING_SECONDS = 50

# Their messages speak of files, tables and columns, which a caller may not be allowed to know of.
_OPERATORS_BUSINESS = (
    Code.INVALID_GRAPH_FILE,
    Code.INVALID_SOURCE,
    Code.INVALID_SETTING,
    Code.UNKNOWN_GRAPH,
    Code.STORAGE_FAILED,
    Code.ENGINE_UNAVAILABLE,
    Code.ENGINE_FAILED,
)


@dataclass(frozen=True)
class Runner:
    capacity: CallLimit
    seconds: float

    async def run(self, served: ServedGraph, caller: Caller, work: Work, progress: Progress) -> str:
        """What `work` returns once the graph is open. Every failure is a `GkgError`."""
        try:
            return await self._admitted(served, caller, work, progress)
        except GkgError as error:
            if served.access.state().secured and _is_for_the_operator(error):
                log.error("%s could not answer: %s", served.name, error)
                raise _withheld(error) from None
            raise
        except Exception:
            log.exception("A call failed unexpectedly")
            message = "The server failed unexpectedly. Its log has the cause."
            raise GkgError.of(Code.INTERNAL, message) from None

    async def _admitted(
        self, served: ServedGraph, caller: Caller, work: Work, progress: Progress
    ) -> str:
        wait = _Wait(self.seconds, progress)
        await caller.enter(served)
        with self.capacity.place():
            graph = await _opened(served, wait)
            opened_late = wait.deadline.remaining < self.seconds / 2
            try:
                text = await self._answered(graph, work, wait)
            except GkgError as error:
                if not opened_late or error.problems[0].code != Code.TIMEOUT:
                    raise
                message = "The graph was not ready yet for most of this call. Repeat it as it is."
                raise GkgError.of(Code.TIMEOUT, message) from None
        # The file may have lost its `security` while the call waited.
        await caller.enter(served)
        return text

    async def _answered(self, graph: Graph, work: Work, wait: "_Wait") -> str:
        """A call that waits for the database to wake holds neither a turn nor a thread."""
        while True:
            try:
                async with self.capacity.turn(wait.deadline):
                    with without_blocking():
                        return await _run(work, graph, wait.deadline)
            except StillWaking as waking:
                outcome = waking.outcome
            await wait.for_waking(outcome.done)
            if isinstance(error := outcome.exception(), GkgError):
                raise GkgError(*error.problems)


class _Wait:
    """A call's deadline, and what its host is told while it waits."""

    def __init__(self, seconds: float, progress: Progress) -> None:
        self.deadline = Deadline(seconds)
        self._waking = Deadline(max(seconds, WAKING_SECONDS))
        self._progress = progress
        self._steps = 0
        self._said, self._said_at = "", 0.0

    async def a_moment(self, status: str) -> None:
        # Hosts restart their own timers on progress, so a long step is said again.
        if status != self._said or time.monotonic() - self._said_at > HEARTBEAT_SECONDS:
            self._said, self._said_at = status, time.monotonic()
            self._steps += 1
            await self._progress(self._steps, None, status)
        await anyio.sleep(POLL_SECONDS)

    async def for_waking(self, is_over: Callable[[], bool]) -> None:
        """The call's own time starts afresh when the database has woken."""
        while self._waking.remaining > 0:
            await self.a_moment(WAKING)
            if is_over():
                self.deadline = Deadline(self.deadline.seconds)
                return
        raise GkgError.of(Code.TIMEOUT, STILL_WAKING)


def _is_for_the_operator(error: GkgError) -> bool:
    return isinstance(error, GraphFileError) or error.problems[0].code in _OPERATORS_BUSINESS


def _withheld(error: GkgError) -> GkgError:
    message = "The graph cannot answer now. The server's log has the cause."
    code = Code.INVALID_GRAPH_FILE if isinstance(error, GraphFileError) else error.problems[0].code
    return GkgError(Problem(code, message))


async def _opened(served: ServedGraph, wait: _Wait) -> Graph:
    opening = served.opening()
    while not opening.done():
        if is_waking():
            await wait.for_waking(lambda: opening.done() or not is_waking())
            continue
        # The steps of a build name tables and count their rows.
        status = "Opening the graph" if served.access.state().secured else served.status
        if wait.deadline.remaining <= 0:
            message = f"The graph is not ready yet ({status}). Repeat this call."
            raise GkgError.of(Code.TIMEOUT, message)
        await wait.a_moment(status)
    if isinstance(error := opening.exception(), GkgError) and served.access.state().secured:
        raise _withheld(error)
    return opening.result()


async def _run(work: Work, graph: Graph, deadline: Deadline) -> str:
    # The transport reads and writes on anyio's shared pool, which slow queries must not fill.
    own_thread = anyio.CapacityLimiter(1)
    with anyio.move_on_after(deadline.remaining):
        try:
            return await anyio.to_thread.run_sync(
                work, graph, deadline, abandon_on_cancel=True, limiter=own_thread
            )
        except anyio.get_cancelled_exc_class():
            deadline.cancel()
            raise
    if is_reloading(graph):
        from gkg_mcp.loading.hot_reload import RELOADING

        raise GkgError.of(Code.TIMEOUT, RELOADING)
    raise deadline.expired()
