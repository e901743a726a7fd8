"""The 14 queries that GitLab's documents give as examples, run as they are written there."""

import json
import re
from pathlib import Path

import pytest
import yaml

from gkg_mcp import open_graph
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.pipeline.stages import Pipeline
from tests.pipeline.sketch import ask, edge_lines, node_names, sketched

FIXTURE = yaml.safe_load(Path(__file__).with_name("catalog_queries.yaml").read_text())
NUMBERS = range(1, 15)


@pytest.fixture(scope="module")
def queries(shared):
    text = (shared / "reference" / "pipeline-and-query-catalog.md").read_text(encoding="utf-8")
    found = re.findall(r"^### 9\.(\d+) .*?\*\*Query:\*\*\s*```json(.*?)```", text, re.M | re.S)
    return {int(number): query for number, query in found}


@pytest.fixture(scope="module")
def pipeline():
    with sketched(FIXTURE["edges"], FIXTURE["properties"]) as catalog:
        yield Pipeline(catalog, embedded_engine())


@pytest.fixture(scope="module")
def demo():
    with open_graph("demo") as graph:
        yield graph


@pytest.mark.parametrize("number", NUMBERS)
def test_a_query_gives_the_nodes_and_edges_worked_out_by_hand(pipeline, queries, number):
    expected = FIXTURE["answers"][number]
    edges = expected.get("edges", [])
    ends = {end for edge in edges for end in edge.split()[0:3:2]}
    result = ask(pipeline, queries[number])
    assert edge_lines(result.response) == set(edges)
    assert node_names(result.response) == set(expected.get("nodes", ends))
    assert result.text.partition("@rows\n")[2].splitlines() == expected.get("rows", [])


@pytest.mark.parametrize("number", NUMBERS)
def test_a_query_runs_on_the_demo(demo, queries, number):
    query, result = json.loads(queries[number]), demo.query(queries[number])
    assert result.query_type == query["query_type"].replace("search", "traversal")
    assert result.row_count <= query["limit"]
    # The demo need not have the nodes that a query picks by their keys.
    assert result.row_count > 0 or "node_ids" in queries[number]
