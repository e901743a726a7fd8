"""The measure of an import notices a missed or invented reference, a lost row, a wrong answer."""

from pathlib import Path

import pytest

from benchmarks import import_accuracy
from benchmarks.import_accuracy import (
    GraphFile,
    Reference,
    SourceTables,
    Truth,
    compare_references,
    measure,
    says_left_out,
    unaccounted_tables,
)
from gkg_mcp import Settings, open_graph

TRUTH = """
references:
  - pets.owner_id -> owners.id
  - pets.name -> owners.id
questions:
  - {ask: Right, sql: SELECT count(*) FROM pets, cypher: 'MATCH (:Pet) RETURN count(*)'}
  - {ask: Wrong, sql: SELECT count(*) FROM pets, cypher: 'MATCH (:Owner) RETURN count(*)'}
  - {ask: Not yet in Cypher, sql: SELECT 1}
"""
FAULTY_GRAPH = """
graph_schema:
  nodes:
    - {label: Owner, source: owners.csv, node_id: id}
    - {label: Pet, table: animals, source: pets.csv, node_id: id, filter: id < 3}
  edges:
    - {type: OWNS, table: animals, from_node: Owner, from_id: owner_id, to_node: Pet, to_id: id}
    - {type: IS, table: animals, from_node: Pet, from_id: id, to_node: Owner, to_id: id}
"""


@pytest.fixture
def data(tmp_path):
    (folder := tmp_path / "data").mkdir()
    (folder / "owners.csv").write_text("id,name\n1,Ada\n2,Bo\n")
    (folder / "pets.csv").write_text("id,name,owner_id\n1,Kiki,2\n2,Rex,1\n3,Momo,2\n")
    return folder


@pytest.fixture
def truth(tmp_path):
    (path := tmp_path / "truth.yaml").write_text(TRUTH)
    return Truth.load(path)


def test_a_real_import_is_scored_against_the_truth(data, truth, tmp_path):
    score = measure(data, truth, tmp_path / "home")
    assert import_accuracy.figures([score]) == (
        "imported 1/1, references 1/2, invented 0, precision 1.000, recall 0.500, "
        "tables accounted for 2/2, answers 1/2"
    )


def test_an_invented_reference_and_a_lost_row_are_named(data, truth, tmp_path):
    (data / "graph.yaml").write_text(FAULTY_GRAPH)
    tables = SourceTables(data, truth, tmp_path)
    file = GraphFile(FAULTY_GRAPH, tables)
    assert compare_references(truth, file.references()) == (
        [Reference("pets", ("name",), "owners")],
        [Reference("pets", ("id",), "owners")],
    )
    with open_graph(data / "graph.yaml", settings=Settings(home=tmp_path / "home")) as graph:
        assert list(unaccounted_tables(graph, file, tables.row_counts, "")) == [
            "pets: it has 3 rows, and queries find 2"
        ]


def test_a_list_and_a_second_unique_column_are_scored_as_their_own_table(data, truth, tmp_path):
    text = """
    graph_schema:
      nodes:
        - {label: Owner, table: owners, source: owners.csv, node_id: id}
        - {label: OwnerName, table: owners, node_id: name}
        - {label: Pet, table: pets, source: pets.json, node_id: id}
      edges:
        - {type: IS, table: owners, from_node: OwnerName, from_id: name, to_node: Owner, to_id: id}
        - {type: LIKES, table: pet_fans, source: pets.json, from_node: Pet, from_id: pet_id,
           to_node: OwnerName, to_id: fan,
           source_options: {records: [fans], parent_columns: {pet_id: id}}}
    """
    file = GraphFile(text, SourceTables(data, truth, tmp_path))
    assert file.references() == {Reference("pets.fans", ("fan",), "owners")}
    assert file.patterns("owners") == {"(:`Owner`)"}


@pytest.mark.parametrize(
    ("true", "found", "met"),
    [
        ("a.x, y -> b.x, y", "a.Y, X -> b", True),
        ("a.x, y -> b.x, y", "a.x -> b", False),
        ("a.x -> b.id", "a.x -> c", False),
        ("a.x -> b.id", "a.x2 -> b", False),
        ("a.x|source -> b.id", "a.source -> b", True),
        ("a.tags[] -> b.id", "a_tags.value -> b", True),
        ("a.items[].sku -> b.id", "a_items.sku -> b", True),
        ("a.items[].sku -> b.id", "a_items.quantity -> b", False),
    ],
)
def test_a_reference_needs_the_same_columns_and_target(true, found, met):
    assert Reference.parse(true).is_met_by(Reference.parse(found)) is met


@pytest.mark.parametrize(
    ("summary", "says"),
    [
        ("pets: 1,200 rows are left out", True),
        ("pets: 11,200 rows are left out", False),
        ("owners: 1,200 rows are left out", False),
        ("pets: 1,200 rows", False),
    ],
)
def test_lost_rows_are_excused_only_by_their_table_and_number(summary, says):
    assert says_left_out(summary, ["pets"], 1200) is says


def test_every_truth_credits_its_data_and_has_three_questions():
    paths = list(Path(import_accuracy.__file__).with_name("import_sets").glob("*.yaml"))
    assert paths
    for path in paths:
        assert len(Truth.load(path).questions) == 3
        assert "\ncredit: " in path.read_text(encoding="utf-8")
