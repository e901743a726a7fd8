"""Running one statement on a server, and killing it if its caller leaves."""

import logging
import threading
import uuid
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import nullcontext, suppress
from functools import partial
from typing import Generic, TypeVar

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.remote.connection_pool import THREAD_NAME, ServerConnection, Session

T = TypeVar("T")

_KILL_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2)
_WAKE_SECONDS = 1.0  # on Windows, Ctrl-C ends no wait
_EXIT_SECONDS = 2.0


class RunningStatement(Generic[T]):
    """`work` gets a session, and the query id to send."""

    def __init__(self, server: ServerConnection, work: Callable[[Session, str], T]) -> None:
        self._server = server
        self._work = work
        self._id = str(uuid.uuid4())
        self._outcome: Future[T] = Future()
        self._finished = threading.Event()
        self._woken = threading.Event()
        self._session: Session | None = None
        self._abandoned = False

    def result(self, deadline: Deadline | None) -> T:
        with deadline.stopping(self._woken.set) if deadline else nullcontext():
            try:
                threading.Thread(target=self._execute, name=THREAD_NAME, daemon=True).start()
                while not self._finished.is_set():
                    if deadline:
                        deadline.check()
                    left = deadline.remaining if deadline else _WAKE_SECONDS
                    self._woken.wait(min(left, _WAKE_SECONDS))
            except BaseException:
                self._abandon()
                raise
        return self._outcome.result()

    def _execute(self) -> None:
        try:
            self._session = self._server.session()
            if not self._abandoned:
                self._outcome.set_result(self._work(self._session, self._id))
        except BaseException as error:
            self._outcome.set_exception(error)
        finally:
            self._finished.set()
            self._woken.set()

    def _abandon(self) -> None:
        self._abandoned = True
        if self._session:
            kill = partial(self._kill, self._session)
            threading.Thread(target=kill, name=THREAD_NAME, daemon=True).start()
            # A process that is ending waits for this thread: long enough to kill, but not for ever.
            threading.Thread(target=self._finished.wait, args=[_EXIT_SECONDS], daemon=False).start()

    def _kill(self, session: Session) -> None:
        """Closing the connection would not stop the statement."""
        from clickhouse_connect.driver.exceptions import Error

        # It may not have arrived yet, or a load balancer may send the kill to another replica.
        for pause in _KILL_PAUSES:
            with suppress(Error):
                session.client.command(f"KILL QUERY WHERE query_id = '{self._id}' ASYNC")
            if self._finished.wait(pause):
                return
        logging.getLogger(__name__).warning(
            "ClickHouse has not stopped query %s. To kill its own queries, the user needs "
            "SELECT(query_id, user, query) ON system.processes.",
            self._id,
        )
