"""Running one call: off the event loop, under one deadline, and stopped when its caller leaves."""

import logging
import time
from collections.abc import Awaitable, Callable
from itertools import count
from typing import TypeAlias

import anyio
import anyio.to_thread

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.graph import Graph
from gkg_mcp.server.graphs import ServedGraph

log = logging.getLogger(__name__)

Work: TypeAlias = Callable[[Graph, Deadline], str]
Progress: TypeAlias = Callable[[float, float | None, str | None], Awaitable[None]]

POLL_SECONDS = 0.02
HEARTBEAT_SECONDS = 1


async def run_call(served: ServedGraph, work: Work, seconds: float, progress: Progress) -> str:
    """What `work` returns once the graph is open. Every failure is a `GkgError`."""
    deadline = Deadline(seconds)
    try:
        graph = await _wait_for(served, deadline, progress)
        return await _run(work, graph, deadline)
    except GkgError:
        raise
    except Exception:
        log.exception("A call failed unexpectedly")
        message = "The server failed unexpectedly. Its log has the cause."
        raise GkgError.of(Code.INTERNAL, message) from None


async def _wait_for(served: ServedGraph, deadline: Deadline, progress: Progress) -> Graph:
    opening = served.opening()
    steps = count(1)
    said, said_at = "", 0.0
    while not opening.done():
        if deadline.remaining <= 0:
            message = f"The graph is not ready yet ({served.status}). Repeat this call."
            raise GkgError.of(Code.TIMEOUT, message)
        # Hosts restart their own timers on progress, so a long step is said again.
        if served.status != said or time.monotonic() - said_at > HEARTBEAT_SECONDS:
            said, said_at = served.status, time.monotonic()
            await progress(next(steps), None, said)
        await anyio.sleep(POLL_SECONDS)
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
