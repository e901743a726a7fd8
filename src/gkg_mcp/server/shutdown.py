"""Ending the process promptly, whatever its threads are doing."""

import atexit
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

EXIT_SECONDS = 1


@contextmanager
def exit_after() -> Iterator[None]:
    """Once the block has ended well, the process is bound to end within `EXIT_SECONDS`."""
    ended = threading.Event()

    def leave() -> None:
        if ended.is_set():
            os._exit(0)

    # Registered before the engine loads, so it runs after the engine's own clean-up and before
    # the interpreter is torn down under a thread that is still inside ClickHouse.
    atexit.register(leave)
    yield
    ended.set()
    watchdog = threading.Timer(EXIT_SECONDS, leave)
    watchdog.daemon = True
    watchdog.start()
