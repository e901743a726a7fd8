"""Start the server once as a host will, then put its entry in the host's config."""

import os
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TextIO

import anyio
from mcp import Client, MCPError, StdioServerParameters
from mcp.client.stdio import stdio_client
from mcp.types import TextContent

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.graph import open_graph
from gkg_mcp.hosts.config_file import ConfigFile, read_config
from gkg_mcp.hosts.launch_command import Launch
from gkg_mcp.hosts.server_entry import Entry, entry_for, environment_of, is_ours
from gkg_mcp.hosts.supported import Host
from gkg_mcp.server.graphs import ServedGraph, by_name, each_graph
from gkg_mcp.settings import Settings

_PATIENCE = 120
_LOG_SHOWN = 2000


@dataclass(frozen=True)
class Registered:
    path: Path
    entry: Entry = field(repr=False)
    earlier: Entry | None = field(repr=False)
    backup: Path | None = None


def build_graphs(
    graphs: Sequence[str], settings: Settings, progress: Callable[[str], None]
) -> list[str]:
    """So that the host's first call does not wait. Returns the names that the server will use."""
    references = each_graph(graphs, settings)
    for reference in references:
        with open_graph(reference, settings=settings, progress=progress) as graph:
            graph.identify()
    return list(by_name(ServedGraph(one, settings, Prompts(), debug=False) for one in references))


def dry_start(host: Host, name: str, launch: Launch, served: Sequence[str]) -> None:
    earlier = None
    with suppress(GkgError):  # the entry is then for the user to paste, and must work all the same
        earlier = _earlier(read_config(host.config_path(), host.section), name)
    try_server(launch.command, environment_of(entry_for(host, launch, earlier), launch), served)


def register(host: Host, name: str, launch: Launch) -> Registered:
    """Reads the file just before writing it, since a host that is running may write it too."""
    config = read_config(host.config_path(), host.section)
    earlier = _earlier(config, name)
    entry = entry_for(host, launch, earlier)
    backup = None if entry == earlier else config.save(name, entry)
    return Registered(config.path, entry, earlier, backup)


def _earlier(config: ConfigFile, name: str) -> Entry | None:
    entry: Entry | None = config.servers.get(name)
    if entry is not None and not is_ours(entry):
        message = f'Another server is called "{name}" here. Choose another name with --name.'
        raise GkgError.of(Code.ALREADY_EXISTS, message, str(config.path))
    return entry


def try_server(command: Sequence[str], variables: Mapping[str, str], graphs: Sequence[str]) -> None:
    """From the root folder, with `variables` and the few that every host passes on.

    A server stays up when a graph is wrong, so each of `graphs` is asked for its schema.
    """
    path = {} if os.name == "nt" else {"PATH": os.defpath}
    server = StdioServerParameters(
        command=command[0], args=list(command[1:]), env={**path, **variables}, cwd=Path("/")
    )
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as log:
        try:
            fault = anyio.run(_first_fault, server, graphs, log)
        except* TimeoutError:
            fault = f"It did not answer within {_PATIENCE} s."
        except* (MCPError, OSError):
            fault = "It did not start, or it stopped."
        if fault:
            log.seek(0)
            message = (
                "The server fails when it is started as a host would start it, so no config was "
                f"changed. {fault}\n{log.read()[-_LOG_SHOWN:]}"
            )
            raise GkgError.of(Code.INSTALL_FAILED, message.strip())


async def _first_fault(
    server: StdioServerParameters, graphs: Sequence[str], log: TextIO
) -> str | None:
    with anyio.fail_after(_PATIENCE):
        # Most hosts still open with `initialize`.
        async with Client(stdio_client(server, log), mode="legacy") as client:
            await client.list_tools()
            for graph in graphs:
                result = await client.call_tool("get_schema", {"graph": graph})
                if result.is_error:
                    texts = [one.text for one in result.content if isinstance(one, TextContent)]
                    return "\n".join(["It said:", *texts])
    return None
