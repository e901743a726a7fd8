import json
import os
import sys
import tomllib
from pathlib import Path

import pytest

from gkg_mcp.errors import GkgError
from gkg_mcp.hosts import launch_command
from gkg_mcp.hosts.registration import try_server
from gkg_mcp.response.token_counting import fits
from tests.server.towns import GRAPH_FILE

SECURITY = "security: {jwt: {issuer: i, audience: a, secret_env: SIGNING_KEY}}\n"


@pytest.fixture
def config(user):
    return user / ".claude.json"


@pytest.fixture
def remote(tmp_path):
    """A graph file whose tables are on a server. Printing its entry connects to nothing."""
    lines = GRAPH_FILE.format(name="far").splitlines(keepends=True)
    (tmp_path / "far.yaml").write_text("".join(line for line in lines if "source" not in line))
    return tmp_path / "far.yaml"


def printed(run, *arguments):
    done = run("install", *arguments, "--print")
    assert done.status == 0, done.err
    [servers] = json.loads(done.out).values()
    return servers["gkg"]


def test_a_graph_at_a_relative_path_is_built_tried_and_added(run, towns, config, home, monkeypatch):
    config.write_text('{"mcpServers": {"other": {"command": "x"}}}')
    monkeypatch.chdir(towns.parent)
    monkeypatch.setenv("GKG_HOME", os.path.relpath(home))
    done = run("install", "claude-code", "--graph", "graph.yaml")
    assert done.status == 0, done.err
    servers = json.loads(config.read_text())["mcpServers"]
    assert servers["other"] == {"command": "x"}
    assert servers["gkg"]["args"] == ["serve", "--graph", str(towns)]
    assert servers["gkg"]["command"].startswith(sys.prefix)
    assert Path("/", servers["gkg"]["env"]["GKG_HOME"]).resolve() == home
    assert f"{config}.backup-1" in done.out


def test_a_server_that_stops_is_not_registered(run, towns, config, monkeypatch):
    stand_in = "sh", "-c", 'echo "in $PWD with [$ONLY_HERE]" >&2'
    monkeypatch.setattr(launch_command, "_program", lambda: stand_in)
    monkeypatch.setenv("ONLY_HERE", "the shell's variables")
    done = run("install", "claude-code", "--graph", towns)
    assert (done.status, config.exists()) == (1, False)
    assert "in / with []" in done.err


def test_a_server_that_shakes_hands_but_has_no_graph_fails_the_trial(towns, home, monkeypatch):
    monkeypatch.chdir(towns.parent)
    command = [sys.executable, "-m", "gkg_mcp", "serve", "--graph", "graph.yaml"]
    with pytest.raises(GkgError, match="no such graph file"):
        try_server(command, {"GKG_HOME": str(home)}, ["graph"])


def test_a_program_that_is_missing_fails_the_trial(user):
    with pytest.raises(GkgError, match="did not start"):
        try_server([str(user / "missing")], {}, [])


def test_a_second_run_changes_nothing(run, towns, config, tried):
    run("install", "claude-code", "--graph", towns)
    before = config.stat()
    assert "up to date" in run("install", "claude-code", "--graph", towns).out
    assert (config.stat().st_ino, config.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)
    assert list(config.parent.iterdir()) == [config]


def test_what_the_user_added_to_the_entry_stays_and_is_not_shown(run, towns, config, tried):
    old = {"command": "/old/gkg-mcp", "timeout": 5, "env": {"CLICKHOUSE_PASSWORD": "hunter2"}}
    config.write_text(json.dumps({"mcpServers": {"gkg": old}}))
    done = run("install", "claude-code", "--graph", towns)
    new = json.loads(config.read_text())["mcpServers"]["gkg"]
    assert (new["timeout"], new["env"]["CLICKHOUSE_PASSWORD"]) == (5, "hunter2")
    assert new["command"] != old["command"]
    assert tried == [new["env"]]
    assert "hunter2" not in done.out + done.err


def test_another_server_of_the_same_name_is_not_replaced(run, towns, config, tried):
    config.write_text('{"mcpServers": {"gkg": {"url": "x"}}}')
    done = run("install", "claude-code", "--graph", towns)
    assert (done.status, "--name" in done.err) == (1, True)
    assert run("install", "claude-code", "--graph", towns, "--name", "towns").status == 0
    servers = json.loads(config.read_text())["mcpServers"]
    assert (list(servers), servers["gkg"]) == (["gkg", "towns"], {"url": "x"})


def test_a_file_with_comments_gets_the_entry_printed_instead(run, towns, config, tried):
    config.write_text("// mine\n{}")
    done = run("install", "claude-code", "--graph", towns)
    assert (done.status, config.read_text()) == (1, "// mine\n{}")
    assert str(towns) in json.loads(done.out)["mcpServers"]["gkg"]["args"]
    assert "comments" in done.err


@pytest.mark.parametrize(
    ("host", "section", "transport"),
    [
        ("claude-desktop", "mcpServers", None),
        ("claude-code", "mcpServers", "stdio"),
        ("cursor", "mcpServers", "stdio"),
        ("vscode", "servers", "stdio"),
        ("gemini", "mcpServers", None),
        ("windsurf", "mcpServers", None),
        ("zed", "context_servers", None),
    ],
)
def test_print_gives_the_hosts_form_and_writes_nothing(run, user, host, section, transport):
    entry = json.loads(run("install", host, "--print").out)[section]["gkg"]
    assert (entry.get("type"), entry["args"]) == (transport, ["serve", "--graph", "demo"])
    assert not list(user.iterdir())


