import pytest

from gkg_mcp import open_graph

PERSON = "label: P, table: people, node_id: person_id, auto_discover_columns: true"


@pytest.fixture
def properties(table, load):
    columns = "person_id Int64, first_name String, firstName String, _v Int8, e_mail String"
    table("people", columns, "(1, 'a', 'b', 0, 'c')")
    return lambda more: load([f"{PERSON}, {more}"]).ontology.entities["P"].properties


def test_camel_case_loses_no_column(properties):
    found = properties("naming_convention: camelCase, label_field: eMail")
    assert list(found) == ["personId", "first_name", "firstName", "_v", "eMail"]


def test_a_mapped_column_gets_no_second_name_that_others_could_see(properties):
    found = properties(
        "exclude_columns: [_v, firstName], property_mappings: {email: e_mail}, "
        "property_info: {email: {admin_only: true}}"
    )
    assert [name for name in found if not found[name].admin_only] == ["person_id", "first_name"]


def test_metadata_must_name_a_property_that_was_discovered(properties, refusal):
    more = "naming_convention: camelCase, property_info: {e_mail: {admin_only: true}}"
    (problem,) = refusal(properties, more)
    assert "Did you mean `eMail`" in problem


def test_a_misspelled_exclusion_is_understood_or_is_a_warning(properties, load):
    assert "e_mail" not in properties("exclude_columns: [eMail]")
    (warning,) = load([f"{PERSON}, exclude_columns: [e_mial]"]).warnings
    assert "no column `e_mial` to exclude. Did you mean `e_mail`" in warning.message


def test_a_declared_type_reaches_the_column_of_a_file(tmp_path):
    (tmp_path / "moves.csv").write_text("id,net_fee,old,new\n1,1.50,2.50,3.10\n")
    (tmp_path / "graph.yaml").write_text(
        """graph_schema:
          nodes:
            - {label: Move, source: moves.csv, node_id: id, auto_discover_columns: true,
               naming_convention: camelCase, property_types: {netFee: string}}
            - {label: Room, table: moves, node_id: code, property_types: {code: string},
               from_node_properties: {code: old}, to_node_properties: {code: new}}
        """
    )
    with open_graph(tmp_path / "graph.yaml") as graph:
        (move,) = graph.query({"nodes": [{"id": "m", "entity": "Move"}]}).response.nodes
        rooms = graph.query({"nodes": [{"id": "r", "entity": "Room"}]}).response.nodes
    assert move.properties["netFee"] == "1.50"
    assert [room.id for room in rooms] == ["2.50", "3.10"]
