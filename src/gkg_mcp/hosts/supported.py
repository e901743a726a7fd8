"""The supported MCP hosts: where each keeps its config on each system, and in what form."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, TypeAlias

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.hosts.config_file import Syntax
from gkg_mcp.response.token_counting import BYTES_PER_TOKEN

HostName: TypeAlias = Literal[
    "claude-desktop", "claude-code", "codex", "cursor", "gemini", "vscode", "windsurf", "zed"
]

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
    """A program that starts MCP servers. `program` is its own command, where it has one."""

    title: str
    file_in: Callable[[Folders], Path]
    next_step: str
    program: str | None = None
    section: str = "mcpServers"
    syntax: Syntax = Syntax.JSON_WITH_COMMENTS
    # How its config names a variable of the host's own environment, and what it takes for one.
    reference: str | None = None
    placeholder: re.Pattern[str] = re.compile(r"\$\{[^}]*\}")
    # The key that lists the variables to pass on, for a host that has no `reference`.
    forwarding: str | None = None
    # It runs on Windows when we are in WSL.
    windowed: bool = True
    # It has the PATH of the user's shell.
    finds_programs: bool = True
    # It wants to be told the transport.
    typed: bool = False
    # Further keys of the entry, unless the user has set them.
    options: Mapping[str, int] = field(default_factory=dict)
    # The key for the seconds that a call may take, for a host that otherwise allows 60.
    call_timeout: str | None = None
    # The budget, for a host that cannot take the default.
    max_tokens: int | None = None

    @property
    def distribution(self) -> str | None:
        """The WSL distribution that the host must enter to start the server."""
        return wsl_distribution() if self.windowed else None

    def config_path(self) -> Path:
        return self.file_in(windows_folders() if self.distribution else own_folders())

    def is_on_this_machine(self) -> bool:
        """A host makes its folder when it first runs, but its config only once there is a need."""
        if self.program and shutil.which(self.program):
            return True
        try:
            path = self.config_path()
        except GkgError:
            return False
        return os.path.exists(path if path.parent == Path.home() else path.parent)  # noqa: PTH110


def _claude_desktop(folders: Folders) -> Path:
    name = "claude_desktop_config.json"
    # The MSIX build reads a private copy of %APPDATA%, where there is one.
    private = (
        folders.packages.glob("Claude_*/LocalCache/Roaming/Claude") if folders.packages else ()
    )
    files = [folder / name for folder in (*sorted(private), folders.settings / "Claude")]
    return next(filter(Path.exists, files), files[0])


def _moved(variable: str, default: Path) -> Path:
    return Path(os.environ.get(variable) or default).absolute()


def _zed(folders: Folders) -> Path:
    if folders.packages:
        return folders.settings / "Zed" / "settings.json"
    on_macos = folders.settings == folders.home / "Library" / "Application Support"
    return (folders.home / ".config" if on_macos else folders.settings) / "zed" / "settings.json"


_TRUST = "It starts them only in a folder that you trust, which you tell it yourself when it asks."

HOSTS: dict[HostName, Host] = {
    "claude-desktop": Host(
        "Claude Desktop",
        _claude_desktop,
        "Quit Claude Desktop and start it again.",
        syntax=Syntax.JSON,
        finds_programs=False,
    ),
    "claude-code": Host(
        "Claude Code",
        lambda folders: _moved("CLAUDE_CONFIG_DIR", folders.home) / ".claude.json",
        f"Start Claude Code again; /mcp lists its servers.\n{_TRUST}",
        program="claude",
        syntax=Syntax.JSON,
        reference="${%s:-}",  # with no default, an unset variable can fail the whole config
        windowed=False,
        typed=True,
    ),
    "codex": Host(
        "Codex",
        lambda folders: _moved("CODEX_HOME", folders.home / ".codex") / "config.toml",
        "Start Codex again; /mcp lists its servers.",
        program="codex",
        section="mcp_servers",
        syntax=Syntax.TOML,
        forwarding="env_vars",
        windowed=False,
        options={"startup_timeout_sec": 60},  # its default is 10
        call_timeout="tool_timeout_sec",
    ),
    "cursor": Host(
        "Cursor",
        lambda folders: folders.home / ".cursor" / "mcp.json",
        "Start Cursor again.",
        program="cursor",
        reference="${env:%s}",
        typed=True,
    ),
    "gemini": Host(
        "Gemini CLI",
        lambda folders: _moved("GEMINI_CLI_HOME", folders.home) / ".gemini" / "settings.json",
        f"Start Gemini CLI again; /mcp lists its servers.\n{_TRUST}",
        program="gemini",
        reference="${%s:-}",
        placeholder=re.compile(r"\$\{[^}]*\}|\$\w+", re.ASCII),
        windowed=False,
        options={"timeout": 600_000},  # a session's default; `gemini mcp list` has only 5 s
    ),
    "vscode": Host(
        "VS Code",
        lambda folders: folders.settings / "Code" / "User" / "mcp.json",
        'In VS Code, run "MCP: List Servers" and start it.',
        program="code",
        section="servers",
        reference="${env:%s}",
        typed=True,
        max_tokens=8000 // BYTES_PER_TOKEN,  # it moves a result of over 8 KB to a file
    ),
    "windsurf": Host(
        "Windsurf",
        lambda folders: folders.home / ".codeium" / "windsurf" / "mcp_config.json",
        "In Windsurf, refresh the list of MCP servers in the Cascade panel.",
        program="windsurf",
        reference="${env:%s}",
    ),
    "zed": Host(
        "Zed",
        _zed,
        "Zed lists the server in the settings of its Agent Panel.",
        program="zed",
        section="context_servers",
    ),
}

# For an entry that is printed, and so has no file.
ANY_HOST = Host("the host", lambda _: Path(), "", windowed=False)
