"""Serving on stdin and stdout until the host closes them."""

import os
import signal
import sys
from io import TextIOWrapper

import anyio
from mcp.os.win32.utilities import rebind_std_handle_to_fd
from mcp.server import Server
from mcp.server.stdio import stdio_server

from gkg_mcp.server.exact_numbers import with_exact_numbers
from gkg_mcp.server.shutdown import exit_after


def serve_stdio(server: Server[None]) -> None:
    """Serve one host. When this returns, the process is bound to end promptly."""
    # The SDK's read of stdin cannot be interrupted, so Python's own handler would hang on Ctrl-C.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    with exit_after():
        try:
            anyio.run(_serve, server)
        except* BrokenPipeError:
            pass  # The host left without reading its last answer.


async def _serve(server: Server[None]) -> None:
    async with stdio_server(anyio.wrap_file(_take_stdin())) as (reader, writer):
        await server.run(reader, writer, server.create_initialization_options())


class _Messages(TextIOWrapper):
    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        return with_exact_numbers(super().readline(size).encode()).decode()


def _take_stdin() -> _Messages:
    """The host's messages. Whatever else reads stdin, such as a child process, finds it empty."""
    messages = os.fdopen(os.dup(0), "rb", closefd=False)
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    if sys.platform == "win32":
        rebind_std_handle_to_fd(0)
    return _Messages(messages, encoding="utf-8", errors="replace")
