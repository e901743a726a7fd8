import json

import pytest
import yaml
from jsonschema import Draft202012Validator

from gkg_mcp.assets import CONFIG
from gkg_mcp.catalog.graph_file.json_schema import graph_file_schema

SCHEMA = json.loads((CONFIG / "schemas" / "graph_file.json").read_text())
NODE = "graph_schema: {nodes: [{label: A, table: a, node_id: id}]}"


def faults(text):
    return [
        error.message for error in Draft202012Validator(SCHEMA).iter_errors(yaml.safe_load(text))
    ]


def test_the_stored_schema_is_valid_and_current():
    Draft202012Validator.check_schema(SCHEMA)
    assert graph_file_schema() == SCHEMA, "run: python -m gkg_mcp.catalog.graph_file.json_schema"


def test_the_built_in_ontology_fits():
    assert faults((CONFIG / "graphs" / "sdlc.yaml").read_text()) == []


@pytest.mark.parametrize("name", ["air-routes", "chinook"])
def test_real_graph_files_fit(shared, name):
    assert faults((shared / "data" / name / "graph.yaml").read_text()) == []


@pytest.mark.parametrize(
    ("text", "fits"),
    [
        (NODE + "\nversion: 1.0\nx-mine: 1", True),
        ("graph_schema: {nodes: {A: {table: a, id_column: [id]}}, relationships: []}", True),
        (NODE.replace("label: A, ", ""), False),
        (NODE.replace(", node_id: id", ""), False),
        (NODE.replace("table", "tabel"), False),
        (NODE + "\nsecurity: {}", False),
    ],
)
def test_the_schema_takes_each_form_and_marks_mistakes(text, fits):
    assert (faults(text) == []) is fits
