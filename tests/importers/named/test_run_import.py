import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from gkg_mcp import open_graph
from gkg_mcp.errors import GkgError
from gkg_mcp.importers.named.list_and_remove import remove_graph
from gkg_mcp.locations import locate, named_graphs
from gkg_mcp.settings import Settings
from tests.importers.named.pets import QUERY, first_pet, import_pets, pets
from tests.server.host import hosted

KILLED = """
import os, signal, sys
from gkg_mcp.settings import Settings
from tests.importers.named.pets import import_pets, pets

def watch(event, arguments):
    if event in ("open", "os.rename") and str(arguments[0]).endswith(sys.argv[2]):
        if (event == "open") == (sys.argv[3] == "open"):
            os.kill(os.getpid(), signal.SIGKILL)

def arm(job):
    sys.addaudithook(watch)

import_pets(Settings(home=sys.argv[1]), pets("tom", during=arm))
"""


def answer(settings, graph="pets"):
    with open_graph(graph, settings=settings) as opened:
        return first_pet(opened)


def edit(file, old, new):
    file.write_text(file.read_text().replace(old, new))


def snapshots(settings):
    return list(settings.home.glob("graphs/pets/*/tables"))


@pytest.mark.parametrize(
    ("file", "step", "survivor"),
    [
        ("import.json", "open", "rex"),
        ("current", "rename", "rex"),
        ("pending.yaml", "rename", "tom"),
    ],
)
def test_a_killed_import_leaves_one_whole_graph(settings, file, step, survivor):
    import_pets(settings, pets("rex"))
    command = [sys.executable, "-c", KILLED, settings.home, file, step]
    assert subprocess.run(command, cwd=Path(__file__).parents[3]).returncode == -signal.SIGKILL
    assert answer(settings) == f"1 name={survivor}"
    assert import_pets(settings, pets("kit")).notes == ()
    assert answer(settings) == "1 name=kit"
    assert len(snapshots(settings)) == 1


def test_a_failed_import_keeps_the_graph_and_the_importers_state(settings):
    def fail(job):
        (job.state / "page").write_text("7")
        raise KeyboardInterrupt

    import_pets(settings, pets("rex"))
    with pytest.raises(KeyboardInterrupt):
        import_pets(settings, pets("tom", during=fail))
    assert answer(settings) == "1 name=rex"
    seen = []
    import_pets(
        settings, pets("tom", during=lambda job: seen.append((job.state / "page").read_text()))
    )
    assert seen == ["7"]


def test_a_server_that_started_before_the_name_existed_follows_it(settings):
    with hosted("--graph", "pets", GKG_HOME=settings.home) as host:
        assert "unknown_graph" in host.error("query_graph", query=QUERY)
        for word in "rex", "tom":
            import_pets(settings, pets(word))
            assert f"name={word}" in host.answer("query_graph", query=QUERY)
        remove_graph("pets", settings, print)
        assert "unknown_graph" in host.error("query_graph", query=QUERY)
        import_pets(settings, pets("kit"))
        assert "name=kit" in host.answer("query_graph", query=QUERY)
    assert len(snapshots(settings)) == 1


def test_an_import_that_lands_while_the_graph_opens_is_the_one_that_opens(settings, monkeypatch):
    from gkg_mcp.loading import hot_reload

    def overtaken(lineage, settings):
        monkeypatch.undo()
        import_pets(settings, pets("tom"))
        return hot_reload.origin_of(lineage, settings)

    import_pets(settings, pets("rex"))
    monkeypatch.setattr(hot_reload, "origin_of", overtaken)
    assert answer(settings) == "1 name=tom"


def test_edits_are_picked_up_and_outlast_imports(settings):
    file = import_pets(settings, pets("rex", "word")).file
    with open_graph("pets", settings=settings) as graph:
        edit(file, "name: word", "called: upper(word)")
        assert first_pet(graph) == "1 called=REX"
        for word in "tom", "kit":
            assert "was kept" in import_pets(settings, pets(word, "word")).notes[0]
            assert first_pet(graph) == f"1 called={word.upper()}"


def test_an_edit_made_during_an_import_is_kept(settings):
    file = import_pets(settings, pets("rex", "word")).file
    import_pets(settings, pets("tom", "word", during=lambda _: edit(file, "name: w", "called: w")))
    assert answer(settings) == "1 called=tom"


