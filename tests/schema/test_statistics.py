"""What `get_schema` tells of the rows themselves."""

import re

import pytest

from gkg_mcp import open_graph
from gkg_mcp.settings import Settings

GRAPH_FILE = """
graph_schema:
  nodes:
    - {label: Trip, table: trips, source: trips.csv, node_id: trip_no,
       property_mappings: {mode: mode, code: "concat('c', toString(trip_no))"},
       property_info: {mode: {examples: [tram, zeppelin]}, code: {examples: [c1]}}}
    - {label: Walk, table: trips, node_id: trip_no, filter: "mode = 'foot'"}
    - {label: Town, table: trips, node_id: name,
       from_node_properties: {name: origin}, to_node_properties: {name: goal}}
  edges:
    - {type: TO, table: trips, from_node: Town, to_node: Town, from_id: origin, to_id: goal}
"""


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trips")
    modes = ["bus", "tram", "foot", ""]
    rows = [f"{n},{modes[n % 4]},town{n % 3},town{n % 5 + 2}" for n in range(60)]
    (folder / "trips.csv").write_text("\n".join(["trip_no,mode,origin,goal", *rows, ",bus,,"]))
    (folder / "graph.yaml").write_text(GRAPH_FILE)
    return folder / "graph.yaml"


def test_the_schema_counts_nodes_and_completes_a_short_list_of_values(file):
    with open_graph(file) as graph:
        lines = graph.schema().splitlines()
    assert "Trip(60): trip_no:int(key) mode=tram|bus|foot code=c1|..." in lines
    assert "Walk(15): trip_no:int(key)" in lines
    assert "Town(7): name(key)" in lines
    assert any(re.fullmatch(r"as_of:\d{4}-\d\d-\d\d, \d minutes? ago", line) for line in lines)


@pytest.mark.parametrize("language", ["cypher", "json"])
def test_the_setting_chooses_the_language_and_the_topics_of_both_stay(file, language):
    with open_graph(file, settings=Settings(language=language)) as graph:
        assert ("@grammar" in graph.schema()) == (language == "json")
        for topic in "cypher", "json", "filters":
            assert f"@{topic}\n" in graph.schema(topic=topic)


def test_a_json_query_can_use_the_name_of_the_key(file):
    query = {"nodes": [{"id": "t", "entity": "Trip", "filters": {"trip_no": 5}}]}
    with open_graph(file) as graph:
        assert [node.id for node in graph.query(query).response.nodes] == [5]
