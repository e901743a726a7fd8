"""Running one call: for a caller who may, in its turn, off the event loop, under one deadline."""

import logging
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from itertools import count
from typing import TypeAlias

import anyio
import anyio.to_thread

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import Code, GkgError, GraphFileError, Problem
from gkg_mcp.graph import Graph
from gkg_mcp.server.callers import Caller
from gkg_mcp.server.capacity import Capacity
from gkg_mcp.server.graphs import ServedGraph

log = logging.getLogger(__name__)

Work: TypeAlias = Callable[[Graph, Deadline], str]
Progress: TypeAlias = Callable[[float, float | None, str | None], Awaitable[None]]

POLL_SECONDS = 0.02
HEARTBEAT_SECONDS = 1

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
    capacity: Capacity
    seconds: float

    async def run(self, served: ServedGraph, caller: Caller, work: Work, progress: Progress) -> str:
        """What `work` returns once the graph is open. Every failure is a `GkgError`."""
        try:
            return await self._admitted(served, caller, work, progress)
        except GkgError as error:
            if served.door.sign().secured and _is_for_the_operator(error):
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
        deadline = Deadline(self.seconds)
        await caller.enter(served)
        with self.capacity.place():
            graph = await _wait_for(served, deadline, progress)
            async with self.capacity.turn(deadline):
                text = await _run(work, graph, deadline)
        # The file may have lost its `security` while the call waited.
        await caller.enter(served)
        return text


def _is_for_the_operator(error: GkgError) -> bool:
    return isinstance(error, GraphFileError) or error.problems[0].code in _OPERATORS_BUSINESS


def _withheld(error: GkgError) -> GkgError:
    message = "The graph cannot answer now. The server's log has the cause."
    code = Code.INVALID_GRAPH_FILE if isinstance(error, GraphFileError) else error.problems[0].code
    return GkgError(Problem(code, message))


async def _wait_for(served: ServedGraph, deadline: Deadline, progress: Progress) -> Graph:
    opening = served.opening()
    steps = count(1)
    said, said_at = "", 0.0
    while not opening.done():
        # The steps of a build name tables and count their rows.
        status = "Opening the graph" if served.door.sign().secured else served.status
        if deadline.remaining <= 0:
            message = f"The graph is not ready yet ({status}). Repeat this call."
            raise GkgError.of(Code.TIMEOUT, message)
        # Hosts restart their own timers on progress, so a long step is said again.
        if status != said or time.monotonic() - said_at > HEARTBEAT_SECONDS:
            said, said_at = status, time.monotonic()
            await progress(next(steps), None, said)
        await anyio.sleep(POLL_SECONDS)
    if isinstance(error := opening.exception(), GkgError) and served.door.sign().secured:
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
    raise deadline.expired()
