"""A damaged snapshot never answers wrongly: it is built again, or the error says how to."""

import json
import os
import shlex
import shutil
from datetime import UTC, datetime

import pytest

from gkg_mcp import open_graph
from gkg_mcp.cli import main
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.errors import DamagedError
from gkg_mcp.engine.protocol import Statement
from gkg_mcp.errors import GkgError
from gkg_mcp.graph import tables_of
from gkg_mcp.importers.named.metadata import Record
from gkg_mcp.loading import hot_reload, table_backends

ROWS = 5000  # enough for each column to have files of its own
FILE = """\
graph_schema:
  nodes: [{label: T, source: t.csv, node_id: id, property_mappings: {name: name, n: n}}]
"""
SUM = {
    "nodes": [{"id": "t", "entity": "T", "filters": {"name": {"op": "starts_with", "value": "n"}}}],
    "aggregations": [{"function": "sum", "target": "t", "property": "n", "alias": "total"}],
}
TOTAL = str(sum(range(ROWS)) * 3)


@pytest.fixture(autouse=True)
def file(tmp_path, monkeypatch):
    monkeypatch.setenv("GKG_HOME", str(tmp_path / "home"))
    rows = "".join(f"{number},n{number},{number * 3}\n" for number in range(ROWS))
    (tmp_path / "t.csv").write_text(f"id,name,n\n{rows}")
    (tmp_path / "my graph.yaml").write_text(FILE)
    return tmp_path / "my graph.yaml"


def run(*arguments):
    with pytest.raises(SystemExit) as exit:
        main(list(map(str, arguments)))
    return exit.value.code


def snapshot_of(file):
    (manifest,) = file.parent.glob("home/*/*/*/manifest.json")
    return manifest.parent


