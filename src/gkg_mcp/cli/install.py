"""`gkg-mcp install`: register the server with an MCP host."""

import json
import re
import shlex
from typing import Annotated

from cyclopts import Parameter

from gkg_mcp.cli.options import LayoutOption, settings_with
from gkg_mcp.cli.streams import say, show
from gkg_mcp.errors import Code, GkgError, Problem
from gkg_mcp.hosts.config_file import Syntax
from gkg_mcp.hosts.launch_command import Launch, launch_of
from gkg_mcp.hosts.server_entry import DEFAULT_NAME, Entry, entry_for, secrets_to_supply
from gkg_mcp.hosts.supported import ANY_HOST, HOSTS, Host, HostName


def install(
    host: HostName | None = None,
    /,
    *,
    graph: list[str] | None = None,
    layout: LayoutOption = None,
    name: str = DEFAULT_NAME,
    print: Annotated[bool, Parameter(show_default=False)] = False,
) -> None:
    """Build the graph, try the server, and add it to a host's config.

    Parameters
    ----------
    host
        The program that will run the server. With none, those on this machine are listed.
    graph
        A graph file's path or a graph's name; repeat it for several. Default: GKG_GRAPH, or demo.
    name
        What the host calls the server.
    print
        Only print the entry: build nothing, start nothing and write nothing.
    """
    if not re.fullmatch("[A-Za-z0-9_-]{1,32}", name):  # hosts make it part of each tool's name
        raise GkgError.of(Code.INVALID_SETTING, "Use up to 32 of a-z, 0-9, - and _.", "--name")
    if not host and not print:
        flags = [("--graph", one) for one in graph or ()]
        flags += [("--layout", layout)] if layout else []
        flags += [("--name", name)] if name != DEFAULT_NAME else []
        _list_hosts([part for flag in flags for part in flag])
        return
    settings = settings_with(layout=layout)
    graphs, target = graph or [settings.graph], HOSTS[host] if host else ANY_HOST
    launch = launch_of(graphs, settings)
    if print:
        _show_entry(target, name, launch)
        return

    from gkg_mcp.hosts.registration import build_graphs, dry_start

    served = build_graphs(graphs, settings, say)
    say(f"Starting the server as {target.title} will")
    dry_start(target, name, launch, served)
    _register(target, name, launch)


def _list_hosts(flags: list[str]) -> None:
    found = [key for key, host in HOSTS.items() if host.is_on_this_machine()]
    show("To add the server to a host on this machine, run:" if found else "No host was found.")
    for key in found:
        show(f"  {shlex.join(('gkg-mcp', 'install', key, *flags))}")
    if others := ", ".join(key for key in HOSTS if key not in found):
        say(f"Supported, and not found: {others}.")
    say(f"For any other host: {shlex.join(('gkg-mcp', 'install', '--print', *flags))}")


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
    config = {host.section: {name: entry}}
    if host.syntax is Syntax.TOML:
        import tomlkit

        show(tomlkit.dumps(config))
    else:
        show(json.dumps(config, indent=2, ensure_ascii=False))
    _name_secrets(host, entry, launch)


def _name_secrets(host: Host, entry: Entry, launch: Launch) -> None:
    if names := ", ".join(secrets_to_supply(host, entry, launch)):
        place = (
            f"the environment that {host.title} starts in"
            if host.reference or host.forwarding
            else "the entry's `env`"
        )
        say(f"warning: Secrets are not written. The server needs these in {place}: {names}")
