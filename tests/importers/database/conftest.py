from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pytest

from gkg_mcp import open_graph
from gkg_mcp.cli import main
from tests.database_servers import mariadb_server, postgresql_server


@dataclass(frozen=True)
class DuckDBFile:
    path: Path
    product = "duckdb"

    def url(self):
        return str(self.path)

    def connect(self):
        return duckdb.connect(self.path)

    def run(self, sql):
        with closing(self.connect()) as connection:
            return connection.execute(sql).fetchall()


@pytest.fixture(scope="session")
def postgresql_running():
    with postgresql_server() as server:
        yield server


@pytest.fixture(scope="session")
def mysql_running():
    with mariadb_server() as server:
        yield server


@pytest.fixture
def postgresql(postgresql_running):
    return postgresql_running.another()


@pytest.fixture
def mysql(mysql_running):
    return mysql_running.another("CHARACTER SET utf8mb4")


@pytest.fixture
def duck(tmp_path):
    return DuckDBFile(tmp_path / "duck.duckdb")


@pytest.fixture(params=["postgresql", "mysql"])
def server(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(params=["postgresql", "mysql", "duck"])
def database(request):
    return request.getfixturevalue(request.param)


class Commands:
    """The command line, about one graph."""

    def __init__(self, capsys):
        self._capsys = capsys

    def run(self, *arguments, status=0):
        with pytest.raises(SystemExit) as exit:
            main(list(arguments))
        printed = "".join(self._capsys.readouterr())
        assert exit.value.code == status, printed
        return printed

    def imported(self, url, *flags, status=0):
        return self.run("import", "database", url, "--name", "db", *flags, status=status)

    def rows(self, query):
        with open_graph("db") as graph:
            return [tuple(row.values()) for row in graph.query(query).response.rows]

    def ontology(self):
        with open_graph("db") as graph:
            return graph.ontology()


@pytest.fixture
def gkg(capsys, tmp_path, monkeypatch):
    monkeypatch.setenv("GKG_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("HOME", str(tmp_path))
    for name in "PGPASSWORD", "PGPASSFILE", "MYSQL_PWD":
        monkeypatch.delenv(name, raising=False)
    return Commands(capsys)