@pytest.mark.parametrize(("asked", "budget"), [("", 1600), ("8000", 1600), ("500", 500)])
def test_no_answer_to_vscode_is_over_8_kb(run, monkeypatch, asked, budget):
    monkeypatch.setenv("GKG_MAX_TOKENS", asked)
    assert printed(run, "vscode")["env"]["GKG_MAX_TOKENS"] == str(budget)
    assert not fits(" " * 8193, budget)


def test_settings_are_carried_and_an_unused_server_is_not(run, home, user, monkeypatch):
    monkeypatch.chdir(user)
    for name, value in {
        "GKG_MAX_MEMORY": "1KiB",
        "GKG_AUDIT_LOG": "audit.log",
        "GKG_TOKEN": "hunter2",
        "CLICKHOUSE_URL": "http://db.invalid",
    }.items():
        monkeypatch.setenv(name, value)
    assert printed(run, "cursor", "--layout", "col")["env"] == {
        "GKG_HOME": str(home),
        "GKG_LAYOUT": "col",
        "GKG_MAX_MEMORY": "1024",
        "GKG_AUDIT_LOG": str(user / "audit.log"),
    }


@pytest.mark.parametrize(
    ("host", "reference"),
    [
        ("claude-desktop", None),
        ("claude-code", "${%s:-}"),
        ("vscode", "${env:%s}"),
        ("gemini", "${%s:-}"),
        ("windsurf", "${env:%s}"),
        ("zed", None),
    ],
)
@pytest.mark.parametrize(
    "url",
    ["https://ann:hunter2@db.invalid/shop", "https://db.invalid/shop?user=ann&password=hunter2"],
)
def test_a_secret_is_named_and_never_written(run, remote, monkeypatch, host, reference, url):
    remote.write_text(SECURITY + remote.read_text())
    monkeypatch.setenv("CLICKHOUSE_URL", url)
    secrets = ["GKG_TOKEN", "SIGNING_KEY", "https_proxy"]
    for name in secrets:
        monkeypatch.setenv(name, "http://me:hunter2@proxy.invalid")
    done = run("install", host, "--graph", remote, "--print")
    assert "hunter2" not in done.out + done.err
    env = printed(run, host, "--graph", remote)["env"]
    connection = [env[f"CLICKHOUSE_{name}"] for name in ("URL", "USER", "DATABASE")]
    assert connection == ["https://db.invalid:8443", "ann", "shop"]
    for name in [*secrets, "CLICKHOUSE_PASSWORD"]:
        assert name in done.err
        assert env.get(name) == (reference and reference % name)


def test_codex_is_told_which_secrets_to_pass_on_and_how_long_to_wait(run, remote, monkeypatch):
    monkeypatch.setenv("CLICKHOUSE_URL", "https://ann:hunter2@db.invalid")
    monkeypatch.setenv("GKG_TIMEOUT", "100")
    done = run("install", "codex", "--graph", remote, "--print")
    entry = tomllib.loads(done.out)["mcp_servers"]["gkg"]
    assert entry["env_vars"] == ["CLICKHOUSE_PASSWORD"]
    assert (entry["startup_timeout_sec"], entry["tool_timeout_sec"]) == (60, 130)
    assert "hunter2" not in done.out + done.err


def test_print_with_no_host_gives_the_usual_entry(run):
    entry = json.loads(run("install", "--print").out)["mcpServers"]["gkg"]
    assert list(entry) == ["command", "args", "env"]


def test_with_no_host_those_on_the_machine_are_listed(run, user, monkeypatch):
    monkeypatch.setenv("PATH", str(user))
    assert run("install")[:2] == (0, "No host was found.\n")
    (user / ".codex").mkdir()
    (user / "gemini").touch(mode=0o755)
    assert run("install", "--graph", "my shop.yaml").out.splitlines()[1:] == [
        "  gkg-mcp install codex --graph 'my shop.yaml'",
        "  gkg-mcp install gemini --graph 'my shop.yaml'",
    ]


@pytest.mark.parametrize(
    ("host", "file"), [("claude-code", ".claude.json"), ("gemini", ".gemini/settings.json")]
)
def test_trust_is_mentioned_and_not_given(run, towns, user, tried, host, file):
    assert "a folder that you trust" in run("install", host, "--graph", towns).out
    assert [one for one in user.rglob("*") if one.is_file()] == [user / file]
    config = json.loads((user / file).read_text())
    assert list(config) == ["mcpServers"]
    assert "trust" not in config["mcpServers"]["gkg"]


def test_from_wsl_the_server_is_started_through_wsl_exe(run, monkeypatch):
    inside = printed(run, "claude-desktop")
    monkeypatch.setenv("WSL_DISTRO_NAME", "Ubuntu")
    monkeypatch.setenv("LOGNAME", "ann")
    entry = printed(run, "claude-desktop")
    way_in = ["wsl.exe", "--distribution", "Ubuntu", "--user", "ann", "--exec"]
    assert [entry["command"], *entry["args"]] == [*way_in, inside["command"], *inside["args"]]
    assert entry["env"] == inside["env"] | {"WSLENV": "GKG_HOME"}


def test_a_path_that_the_host_would_expand_is_refused(run, user, monkeypatch):
    monkeypatch.setenv("GKG_HOME", str(user / "${HOME}"))
    assert "for a variable" in run("install", "cursor", "--print").err
    monkeypatch.setenv("GKG_HOME", str(user / "$HOME"))
    assert "for a variable" in run("install", "gemini", "--print").err
    assert run("install", "cursor", "--print").status == 0


@pytest.mark.parametrize(
    ("arguments", "status"),
    [(["emacs"], 2), (["cursor", "--name", "a b"], 2), (["cursor", "--graph", "no.yaml"], 1)],
)
def test_a_wrong_call_writes_nothing(run, user, arguments, status):
    assert run("install", *arguments)[:2] == (status, "")
    assert not list(user.iterdir())
