"""`gkg-mcp uninstall`: take the server's entry out of a host's config."""

import shlex

from gkg_mcp.cli.streams import show
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.hosts.config_file import read_config
from gkg_mcp.hosts.server_entry import DEFAULT_NAME, is_ours
from gkg_mcp.hosts.supported import HOSTS, HostName


def uninstall(host: HostName, /, *, name: str = DEFAULT_NAME) -> None:
    """Take the server out of a host's config. Your graphs stay.

    Parameters
    ----------
    host
        The program that runs the server.
    name
        What the host calls the server.
    """
    target = HOSTS[host]
    config = read_config(target.config_path(), target.section, target.syntax)
    if name not in config.servers:
        show(f'There is no "{name}" in {config.path}')
    elif is_ours(config.servers[name]):
        backup = config.remove(name)
        show(f'Removed "{name}" from {config.path}\nThe file as it was: {backup}')
    else:
        message = f'"{name}" does not start gkg-mcp, so it was left as it is.'
        raise GkgError.of(Code.INSTALL_FAILED, message, str(config.path))
    for other, entry in config.servers.items():
        if other != name and is_ours(entry):
            command = shlex.join(("gkg-mcp", "uninstall", host, "--name", other))
            show(f'"{other}" also starts gkg-mcp. To remove it: {command}')
