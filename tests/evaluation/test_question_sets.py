"""Question sets in a folder, in the spellings that public sets have."""

import json
import sqlite3
from contextlib import closing

import pytest

from gkg_mcp import open_graph
from gkg_mcp.errors import GkgError
from gkg_mcp.evaluation.question_sets import (
    gold_rows,
    is_question_set,
    load_question_set,
    throwaway_graphs,
)
from gkg_mcp.locations import named_graphs
from gkg_mcp.settings import load_settings

SQL = "SELECT name FROM cities"
LINE = json.dumps({"db": "geo", "question": "Which?", "sql": SQL})


def write_database(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(
            "CREATE TABLE cities (id INTEGER PRIMARY KEY, name TEXT);"
            "INSERT INTO cities VALUES (1, 'Oslo'), (2, 'Lima');"
        )
    return path


def write_set(folder, text):
    write_database(folder / "geo.sqlite")
    (folder / "questions.jsonl").write_text(text, encoding="utf-8")
    return folder


@pytest.mark.parametrize(
    ("database", "entry", "hint"),
    [
        ("database/geo/geo.sqlite", {"query": SQL, "sql": {"select": []}}, None),
        ("dev_databases/geo/geo.sqlite", {"SQL": SQL, "evidence": "By name."}, "By name."),
    ],
    ids=["spider", "bird"],
)
def test_a_public_set_is_read_as_published(tmp_path, database, entry, hint):
    file = write_database(tmp_path / database)
    (tmp_path / "dev.json").write_text(json.dumps([{"db_id": "geo", "question": "Which?"} | entry]))
    for suite in (tmp_path, tmp_path / "dev.json"):
        assert is_question_set(suite)
        loaded = load_question_set(suite)
        assert [(one.id, one.sql, one.hint) for one in loaded.questions] == [("geo-1", SQL, hint)]
        assert loaded.databases == {"geo": file}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "no question"),
        (f"{LINE}\n{{oops", r"questions.jsonl:2.*not JSON"),
        (f'{LINE}\n\n{{"db": "geo"}}', r'questions.jsonl:3.*needs "question" and "sql"'),
        ("7", "is an object"),
        (LINE.replace("geo", "../geo"), 'no database "../geo"'),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, text, said):
    with pytest.raises(GkgError, match=said):
        load_question_set(write_set(tmp_path, text))


@pytest.mark.parametrize(
    ("sql", "said"),
    [
        ("DELETE FROM cities", "must be a SELECT"),
        ("ATTACH ':memory:' AS other", "must be a SELECT"),
        ("SELECT size FROM cities", "no such column"),
        ("WITH RECURSIVE n AS (SELECT 1 UNION ALL SELECT 1 FROM n) SELECT count(*) FROM n", "over"),
    ],
)
def test_gold_sql_only_reads_and_ends(tmp_path, sql, said):
    database = write_database(tmp_path / "geo.sqlite")
    with pytest.raises(GkgError, match=said):
        gold_rows(database, sql, seconds=0.05)
    assert gold_rows(database, SQL) == [("Oslo",), ("Lima",)]


def test_the_graphs_are_thrown_away_and_never_among_the_users_own(tmp_path):
    settings = load_settings(home=tmp_path / "home")
    loaded = load_question_set(write_set(tmp_path, LINE))
    with throwaway_graphs(loaded, settings, print) as graphs:
        with open_graph(settings=graphs["geo"]) as graph:
            assert "Lima" in graph.query("MATCH (c:City) RETURN c.name").text
        assert named_graphs(settings) == []
    assert not graphs["geo"].home.exists()
