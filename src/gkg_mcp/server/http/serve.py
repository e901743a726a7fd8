"""Serving on a port until a signal comes."""

import logging
import math
import signal
from types import FrameType

import uvicorn
from sse_starlette.sse import AppStatus

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.server.app import GraphServer
from gkg_mcp.server.http.address import Address
from gkg_mcp.server.http.routes import build_routes
from gkg_mcp.server.shutdown import exit_after

log = logging.getLogger(__name__)

# A token with 5,000 paths, each with a role, takes about a third of this.
MAX_HEADER_BYTES = 1024 * 1024
# Longer than the minute for which load balancers commonly keep an idle connection.
KEEP_ALIVE_SECONDS = 75


class _Uvicorn(uvicorn.Server):
    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        super().handle_exit(sig, frame)
        # A second Ctrl-C ends the process. uvicorn's way prints a traceback for each call.
        signal.signal(signal.SIGINT, signal.SIG_DFL)


def refuse_open_graphs(server: GraphServer) -> None:
    for name, graph in server.graphs.items():
        if not (state := graph.access.state()).secured:
            cause = "cannot be read for its `security`" if state.broken else "has no `security`"
            message = (
                f'The graph "{name}" {cause}, so whoever reaches this address could read all of '
                "it. Secure it, or pass --allow-anonymous if that is meant."
            )
            raise GkgError.of(Code.INVALID_SETTING, message)


def serve_http(server: GraphServer, address: Address, call_seconds: float) -> None:
    """On SIGTERM or Ctrl-C, the calls in progress are answered first."""
    config = uvicorn.Config(
        build_routes(server, address),
        # The other parsers that uvicorn may find have no header limit to set.
        http="h11",
        h11_max_incomplete_event_size=MAX_HEADER_BYTES,
        ws="none",
        lifespan="on",
        timeout_keep_alive=KEEP_ALIVE_SECONDS,
        timeout_graceful_shutdown=math.ceil(call_seconds) + 1,
        log_config=None,
        access_log=False,
        server_header=False,
    )
    web = _Uvicorn(config)
    # Otherwise a signal would cut off every answer that is being streamed.
    AppStatus.enable_automatic_graceful_drain = False
    for stop in signal.SIGINT, signal.SIGTERM:
        # uvicorn raises the signal again when it is done, which by default would kill the process.
        signal.signal(stop, web.handle_exit)
    with address.listen() as listener, exit_after():
        log.info("Listening on %s", address.url(listener.getsockname()[1]))
        web.run([listener])
