"""`gkg-mcp serve`."""

import logging
from typing import Annotated

from cyclopts import Parameter
from cyclopts.types import ResolvedExistingDirectory

from gkg_mcp.cli.options import LayoutOption, settings_with


def serve(
    *,
    graph: list[str] | None = None,
    layout: LayoutOption = None,
    prompts: ResolvedExistingDirectory | None = None,
    debug: Annotated[bool, Parameter(show_default=False)] = False,
) -> None:
    """Run the MCP server on stdin and stdout.

    Parameters
    ----------
    graph
        A graph file's path or a graph's name; repeat it for several. Default: GKG_GRAPH, or demo.
    prompts
        A folder whose files replace those of the same name in the built-in prompts.
    debug
        Let a query ask for its SQL.
    """
    from gkg_mcp.server.app import build_server
    from gkg_mcp.server.overrides import checked_prompts
    from gkg_mcp.server.stdio import serve_stdio

    logging.basicConfig(format="gkg-mcp: %(levelname)s: %(message)s")
    logging.getLogger("gkg_mcp").setLevel(logging.DEBUG if debug else logging.INFO)
    settings = settings_with(layout=layout)
    graphs = graph or [settings.graph]
    serve_stdio(build_server(graphs, settings, prompts=checked_prompts(prompts), debug=debug))