def test_edits_that_no_longer_fit_stop_an_import_until_they_are_set_aside(settings):
    file = import_pets(settings, pets("rex")).file
    edit(file, "name: rex", "called: rex")
    mine = file.read_text()
    with pytest.raises(GkgError, match="--reset-file"):
        import_pets(settings, pets("tom"), replace=True)
    assert answer(settings) == "1 called=rex"
    import_pets(settings, pets("tom"), reset_file=True)
    assert answer(settings) == "1 name=tom"
    assert file.with_name("graph.edited-1.yaml").read_text() == mine


def test_a_default_name_is_not_taken_from_another_source(settings):
    import_pets(settings, pets("rex"))
    with pytest.raises(GkgError, match=r"imported from kennel.*--name.*--replace"):
        import_pets(settings, pets("tom", source="cattery"))
    import_pets(settings, pets("tom", source="cattery"), name="Pets")
    assert answer(settings) == "1 name=tom"


def test_a_graph_is_found_by_name_by_its_file_and_by_tables_from(settings, tmp_path, monkeypatch):
    file = import_pets(settings, pets("rex")).file
    borrower = tmp_path / "view.yaml"
    borrower.write_text("tables_from: pets\n" + file.read_text().replace("name: rex", "is: rex"))
    monkeypatch.chdir(tmp_path)
    Path("pets").mkdir()
    assert locate("PETS", settings) == file
    assert {answer(settings, one) for one in ("pets", file, file.parent)} == {"1 name=rex"}
    with open_graph(borrower, settings=settings) as graph:
        assert first_pet(graph) == "1 is=rex"
        import_pets(settings, pets("tom", "rex"))
        assert first_pet(graph) == "1 is=tom"
    with pytest.raises(GkgError, match='Did you mean "pets"'):
        locate("pest", settings)
    edit(borrower, "from: pets", "from: pest")
    with pytest.raises(GkgError, match="Did you mean `pets`"):
        answer(settings, borrower)


@pytest.mark.parametrize(
    "name", ["", ".", "..", "../x", "a/b", "/a", "a.yaml", "-a", "a\n", "a" * 65]
)
def test_a_name_is_never_a_path(settings, name):
    with pytest.raises(GkgError, match="cannot be a graph's name"):
        import_pets(settings, pets("rex"), name=name)
    with pytest.raises(GkgError, match="cannot be a graph's name"):
        remove_graph(name, settings, print)
    assert not settings.home.exists()


def test_a_graph_needs_nothing_outside_its_folder(settings, tmp_path):
    file = import_pets(settings, pets("rex")).file
    os.renames(file.parent, tmp_path / "new/graphs/zoo")
    assert answer(Settings(home=tmp_path / "new"), "zoo") == "1 name=rex"


def test_a_later_format_is_neither_read_nor_overwritten(settings):
    [record] = import_pets(settings, pets("rex")).file.parent.glob("*/import.json")
    record.write_text(json.dumps({"format": 2}))
    for attempt in lambda: answer(settings), lambda: import_pets(settings, pets("tom")):
        with pytest.raises(GkgError, match="Upgrade gkg-mcp"):
            attempt()
    assert record.exists()


def test_a_record_of_format_1_opens(settings):
    [record] = import_pets(settings, pets("rex")).file.parent.glob("*/import.json")
    record.write_text(
        '{"format": 1, "kind": "git", "source": "/x", "imported_at": "2026-12-21T15:00:00Z", '
        '"rows": {"pets": 3}, "database": null, "added_later": 1}'
    )
    assert answer(settings) == "1 name=rex"


@pytest.mark.parametrize("lost", ["*/import.json", "*/manifest.json", "*/tables/0/*/*"])
def test_a_damaged_graph_says_so_and_an_import_mends_it(settings, lost):
    folder = import_pets(settings, pets("rex")).file.parent
    next(path for path in folder.glob(lost) if path.is_file()).unlink()
    with pytest.raises(GkgError, match="import it again"):
        answer(settings)
    import_pets(settings, pets("tom"))
    assert answer(settings) == "1 name=tom"


def test_removing_leaves_nothing(settings):
    import_pets(settings, pets("rex", during=lambda job: (job.state / "page").touch()))
    remove_graph("pets", settings, print)
    assert named_graphs(settings) == list((settings.home / "graphs").iterdir()) == []
