"""The hosts: where each keeps its servers, and how it wants one written."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from gkg_mcp.hosts.machine import Folders, own_folders, windows_folders, wsl_distribution
from gkg_mcp.response.token_counting import BYTES_PER_TOKEN


@dataclass(frozen=True)
class Host:
    """`reference` is how its config names a variable of the host's own environment, if it can.

    One that is `windowed` runs on Windows when we are in WSL. One that is `typed` wants to be
    told the transport. `max_tokens` is the budget for a host that cannot take the default.
    """

    title: str
    file_in: Callable[[Folders], Path]
    next_step: str
    section: str = "mcpServers"
    reference: str | None = None
    windowed: bool = True
    typed: bool = True
    max_tokens: int | None = None

    @property
    def distribution(self) -> str | None:
        """The WSL distribution that the host must enter to start the server."""
        return wsl_distribution() if self.windowed else None

    def config_path(self) -> Path:
        return self.file_in(windows_folders() if self.distribution else own_folders())


def _claude_desktop(folders: Folders) -> Path:
    name = "claude_desktop_config.json"
    # The MSIX build reads a private copy of %APPDATA%, where there is one.
    private = (
        folders.packages.glob("Claude_*/LocalCache/Roaming/Claude") if folders.packages else ()
    )
    files = [folder / name for folder in (*sorted(private), folders.settings / "Claude")]
    return next(filter(Path.exists, files), files[0])


def _claude_code(folders: Folders) -> Path:
    return Path(os.environ.get("CLAUDE_CONFIG_DIR") or folders.home).absolute() / ".claude.json"


HOSTS = {
    "claude-desktop": Host(
        "Claude Desktop", _claude_desktop, "Quit Claude Desktop and start it again.", typed=False
    ),
    "claude-code": Host(
        "Claude Code",
        _claude_code,
        "Start Claude Code again; /mcp lists its servers.",
        reference="${%s:-}",  # with no default, an unset variable can fail the whole config
        windowed=False,
    ),
    "cursor": Host(
        "Cursor",
        lambda folders: folders.home / ".cursor" / "mcp.json",
        "Start Cursor again.",
        reference="${env:%s}",
    ),
    "vscode": Host(
        "VS Code",
        lambda folders: folders.settings / "Code" / "User" / "mcp.json",
        'In VS Code, run "MCP: List Servers" and start it.',
        section="servers",
        reference="${env:%s}",
        max_tokens=8000 // BYTES_PER_TOKEN,  # it moves a result of over 8 KB to a file
    ),
}
