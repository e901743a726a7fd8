import os
import subprocess
import sys
from dataclasses import replace

import pytest

from gkg_mcp import GkgError, open_graph
from gkg_mcp.catalog.graph_file.reading import read_graph_file
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.loading.server_tables import on_server

MAPPING = """\
graph_schema:
  nodes:
    - {label: Person, table: people, node_id: id, auto_discover_columns: true}
"""
EVERYONE = {"nodes": [{"id": "p", "entity": "Person", "columns": "*"}]}


def add_people(server, table="people", name="Ada"):
    server.admin.command(
        f"CREATE OR REPLACE TABLE {table} ENGINE = MergeTree ORDER BY id "
        f"AS SELECT 1 AS id, '{name}' AS name"
    )


def people(graph):
    return [dict(node.properties) for node in graph.query(EVERYONE).response.nodes]


@pytest.fixture
def file(tmp_path):
    (tmp_path / "people.yaml").write_text(MAPPING)
    return tmp_path / "people.yaml"


def test_nothing_is_written_and_chdb_is_never_imported(clickhouse, file, tmp_path):
    add_people(clickhouse)
    program = (
        "import sys, gkg_mcp, gkg_mcp.server.app\n"
        "graph = gkg_mcp.open_graph(sys.argv[1])\n"
        f"print(graph.query({EVERYONE}).text, graph.schema())\n"
        "assert not [name for name in sys.modules if name.partition('.')[0] == 'chdb']"
    )
    variables = os.environ | clickhouse.environment() | {"GKG_HOME": str(tmp_path / "home")}
    done = subprocess.run(
        [sys.executable, "-c", program, file], env=variables, capture_output=True, text=True
    )
    assert (done.returncode, "1 name=Ada" in done.stdout) == (0, True), done.stderr
    assert list(tmp_path.iterdir()) == [file]


def test_the_next_call_sees_a_changed_table_or_file(clickhouse, file):
    add_people(clickhouse)
    with open_graph(file, settings=clickhouse.reader) as graph:
        clickhouse.admin.command("ALTER TABLE people ADD COLUMN age UInt8 DEFAULT 36")
        assert people(graph) == [{"name": "Ada", "age": 36}]
        clickhouse.admin.command("DROP TABLE people SYNC")
        with pytest.raises(GkgError, match=r"yaml:3: The table `people` cannot be read"):
            people(graph)
        add_people(clickhouse, name="Ben")
        assert people(graph) == [{"name": "Ben"}]
        file.write_text(
            MAPPING.replace("auto_discover_columns: true", "property_mappings: {n: name}")
        )
        assert people(graph) == [{"n": "Ben"}]


def test_an_unchanged_graph_is_not_loaded_again(stand_in, file):
    add_people(stand_in)
    with open_graph(file, settings=stand_in.reader) as graph:
        stand_in.admin.command("INSERT INTO people VALUES (2, 'Ben')")
        stand_in.stand_in.calls.clear()
        graph.ontology()
        assert len(stand_in.stand_in.calls) == 1
        assert people(graph) == [{"name": "Ada"}, {"name": "Ben"}]


def test_the_nearest_database_wins(clickhouse, file):
    other = f"{clickhouse.database}_other"
    in_file = MAPPING + f"  database: {other}\n"
    file.with_name("lender.yaml").write_text(
        MAPPING.replace("table:", f"database: {other}, table:")
    )
    cases = {
        MAPPING: "Ada",
        in_file: "Ben",
        in_file.replace("table:", f"database: {clickhouse.database}, table:"): "Ada",
        MAPPING + "tables_from: lender.yaml\n": "Ben",
    }
    add_people(clickhouse)
    clickhouse.admin.command(f"CREATE DATABASE {other}")
    try:
        add_people(clickhouse, f"{other}.people", "Ben")
        for text, name in cases.items():
            file.write_text(text)
            with open_graph(file, settings=clickhouse.reader) as graph:
                assert people(graph) == [{"name": name}], text
    finally:
        clickhouse.admin.command(f"DROP DATABASE {other} SYNC")


def test_a_silent_server_is_not_blamed_on_the_query(stand_in, file):
    add_people(stand_in)
    graph_file = read_graph_file(file)
    origin = replace(on_server([graph_file], stand_in.reader), patience=0.2)
    stand_in.stand_in.answering.clear()
    with pytest.raises(GkgError, match="server did not answer"):
        origin.state(Deadline(1))


def test_with_no_server_the_settings_are_named(file):
    with pytest.raises(GkgError, match=r"yaml:3: .*CLICKHOUSE_URL.*`source: users.csv`"):
        open_graph(file)
