"""Start the server once as a host will, then put its entry in the host's config."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.graph import open_graph
from gkg_mcp.hosts.config_file import ConfigFile, read_config
from gkg_mcp.hosts.launch_command import Launch
from gkg_mcp.hosts.server_entry import Entry, entry_for, environment_of, is_ours
from gkg_mcp.hosts.supported import Host
from gkg_mcp.hosts.trial_start import fault_at_start
from gkg_mcp.server.graphs import ServedGraph, by_name, each_graph
from gkg_mcp.settings import Settings

_PATIENCE = 120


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
        earlier = _earlier(read_config(host.config_path(), host.section, host.syntax), name)
    entry = entry_for(host, launch, earlier)
    try_server(launch.command, environment_of(host, entry, launch), served)


def register(host: Host, name: str, launch: Launch) -> Registered:
    """Reads the file just before writing it, since a host that is running may write it too."""
    config = read_config(host.config_path(), host.section, host.syntax)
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
    if fault := fault_at_start(command, variables, _PATIENCE, graphs):
        message = (
            "The server fails when it is started as a host would start it, so no config was "
            f"changed. {fault.message}"
        )
        raise GkgError.of(Code.INSTALL_FAILED, message)
