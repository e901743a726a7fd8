import json
import os
import shlex
import shutil
import sys

import pytest


@pytest.fixture(autouse=True)
def no_named_graphs(user, monkeypatch):
    monkeypatch.setenv("GKG_HOME", str(user / "data"))


@pytest.fixture
def installed(user):
    def installed(**entry):
        servers = {"gkg": entry, "other": {"command": "false"}}
        (user / ".claude.json").write_text(json.dumps({"mcpServers": servers}))

    return installed


@pytest.fixture
def stand_in(user):
    """A shell script in the place of the program."""

    def stand_in(script):
        (user / "gkg-mcp").write_text(f"#!/bin/sh\n{script}\n")
        (user / "gkg-mcp").chmod(0o755)
        return str(user / "gkg-mcp")

    return stand_in


def mend(run, report):
    """Runs the command that the report ends with."""
    return run(*shlex.split(report.rpartition(": gkg-mcp ")[2])).status


def test_with_nothing_installed_all_is_well(run):
    done = run("doctor")
    assert (done.status, "gkg-mcp install" in done.out) == (0, True)


def test_a_program_that_moved_is_mended_by_the_command_given(run, towns, installed, tried):
    installed(command="/moved/gkg-mcp", args=["serve", "--graph", str(towns)])
    done = run("doctor")
    assert (done.status, "no program /moved/gkg-mcp" in done.out) == (1, True)
    assert mend(run, done.out) == 0
    assert run("doctor")[:2] == (0, 'claude-code "gkg": ok\n')


def test_a_second_graph_that_is_gone_is_found_and_left_out(run, towns, installed):
    graphs = ["--graph", str(towns), "--graph", "/gone.yaml"]
    home = {"GKG_HOME": os.environ["GKG_HOME"]}
    installed(command=sys.executable, args=["-m", "gkg_mcp", "serve", *graphs], env=home)
    done = run("doctor")
    assert (done.status, "no such graph file" in done.out) == (1, True)
    assert done.out.endswith(f"gkg-mcp install claude-code --graph {towns}\n")


def test_an_entry_that_hangs_times_out_and_is_ended(run, user, installed, stand_in):
    installed(command=stand_in('echo $$ >"$HOME/pid"; exec sleep 600'))
    done = run("doctor", "--timeout", 1)
    assert (done.status, "did not answer within 1 s" in done.out) == (1, True)
    with pytest.raises(ProcessLookupError):
        os.kill(int((user / "pid").read_text()), 0)


def test_each_entry_gets_the_variables_that_its_host_gives(
    run, user, installed, stand_in, monkeypatch
):
    program = stand_in('echo "got [$1] [$A] [$B] [$SHELLS]" >&2')
    monkeypatch.setenv("SHELLS", "s")
    installed(command=program, args=["${SHELLS}"], env={"A": "${NOT_SET:-d}", "B": "$SHELLS"})
    (user / ".codex").mkdir()
    (user / ".codex/config.toml").write_text(
        f'[mcp_servers.a]\ncommand = "{program}"\nargs = ["${{SHELLS}}"]\nenv_vars = ["SHELLS"]\n'
        f'[mcp_servers.b]\ncommand = "{program}"\nenabled = false\n'
    )
    done = run("doctor")
    assert "got [s] [d] [$SHELLS] []" in done.out
    assert "got [${SHELLS}] [] [] [s]" in done.out
    assert "gkg-mcp install codex --name a" in done.out
    assert 'codex "b": not checked' in done.out


def test_an_entry_that_only_its_host_can_complete_is_not_called_broken(run, installed):
    installed(command="gkg-mcp", args=["serve", "--graph", "${workspaceFolder}/graph.yaml"])
    done = run("doctor")
    assert (done.status, "not checked" in done.out) == (0, True)


def test_a_wrong_setting_in_an_entry_is_named(run, installed):
    installed(command=sys.executable, args=["-m", "gkg_mcp", "serve"], env={"GKG_TIMEOUT": "x"})
    assert "Correct GKG_TIMEOUT in" in run("doctor").out


@pytest.mark.parametrize(("text", "status"), [('{"gkg-mcp', 1), ('{"other', 0)])
def test_a_broken_config_counts_only_if_it_names_us(run, user, text, status):
    (user / ".claude.json").write_text(text)
    assert run("doctor").status == status


def test_a_named_graph_that_lost_its_rows_is_mended_by_the_command_given(run, user):
    (user / "towns.csv").write_text("id,name\n1,Ayr\n")
    assert run("import", "files", user / "towns.csv", "--name", "towns").status == 0
    assert run("doctor")[:2] == (0, "graph towns: ok\n")
    shutil.rmtree(next(user.glob("data/graphs/towns/*/tables")))
    done = run("doctor")
    assert (done.status, "graph towns: failed" in done.out) == (1, True)
    assert mend(run, done.out) == 0
    assert run("doctor").status == 0
