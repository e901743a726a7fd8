"""Answering 401 before the SDK sees a request, as the MCP specification asks."""

import json
import re
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from mcp.server.transport_security import RequestBodyLimitMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.server.audit import AuditLog, Call
from gkg_mcp.server.callers import Caller
from gkg_mcp.server.graphs import ServedGraph, choose
from gkg_mcp.server.http.address import METADATA, Address
from gkg_mcp.server.resources import graph_at

MAX_BODY_BYTES = 4 * 1024 * 1024


@dataclass(frozen=True)
class BearerAuth:
    """Hands a request on with its `Caller` as the scope's user. Each handler checks again."""

    app: ASGIApp
    graphs: Mapping[str, ServedGraph]
    address: Address
    audit: AuditLog

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request, started = Request(scope), time.monotonic()
        caller = Caller(_token_of(request), request.client.host if request.client else None)
        call = Call(caller, "http")

        async def enter_the_graph_asked(scope: Scope, receive: Receive, send: Send) -> None:
            body = await Request(scope, receive).body()
            if len(self.graphs) > 1 and (graph := _graph_asked(body, self.graphs)):
                call.graph = graph
                await caller.enter(graph)
            await self.app({**scope, "user": caller}, _replaying(body, receive), send)

        try:
            # The body of someone whom no graph lets in is not even read.
            await caller.enter_any(self.graphs.values())
            with suppress(ClientDisconnect):
                limited = RequestBodyLimitMiddleware(enter_the_graph_asked, MAX_BODY_BYTES)
                await limited(scope, receive, send)
        except GkgError as error:
            self.audit.record(call, error.problems[0].code, started)
            await self._refusal(request, error)(scope, receive, send)

    def _refusal(self, request: Request, error: GkgError) -> Response:
        if error.problems[0].code != Code.UNAUTHORIZED:
            message = "Tokens cannot be checked now. Try again shortly."
            body = {"error": "temporarily_unavailable", "error_description": message}
            return JSONResponse(body, 503)
        resource = self.address.resource(request)
        metadata = resource._replace(path=METADATA + resource.path).geturl()
        # RFC 6750 gives no error code to a request that has no credentials.
        code = "invalid_token" if _token_of(request) else None
        challenge = f'error="{code}", ' if code else ""
        return JSONResponse(
            {"error": code or "unauthorized", "error_description": error.problems[0].message},
            401,
            {"WWW-Authenticate": f'Bearer {challenge}resource_metadata="{metadata}"'},
        )


def _token_of(request: Request) -> str | None:
    headers = request.headers.getlist("authorization")
    match = re.fullmatch(r"bearer +(.+)", headers[0], re.I) if len(headers) == 1 else None
    return match[1] if match else None


def _graph_asked(body: bytes, graphs: Mapping[str, ServedGraph]) -> ServedGraph | None:
    """None for a request that is about no one graph, or that the SDK will refuse."""
    with suppress(ValueError, RecursionError, GkgError):
        match json.loads(body):
            case {"method": "tools/call" | "prompts/get", "params": dict(params)}:
                arguments = params.get("arguments")
                return choose(graphs, arguments.get("graph") if type(arguments) is dict else None)
            case {"method": "resources/read", "params": {"uri": str(uri)}}:
                return graph_at(uri, graphs)
    return None


def _replaying(body: bytes, receive: Receive) -> Receive:
    unread: list[Message] = [{"type": "http.request", "body": body}]

    async def replay() -> Message:
        return unread.pop() if unread else await receive()

    return replay
