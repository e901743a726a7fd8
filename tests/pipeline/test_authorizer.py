"""A denied node is as good as deleted: before counting, limiting and choosing a path."""

import pytest

from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.pipeline.stages import Pipeline
from tests.oracle.denying import Denying, OwnerGate, guarded
from tests.pipeline.sketch import ask, edge_lines, node_names, sketched

EDGES = """
User:1 OWNS Doc:1 Doc:2 Doc:3 Doc:4
User:2 OWNS Doc:2
Doc:1 CITES Doc:2 Doc:3
Doc:2 CITES Doc:5
Doc:3 CITES Doc:4
Doc:4 CITES Doc:5
"""
USER, DOC = {"id": "u", "entity": "User"}, {"id": "d", "entity": "Doc"}
OWNS = {"type": "OWNS", "from": "u", "to": "d"}
ENDS = [DOC | {"id": "a", "node_ids": [1]}, DOC | {"id": "b", "node_ids": [5]}]


@pytest.fixture(scope="module")
def pipeline():
    with sketched(EDGES, {}) as catalog:
        yield Pipeline(
            guarded(catalog, {"Doc"}), embedded_engine(), OwnerGate(Denying({("Doc", 2)}))
        )


def test_a_denied_node_is_not_counted(pipeline):
    counts = [{"count": "d"}, {"count": "u"}, {"sum": "d.id"}]
    query = {"nodes": [USER, DOC], "relationships": [OWNS], "aggregations": counts}
    assert ask(pipeline, query).response.rows == ({"count_d": 3, "count_u": 1, "sum_d_id": 8},)


def test_a_denied_node_does_not_shorten_a_page(pipeline):
    response = ask(pipeline, {"nodes": [DOC], "limit": 2}).response
    assert node_names(response) == {"Doc:1", "Doc:3"}
    assert response.truncated


def test_a_denied_node_does_not_show_in_the_header(pipeline):
    response = ask(pipeline, {"nodes": [DOC], "limit": 4, "cursor": {"page_size": 4}}).response
    assert (response.pagination.total_rows, response.pagination.has_more) == (4, False)
    assert not response.truncated


def test_a_denied_node_reads_as_one_that_is_missing(pipeline):
    denied, missing = ({"nodes": [DOC | {"node_ids": [key]}], "neighbors": {}} for key in (2, 99))
    assert ask(pipeline, denied).text == ask(pipeline, missing).text


def test_a_path_goes_the_longer_way_around_a_denied_node(pipeline):
    query = {"nodes": ENDS, "path": {"type": "shortest", "from": "a", "to": "b"}}
    assert edge_lines(ask(pipeline, query).response) == {
        "Doc:1 CITES Doc:3 step=0.0",
        "Doc:3 CITES Doc:4 step=0.1",
        "Doc:4 CITES Doc:5 step=0.2",
    }


def test_hops_go_the_longer_way_around_a_denied_node(pipeline):
    cites = {"type": "CITES", "from": "a", "to": "b", "hops": [1, 4]}
    response = ask(pipeline, {"nodes": ENDS, "relationships": [cites]}).response
    assert edge_lines(response) == {"Doc:1 CITES Doc:5 depth=3"}


def test_an_edge_to_a_denied_node_is_absent(pipeline):
    query = {"nodes": [USER, DOC], "relationships": [OWNS | {"match": "absent"}]}
    assert node_names(ask(pipeline, query).response) == {"User:2"}
