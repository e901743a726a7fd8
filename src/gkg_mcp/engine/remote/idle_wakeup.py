"""Waiting for a server that takes connections but says nothing, as an idle Cloud service does."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, InvalidStateError, wait
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, Generic, TypeVar

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.remote.errors import (
    connection_failure,
    disconnected,
    is_transient,
    no_answer_in,
)
from gkg_mcp.errors import Code, EngineError

T = TypeVar("T")

THREAD_NAME = "gkg-http"
WAKING = "The ClickHouse server did not answer, and may be waking from idle (a minute or two)"
STILL_WAKING = f"{WAKING}. Repeat this call."
_POLL_SECONDS = 0.05
_RETRY_SECONDS = 1

log = logging.getLogger(__name__)
_caller_waits = ContextVar("caller_waits", default=False)
_silent: set[object] = set()


class StillWaking(EngineError):
    """The wait goes on without the call that gets this, until `outcome` is done."""

    outcome: Future[Any]


def is_waking() -> bool:
    """Whether this process is waiting for a server to wake."""
    return bool(_silent)


@contextmanager
def without_blocking() -> Iterator[None]:
    """A statement in this block raises `StillWaking` where it would wait for a server to wake."""
    before = _caller_waits.set(True)
    try:
        yield
    finally:
        _caller_waits.reset(before)


class Connecting(Generic[T]):
    """One attempt to connect, in the background, which any number of callers wait for.

    The server is taken to be waking if `connect` takes over `notice` seconds although
    `is_listening`. From then on, `connect` is tried again until `limit` seconds have passed.
    """

    def __init__(
        self,
        connect: Callable[[], T],
        is_listening: Callable[[], bool],
        notice: float,
        limit: float,
    ) -> None:
        self.outcome: Future[T] = Future()
        self._waking = False
        for target, args in (self._connect, [connect]), (self._time, [is_listening, notice, limit]):
            threading.Thread(target=target, args=args, name=THREAD_NAME, daemon=True).start()

    def result(self, deadline: Deadline | None) -> T:
        while not self.outcome.done():
            if self._waking and _caller_waits.get():
                raise self._still_waking()
            if deadline:
                self._check(deadline)
            wait([self.outcome], _POLL_SECONDS)
        if isinstance(error := self.outcome.exception(), EngineError):
            raise type(error)(*error.problems)  # each caller's own, for its own traceback
        return self.outcome.result()

    def _check(self, deadline: Deadline) -> None:
        """As `Deadline.check`, but time that ran out here is not blamed on the query."""
        try:
            deadline.check()
        except EngineError as error:
            if error.problems[0].code != Code.TIMEOUT:
                raise
            if self._waking:
                raise self._still_waking() from None
            raise EngineError.of(Code.TIMEOUT, no_answer_in(deadline.seconds)) from None

    def _still_waking(self) -> StillWaking:
        error = StillWaking.of(Code.TIMEOUT, STILL_WAKING)
        error.outcome = self.outcome
        return error

    def _connect(self, connect: Callable[[], T]) -> None:
        with suppress(InvalidStateError):  # the time was up first
            while not self.outcome.done():
                try:
                    connected = connect()
                except Exception as error:
                    if not (self._waking and is_transient(error)):
                        self.outcome.set_exception(connection_failure(error))
                    wait([self.outcome], _RETRY_SECONDS)
                else:
                    self.outcome.set_result(connected)

    def _time(self, is_listening: Callable[[], bool], notice: float, limit: float) -> None:
        ends = time.monotonic() + limit
        if wait([self.outcome], min(notice, limit)).done:
            return
        if limit > notice and is_listening() and not self.outcome.done():
            self._waking = True
            _silent.add(self)
            log.warning("%s. Waiting up to %g s.", WAKING, limit)
        wait([self.outcome], min(ends - time.monotonic(), threading.TIMEOUT_MAX))
        _silent.discard(self)
        message = (
            f"The ClickHouse server did not answer in {limit:g} s. Check that it is running. "
            "If it needs longer to wake, raise CLICKHOUSE_WAKE_TIMEOUT."
        )
        with suppress(InvalidStateError):  # it has answered
            self.outcome.set_exception(disconnected(message))
