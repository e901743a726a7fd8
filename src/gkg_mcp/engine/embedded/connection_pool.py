"""Connections to chDB, each of which runs one statement at a time and can be told to stop."""

import os
import threading
import uuid
from collections import deque
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, nullcontext, suppress
from functools import cache
from typing import TYPE_CHECKING, TypeVar

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import Code, EngineError

if TYPE_CHECKING:
    from gkg_mcp.engine.embedded.client import Client

T = TypeVar("T")

_SESSION = {
    "session_timezone": "UTC",
    # A mapped file that shrinks while it is read would end the process.
    "storage_file_read_method": "pread",
    # A snapshot's disk passes for a remote one, but reading it ahead on other threads only costs.
    "remote_filesystem_read_method": "read",
    "remote_filesystem_read_prefetch": 0,
    "allow_prefetched_read_pool_for_remote_filesystem": 0,
    # Nothing reads these logs and profiles, and each statement would pay to set them up.
    "log_queries": 0,
    "log_processors_profiles": 0,
    "query_metric_log_interval": 0,
    "query_profiler_cpu_time_period_ns": 0,
    "query_profiler_real_time_period_ns": 0,
    "memory_profiler_step": 0,
    "max_query_size": 64 * 1024**2,
    "max_parser_depth": 5000,
    "max_parser_backtracks": 100_000_000,
    "max_ast_depth": 5000,
    "max_ast_elements": 10_000_000,
    "max_expanded_ast_elements": 10_000_000,
    "max_subquery_depth": 500,
}
_KILL_INTERVAL = 0.02
_OPEN_FILES = 10_240
_connecting = threading.Lock()


class Pool:
    """Opens a connection whenever all are busy, so that no statement waits for another."""

    def __init__(self, settings: Mapping[str, object]) -> None:
        self._settings = settings
        self._idle: deque[_Connection] = deque()
        self._worker = ThreadPoolExecutor(1, "gkg-statement")

    def run(self, work: Callable[["Client"], T], deadline: Deadline | None = None) -> T:
        """Do `work` on a connection of its own. A cancelled deadline or Ctrl-C stops it."""
        try:
            connection = self._idle.pop()
        except IndexError:
            connection = _Connection(self._settings)
        # Whichever comes first has the connection: a stop, or its return to the pool.
        claim = threading.Lock()

        def stop() -> None:
            if claim.acquire(blocking=False):
                connection.stop()

        try:
            with deadline.stopping(stop) if deadline else nullcontext():
                return self._interruptibly(lambda: connection.run(work))
        except (KeyboardInterrupt, SystemExit):
            stop()
            raise
        finally:
            if claim.acquire(blocking=False):
                self._idle.append(connection)

    def _interruptibly(self, work: Callable[[], T]) -> T:
        """Python handles a signal only on the main thread, and only outside native code."""
        thread = threading.current_thread()
        exiting = not thread.is_alive()
        if thread is not threading.main_thread() or exiting:
            return work()
        return self._worker.submit(work).result()


class _Connection:
    def __init__(self, settings: Mapping[str, object]) -> None:
        # chDB makes up its own query ids, so `KILL QUERY` finds a statement by this setting.
        self._marker = uuid.uuid4().hex
        self._client = _connect({**settings, "log_comment": self._marker})
        self._resting = threading.Event()
        self._resting.set()
        self._stopped = False

    def run(self, work: Callable[["Client"], T]) -> T:
        self._resting.clear()
        try:
            if self._stopped:
                raise EngineError.of(Code.CANCELLED, "The call was cancelled.")
            return work(self._client)
        finally:
            self._resting.set()

    def stop(self) -> None:
        """Returns at once. The connection is retired, or a late kill could hit its next user."""
        self._stopped = True
        threading.Thread(target=self._kill, name="gkg-kill").start()

    def _kill(self) -> None:
        from clickhouse_connect.driver.exceptions import DatabaseError

        kill = f"KILL QUERY WHERE Settings['log_comment'] = '{self._marker}' ASYNC"
        with closing(_connect({})) as client:
            # A statement that is still being parsed cannot be found yet, which may be an error.
            while not self._resting.is_set():
                with suppress(DatabaseError):
                    client.run(kill)
                self._resting.wait(_KILL_INTERVAL)


def _connect(settings: Mapping[str, object]) -> "Client":
    with _connecting:
        _start()
        from clickhouse_connect.driver.exceptions import Error

        from gkg_mcp.engine.embedded.client import Client

        try:
            return Client({**_SESSION, **settings})
        except Error as error:
            message = f"The embedded ClickHouse could not start: {error}"
            raise EngineError.of(Code.ENGINE_UNAVAILABLE, message) from error


@cache
def _start() -> None:
    """Load chDB, which takes its time zone from `TZ` at that moment and keeps it."""
    zone = os.environ.get("TZ")
    os.environ["TZ"] = "UTC"
    try:
        import chdb
    except ImportError as error:
        raise EngineError.of(
            Code.ENGINE_UNAVAILABLE,
            "The embedded ClickHouse (chdb-core) is not installed or does not load here. "
            "On Windows, use a ClickHouse server or WSL.",
        ) from error
    finally:
        if zone is None:
            del os.environ["TZ"]
        else:
            os.environ["TZ"] = zone
    # Signals are the program's to handle, not the engine's.
    chdb._chdb.set_signal_handlers_enabled(False)  # type: ignore[attr-defined]
    _allow_open_files()


def _allow_open_files() -> None:
    """ClickHouse opens several files for each column, and macOS starts a process with 256."""
    import resource  # Windows has none

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _OPEN_FILES if hard == resource.RLIM_INFINITY else min(_OPEN_FILES, hard)
    if 0 <= soft < wanted:
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
