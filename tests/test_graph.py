import re
import subprocess
import sys
from pathlib import Path

import pytest

import gkg_mcp
from gkg_mcp import GkgError, Settings, open_graph

GUIDE = (Path(__file__).parents[1] / "docs" / "python-api.md").read_text()
USERS = {"query_type": "traversal", "nodes": [{"id": "u", "entity": "User"}], "limit": 3}


@pytest.mark.parametrize(
    ("module", "unwanted"),
    [("gkg_mcp", "pydantic"), ("gkg_mcp.graph", "chdb clickhouse_connect sqlglot tiktoken")],
)
def test_an_import_loads_nothing_heavy(module, unwanted):
    code = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert set(loaded).isdisjoint(unwanted.split())


@pytest.mark.parametrize("name", gkg_mcp.__all__)
def test_each_public_name_exists_and_is_documented(name):
    assert getattr(gkg_mcp, name).__name__ == name
    assert f"`{name}" in GUIDE


def test_the_examples_in_the_guide_run():
    examples = re.findall(r"```python\n(.*?)```", GUIDE, re.DOTALL)
    assert examples
    exec("\n".join(examples), {})


def test_the_demo_has_a_schema_and_answers():
    with open_graph() as graph:
        assert graph.name == "demo"
        assert "generated" in graph.ontology().description.lower()
        assert "MergeRequest" in graph.schema()
        assert len(graph.query(USERS).response.nodes) == 3


def test_the_time_limit_comes_from_the_settings():
    with open_graph(settings=Settings(timeout=1e-9)) as graph, pytest.raises(GkgError) as caught:
        graph.query(USERS)
    assert caught.value.problems[0].code == "timeout"
