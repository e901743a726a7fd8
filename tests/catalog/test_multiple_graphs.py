import pytest

from gkg_mcp.catalog.graph_file.reading import graph_names, read_graph_file
from gkg_mcp.errors import GkgError
from tests.catalog.test_json_schema import faults

SEVERAL = """\
version: 2.0.0
default_schema: b
schemas:
  - name: a
    graph_schema: &both {nodes: {A: {table: a, id_column: id}}}
  - name: b
    version: 3.0.0
    graph_schema: *both
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "several.yaml").write_text(SEVERAL)
    return tmp_path / "several.yaml"


def test_the_default_comes_first_and_is_meant_when_none_is_named(file):
    assert (graph_names(file), read_graph_file(file).name) == (["b", "a"], "b")
    file.write_text(SEVERAL.replace("default_schema: b\n", ""))
    assert (graph_names(file), read_graph_file(file).name) == (["a", "b"], "a")


def test_a_graph_inherits_the_keys_that_it_does_not_give(file):
    assert [read_graph_file(file, name).version for name in "ab"] == ["2.0.0", "3.0.0"]


def test_graphs_may_be_a_map_by_name(file):
    file.write_text("schemas: {z: {graph_schema: {nodes: [{label: A, table: a, node_id: id}]}}}")
    assert (read_graph_file(file).name, faults(file.read_text())) == ("z", [])


def test_the_json_schema_looks_into_each_graph():
    assert faults(SEVERAL) == []
    assert faults(SEVERAL.replace("table", "tabel"))


def test_a_fault_in_one_graph_leaves_the_others_usable(file):
    file.write_text(SEVERAL + "  - name: c\n")
    assert read_graph_file(file, "a").name == "a"
    with pytest.raises(GkgError, match=r"yaml:9: `graph_schema` is missing"):
        read_graph_file(file, "c")


def test_a_misspelled_security_at_the_top_stops_every_graph(file):
    file.write_text(SEVERAL + "securty: {jwt: {}}\n")
    for name in "ab":
        with pytest.raises(GkgError, match=r"yaml:9: `securty`"):
            read_graph_file(file, name)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (SEVERAL.replace("schema: b", "schema: c"), "yaml:2: `default_schema` names no graph"),
        (SEVERAL.replace("name: b", "name: a"), "yaml:6: The name `a` is already used"),
        (SEVERAL.replace("name: a", "description: a"), "yaml:4: Each item of `schemas` needs"),
        (SEVERAL + "  - c\n", "yaml:9: Each item of `schemas` needs"),
        (SEVERAL + "    schemas: []\n", "yaml:6: `schemas` belongs at the top"),
        (SEVERAL + "graph_schema: *both\n", "yaml:9: A file has `graph_schema` or `schemas`"),
        ("schemas: []", "yaml:1: `schemas` must list graphs"),
        ("schemas: a", "yaml:1: `schemas` must list graphs"),
    ],
    ids=range(8),
)
def test_a_wrong_list_of_graphs_is_refused_at_its_line(file, text, said):
    file.write_text(text)
    with pytest.raises(GkgError, match=said):
        read_graph_file(file)


def test_an_unknown_name_is_answered_with_the_known_ones(file):
    with pytest.raises(GkgError, match=r"no graph `x`\. Choose from `b`, `a`"):
        read_graph_file(file, "x")
