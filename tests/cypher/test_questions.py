"""Each of Defog's 186 questions has a Cypher and a SQL form that give the gold SQL's rows."""

import json
import re
import sqlite3
from collections import Counter
from contextlib import ExitStack, closing
from decimal import Decimal
from functools import cache
from pathlib import Path

import pytest
import yaml

from gkg_mcp import open_graph
from gkg_mcp.cli import main

DATABASES = yaml.safe_load(
    (Path(__file__).parents[2] / "evals/questions.yaml").read_text(encoding="utf-8")
)
CASES = [(database, line) for database, cases in DATABASES.items() for line in cases]


@pytest.fixture(scope="module")
def folder(shared):
    return shared / "data/questions"


@pytest.fixture(scope="module")
def questions(folder):
    lines = (folder / "questions.jsonl").read_text(encoding="utf-8").splitlines()
    return dict(enumerate(map(json.loads, lines), 1))


@pytest.fixture(scope="module")
def graph_of(folder):
    with ExitStack() as graphs:

        @cache
        def imported(database):
            name = f"defog_{database}"
            with pytest.raises(SystemExit, match="0"):
                main(["import", "files", str(folder / f"{database}.sqlite"), "--name", name])
            return graphs.enter_context(open_graph(name))

        yield imported


def comparable(row):
    """SQLite has no booleans or decimals, and adds floats up in an order of its own."""
    return tuple(
        f"{float(cell):.11e}" if isinstance(cell, int | float | Decimal) else repr(cell)
        for cell in row
    )


def fetched(connection, sql):
    return list(map(comparable, connection.execute(sql)))


def tied_groups(connection, sql):
    """The rows in their order, with those that `ORDER BY` leaves tied as one bag.

    Ties are broken upwards and then downwards. A group ends where both have given the same rows.
    """
    columns = range(1, len(connection.execute(sql).description) + 1)
    sql += ", " if "ORDER BY" in sql else " ORDER BY "
    upwards, downwards = (
        fetched(connection, sql + ", ".join(f"{at} {way}" for at in columns))
        for way in ("ASC", "DESC")
    )
    start = 0
    for end in range(1, len(upwards) + 1):
        if (group := Counter(upwards[start:end])) == Counter(downwards[start:end]):
            yield group
            start = end


def is_answer(rows, connection, sql, ordered):
    """Of the rows that tie at a `LIMIT`, any may be given."""
    gold = fetched(connection, sql)
    unlimited = re.sub(r" LIMIT \d+$", "", sql)
    if not ordered and unlimited == sql:
        return Counter(rows) == Counter(gold)
    start = 0
    for group in tied_groups(connection, unlimited):
        if not Counter(rows[start : start + group.total()]) <= group:
            return False
        start += group.total()
    return len(rows) == len(gold)


@pytest.mark.parametrize(
    ("names", "limit", "right"),
    [
        ("abcd", "", True),
        ("acbd", "", True),
        ("bacd", "", False),
        ("abc", "", False),
        ("abbd", "", False),
        ("ab", " LIMIT 2", True),
        ("ac", " LIMIT 2", True),
        ("ad", " LIMIT 2", False),
        ("abc", " LIMIT 2", False),
    ],
)
def test_only_tied_rows_may_change_places(names, limit, right):
    sql = "SELECT column1 FROM (VALUES ('a', 1), ('b', 2), ('c', 2), ('d', 3)) ORDER BY column2"
    with closing(sqlite3.connect(":memory:")) as connection:
        assert is_answer(list(map(comparable, names)), connection, sql + limit, True) == right


def test_every_question_has_a_query(questions):
    assert [(question["db"], line) for line, question in questions.items()] == CASES


@pytest.mark.parametrize("language", ["cypher", "sql"])
@pytest.mark.parametrize(("database", "line"), CASES)
def test_the_query_gives_the_gold_rows(folder, questions, graph_of, database, line, language):
    case, gold = DATABASES[database][line], questions[line]["sql"]
    address = f"{(folder / f'{database}.sqlite').as_uri()}?mode=ro"
    with closing(sqlite3.connect(address, uri=True)) as connection:
        if language == "sql":
            answer = connection.execute(case["sql"]).fetchall()
        else:
            answer = [
                [*it.values()] for it in graph_of(database).query(case["cypher"]).response.rows
            ]
        rows, ordered = list(map(comparable, answer)), case.get("ordered", False)
        if "gold_flaw" in case:
            assert not is_answer(rows, connection, gold, ordered), "the gold needs no correction"
            gold = case["gold"]
        assert is_answer(rows, connection, gold, ordered), (
            f"{answer} is not {connection.execute(gold).fetchall()}"
        )
