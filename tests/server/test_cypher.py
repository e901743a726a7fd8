"""Cypher reaches the graph by every way in, however it is wrapped."""

import json
import subprocess
import sys
from decimal import Decimal

import pytest

from gkg_mcp import GkgError, Settings, open_graph
from tests.server.host import wired
from tests.server.test_exact_numbers import AMOUNT, GRAPH
from tests.server.towns import FIRST
from tests.server.web import HEADERS, on_http

PLAIN = 'MATCH (t:Town) WHERE t.name = "Town 2" RETURN t.id AS n'
NAMED = "MATCH (t:Town) WHERE t.name = $name RETURN t.id AS n"
PARAMS = {"name": "Town 2"}
TWO = "@rows(1): n\n2\n"


@pytest.mark.parametrize(
    "arguments",
    [
        {"query": PLAIN},
        {"query": f"\ufeff // a comment\n{PLAIN};"},
        {"query": f"```cypher\n{PLAIN}\n```\n"},
        {"query": f"```sql\r\n{PLAIN}\r\n```"},
        {"query": f"```cypher {PLAIN}```"},
        {"query": f"```{PLAIN.replace(' ', chr(10), 1)}```"},
        *({"query": f"{quote}{PLAIN}{quote}"} for quote in "'\"`"),
        {"query": json.dumps(json.dumps(PLAIN))},
        {"query": {"query": PLAIN}, "params": None},
        {"query": PLAIN, "params": "", "nodes": []},
        {"query": NAMED, "params": PARAMS},
        {"query": NAMED, "params": json.dumps(PARAMS)},
        {"query": NAMED, "params": {"$name": "Town 2"}},
        {"query": {"query": NAMED, "params": PARAMS}},
        {"query": json.dumps({"query": NAMED}), "params": PARAMS},
        {"query": f"```json\n{json.dumps({'query': NAMED, 'params': PARAMS})}\n```"},
    ],
)
def test_the_tool_finds_the_query_in_its_wrappers(host, arguments):
    assert host.answer("query_graph", **arguments) == TWO


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        ({"query": NAMED}, "$name has no value"),
        ({"query": NAMED, "params": ["Town 2"]}, "params is an object"),
        ({"query": NAMED, "params": "{name: 2}"}, "Not valid JSON"),
        ({"query": {"query": NAMED, "params": {"name": 1}}, "params": PARAMS}, "given twice"),
        ({"query": NAMED, "params": {"name": "x" * 300_000}}, "at most 256 KiB"),
        ({"query": PLAIN, "limit": 5}, "goes beside a Cypher query"),
        ({"query": "```cypher\nMATCH (t:Twon) RETURN t\n```"}, "line 2, column 10"),
        ({"query": "'MATCH (t:Twon) RETURN t'"}, "line 1, column 11"),
        ({"query": "SELECT 1"}, "not SQL"),
        ({"query": "RETURN '" + "é" * 20_000 + "'"}, "at most 32,768 bytes"),
        ({"query": "```" + "`" * 300_000 + "x"}, "at most 32,768 bytes"),
    ],
)
def test_a_wrong_request_is_told_what_is_wrong(host, arguments, told):
    assert told in host.error("query_graph", **arguments)


@pytest.mark.parametrize("nothing", ["", " ", "null", '"null"', '""', None])
def test_an_empty_query_beside_the_keys_of_a_json_query_is_not_cypher(host, nothing):
    assert "1 name=" in host.answer("query_graph", query=nothing, **FIRST)


def test_a_fence_may_hold_json(host):
    assert "1 name=" in host.answer("query_graph", query=f"```json\n{json.dumps(FIRST)}\n```")


def test_a_list_in_params_may_be_longer_than_one_in_a_json_query(host):
    query, ids = "MATCH (t:Town) WHERE t.id IN $ids RETURN count(*) AS n", list(range(59, 2000))
    assert host.answer("query_graph", query=query, params=json.dumps({"ids": ids})) == TWO


def test_params_keep_every_digit_and_the_call_is_audited(tmp_path):
    (tmp_path / "t.csv").write_text(f"id,amount\n1,1.234567890123456788\n2,{AMOUNT}\n")
    (path := tmp_path / "graph.yaml").write_text(GRAPH)
    query, log = "MATCH (t:T {amount: $a}) RETURN t.id AS n", tmp_path / "audit.log"
    arguments = f'{{"query": "{query}", "params": {{"a": {AMOUNT}}}}}'
    params = f'{{"name": "query_graph", "arguments": {arguments}}}'
    call = f'{{"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {params}}}'

    with wired("--graph", path, GKG_AUDIT_LOG=log) as wire:
        print(call, file=wire.process.stdin, flush=True)
        assert wire.result(1)["content"][0]["text"] == TWO
    line = json.loads(log.read_text())
    assert (line["outcome"], line["rows"]) == ("ok", 1)
    assert query in line["arguments"]
    assert AMOUNT in line["arguments"]

    with on_http("--graph", path, "--layout", "kv") as web:
        assert "\nn=2\n" in web.request("POST", "/mcp", call, HEADERS).text
    command = [sys.executable, "-m", "gkg_mcp", "query", "--graph", path, "--param", f"a={AMOUNT}"]
    assert subprocess.check_output([*command, "-"], input=query, text=True) == TWO
    with open_graph(path) as graph:
        assert graph.query(query, params={"a": Decimal(AMOUNT)}).text == TWO


def test_each_language_has_its_own_layout_unless_one_is_set(towns, monkeypatch):
    def texts(**settings):
        with open_graph(towns, settings=Settings(**settings)) as graph:
            return graph.query(PLAIN.encode()).text, graph.query(FIRST).text

    table, listing = texts()
    assert Settings().layout == "kv"
    assert table == TWO
    assert "1 name=" in listing
    assert "\nn=2\n" in texts(layout="kv")[0]
    assert "1 name=" not in texts(layout="col")[1]
    monkeypatch.setenv("GKG_LAYOUT", "kv")
    assert "\nn=2\n" in texts()[0]


@pytest.mark.parametrize(
    ("query", "params", "told"),
    [
        (FIRST, PARAMS, "Only a Cypher query takes params"),
        ("@query.cypher", None, "cannot start with @"),
        ("RETURN '\ud800'", None, "not valid Unicode"),
        (NAMED, {"name": "\ud800"}, "not valid Unicode"),
        (NAMED, {"name": object()}, "JSON value"),
    ],
    ids=["json", "file", "query", "text", "object"],
)
def test_python_refuses_what_it_cannot_use(towns, query, params, told):
    with open_graph(towns) as graph, pytest.raises(GkgError, match=told):
        graph.query(query, params=params)


@pytest.mark.parametrize("query", [FIRST, {"type": "Chain", "chain": [{"type": "Node"}]}])
def test_empty_params_may_stand_beside_a_query_in_any_language(towns, query):
    with open_graph(towns) as graph:
        texts = {graph.query({"query": query, "params": empty}).text for empty in ({}, "{}", None)}
        assert texts == {graph.query(query).text}
