"""The code and the history in one graph."""

import re
import shutil
from collections import Counter

import pytest

from gkg_mcp import open_graph
from gkg_mcp.cli import main
from gkg_mcp.importers.git import importer
from gkg_mcp.importers.git.code import blame, parsing
from gkg_mcp.importers.git.usernames import usernames
from tests.importers.git.histories import BEN, History, git
from tests.importers.git.test_command import PAGE

*_, WHO_KNOWS_CALLERS, CALLED_AND_CHANGED, TESTS_REACHED = re.findall(
    r"```cypher\n(.*?)```", PAGE, re.S
)
STORE = b"def save(item):\n    check(item)\n    return item\n\ndef check(item):\n    return 1\n"
SHOP = b"from store import save\n\ndef buy():\n    save(1)\n    save(2)\n    print(3)\n"
TESTS = b"import shop\n\ndef test_buy():\n    shop.buy()\n\ndef test_nothing():\n    pass\n"


def shop():
    history = History()
    history.commit("start", {"store.py": STORE, "old.py": SHOP, "test_shop.py": TESTS})
    moved = {"old.py": None, "shop.py": SHOP.replace(b"save(2)", b"save(22)")}
    history.commit("move", moved, author=BEN)
    history.commit("check", {"store.py": STORE.replace(b"return 1", b"return 2")}, author=BEN)
    return history


def run(*arguments):
    with pytest.raises(SystemExit, match=r"^0$"):
        main(list(map(str, arguments)))


def rows(query):
    with open_graph("shop") as graph:
        return [tuple(row.values()) for row in graph.query(query).response.rows]


@pytest.fixture
def clone(tmp_path, monkeypatch):
    monkeypatch.setenv("GKG_HOME", str(tmp_path / "home"))
    return shop().write(tmp_path / "shop")


def test_the_manuals_questions_and_the_lookups_are_answered(clone):
    run("import", "git", clone)
    assert rows(WHO_KNOWS_CALLERS) == [("ada", 3), ("ben", 1)]
    assert sorted(rows(CALLED_AND_CHANGED)) == [
        ("shop.buy", 1, 2),
        ("store.check", 1, 2),
        ("store.save", 2, 1),
    ]
    head = git(clone, "rev-parse", "--short=7", "HEAD").decode().strip()
    assert rows(TESTS_REACHED.replace("1a2b3c4", head)) == [("test_shop.test_buy",)]
    assert rows("MATCH (f:File) WHERE 'old.py' IN f.former_paths RETURN f.path") == [("shop.py",)]
    described = "d.signature, d.line, d.end_line, d.unresolved_calls, f.path"
    buy = f"MATCH (f:File)-[:DEFINES]->(d:Definition {{name: 'buy'}}) RETURN {described}"
    assert rows(buy) == [("def buy()", 3, 6, 1, "shop.py")]

    wrote = "MATCH (c:Commit)-[w:WROTE]->(d) RETURN d.path, d.line, d.end_line, c.sha, w.lines"
    found = rows(wrote)
    assert len(found) == 7
    for path, line, end, sha, count in found:
        printed = git(clone, "blame", "-ls", "--root", f"-L{line},{end}", "HEAD", "--", path)
        assert Counter(one[:40] for one in printed.decode().splitlines())[sha] == count


def test_a_moved_head_gets_a_note_and_a_refresh_reads_only_what_changed(clone, monkeypatch):
    run("import", "git", clone)
    count = "MATCH (d:Definition) RETURN count(d)"
    with open_graph("shop") as graph:
        assert f"commit {git(clone, 'rev-parse', 'HEAD')[:8].decode()}" in graph.schema()
        assert graph.query(count).response.notes == ()
        history = shop()
        history.commit("more", {"store.py": STORE + b"def load(): ...\n"})
        shutil.rmtree(clone)
        history.write(clone)
        assert "@note HEAD has moved" in graph.query(count).text

        read, parse, ask = [], parsing.extract, blame._blame
        monkeypatch.setattr(parsing, "extract", lambda *it: read.append(it[1]) or parse(*it))
        monkeypatch.setattr(blame, "_blame", lambda *it: read.append(it[1].path) or ask(*it))
        run("refresh", "shop")
        assert read == ["store.py", b"store.py"]
        assert graph.query(count).text == "@rows(1): count(d)\n6\n"


def test_without_the_code_the_history_is_imported_and_the_summary_says_how_to_get_it(
    clone, monkeypatch, capsys
):
    run("import", "git", clone, "--no-code")
    run("refresh", "shop")
    assert capsys.readouterr().out.count("leave out --no-code") == 2
    monkeypatch.setattr(importer, "_CODE_MODULES", ["not_installed"])
    run("import", "git", clone)
    assert re.search(r"definitions and calls needs .*\[.*code", capsys.readouterr().out)
    assert rows("MATCH (n) WHERE labels(n)[0] IN ['Commit', 'Definition'] RETURN count(n)") == [
        (3,)
    ]


def test_usernames_tell_people_apart_and_name_them():
    expected = {
        ("Ada Byron", "mail@ada.dev"): "ada.byron",
        ("Cy Twombly", "mail@example.org"): "cy.twombly",
        ("Dee Lite", "yo@lite.io"): "dee.lite",
        ("Ben", "ben@a.org"): "ben",
        ("Ben Ng", "ben@b.org"): "ben.ng",
        ("Ben", "BEN@c.org"): "BEN@c.org",
        ("ben", "BEN@c.org"): "BEN@c.org (2)",
        ("Eve", "1234+octo@users.noreply.github.com"): "octo",
        ("", ""): "unknown",
    }
    assert usernames(list(expected)) == list(expected.values())