def zero(path):
    size = path.stat().st_size
    with path.open("r+b") as opened:
        opened.seek(max(size // 2 - 100, 0))
        opened.write(bytes(min(size, 200)))


def empty(path):
    os.truncate(path, 0)


def miscount(path):
    path.write_text(str(ROWS - 1))


def change_a_fact(path):
    path.write_text(path.read_text().replace('"Int64"', '"UInt8"'))


def damage(file, pattern, how):
    paths = list(snapshot_of(file).rglob(pattern))
    assert paths
    for path in paths:
        how(path)


def without_checksums(file):
    """As the first release wrote it."""
    path = snapshot_of(file) / "manifest.json"
    fields = json.loads(path.read_text())
    kept = ("format", "fingerprint", "tables", "sizes", "facts", "notices")
    path.write_text(json.dumps({name: fields[name] for name in kept}))


def is_right(graph):
    return TOTAL in graph.query(SUM).text


@pytest.mark.parametrize(
    ("pattern", "how", "earlier"),
    [
        ("*.bin", zero, False),
        ("*.bin", os.unlink, False),
        ("*.cmrk2", zero, False),
        ("*.cidx", zero, False),
        ("*.packed", zero, False),
        ("count.txt", miscount, False),
        ("prefix.path", zero, False),
        ("manifest.json", zero, False),
        ("manifest.json", change_a_fact, False),
        ("*.bin", zero, True),
        ("checksums.txt", zero, True),
        ("prefix.path", zero, True),
    ],
)
def test_a_damaged_snapshot_is_logged_and_built_again(file, caplog, pattern, how, earlier):
    open_graph(file).close()
    if earlier:
        without_checksums(file)
    old = snapshot_of(file)
    damage(file, pattern, how)
    with open_graph(file) as graph:
        assert is_right(graph)
    assert snapshot_of(file) != old
    assert "is damaged" in caplog.text


@pytest.mark.parametrize("how", [zero, empty, os.unlink])
def test_an_open_graph_builds_its_snapshot_again(file, caplog, how):
    with open_graph(file) as graph:
        assert is_right(graph)
        old = snapshot_of(file)
        damage(file, "*.bin", how)
        assert is_right(graph)
        assert snapshot_of(file) != old
    assert caplog.text.count(f"{old} is damaged: tables/") == 1


@pytest.mark.parametrize(
    ("query", "answer"),
    [
        ("MATCH (t:T) WHERE t.name STARTS WITH 'n' RETURN sum(t.n) AS it", int(TOTAL)),
        ("MATCH (t:T) WHERE t.id = 7 RETURN t.name AS it", "n7"),
        ("MATCH (t:T) UNWIND [1] AS one RETURN count(*) AS it", ROWS),
    ],
)
def test_no_one_emptied_file_changes_an_answer(file, query, answer):
    with open_graph(file) as graph:
        assert graph.query(query).response.rows == ({"it": answer},)
        for name in sorted({path.name for path in snapshot_of(file).rglob("*.bin")}):
            saved = {path: path.read_bytes() for path in snapshot_of(file).rglob(name)}
            damage(file, name, empty)
            assert graph.query(query).response.rows == ({"it": answer},)
            for path in filter(os.path.exists, saved):
                path.write_bytes(saved[path])


@pytest.mark.parametrize("columns", ["*", "COLUMNS('^na')"])
def test_an_emptied_column_is_found_by_sql_that_reads_it_without_its_name(file, columns):
    with open_graph(file) as graph, tables_of(graph, Deadline(30)) as built:
        ((table, database),) = built.databases.items()
        stream = f"SELECT filenames[1] FROM system.parts_columns WHERE database = '{database}'"
        ((name,),) = built.engine.select(Statement(f"{stream} AND column = 'name' LIMIT 1"))
        damage(file, f"{name}.bin", empty)
        assert built.engine.select(Statement(f"SELECT max(id) FROM {database}.{table}"))
        with pytest.raises(DamagedError):
            built.engine.select(Statement(f"SELECT {columns} FROM {database}.{table}"))


def test_a_borrower_has_the_snapshot_of_its_lender_built_again(file):
    open_graph(file).close()
    damage(file, "*.bin", zero)
    mapping = FILE.replace("source: t.csv, node_id: id", "table: t, node_id: name")
    (other := file.with_name("other.yaml")).write_text(f"tables_from: {file.name}\n{mapping}")
    with open_graph(other) as graph:
        assert is_right(graph)


@pytest.mark.parametrize("earlier", [False, True])
def test_check_keeps_a_whole_snapshot_and_replaces_a_damaged_one(file, earlier):
    open_graph(file).close()
    if earlier:
        without_checksums(file)
    old = snapshot_of(file)
    assert (run("check", "--graph", file), snapshot_of(file)) == (0, old)
    damage(file, "*.bin", zero)
    assert run("check", "--graph", file) == 0
    assert snapshot_of(file) != old


@pytest.mark.parametrize("earlier", [False, True])
def test_check_of_a_named_graph_gives_the_import_that_mends_it(file, capfd, earlier):
    assert run("import", "files", file, "--name", "mine") == 0
    if earlier:
        without_checksums(file)
    assert run("check", "--graph", "mine") == 0
    damage(file, "*.bin", zero)
    capfd.readouterr()
    assert run("check", "--graph", "mine") == 1
    out, err = capfd.readouterr()
    assert "valid" not in out
    assert run(*shlex.split(err.splitlines()[-1].rpartition(": gkg-mcp ")[2])) == 0
    with open_graph("mine") as graph:
        assert is_right(graph)


def test_an_open_named_graph_names_its_import_until_it_is_restored(file, caplog, monkeypatch):
    monkeypatch.setattr(hot_reload, "RETRY_SECONDS", 0)
    run("import", "files", file, "--name", "mine")
    backup = shutil.copytree(snapshot_of(file), file.with_name("backup"))
    with open_graph("mine") as graph:
        damage(file, "*.bin", zero)
        for _ in range(2):
            with pytest.raises(GkgError, match=r"gkg-mcp import files '.*' --name mine") as caught:
                graph.query(SUM)
        assert caught.value.problems[0].code == "storage_failed"
        assert ".bin does not match its checksum" in caplog.text
        shutil.copytree(backup, snapshot_of(file), dirs_exist_ok=True)
        assert is_right(graph)


@pytest.mark.parametrize(
    ("kind", "source", "arguments"),
    [
        ("demo", "scale 2", "--scale 2"),
        ("files", "/no/a, b.csv, /no/c.csv", "'/no/a, b.csv' /no/c.csv"),
        ("git", "/no/$(repo)", "'/no/$(repo)'"),
        ("gitlab", "https://git.example/a/b", "https://git.example/a/b --url https://git.example"),
    ],
)
def test_each_kind_of_import_has_its_command(kind, source, arguments):
    record = Record(kind=kind, source=source, imported_at=datetime.now(UTC), rows={})
    assert (
        table_backends._import_command("x", record) == f"gkg-mcp import {kind} {arguments} --name x"
    )
