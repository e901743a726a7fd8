"""The user's folders, on the system where a host runs."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from gkg_mcp.errors import Code, GkgError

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
