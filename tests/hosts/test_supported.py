from typing import get_args

import pytest

from gkg_mcp.errors import GkgError
from gkg_mcp.hosts.supported import HOSTS, HostName, own_folders

# Stand-ins for the two programs of WSL that are asked for Windows' folders.
CMD = r"""#!/bin/sh
printf '%s=C:\\%s\r\n%s_OTHER=x\r\n' "$5" "$5 é" "$5" | iconv -f UTF-8 -t UTF-16LE
"""
WSLPATH = r"""#!/bin/sh
printf '/mnt/c/%s\n' "${2#C:?}"
"""


@pytest.mark.parametrize(
    ("platform", "settings"),
    [("linux", ".config"), ("darwin", "Library/Application Support"), ("win32", "AppData/Roaming")],
)
def test_each_host_has_its_file(user, platform, settings):
    assert {name: host.file_in(own_folders(platform)) for name, host in HOSTS.items()} == {
        "claude-desktop": user / settings / "Claude/claude_desktop_config.json",
        "claude-code": user / ".claude.json",
        "cursor": user / ".cursor/mcp.json",
        "vscode": user / settings / "Code/User/mcp.json",
        "codex": user / ".codex/config.toml",
        "gemini": user / ".gemini/settings.json",
        "windsurf": user / ".codeium/windsurf/mcp_config.json",
        "zed": user
        / ("AppData/Roaming/Zed" if platform == "win32" else ".config/zed")
        / "settings.json",
    }
    assert tuple(HOSTS) == get_args(HostName)


def test_folders_that_were_moved_are_followed(user, monkeypatch):
    monkeypatch.setenv("CLAUDE_CONFIG_DIR", str(user / "work"))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(user / "etc"))
    monkeypatch.setenv("CODEX_HOME", str(user / "work"))
    monkeypatch.setenv("GEMINI_CLI_HOME", str(user / "work"))
    assert HOSTS["codex"].config_path() == user / "work/config.toml"
    assert HOSTS["gemini"].config_path() == user / "work/.gemini/settings.json"
    assert HOSTS["zed"].file_in(own_folders("linux")) == user / "etc/zed/settings.json"
    assert HOSTS["claude-code"].config_path() == user / "work/.claude.json"
    assert HOSTS["vscode"].file_in(own_folders("linux")) == user / "etc/Code/User/mcp.json"


def test_the_packaged_claude_desktop_has_a_file_of_its_own(user):
    private = user / "AppData/Local/Packages/Claude_abc/LocalCache/Roaming/Claude"
    private.mkdir(parents=True)
    assert HOSTS["claude-desktop"].file_in(own_folders("win32")).parent == private


def test_in_wsl_only_the_terminal_hosts_have_their_file_on_the_linux_side(user, monkeypatch):
    for name, script in {"cmd.exe": CMD, "wslpath": WSLPATH}.items():
        (user / name).write_text(script, encoding="utf-8")
        (user / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(user), prepend=":")
    monkeypatch.setenv("WSL_DISTRO_NAME", "Ubuntu")
    assert str(HOSTS["vscode"].config_path()) == "/mnt/c/APPDATA é/Code/User/mcp.json"
    assert str(HOSTS["cursor"].config_path()) == "/mnt/c/USERPROFILE é/.cursor/mcp.json"
    assert str(HOSTS["zed"].config_path()) == "/mnt/c/APPDATA é/Zed/settings.json"
    assert HOSTS["claude-code"].config_path() == user / ".claude.json"
    assert HOSTS["codex"].config_path() == user / ".codex/config.toml"
    assert HOSTS["gemini"].config_path() == user / ".gemini/settings.json"


def test_wsl_with_no_way_to_windows_says_so(user, monkeypatch):
    monkeypatch.setenv("PATH", str(user))
    monkeypatch.setenv("WSL_DISTRO_NAME", "Ubuntu")
    with pytest.raises(GkgError, match="runs on Windows"):
        HOSTS["cursor"].config_path()
