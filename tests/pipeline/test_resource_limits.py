"""A query that runs out of time or memory is an error, and leaves the graph in working order."""

from itertools import pairwise

import pytest

from gkg_mcp import GkgError, Settings, open_graph
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import Statement
from tests.server.towns import COUNT, ENDLESS, write_towns

# Some 700 million groups.
VAST = {
    "nodes": [{"id": alias, "entity": "Town"} for alias in "abcde"],
    "relationships": [{"type": "ROAD", "from": a, "to": b} for a, b in pairwise("abcde")],
    "group_by": list("abcde"),
    "aggregations": [{"count": "*"}],
}


@pytest.fixture(scope="module")
def towns(tmp_path_factory):
    return write_towns(tmp_path_factory.mktemp("towns"))


def code_of(graph, query, **options):
    with pytest.raises(GkgError) as caught:
        graph.query(query, **options)
    return caught.value.problems[0].code


def test_a_query_past_its_time_is_stopped_and_the_next_one_works(towns):
    with open_graph(towns) as graph:
        assert code_of(graph, ENDLESS, deadline=Deadline(0.3)) == "timeout"
        running = embedded_engine().select(Statement("SELECT count() FROM system.processes"))
        assert running[0][0] == 1, "only the statement that asks is running"
        assert graph.query(COUNT).response.rows == ({"n": 60},)


def test_a_query_past_its_memory_is_stopped_and_the_next_one_works(towns):
    with open_graph(towns, settings=Settings(max_memory="64MiB")) as graph:
        assert code_of(graph, VAST) == "out_of_memory"
        assert graph.query(COUNT).response.rows == ({"n": 60},)
