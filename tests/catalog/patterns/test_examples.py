"""The examples of the manual, real data, and a file with every key."""

import json
import re
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

from gkg_mcp import open_graph
from gkg_mcp.catalog.graph_file.json_schema import graph_file_schema
from gkg_mcp.cli import main

HERE = Path(__file__).parent
SECTIONS = (HERE.parents[2] / "docs" / "mapping-patterns.md").read_text().split("\n## ")[1:]


@pytest.mark.parametrize("section", SECTIONS, ids=lambda text: text.partition("\n")[0])
def test_an_example_gives_the_response_that_is_shown(tmp_path, section):
    for name, text in re.findall(r"`(\w+\.csv)`\n\n```csv\n(.*?)```", section, re.S):
        (tmp_path / name).write_text(text)
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", section, re.S))
    (tmp_path / "graph.yaml").write_text(blocks["yaml"])
    _, query, shown = blocks["console"].split("'", 2)
    with open_graph(tmp_path / "graph.yaml") as graph:
        assert graph.warnings == ()
        assert graph.query(query).text.strip() == shown.strip()


def open_routes(folder, data, airport, **ends):
    route = {"type": "ROUTE", "source": str(data / "routes.csv"), **ends}
    route |= {"from_node": "Airport", "to_node": "Airport"}
    route["edge_id"] = ["airline_code", "src_code", "dst_code"]
    schema = {"nodes": [{"label": "Airport", **airport}], "edges": [route]}
    (folder / "graph.yaml").write_text(json.dumps({"graph_schema": schema}))
    return open_graph(folder / "graph.yaml")


def routes(graph, **origin):
    query = {
        "nodes": [{"id": "a", "entity": "Airport", **origin}, {"id": "b", "entity": "Airport"}],
        "relationships": [{"id": "r", "type": "ROUTE", "from": "a", "to": "b"}],
        "aggregations": [{"count": "r"}],
    }
    return graph.query(query).response.rows[0]["count_r"]


def test_openflights_routes_alone_hold_their_airports(tmp_path, shared):
    airport = {"table": "routes", "node_id": "code"}
    airport |= {"from_node_properties": {"code": "src_code"}}
    airport |= {"to_node_properties": {"code": "dst_code"}}
    data = shared / "data" / "openflights"
    with open_routes(tmp_path, data, airport, from_id="src_code", to_id="dst_code") as graph:
        query = {"nodes": [{"id": "a", "entity": "Airport"}], "aggregations": [{"count": "a"}]}
        assert graph.query(query).response.rows == ({"count_a": 3425},)
        assert routes(graph) == 67_663
        assert routes(graph, filters={"code": "ATL"}) == 915


def test_openflights_routes_to_an_airport_that_is_not_listed_do_not_exist(tmp_path, shared):
    data = shared / "data" / "openflights"
    airport = {"source": str(data / "airports.csv"), "node_id": "id"}
    with open_routes(tmp_path, data, airport, from_id="src_id", to_id="dst_id") as graph:
        assert routes(graph) == 66_771


def test_a_file_with_every_key_of_clickgraph_passes_offline(capsys):
    path = HERE / "every_key.yaml"
    with pytest.raises(SystemExit, match="0"):
        main(["check", "--offline", "--graph", str(path)])
    assert "warning" not in "".join(capsys.readouterr()).lower()
    Draft202012Validator(graph_file_schema()).validate(yaml.safe_load(path.read_text()))
