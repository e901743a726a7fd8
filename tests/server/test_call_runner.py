"""These servers run in the test's process, so that it can see what the engine is running."""

import time

import pytest

from gkg_mcp.assets import Prompts
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import Statement
from gkg_mcp.graph import Graph, open_graph
from gkg_mcp.server import graphs
from gkg_mcp.server.app import build_server
from gkg_mcp.settings import Settings
from tests.server.host import connected, text_of
from tests.server.towns import COUNT, ENDLESS, write_towns


def serving(graph, mode="legacy", **settings):
    return connected(build_server([str(graph)], Settings(**settings), prompts=Prompts()), mode)


def wait_until_slow_statements_are(count):
    slow = Statement(
        "SELECT count() FROM system.processes WHERE elapsed > 0.2 AND query_id != queryID()"
    )
    ends = time.monotonic() + 10
    while embedded_engine().select(slow)[0][0] != count:
        assert time.monotonic() < ends
        time.sleep(0.02)


@pytest.mark.parametrize("mode", ["legacy", "auto"])
def test_a_slow_query_holds_up_no_other_and_cancel_kills_it(towns, mode):
    with serving(towns, mode) as host:
        slow = host.start("query_graph", {"query": ENDLESS})
        wait_until_slow_statements_are(1)
        assert "n=60" in host.answer("query_graph", query=COUNT)
        assert not slow.done()
        slow.cancel()
        wait_until_slow_statements_are(0)
        assert "n=60" in host.answer("query_graph", query=COUNT)


def test_a_query_past_the_deadline_is_stopped_and_the_next_one_works(towns):
    open_graph(towns)
    with serving(towns, timeout=1) as host:
        assert "code:timeout" in host.error("query_graph", query=ENDLESS)
        wait_until_slow_statements_are(0)
        assert "n=60" in host.answer("query_graph", query=COUNT)


def test_a_call_that_waits_for_a_build_reports_progress(tmp_path):
    reports = []

    async def record(progress, total, message):
        reports.append((progress, message))

    with serving(write_towns(tmp_path, "fresh")) as host:
        assert "n=60" in text_of(host.call_tool("query_graph", COUNT, progress_callback=record))
    assert reports
    assert [step for step, message in reports if message] == list(range(1, len(reports) + 1))


def test_a_call_that_cannot_wait_out_a_build_is_told_to_come_back(tmp_path):
    with serving(write_towns(tmp_path, "late"), timeout=0.001) as host:
        assert "not ready yet" in host.error("get_schema")


def test_a_query_is_not_blamed_for_the_time_that_opening_took(towns, monkeypatch):
    graph = open_graph(towns)
    monkeypatch.setattr(graphs, "open_graph", lambda *_, **__: time.sleep(0.7) or graph)
    with serving(towns, timeout=1) as host:
        assert "not ready yet" in host.error("query_graph", query=ENDLESS)
        wait_until_slow_statements_are(0)


def test_a_bug_is_logged_and_its_text_is_kept_from_the_caller(towns, monkeypatch, caplog):
    def fail(*_, **__):
        raise KeyError("a private detail")

    monkeypatch.setattr(Graph, "query", fail)
    with serving(towns) as host:
        text = host.error("query_graph", query=COUNT)
    assert "code:internal" in text
    assert "private" not in text
    assert "a private detail" in caplog.text
