"""What each path answers."""

from collections.abc import Mapping
from dataclasses import dataclass

from mcp.server.streamable_http_manager import StreamableHTTPSessionManager
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route, request_response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from gkg_mcp.server.app import GraphServer
from gkg_mcp.server.exact_numbers import with_exact_numbers
from gkg_mcp.server.graphs import ServedGraph
from gkg_mcp.server.http.address import ENDPOINT, METADATA, Address
from gkg_mcp.server.http.bearer_auth import MAX_BODY_BYTES, BearerAuth


def build_routes(server: GraphServer, address: Address) -> Starlette:
    sdk = StreamableHTTPSessionManager(server, stateless=True, max_request_body_size=MAX_BODY_BYTES)
    graphs = server.graphs

    async def health(_: Request) -> Response:
        return JSONResponse({"status": "ok"})

    async def ready(_: Request) -> Response:
        if _all_opened(graphs):
            return JSONResponse({"status": "ok"})
        return JSONResponse({"status": "not ready"}, 503)

    async def metadata(request: Request) -> Response:
        issuers = dict.fromkeys(
            filter(None, (one.access.state().issuer for one in graphs.values()))
        )
        if not issuers:
            return PlainTextResponse("Not Found", 404)
        described = {
            "resource": address.resource(request).geturl(),
            "authorization_servers": list(issuers),
            "bearer_methods_supported": ["header"],
        }
        return JSONResponse(described)

    async def mcp(scope: Scope, receive: Receive, send: Send) -> None:
        async def receive_exactly() -> Message:
            message = await receive()  # `BearerAuth` hands on the body in one piece
            if body := message.get("body"):
                return {**message, "body": with_exact_numbers(body)}
            return message

        await sdk.handle_request(scope, receive_exactly, send)

    endpoint = _Addressed(BearerAuth(mcp, graphs, address, server.audit), address)
    described = _Addressed(request_response(metadata), address)
    paths = {ENDPOINT, *(url.path for url in address.public)}
    routes = [
        # A load balancer probes by address, and these say nothing of any graph.
        Route("/health", health),
        Route("/ready", ready),
        *(Route(path + slash, endpoint) for path in paths for slash in ("", "/")),
        *(Route(METADATA + path, described, methods=["GET"]) for path in ("", *paths)),
    ]
    app = Starlette(routes=routes, lifespan=lambda _: sdk.run())
    app.router.redirect_slashes = False
    return app


def _all_opened(graphs: Mapping[str, ServedGraph]) -> bool:
    """A failed graph is tried again, since no call comes to a server that is not ready."""
    attempts = [graph.opening() for graph in graphs.values()]
    return all(attempt.done() and not attempt.exception() for attempt in attempts)


@dataclass(frozen=True)
class _Addressed:
    """Refuses a request that was meant for another host, or sent by another site's page."""

    app: ASGIApp
    address: Address

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request, app = Request(scope), self.app
        if not self.address.knows_host(request):
            message = "The server does not go by this Host. Start it with --public-url."
            app = PlainTextResponse(message, 421)
        elif not self.address.knows_origin(request):
            app = PlainTextResponse("Requests from this Origin are not allowed.", 403)
        await app(scope, receive, send)
