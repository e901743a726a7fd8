import json
from pathlib import Path

import pytest

from gkg_mcp.hosts.supported import HOSTS


@pytest.mark.parametrize(
    ("host", "text"),
    [
        ("codex", "# mine\n[mcp_servers.x]\ncommand = 'x'\n"),
        ("gemini", '{\n  // mine\n  "mcpServers": {}\n}\n'),
        ("windsurf", '{"mcpServers": {"x": {"serverUrl": "x"}}}'),
        ("zed", '// mine\n{\n  "context_servers": {\n    "x": {},\n  },\n}\n'),
    ],
)
def test_uninstall_undoes_install_and_can_be_repeated(run, towns, tried, host, text):
    path = HOSTS[host].config_path()
    path.parent.mkdir(parents=True)
    path.write_text(text)
    assert "Added" in run("install", host, "--graph", towns).out
    assert "up to date" in run("install", host, "--graph", towns).out
    installed = path.read_text()
    assert [run("uninstall", host).status for _ in range(2)] == [0, 0]
    assert path.read_text() == text
    assert Path(f"{path}.backup-2").read_text() == installed
    assert len(list(path.parent.iterdir())) == 3


def test_with_no_config_none_is_made(run, user):
    assert run("uninstall", "zed").status == 0
    assert not list(user.iterdir())


@pytest.mark.parametrize(
    "entry",
    [
        {"url": "x"},
        {"command": "npx", "args": ["server-filesystem", "/src/gkg-mcp"]},
        {"command": "/src/gkg-mcp/.venv/bin/other", "args": ["serve"]},
        None,
    ],
)
def test_another_server_is_never_removed(run, user, entry):
    text = json.dumps({"mcpServers": {"gkg": entry}})
    (user / ".claude.json").write_text(text)
    assert run("uninstall", "claude-code").status == 1
    assert (user / ".claude.json").read_text() == text


def test_our_other_entries_stay_and_are_named(run, user):
    entry = {"command": "python", "args": ["-m", "gkg_mcp", "serve"]}
    (user / ".claude.json").write_text(json.dumps({"mcpServers": {"a": entry, "b": entry}}))
    done = run("uninstall", "claude-code", "--name", "a")
    assert "gkg-mcp uninstall claude-code --name b" in done.out
    assert json.loads((user / ".claude.json").read_text()) == {"mcpServers": {"b": entry}}
