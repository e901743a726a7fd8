"""A service that is idle is waited for. One that is gone, or too old, is reported as that."""

import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from os import environ

import pytest

from gkg_mcp import GkgError, open_graph
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.protocol import Statement
from gkg_mcp.engine.remote import connection_pool
from gkg_mcp.engine.remote.engine import remote_engine
from gkg_mcp.loading import server_tables
from gkg_mcp.server import call_runner
from gkg_mcp.settings import ClickHouseSettings, Settings
from tests.importers.named.pets import import_pets, pets
from tests.server.host import text_of
from tests.server.test_call_runner import serving
from tests.stand_ins.idle_service import IdleService

ONE = Statement("SELECT 1")
EVERYONE = {"nodes": [{"id": "p", "entity": "Person", "columns": "*"}]}


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(connection_pool, "_NOTICE_SECONDS", 0.2)


@pytest.fixture
def service(clickhouse):
    with IdleService(clickhouse.url) as service:
        service.awake.clear()
        yield service


@pytest.fixture(scope="module")
def file(clickhouse, tmp_path_factory):
    clickhouse.admin.command("CREATE TABLE people ENGINE = Log AS SELECT 1 AS id, 'Ada' AS name")
    path = tmp_path_factory.mktemp("idle") / "people.yaml"
    node = "{label: Person, table: people, node_id: id, auto_discover_columns: true}"
    path.write_text(f"graph_schema: {{nodes: [{node}]}}")
    return path


@pytest.fixture
def woken(service, caplog):
    """What some work returns, if the service wakes `after` seconds after it is said to be."""

    def result(work, after=0):
        caplog.clear()
        with ThreadPoolExecutor(1) as threads:
            running = threads.submit(work)
            while "waking" not in caplog.text and not running.done():
                time.sleep(0.02)
            time.sleep(after)
            service.awake.set()
        assert "waking" in caplog.text
        return running.result()

    return result


def refusal(settings, deadline=None):
    with pytest.raises(GkgError) as caught:
        remote_engine(settings).select(ONE, deadline)
    return caught.value.problems[0]


def at(port):
    return Settings(clickhouse=ClickHouseSettings(url=f"http://127.0.0.1:{port}"))


def test_waking_does_not_count_towards_the_timeout(clickhouse, service, woken):
    engine = remote_engine(service.in_front_of(clickhouse.reader, timeout=1))
    assert woken(lambda: engine.select(ONE), after=1) == [(1,)]


def test_an_open_graph_answers_after_its_service_has_slept(
    clickhouse, service, woken, file, monkeypatch
):
    monkeypatch.setattr(server_tables, "_LEAST_PATIENCE", 0)
    settings = service.in_front_of(clickhouse.reader, timeout=3)
    with woken(lambda: open_graph(file, settings=settings)) as graph:
        service.awake.clear()
        assert "name=Ada" in woken(lambda: graph.query(EVERYONE)).text


def test_an_import_waits(clickhouse, service, woken, tmp_path):
    settings = service.in_front_of(clickhouse.writer, home=tmp_path)
    woken(lambda: import_pets(settings, pets("rex"), to_server=True))
    assert clickhouse.admin.select(Statement("SELECT count() FROM pets")) == [(3,)]


def test_a_command_says_that_it_waits(clickhouse, service, file):
    variables = environ | clickhouse.environment() | {"CLICKHOUSE_URL": service.url}
    command = [sys.executable, "-m", "gkg_mcp", "schema", "--graph", file]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, env=variables, text=True, **pipes) as process:
        said = process.stderr.readline()
        service.awake.set()
        assert "waking" in said
        assert "Person" in process.communicate()[0]


