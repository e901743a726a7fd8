import signal
import subprocess
import sys

import pytest

from tests.server.host import hosted, wired
from tests.server.towns import COUNT, ENDLESS, write_towns
from tests.server.vault import write_vault


def test_the_handshake_needs_neither_the_engine_nor_the_compiler(towns, tmp_path):
    script = f"""
import sys
import gkg_mcp.cli.serve
from gkg_mcp.assets import Prompts
from gkg_mcp.cli.options import settings_with
from gkg_mcp.server.app import build_server
graphs = [{str(towns)!r}, {str(write_vault(tmp_path))!r}]
build_server(graphs, settings_with(), prompts=Prompts()).create_initialization_options()
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    heavy = {"chdb", "clickhouse_connect", "sqlglot", "tiktoken", "jwt", "gkg_mcp.server.http"}
    assert not heavy.intersection(loaded)


def test_a_bad_graph_file_is_told_in_the_result_and_mending_it_revives_the_server(tmp_path):
    graph = write_towns(tmp_path)
    good = graph.read_text()
    graph.unlink()
    with hosted("--graph", graph) as host:
        assert "graph.yaml" in host.error("get_schema")
        graph.write_text(good.replace("to_node: Town", "to_node: Twon"))
        text = host.error("query_graph", query=COUNT)
        assert "graph.yaml:15\n" in text
        assert "Twon" in text
        graph.write_text(good)
        assert "n=60" in host.answer("query_graph", query=COUNT)


@pytest.mark.parametrize("busy", [False, True])
def test_the_server_exits_within_two_seconds_of_stdin_closing(towns, busy):
    with wired("--graph", towns) as wire:
        wire.result(0)
        wire.send("tools/call", 1, name="query_graph", arguments=ENDLESS if busy else COUNT)
        wire.send("tools/call", 2, name="query_graph", arguments=COUNT)
        assert "n=60" in wire.result(2)["content"][0]["text"]
        wire.process.stdin.close()
        assert wire.process.wait(2) == 0


def test_the_server_exits_in_the_middle_of_a_build(tmp_path):
    with wired(GKG_HOME=tmp_path) as wire:
        wire.result(0)
        wire.send("tools/call", 1, name="get_schema", _meta={"progressToken": 1})
        for _ in range(2):
            assert "notifications/progress" in wire.process.stdout.readline()
        wire.process.stdin.close()
        assert wire.process.wait(2) == 0


def test_a_line_that_is_not_json_is_survived_and_ctrl_c_is_not(towns):
    with wired("--graph", towns) as wire:
        wire.process.stdin.write("hello?\n")
        wire.send("tools/list", 1)
        assert len(wire.result(1)["tools"]) == 2
        wire.process.send_signal(signal.SIGINT)
        assert wire.process.wait(2) == -signal.SIGINT
