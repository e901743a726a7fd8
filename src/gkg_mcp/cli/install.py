"""`gkg-mcp install`: register the server with an MCP host."""

import json
import re
from typing import Annotated, Literal

from cyclopts import Parameter

from gkg_mcp.cli.options import LayoutOption, settings_with
from gkg_mcp.cli.streams import say, show
from gkg_mcp.errors import Code, GkgError, Problem
from gkg_mcp.hosts.launch_command import Launch, launch_of
from gkg_mcp.hosts.server_entry import Entry, entry_for, secrets_to_supply
from gkg_mcp.hosts.supported import HOSTS, Host


def install(
    host: Literal["claude-desktop", "claude-code", "cursor", "vscode"],
    /,
    *,
    graph: list[str] | None = None,
    layout: LayoutOption = None,
    name: str = "gkg",
    print: Annotated[bool, Parameter(show_default=False)] = False,
) -> None:
    """Build the graph, try the server, and add it to a host's config.

    Parameters
    ----------
    host
        The program that will run the server.
    graph
        A graph file's path or a graph's name; repeat it for several. Default: GKG_GRAPH, or demo.
    name
        What the host calls the server.
    print
        Only print the entry: build nothing, start nothing and write nothing.
    """
    if not re.fullmatch("[A-Za-z0-9_-]{1,32}", name):  # hosts make it part of each tool's name
        raise GkgError.of(Code.INVALID_SETTING, "Use up to 32 of a-z, 0-9, - and _.", "--name")
    settings = settings_with(layout=layout)
    graphs, target = graph or [settings.graph], HOSTS[host]
    launch = launch_of(graphs, settings)
    if print:
        _show_entry(target, name, launch)
        return

    from gkg_mcp.hosts.registration import build_graphs, dry_start

    served = build_graphs(graphs, settings, say)
    say(f"Starting the server as {target.title} will")
    dry_start(target, name, launch, served)
    _register(target, name, launch)


def _register(host: Host, name: str, launch: Launch) -> None:
    from gkg_mcp.hosts.registration import register

    try:
        done = register(host, name, launch)
    except GkgError as error:
        if error.problems[0].code == Code.ALREADY_EXISTS:
            raise
        _show_entry(host, name, launch)
        advice = f"The server works. Add the entry above to {host.title}'s config yourself."
        raise GkgError(*error.problems, Problem(Code.INSTALL_FAILED, advice)) from None
    if done.entry == done.earlier:
        show(f'"{name}" is up to date in {done.path}')
    else:
        show(f'{"Updated" if done.earlier else "Added"} "{name}" in {done.path}')
    if done.backup:
        show(f"The file as it was: {done.backup}")
    _name_secrets(host, done.entry, launch)
    show(host.next_step)


def _show_entry(host: Host, name: str, launch: Launch) -> None:
    entry = entry_for(host, launch)
    show(json.dumps({host.section: {name: entry}}, indent=2, ensure_ascii=False))
    _name_secrets(host, entry, launch)


def _name_secrets(host: Host, entry: Entry, launch: Launch) -> None:
    if names := ", ".join(secrets_to_supply(host, entry, launch)):
        place = (
            f"the environment that {host.title} starts in"
            if host.reference
            else "the entry's `env`"
        )
        say(f"warning: Secrets are not written. The server needs these in {place}: {names}")
