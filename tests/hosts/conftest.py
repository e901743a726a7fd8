import pytest

from gkg_mcp.hosts import registration
from tests.cli.conftest import run, towns  # noqa: F401


@pytest.fixture(autouse=True)
def user(tmp_path, monkeypatch):
    """A home folder, so that no test comes near a real host's config."""
    home = tmp_path / "Zoë's home"
    home.mkdir()
    for name in "HOME", "USERPROFILE":
        monkeypatch.setenv(name, str(home))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home / ".config"))
    for name in "WSL_DISTRO_NAME", "APPDATA", "LOCALAPPDATA":
        monkeypatch.delenv(name, raising=False)
    for name in "CLAUDE_CONFIG_DIR", "CODEX_HOME", "GEMINI_CLI_HOME":
        monkeypatch.delenv(name, raising=False)
    return home


@pytest.fixture
def tried(monkeypatch):
    """Stands in for the handshake where only the file is in question, and notes its variables."""
    seen = []
    monkeypatch.setattr(registration, "try_server", lambda _, env, __: seen.append(env))
    return seen
