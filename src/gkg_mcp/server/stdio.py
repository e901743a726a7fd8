"""Serving on stdin and stdout until the host closes them."""

import atexit
import os
import signal
import threading

import anyio
from mcp.server import Server
from mcp.server.stdio import stdio_server

EXIT_SECONDS = 1


def serve_stdio(server: Server[None]) -> None:
    """Serve one host. When this returns, the process is bound to end within `EXIT_SECONDS`."""
    # The SDK's read of stdin cannot be interrupted, so Python's own handler would hang on Ctrl-C.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    closed = threading.Event()

    def leave() -> None:
        if closed.is_set():
            os._exit(0)

    # Registered before the engine loads, so it runs after the engine's own clean-up and before
    # the interpreter is torn down under a thread that is still inside ClickHouse.
    atexit.register(leave)
    try:
        anyio.run(_serve, server)
    except* BrokenPipeError:
        pass  # The host left without reading its last answer.
    closed.set()
    watchdog = threading.Timer(EXIT_SECONDS, leave)
    watchdog.daemon = True
    watchdog.start()


async def _serve(server: Server[None]) -> None:
    async with stdio_server() as (reader, writer):
        await server.run(reader, writer, server.create_initialization_options())
