"""Keeping other sites out of the page, and the page away from other sites."""

from dataclasses import dataclass

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

HOST = "127.0.0.1"

# Vue compiles its templates in the browser, and NiceGUI starts from an inline script.
_POLICY = (
    "default-src 'self' data: blob:; script-src 'self' 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'self' 'unsafe-inline'; frame-ancestors 'none'; form-action 'none'; base-uri 'none'"
)


@dataclass(frozen=True)
class OriginCheck:
    """Refuses a name that may have been rebound to this machine, and any page but our own."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message)["Content-Security-Policy"] = _POLICY
            await send(message)

        if scope["type"] == "lifespan" or _is_own(Headers(scope=scope)):
            await self.app(scope, receive, send_with_policy)
        elif scope["type"] == "websocket":
            await WebSocketClose()(scope, receive, send)
        else:
            refusal = f"The explorer answers only its own page, at {HOST} or localhost."
            await PlainTextResponse(refusal, 403)(scope, receive, send)


def _is_own(headers: Headers) -> bool:
    """Any port will do, as a tunnel may change it, but the origin must have the same one."""
    hosts = [host.lower() for host in headers.getlist("host")]
    if len(hosts) != 1:
        return False
    name, colon, port = hosts[0].partition(":")
    if name not in (HOST, "localhost") or (colon and not port.isdigit()):
        return False
    return all(origin.lower() == f"http://{hosts[0]}" for origin in headers.getlist("origin"))
