import pytest

from gkg_mcp.errors import GkgError
from gkg_mcp.locations import find, locate
from gkg_mcp.settings import Settings


def test_every_spelling_of_a_path_shares_one_store(tmp_path, monkeypatch):
    file = tmp_path / "shop" / "graph.yaml"
    file.parent.mkdir()
    file.touch()
    (tmp_path / "link").symlink_to(file.parent)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    spellings = [file, "shop", "shop/graph.yaml", "~/shop", "link/graph.yaml", "shop/../shop/"]
    (location,) = {find(spelling, Settings()) for spelling in spellings}
    assert location.file == file


def test_demo_is_the_default_whatever_the_working_folder_holds(tmp_path, monkeypatch):
    (tmp_path / "demo").touch()
    monkeypatch.chdir(tmp_path)
    assert locate(None, Settings()).name == "sdlc.yaml"


@pytest.mark.parametrize(
    ("graph", "code"),
    [
        ("dmeo", "unknown_graph"),
        ("missing.yaml", "invalid_graph_file"),
        ("~nobody-at-all/a.yaml", "invalid_graph_file"),
        ("a\0b", "invalid_graph_file"),
        ("a" * 5000, "invalid_graph_file"),
    ],
    ids=range(5),
)
def test_a_graph_that_is_not_there_is_a_clear_error(graph, code):
    with pytest.raises(GkgError) as caught:
        locate(graph, Settings())
    assert caught.value.problems[0].code == code


def test_a_name_follows_the_longest_path_that_exists(tmp_path):
    file = tmp_path / "c#" / "a#b.yaml"
    file.parent.mkdir()
    file.touch()
    found = [find(f"{file}{end}", Settings()) for end in ("", "#", "#x", "#f#")]
    assert [(one.file, one.name) for one in found] == [(file, n) for n in (None, None, "x", "f#")]
