"""A number in a query keeps every digit, by every way in."""

import json
import subprocess
import sys
from decimal import Decimal

import pytest

from gkg_mcp import GkgError, open_graph
from tests.server.host import wired
from tests.server.web import HEADERS, on_http

AMOUNT = "1.234567890123456789"
GRAPH = """
graph_schema:
  nodes:
    - {label: T, source: t.csv, node_id: id, property_mappings: {amount: amount},
       property_types: {amount: decimal}}
"""
QUERIES = [
    f'{{"nodes": [{{"id": "t", "entity": "T", "filters": {{"amount": {AMOUNT}}}}}]}}',
    f'{{"type": "Chain", "chain": [{{"type": "Node", "filter_dict": {{"amount": {AMOUNT}}}}}]}}',
    f'{{"type": "Chain", "chain": [{{"type": "Node", "query": "amount == {AMOUNT}"}}]}}',
]
ROW = f"T(1):\n1 amount={AMOUNT}\n"


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    folder = tmp_path_factory.mktemp("amounts")
    (folder / "t.csv").write_text(f"id,amount\n1,{AMOUNT}\n2,1.234567890123456788\n3,0.1\n")
    (folder / "graph.yaml").write_text(GRAPH)
    return folder / "graph.yaml"


def call(query):
    params = f'{{"name": "query_graph", "arguments": {{"query": {query}}}}}'
    return f'{{"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {params}}}'


def test_on_stdio(path):
    with wired("--graph", path) as wire:
        for query in QUERIES:
            print(call(query), file=wire.process.stdin, flush=True)
            assert ROW in wire.result(1)["content"][0]["text"]


def test_on_http(path):
    with on_http("--graph", path) as web:
        for query in QUERIES:
            assert ROW in web.request("POST", "/mcp", call(query), HEADERS).text


def test_on_the_command_line(path):
    command = [sys.executable, "-m", "gkg_mcp", "query", "--graph", path, QUERIES[0]]
    assert ROW in subprocess.check_output(command, text=True)


def test_in_python_where_a_float_that_may_be_rounded_is_refused(path):
    with open_graph(path) as graph:
        for query in QUERIES:
            assert ROW in graph.query(json.loads(query, parse_float=Decimal)).text
        for query in QUERIES[:2]:
            with pytest.raises(GkgError, match="Put the number in quotes"):
                graph.query(json.loads(query))
        assert "3 amount=0.1" in graph.query(json.loads(QUERIES[0].replace(AMOUNT, "0.1"))).text
