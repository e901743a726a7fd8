"""The supported MCP hosts: where each keeps its config on each system, and in what form."""

import os
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.response.token_counting import BYTES_PER_TOKEN

_WINDOWS_FOLDERS = "USERPROFILE", "APPDATA", "LOCALAPPDATA"


@dataclass(frozen=True)
class Folders:
    """`settings` is where desktop programs keep theirs. Only Windows has `packages`."""

    home: Path
    settings: Path
    packages: Path | None = None


def own_folders(platform: str = sys.platform) -> Folders:
    home = Path.home()
    if platform == "darwin":
        return Folders(home, home / "Library" / "Application Support")
    if platform == "win32":
        roaming = _folder("APPDATA", home / "AppData" / "Roaming")
        local = _folder("LOCALAPPDATA", home / "AppData" / "Local")
        return Folders(home, roaming, local / "Packages")
    return Folders(home, _folder("XDG_CONFIG_HOME", home / ".config"))


def wsl_distribution() -> str | None:
    return os.environ.get("WSL_DISTRO_NAME") or None


def windows_folders() -> Folders:
    """The Windows user's folders, as WSL reaches them."""
    try:
        home, roaming, local = map(_ask_windows, _WINDOWS_FOLDERS)
    except (OSError, ValueError, subprocess.SubprocessError):
        message = "This host runs on Windows, and cmd.exe did not say where your folders are."
        raise GkgError.of(Code.INSTALL_FAILED, message) from None
    return Folders(home, roaming, local / "Packages")


def _folder(variable: str, default: Path) -> Path:
    path = Path(os.environ.get(variable, ""))
    return path if path.is_absolute() else default


def _ask_windows(variable: str) -> Path:
    # With /u the answer is UTF-16, whatever the code page. `set` lists every name that starts so.
    lines = _output("cmd.exe", "/d", "/u", "/c", "set", variable).decode("utf-16-le").splitlines()
    [value] = [line.partition("=")[2] for line in lines if line.upper().startswith(f"{variable}=")]
    return Path(os.fsdecode(_output("wslpath", "-u", value)).rstrip("\n"))


def _output(*command: str) -> bytes:
    done = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, check=True, timeout=20
    )
    return done.stdout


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
