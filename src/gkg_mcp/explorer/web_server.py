"""Serving the page on loopback until a signal comes."""

import signal
import socket

import uvicorn
from fastapi import FastAPI
from nicegui import ui

from gkg_mcp.explorer.graph_client import GraphClient
from gkg_mcp.explorer.origin_check import OriginCheck
from gkg_mcp.explorer.views.page import build_page

_ICON = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">
<path d="M8 23 16 8l9 14z" fill="none" stroke="#94a3b8" stroke-width="2"/>
<circle cx="16" cy="8" r="6" fill="#2563eb"/><circle cx="7" cy="24" r="5" fill="#ea580c"/>
<circle cx="25" cy="23" r="5" fill="#059669"/></svg>"""

# A page that is out of touch for longer, as on a laptop that slept, loads anew.
_RECONNECT_SECONDS = 30


def serve_page(client: GraphClient, listener: socket.socket) -> None:
    @ui.page("/", response_timeout=client.settings.timeout + 1)
    async def page() -> None:
        await build_page(client)

    app = FastAPI(openapi_url=None)
    ui.run_with(
        app,
        title="gkg-mcp explorer",
        favicon=_ICON,
        language="en-US",
        tailwind=False,
        binding_refresh_interval=None,
        reconnect_timeout=_RECONNECT_SECONDS,
        gzip_middleware_factory=None,
        show_welcome_message=False,
    )
    config = uvicorn.Config(
        OriginCheck(app),
        timeout_graceful_shutdown=1,
        log_config=None,
        access_log=False,
        server_header=False,
    )
    web = uvicorn.Server(config)
    for stop in signal.SIGINT, signal.SIGTERM:
        # uvicorn raises the signal again when it is done, which by default would kill the process.
        signal.signal(stop, web.handle_exit)
    web.run([listener])
