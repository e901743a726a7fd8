import json
import signal
import socket
import subprocess

import pytest

from gkg_mcp.cli import main
from tests.server.host import SERVE
from tests.server.towns import COUNT, ENDLESS
from tests.server.vault import SECRETS, token, write_vault
from tests.server.web import on_http, reply_to, wait_until


def test_a_full_server_says_busy_frees_an_abandoned_turn_and_answers_before_it_stops(towns):
    limits = {"GKG_MAX_QUERIES": 1, "GKG_MAX_QUEUE": 0, "GKG_TIMEOUT": 2, "GKG_AUDIT_LOG": "-"}
    with on_http("--graph", towns, **limits) as web:

        def count():
            return web.call("query_graph", query=COUNT).text

        def occupy():
            slow = web.start("tools/call", name="query_graph", arguments=ENDLESS)
            slow.sock.recv(1, socket.MSG_PEEK)  # its stream has begun
            wait_until(lambda: "code:busy" in count())
            return slow

        wait_until(lambda: "n=60" in count())
        occupy().close()
        wait_until(lambda: "n=60" in count())
        slow = occupy()
        web.process.send_signal(signal.SIGTERM)
        assert "code:timeout" in reply_to(slow).text
        assert web.process.wait(10) == 0
        lines = [json.loads(line) for line in web.log.splitlines() if line.startswith("{")]
        endless = [line["outcome"] for line in lines if "ROAD" in line["arguments"]]
        assert endless == ["cancelled", "timeout"]
        assert "Traceback" not in web.log


def test_a_public_server_turns_everyone_away_while_its_file_is_broken_or_open(tmp_path):
    graph = write_vault(tmp_path)
    graph.write_text(graph.read_text().replace("label: Ledger", "label: [Ledger"))
    with on_http("--graph", graph, "--public-url=https://graph.example.com", **SECRETS) as web:
        for own in None, token("1/"):
            reply = web.call("get_schema", own)
            assert (reply.status, "Ledger" in reply.body) == (401, False)
        assert [web.request("GET", path).status for path in ("/health", "/ready")] == [200, 503]
        write_vault(tmp_path, variable=None)
        assert web.call("get_schema").status == 401
        write_vault(tmp_path)
        assert web.ask("ping", token("1/")).status == 200


def test_a_port_in_use_gives_a_plain_error(towns):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        command = [*SERVE, "--http", f"--port={port}", f"--graph={towns}"]
        ended = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert ended.returncode == 1
    [line] = ended.stderr.splitlines()
    assert f"Port {port} is in use" in line


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("--http --host=0.0.0.0", "--allow-anonymous"),
        ("--http --public-url=https://graph.example.com", "--allow-anonymous"),
        ("--http --public-url=graph.example.com", "such as https://"),
        ("--http --port=70000", "65535"),
        ("--port=8000", "need --http"),
    ],
)
def test_a_wrong_call_is_refused_before_anything_listens(towns, capsys, monkeypatch, flags, advice):
    monkeypatch.delattr(socket, "create_server")
    with pytest.raises(SystemExit, match="2"):
        main(["serve", f"--graph={towns}", *flags.split()])
    assert advice in capsys.readouterr().err
