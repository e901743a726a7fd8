"""`gkg-mcp serve`: run the MCP server."""

import logging
from functools import partial
from typing import Annotated

from cyclopts import Parameter
from cyclopts.types import ResolvedExistingDirectory

from gkg_mcp.cli.options import LanguageOption, LayoutOption, settings_with
from gkg_mcp.errors import Code, GkgError

Switch = Annotated[bool, Parameter(show_default=False)]

DEFAULT_HOST, DEFAULT_PORT = "127.0.0.1", 8000


def serve(
    *,
    graph: list[str] | None = None,
    layout: LayoutOption = None,
    language: LanguageOption = None,
    prompts: ResolvedExistingDirectory | None = None,
    debug: Switch = False,
    http: Switch = False,
    host: str | None = None,
    port: int | None = None,
    public_url: list[str] | None = None,
    allow_anonymous: Switch = False,
) -> None:
    """Run the MCP server, on stdin and stdout or over HTTP.

    Parameters
    ----------
    graph
        A graph's name, a graph file or a folder of data; repeat it for several.
        Default: GKG_GRAPH, or demo.
    prompts
        A folder whose files replace those of the same name in the built-in prompts.
    debug
        Let a query ask for its SQL.
    http
        Serve Streamable HTTP at /mcp.
    host
        The address to listen on. Default: 127.0.0.1.
    port
        The port to listen on; 0 takes a free one. Default: 8000.
    public_url
        The URL by which clients reach the server through a proxy or a load balancer.
    allow_anonymous
        Let other machines read a graph that has no security section.
    """
    if not http and (host or port is not None or public_url or allow_anonymous):
        message = "--host, --port, --public-url and --allow-anonymous need --http."
        raise GkgError.of(Code.INVALID_SETTING, message)

    from gkg_mcp.server.app import build_server
    from gkg_mcp.server.prompt_overrides import checked_prompts

    logging.basicConfig(format="gkg-mcp: %(levelname)s: %(message)s")
    logging.getLogger("gkg_mcp").setLevel(logging.DEBUG if debug else logging.INFO)
    settings = settings_with(layout=layout, language=language)
    graphs = graph or [settings.graph]
    build = partial(build_server, graphs, settings, prompts=checked_prompts(prompts), debug=debug)
    if not http:
        from gkg_mcp.server.stdio import serve_stdio

        return serve_stdio(build())

    from gkg_mcp.server.http.address import Address
    from gkg_mcp.server.http.serve import refuse_open_graphs, serve_http

    port = DEFAULT_PORT if port is None else port
    address = Address.of(host or DEFAULT_HOST, port, public_url or [])
    anonymous = allow_anonymous or address.is_local
    server = build(anonymous=anonymous)
    if not anonymous:
        refuse_open_graphs(server)
    return serve_http(server, address, settings.timeout)
