import pytest

from tests.cli.conftest import run, towns  # noqa: F401


@pytest.fixture(autouse=True)
def user(tmp_path, monkeypatch):
    """A home folder, so that no test comes near a real host's config."""
    home = tmp_path / "Zoë's home"
    home.mkdir()
    for name in "HOME", "USERPROFILE":
        monkeypatch.setenv(name, str(home))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home / ".config"))
    for name in "WSL_DISTRO_NAME", "CLAUDE_CONFIG_DIR", "APPDATA", "LOCALAPPDATA":
        monkeypatch.delenv(name, raising=False)
    return home
