from contextlib import ExitStack
from decimal import Decimal

import pytest
import yaml

from gkg_mcp.response.formats import decode
from tests.server.host import hosted, wired

DATA_SETS = "air-routes", "chinook"


@pytest.fixture(scope="module")
def real(shared):
    flags = [f"--graph={shared}/data/{name}/graph.yaml" for name in DATA_SETS]
    with hosted(*flags) as host:
        yield host


def cases(shared, name):
    return yaml.safe_load((shared / "data" / name / "answers.yaml").read_text(encoding="utf-8"))


def exact(cells):
    return [Decimal(str(cell)) if isinstance(cell, float) else cell for cell in cells]


@pytest.mark.parametrize("name", DATA_SETS)
def test_every_published_answer_is_given(real, shared, name):
    given, published = {}, {}
    for case in cases(shared, name):
        question = case["question"]
        response = decode(real.answer("query_graph", query=case["query"], graph=name))
        if "rows" in case:
            given[question] = [exact(row.values()) for row in response.rows]
            published[question] = [exact(row) for row in case["rows"]]
        else:
            given[question] = response.pagination.total_rows
            published[question] = case["total_rows"]
    assert published
    assert given == published


def test_austin_to_wellington_has_twenty_shortest_paths_of_three_flights(real):
    query = {
        "query_type": "path_finding",
        "nodes": [
            {"id": "a", "entity": "Airport", "filters": {"code": "AUS"}},
            {"id": "b", "entity": "Airport", "filters": {"code": "WLG"}},
        ],
        "path": {"type": "all_shortest", "from": "a", "to": "b", "rel_types": ["ROUTE"]},
    }
    response = decode(real.answer("query_graph", query=query))
    codes = {node.ref: node.properties["code"] for node in response.nodes}
    trips = {}
    for edge in sorted(response.edges, key=lambda edge: edge.step):
        trips.setdefault(edge.path_id, [codes[edge.source]]).append(codes[edge.target])
    assert len(trips) == len(set(map(tuple, trips.values()))) == 20
    assert {(trip[0], len(trip), trip[-1]) for trip in trips.values()} == {("AUS", 4, "WLG")}


def test_three_servers_started_at_once_on_an_empty_data_folder_all_answer(shared, tmp_path):
    graph = shared / "data/air-routes/graph.yaml"
    routes_from_austin = cases(shared, "air-routes")[0]["query"]
    with ExitStack() as stack:
        wires = [stack.enter_context(wired("--graph", graph, GKG_HOME=tmp_path)) for _ in range(3)]
        for wire in wires:
            wire.send("tools/call", 1, name="query_graph", arguments={"query": routes_from_austin})
        for wire in wires:
            assert "n=98" in wire.result(1)["content"][0]["text"]
