import subprocess
import sys

import pytest

from gkg_mcp import open_graph
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.protocol import Statement
from gkg_mcp.graph import tables_of
from gkg_mcp.importers.files.importer import files_importer
from gkg_mcp.importers.named import list_and_remove
from tests.cli.conftest import run  # noqa: F401
from tests.importers.named.pets import QUERY, first_pet, import_pets, pets
from tests.server.host import hosted
from tests.server.vault import write_vault
from tests.server.web import wait_until

HOLD = """
import fcntl, sys
file = open(sys.argv[1])
fcntl.flock(file, fcntl.LOCK_SH)
print(flush=True)
sys.stdin.read()
"""


@pytest.fixture
def remove(run, settings, monkeypatch):  # noqa: F811
    monkeypatch.setenv("GKG_HOME", str(settings.home))

    def remove(name="pets"):
        status, out, err = run("graphs", "remove", name)
        assert status == 0, err
        return out

    return remove


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(list_and_remove, "_WAIT_SECONDS", 0)


def test_the_users_files_are_kept_and_never_overwritten(settings, remove):
    for number in 1, 2:
        file = import_pets(settings, pets("rex", during=lambda job: job.state)).file
        own = {
            "graph.yaml": f"{file.read_text()}# edit {number}\n",
            "policy.yaml": f"deny: {number}",
            "keys/public.pem": "a key",
            ".notes": "mine",
            "0123456789abcdef": "named like a snapshot",
        }
        for name, text in own.items():
            (file.parent / name).parent.mkdir(exist_ok=True)
            (file.parent / name).write_text(text)
        kept = settings.home / f"removed/pets-{number}"
        assert f"graph.yaml, keys, policy.yaml) are kept in {kept}\n" in remove()
        files = [path for path in kept.rglob("*") if path.is_file()]
        assert {path.relative_to(kept).as_posix(): path.read_text() for path in files} == own
        assert not file.parent.exists()


def test_a_secured_file_is_kept_even_if_it_was_never_edited(settings, remove, tmp_path):
    source = write_vault(tmp_path / "vault")
    import_pets(settings, files_importer([str(source)], {}))
    assert "graph.yaml" in remove("vault")
    assert (settings.home / "removed/vault-1/graph.yaml").read_text() == source.read_text()


def test_nothing_is_removed_if_the_users_files_cannot_be_kept(settings, run, remove):  # noqa: F811
    import_pets(settings, pets("rex")).file.with_name("notes").touch()
    (settings.home / "removed").touch()
    assert run("graphs", "remove", "pets").status != 0
    with open_graph("pets", settings=settings) as graph:
        assert first_pet(graph) == "1 name=rex"


def test_an_idle_server_lets_go_of_the_rows(settings, remove):
    folder = import_pets(settings, pets("rex")).file.parent
    with hosted("--graph", "pets", GKG_HOME=settings.home) as host:
        assert "name=rex" in host.answer("query_graph", query=QUERY)
        remove()
        wait_until(lambda: not folder.exists())
    assert not (settings.home / "removed").exists()


def test_rows_that_a_query_reads_remain_until_it_ends(settings, remove, impatient):
    folder = import_pets(settings, pets("rex")).file.parent
    with open_graph("pets", settings=settings) as graph:
        with tables_of(graph, Deadline(60)) as built:
            assert f"Its rows remain in {folder}" in remove()
            [[rows]] = built.engine.select(
                Statement(f"SELECT count(rex) FROM {built.database}.pets")
            )
            assert rows == 3
        wait_until(lambda: not folder.exists())
        import_pets(settings, pets("tom"))
        assert first_pet(graph) == "1 name=tom"


def test_rows_whose_holder_was_killed_go_with_the_next_command(settings, run, remove, impatient):  # noqa: F811
    folder = import_pets(settings, pets("rex")).file.parent
    command = [sys.executable, "-c", HOLD, *folder.glob("*/hold.lock")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        assert "Its rows remain" in remove()
        run("graphs")
        assert list(folder.glob("*/tables"))
        holder.kill()
    run("graphs")
    assert not folder.exists()


def test_the_rows_of_a_graph_that_is_only_damaged_are_not_swept(settings, run, remove):  # noqa: F811
    folder = import_pets(settings, pets("rex")).file.parent
    (folder / "current").unlink()
    run("graphs")
    assert list(folder.glob("*/tables"))
