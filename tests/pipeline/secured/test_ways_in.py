"""The command line and the Python API need a token, and tell a caller nothing of a failed load."""

import re
import shlex
from pathlib import Path

import pytest

from gkg_mcp import Settings, open_graph
from tests.cli.conftest import run  # noqa: F401
from tests.security.gates import SECRET, failure, graph_file, signed

ROOT = Path(__file__).parents[3]
QUERY = '{"nodes": [{"id": "t", "entity": "Town"}]}'
SCHEMA = """
graph_schema:
  nodes:
    - label: Town
      source: towns.csv
      node_id: id
      access: {path_column: path}
      property_mappings: {size: size}
      property_types: {size: integer}
"""


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    """Two hidden rows share a key, of which loading warns."""
    folder = tmp_path_factory.mktemp("secured")
    (folder / "towns.csv").write_text("id,path,size\n1,a/,5\n2,b/,6\n2,b/,7\n")
    return graph_file(folder, schema=SCHEMA)


def test_each_method_needs_a_valid_token(file):
    with open_graph(file) as graph:
        assert graph.secured
        for call in graph.identify, graph.ontology, graph.schema:
            assert failure(call).code == failure(call, token=signed(exp=1)).code == "unauthorized"
        assert failure(graph.query, "not even JSON").code == "unauthorized"
        assert graph.query(QUERY, token=signed(traversal_paths=["a/"])).row_count == 1
    with open_graph(file, settings=Settings(token=signed(sub="bo"))) as graph:
        assert graph.identify().subject == "bo"
        assert failure(graph.identify, "").code == "unauthorized"


@pytest.mark.parametrize("command", [["query", QUERY], ["schema"], ["schema", "--format=raw"]])
def test_a_command_needs_a_token_and_passes_on_no_warning(run, file, monkeypatch, command):  # noqa: F811
    refused = run(*command, "--graph", file)
    assert (refused.status, refused.out) == (1, "")
    monkeypatch.setenv("GKG_TOKEN", signed(traversal_paths=["a/"]))
    answered = run(*command, "--graph", file)
    assert (answered.status, answered.err) == (0, "")
    assert "not unique" in run("check", "--graph", file).err


def test_why_the_graph_stopped_loading_is_logged_and_not_told(tmp_path, caplog):
    (tmp_path / "towns.csv").write_text("id,path,size\n1,a/,5\n")
    with open_graph(graph_file(tmp_path, schema=SCHEMA)) as graph:
        (tmp_path / "towns.csv").write_text("id,path,size\n1,a/,5\n2,b/,classified\n")
        assert failure(graph.schema).code == "unauthorized"
        assert "classified" not in str(failure(graph.query, QUERY, token=signed()))
    assert "classified" in caplog.text


def test_the_example_gives_each_caller_what_the_manual_says(run, monkeypatch):  # noqa: F811
    page = (ROOT / "docs/security.md").read_text(encoding="utf-8")
    monkeypatch.setenv("GKG_GRAPH", str(ROOT / re.search("GKG_GRAPH=(.*)", page)[1]))
    monkeypatch.setenv("GKG_JWT_SECRET", SECRET)
    query = re.search("QUERY='(.*)'", page)[1]
    calls = re.findall(r"\$\(gkg-mcp (token .*?)\).*# (.*)", page)
    assert len({shown for _, shown in calls}) == 3
    for command, shown in calls:
        monkeypatch.setenv("GKG_TOKEN", run(*shlex.split(command)).out.strip())
        assert shown in run("query", query).out.split()
