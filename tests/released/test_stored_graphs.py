"""What the release stored still opens, and gives the answers that the release gave.

The release's own source, taken from the history, writes the files and the expected answers.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml

from gkg_mcp import Settings, open_graph
from gkg_mcp.importers import table_sources
from gkg_mcp.importers.files.importer import files_importer
from gkg_mcp.importers.named.run_import import Target, run_import

RELEASE = "90a2aa76fa37ed40eeb883d01478e02dedc1ce5f"
HERE = Path(__file__).parent
QUERIES = yaml.safe_load((HERE / "queries.yaml").read_bytes())

FILES = {
    "cities.csv": "id,name\n1,Oslo\n2,São Paulo\n3,Lagos\n",
    "people.csv": (
        "id,name,born,seen,score,active,city_id\n"
        "11,Ada,1990-02-28,2026-01-05 09:30:00,2.5,true,1\n"
        '12,"Bo ""B"", Jr.",1985-12-01,2026-02-11 18:00:15,4.25,false,2\n'
        "13,Chloé,2001-07-14,2025-11-30 23:59:59,,true,2\n"
        "14,Dee,1979-03-09,2026-03-01 07:05:00,-1.5,true,\n"
        "15,Eve,1995-10-20,,8,false,1\n"
    ),
    "knows.csv": (
        "from_person_id,to_person_id,since\n11,12,2014\n11,13,2019\n12,14,2020\n13,14,2016\n"
        "14,15,2021\n"
    ),
}
GRAPH_FILE = """\
name: friends
graph_schema:
  nodes:
    - {label: City, source: cities.csv, node_id: id, property_mappings: {name: name}}
    - {label: Person, source: people.csv, node_id: id, auto_discover_columns: true}
  edges:
    - {type: LIVES_IN, table: people, from_node: Person, to_node: City, from_id: id, to_id: city_id}
    - type: KNOWS
      source: knows.csv
      from_node: Person
      to_node: Person
      from_id: from_person_id
      to_id: to_person_id
      property_mappings: {since: since}
"""


def extract_release(folder):
    command = ["git", "-C", HERE.parents[1], "archive", RELEASE, "src", "config", "prompts"]
    archive = subprocess.run(command, capture_output=True) if shutil.which("git") else None
    if archive is None or archive.returncode:
        reason = f"needs git and the released commit {RELEASE[:7]}: git fetch --unshallow"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return folder / "src"


def write_files(folder):
    folder.mkdir()
    for name, text in FILES.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    source, home = extract_release(folder / "release"), folder / "home"
    imported, file = write_files(folder / "imported"), write_files(folder / "own") / "graph.yaml"
    file.write_text(GRAPH_FILE)
    graphs = {"named": "friends", "snapshot": str(file)}
    recorded = subprocess.run(
        [sys.executable, HERE / "record.py"],
        input=json.dumps({"files": str(imported), "graphs": graphs, "queries": QUERIES}),
        env=os.environ | {"PYTHONPATH": str(source), "GKG_HOME": str(home)},
        stdout=subprocess.PIPE,
        encoding="utf-8",
        check=True,
    )
    released = SimpleNamespace(home=home, graphs=graphs, **json.loads(recorded.stdout))
    assert Path(released.source).is_relative_to(source)
    shutil.rmtree(imported)
    return released


@pytest.fixture
def settings(released, tmp_path):
    return Settings(home=shutil.copytree(released.home, tmp_path / "home"))


def without_minor_version(text):
    masked, count = re.subn(r'(goon_version:|"format_version": ?")(\d+)\.\d+\.\d+', r"\1\2", text)
    assert count == 1
    return masked


def assert_same_answers(released, kind, settings):
    with open_graph(released.graphs[kind], settings=settings) as graph:
        for name, query in QUERIES.items():
            for format in "goon", "raw":
                result, expected = graph.query(query, format=format), released.answers[kind][name]
                assert result.row_count, name
                assert without_minor_version(result.text) == without_minor_version(
                    expected[format]
                ), name


def stored(settings):
    """The bytes of every table's files, and of what says which are current."""
    paths = *settings.home.glob("*/*/current"), *settings.home.glob("*/*/*/tables/**/*")
    return {path: path.read_bytes() for path in paths if path.is_file()}


@pytest.mark.parametrize("kind", ["named", "snapshot"])
def test_the_released_tables_give_the_released_answers(released, settings, kind, monkeypatch):
    # A newer reader builds a snapshot again, and the released tables would then go unread.
    monkeypatch.setattr(table_sources, "READER_VERSION", released.reader)
    before = stored(settings)
    assert {path.relative_to(settings.home).parts[0] for path in before} == {"graphs", "snapshots"}
    assert_same_answers(released, kind, settings)
    assert stored(settings) == before


def test_a_released_graph_file_gives_the_released_answers_when_built_again(released, settings):
    shutil.rmtree(settings.home / "snapshots")
    assert_same_answers(released, "snapshot", settings)


def test_importing_a_released_graph_again_keeps_its_answers(released, settings, tmp_path):
    importer = files_importer([str(write_files(tmp_path / "moved"))], {})
    run_import(importer, Target(released.graphs["named"]), settings, lambda _: None)
    assert_same_answers(released, "named", settings)


def test_files_that_are_now_read_in_another_way_keep_the_released_properties(released, tmp_path):
    folder, settings = tmp_path / "shop", Settings(home=tmp_path / "home")
    folder.mkdir()
    (folder / "firms.csv").write_text("uid:ID,staff:int,:LABEL\nf1,3,Firm\nf2,4,Firm\n")
    (folder / "orders.json").write_text('[{"id": 1, "lines": [{"sku": "a"}, {"sku": "b"}]}]')
    (folder / "ties.csv").write_text("source,target,weight\na,b,2\nb,c,3\n")
    command = [sys.executable, "-m", "gkg_mcp", "import", "files", folder]
    variables = {
        "PYTHONPATH": str(Path(released.source).parents[1]),
        "GKG_HOME": str(settings.home),
    }
    subprocess.run(command, env=os.environ | variables, check=True, capture_output=True)

    def properties():
        with open_graph("shop", settings=settings) as graph:
            return {name: set(one.properties) for name, one in graph.ontology().entities.items()}

    before = properties()
    assert "lines" in before["Order"]
    [note] = run_import(files_importer([str(folder)], {}), Target(), settings, lambda _: None).notes
    assert properties() == before
    assert "--reset-file" in note
