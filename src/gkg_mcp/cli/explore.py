"""`gkg-mcp explore`: open a graph in a local web page."""

import logging
import sys
import threading
import webbrowser
from typing import Annotated

from cyclopts import Parameter
from cyclopts.types import ResolvedExistingDirectory

from gkg_mcp.cli import FAILED
from gkg_mcp.cli.options import GraphOption, LayoutOption, settings_with
from gkg_mcp.cli.streams import say
from gkg_mcp.extras import require_extra


def explore(
    *,
    graph: GraphOption = None,
    layout: LayoutOption = None,
    prompts: ResolvedExistingDirectory | None = None,
    port: int = 8765,
    no_browser: Annotated[bool, Parameter(show_default=False)] = False,
) -> None:
    """Open a local web page that shows a graph, and what an agent sees of it.

    Parameters
    ----------
    prompts
        A folder whose files replace those of the same name in the built-in prompts.
    port
        The port to listen on, at 127.0.0.1; 0 takes a free one.
    no_browser
        Only print the page's address.
    """
    require_extra("explore", "nicegui", "numpy")

    from gkg_mcp.explorer.graph_client import GraphClient
    from gkg_mcp.explorer.origin_check import HOST
    from gkg_mcp.server.http.address import Address
    from gkg_mcp.server.prompt_overrides import checked_prompts
    from gkg_mcp.server.shutdown import exit_after

    logging.basicConfig(format="gkg-mcp: %(levelname)s: %(message)s")
    logging.getLogger("gkg_mcp").setLevel(logging.INFO)
    client = GraphClient(settings_with(graph=graph, layout=layout), checked_prompts(prompts))
    with Address.of(HOST, port, []).listen() as listener, exit_after():
        if not client.open():
            sys.exit(FAILED)

        from gkg_mcp.explorer.web_server import serve_page

        url = f"http://{HOST}:{listener.getsockname()[1]}/"
        say(f"The explorer is at {url} (Ctrl-C stops it).")
        if sys.stderr.isatty() and not no_browser:
            # Some browsers hold the call until they close.
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
        serve_page(client, listener)
