"""`refresh` repeats an import of any kind."""

import json
import shutil
import signal
import subprocess
import sys

import pytest

from gkg_mcp import Settings, open_graph
from gkg_mcp.cli import refresh
from gkg_mcp.cli.importing import run_import
from gkg_mcp.engine.protocol import Statement
from tests.clickhouse_fixtures import database_on
from tests.importers.database.test_import import SHOP, SPENT
from tests.importers.git.histories import History


def test_an_open_graph_follows_a_refresh_with_the_same_options(duck, gkg):
    duck.run(SHOP)
    gkg.imported(duck.url(), "--exclude", "audit_log")
    with open_graph("db") as graph:
        duck.run(
            "INSERT INTO orders VALUES (104, 2, 10); ALTER TABLE orders ADD rush bool DEFAULT true"
        )
        gkg.run("refresh", "db")
        assert "2\n" in graph.query("MATCH (o:Order {buyer: 2, rush: true}) RETURN count(*)").text
        assert set(graph.ontology().entities) == {"Customer", "Order"}
    duck.run("ALTER TABLE orders DROP rush")
    assert "Gone from the table orders, and so from the graph: rush" in gkg.run("refresh", "db")
    duck.path.unlink()
    assert "No such file" in gkg.run("refresh", "db", status=2)
    assert gkg.rows(SPENT) == [("Ada", 25.5), ("Bo", 11.25)]


def test_an_edited_file_is_kept_and_a_column_that_it_needs_is_named(duck, gkg, tmp_path):
    duck.run(
        "CREATE TABLE pets (id int PRIMARY KEY, kind text); INSERT INTO pets VALUES (1, 'cat')"
    )
    gkg.imported(duck.url())
    file = tmp_path / "home/graphs/db/graph.yaml"
    file.write_text(file.read_text().replace("label: Pet", "label: Animal"))
    duck.run("INSERT INTO pets VALUES (2, 'dog')")
    gkg.run("refresh", "db")
    duck.run("ALTER TABLE pets DROP kind")
    assert "`kind`" in gkg.run("refresh", "db", status=1)
    assert gkg.rows("MATCH (a:Animal) RETURN a.kind ORDER BY a.id") == [("cat",), ("dog",)]


@pytest.mark.parametrize("recorded", [True, False], ids=["recorded", "as the release left them"])
def test_files_are_read_with_the_flags_that_they_had(gkg, tmp_path, monkeypatch, recorded):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "visits.csv").write_text("id,day\n1,03/04/2025\n")
    gkg.run("import", "files", "visits.csv", "--name", "db", "--date-order", "day_first")
    if not recorded:
        [record] = tmp_path.glob("home/graphs/db/*/import.json")
        fields = json.loads(record.read_bytes())
        del fields["options"]
        record.write_text(json.dumps(fields))
    (tmp_path / "visits.csv").write_text("id,day\n1,05/06/2025\n")
    monkeypatch.chdir("/")
    gkg.run("refresh", "db")
    assert gkg.rows("MATCH (v:Visit) RETURN v.day.month") == [(6,)]


def test_every_goes_on_after_a_failure_until_it_is_interrupted(gkg, tmp_path):
    file = tmp_path / "pets.csv"
    file.write_text("id\n1\n")
    gkg.run("import", "files", str(file), "--name", "db")
    file.unlink()
    command = [sys.executable, "-m", "gkg_mcp", "refresh", "db", "--every", "1s"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        try:
            assert any("still has its last good data" in line for line in process.stdout)
            (tmp_path / "next").write_text("id\n1\n2\n")
            (tmp_path / "next").rename(file)
            assert any("Imported db" in line for line in process.stdout)
            process.send_signal(signal.SIGINT)
            assert "Traceback" not in process.communicate(timeout=60)[0]
        finally:
            process.kill()
    assert process.returncode == 130
    assert gkg.rows("MATCH (p) RETURN count(p)") == [(2,)]


def test_a_wrong_name_or_interval_is_explained(gkg):
    assert "gkg-mcp import" in gkg.run("refresh", "nothing", status=1)
    assert "such as 15m" in gkg.run("refresh", "db", "--every", "15", status=2)


def test_a_repository_gains_its_new_commits(gkg, tmp_path):
    history = History()
    history.commit("first", {"a.txt": b"a"})
    gkg.run("import", "git", str(history.write(tmp_path / "repo")), "--name", "db")
    shutil.rmtree(tmp_path / "repo")
    history.commit("second", {"a.txt": b"b"})
    history.write(tmp_path / "repo")
    gkg.run("refresh", "db")
    assert gkg.rows("MATCH (c:Commit) RETURN count(c)") == [(2,)]


def test_on_a_server_it_overwrites_only_its_own_tables(duck, gkg, clickhouse_server, monkeypatch):
    duck.run("CREATE TABLE pets (id int); INSERT INTO pets VALUES (1)")
    with database_on(clickhouse_server) as server:
        settings = Settings(clickhouse=server.writer.clickhouse)
        for module in refresh, run_import:
            monkeypatch.setattr(module, "load_settings", lambda: settings)
        gkg.imported(duck.url(), "--to-server")
        duck.run("INSERT INTO pets VALUES (2)")
        gkg.run("refresh", "db")
        assert server.admin.select(Statement("SELECT count() FROM pets"))[0][0] == 2
        server.admin.command("CREATE TABLE theirs (id Int8) ENGINE = Memory")
        duck.run("CREATE TABLE theirs (id int)")
        assert "already has these tables: theirs." in gkg.run("refresh", "db", status=1)
