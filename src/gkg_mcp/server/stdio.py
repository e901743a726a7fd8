"""Serving on stdin and stdout until the host closes them."""

import signal

import anyio
from mcp.server import Server
from mcp.server.stdio import stdio_server

from gkg_mcp.server.exits import then_exit


def serve_stdio(server: Server[None]) -> None:
    """Serve one host. When this returns, the process is bound to end promptly."""
    # The SDK's read of stdin cannot be interrupted, so Python's own handler would hang on Ctrl-C.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    with then_exit():
        try:
            anyio.run(_serve, server)
        except* BrokenPipeError:
            pass  # The host left without reading its last answer.


async def _serve(server: Server[None]) -> None:
    async with stdio_server() as (reader, writer):
        await server.run(reader, writer, server.create_initialization_options())