def test_an_mcp_call_reports_progress_and_answers(clickhouse, service, file, monkeypatch):
    async def wake(progress, total, message):
        if "waking" in message:
            service.awake.set()

    monkeypatch.setattr(connection_pool, "_FRESH_SECONDS", 0)
    with serving(file, clickhouse=service.in_front_of(clickhouse.reader).clickhouse) as host:
        for tool, arguments in ("query_graph", {"query": EVERYONE}), ("get_schema", {}):
            service.awake.clear()
            result = host.call_tool(tool, arguments, progress_callback=wake)
            assert (result.is_error, "Person" in text_of(result)) == (False, True)


def test_an_mcp_call_that_cannot_wait_is_told_to_come_back(clickhouse, service, file, monkeypatch):
    monkeypatch.setattr(call_runner, "WAKING_SECONDS", 0)
    address = service.in_front_of(clickhouse.reader).clickhouse
    with serving(file, clickhouse=address, timeout=2) as host:
        error = host.error("query_graph", query=EVERYONE)
        assert "waking" in error
        assert "Repeat this call" in error
        service.awake.set()
        assert "name=Ada" in host.answer("query_graph", query=EVERYONE)


def test_a_gateway_that_gives_up_is_asked_again(clickhouse):
    with IdleService(clickhouse.url, gives_up_after=0.6) as service:
        service.awake.clear()
        threading.Thread(target=lambda: (service.gave_up.wait(30), service.awake.set())).start()
        assert remote_engine(service.in_front_of(clickhouse.reader)).select(ONE) == [(1,)]


def test_a_tls_handshake_that_is_held_is_waited_for(clickhouse, monkeypatch):
    monkeypatch.setattr(connection_pool, "_CONNECT_SECONDS", 1)
    with IdleService(clickhouse.url.replace("http:", "https:")) as service:
        service.awake.clear()
        problem = refusal(service.in_front_of(clickhouse.reader, wake_timeout=1.5))
    assert "CLICKHOUSE_WAKE_TIMEOUT" in problem.message


def test_each_wait_ends_and_names_its_setting(clickhouse, service):
    settings = service.in_front_of(clickhouse.reader, wake_timeout=1)
    assert "GKG_TIMEOUT" in refusal(settings, Deadline(0.01)).message
    assert "waking" in refusal(settings, Deadline(0.7)).message
    problem = refusal(settings)
    assert (problem.code, "CLICKHOUSE_WAKE_TIMEOUT" in problem.message) == (
        "engine_unavailable",
        True,
    )


def test_a_refused_port_is_not_waited_for(caplog):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        assert "refused the connection" in refusal(at(closed.getsockname()[1])).message
    assert "waking" not in caplog.text


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ignores what it cannot queue")
def test_a_host_that_accepts_no_connection_is_not_waited_for(caplog, monkeypatch):
    monkeypatch.setattr(connection_pool, "_CONNECT_SECONDS", 1)
    with socket.create_server(("127.0.0.1", 0), backlog=0) as full, ExitStack() as queued:
        with suppress(TimeoutError):
            while True:
                queued.enter_context(socket.create_connection(full.getsockname(), 0.2))
        assert "the network" in refusal(at(full.getsockname()[1])).message
    assert "waking" not in caplog.text


class StandInForClickHouse18(BaseHTTPRequestHandler):
    """It tells its version, and words an error as that version does."""

    def do_POST(self):
        sql = self.rfile.read(int(self.headers["Content-Length"]))
        known = sql in (b"SELECT version()", b"SELECT version(), timezone()")
        error = b"Code: 47, e.displayText() = DB::Exception: Unknown identifier: readonly\n"
        body = b"18.16.1" + b"\tUTC" * (b"," in sql) + b"\n" if known else error
        self.send_response(200 if known else 404)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


def test_a_server_too_old_for_the_driver_is_reported_as_too_old():
    with ThreadingHTTPServer(("127.0.0.1", 0), StandInForClickHouse18) as old:
        threading.Thread(target=old.serve_forever, args=[0.02], daemon=True).start()
        problem = refusal(at(old.server_port))
        old.shutdown()
    assert problem.message == "The server runs ClickHouse 18.16. Upgrade it to 24.8 or later."
