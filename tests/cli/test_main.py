import json
import os
import subprocess
import sys
from importlib.metadata import version

import pytest

from gkg_mcp.cli import COMMANDS

GKG_MCP = [sys.executable, "-m", "gkg_mcp"]
RAW = '{"format_version":"1.2.0","query_type":"traversal","nodes":[],"edges":[]}'


def test_version_is_that_of_the_package(run):
    assert run("--version") == (0, f"gkg-mcp {version('gkg-mcp')}\n", "")


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(run, command):
    assert command in run("--help").out
    done = run(command, "--help")
    assert done.status == 0
    assert f"gkg-mcp {command}" in done.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("sevre", "serve"),
        ("query", "QUERY"),
        ("query {} --format xml", "goon"),
        ("query {} --layout wide", "kv"),
        ("serve --layout wide", "kv"),
        ("serve --prompts /no/such/folder", "/no/such/folder"),
        ("query --fast", "--fast"),
        ("encode --fast -", "--fast"),
        ("check --fast", "--fast"),
    ],
)
def test_a_wrong_call_exits_with_2(run, arguments, cause):
    done = run(*arguments.split())
    assert (done.status, done.out) == (2, "")
    assert cause in done.err


def test_a_wrong_setting_is_named(run, monkeypatch):
    monkeypatch.setenv("GKG_TIMEOUT", "soon")
    done = run("schema")
    assert done.status == 2
    assert done.err.startswith("error: GKG_TIMEOUT: ")


@pytest.mark.parametrize("command", ["demo", "schema", "check", "check --offline", "query {}"])
def test_a_graph_that_does_not_exist_is_a_failure(run, command):
    done = run(*command.split(), "--graph", "atlantis")
    assert (done.status, done.out) == (1, "")
    assert "atlantis" in done.err
    assert "internal" not in done.err


def test_text_is_utf8_whatever_the_locale(towns):
    query = {"nodes": [{"id": "t", "entity": "Town", "filters": {"name": "São Paulo"}}]}
    out = subprocess.check_output(
        [*GKG_MCP, "query", json.dumps(query, ensure_ascii=False).encode(), "--graph", towns],
        env=os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
    )
    assert "São Paulo".encode() in out


def test_a_reader_that_has_left_is_no_failure():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [*GKG_MCP, "encode", "-"], input=RAW.encode(), stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
