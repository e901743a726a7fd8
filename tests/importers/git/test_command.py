import re
from pathlib import Path

import pytest

from gkg_mcp import open_graph
from gkg_mcp.cli import main
from tests.importers.filling import nodes
from tests.importers.git.histories import BEN, History, lines

MANUAL = (Path(__file__).parents[3] / "docs/import-git.md").read_text(encoding="utf-8")
PAGE = MANUAL.partition("\n## GitLab\n")[0]
WHO_KNOWS, CHANGES_WITH, *_ = re.findall(r"```cypher\n(.*?)```", PAGE, re.S)
MODEL, SPEC = "app/models/session.rb", "spec/session_spec.rb"


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    history = History()
    history.commit("add", {"session.rb": lines("a"), SPEC: lines("b"), "gone.md": b"x\n"})
    history.commit("grow", {"session.rb": lines("a", 25), SPEC: lines("b", 21), "logo": b"\0"})
    history.commit("move", {"session.rb": None, MODEL: lines("a", 26), "gone.md": None}, author=BEN)
    folder = tmp_path_factory.mktemp("git")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GKG_HOME", str(folder / "home"))
        with pytest.raises(SystemExit, match=r"^0$"):
            main(["import", "git", str(history.write(folder / "shop"))])
        graph = open_graph("shop")
    with graph:
        yield graph


def test_who_knows_a_file_counts_the_work_under_its_old_name(graph):
    rows = graph.query(WHO_KNOWS).text.splitlines()[1:]
    assert rows == [
        "Ada|2|25|2023-11-14T22:13:22Z",
        "Ben|1|1|2023-11-14T22:13:23Z",
    ]


def test_what_changes_with_a_file_leaves_out_itself_and_deleted_files(graph):
    rows = graph.query(CHANGES_WITH).text.splitlines()[1:]
    assert rows == [f"{SPEC}|2", "logo|1"]


def test_a_deleted_file_says_so(graph):
    assert [file["path"] for file in nodes(graph, "File", deleted=True)] == ["gone.md"]
    assert len(nodes(graph, "File", deleted=False)) == 3
