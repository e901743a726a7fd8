import json
import sqlite3
from contextlib import closing

import pytest

from gkg_mcp import open_graph
from gkg_mcp.evaluation.sql_tool import GraphTables, SqliteTables, SqlTool


@pytest.fixture
def shop(tmp_path):
    with closing(sqlite3.connect(tmp_path / "shop.sqlite")) as database:
        database.executescript("""
            CREATE TABLE people (id INTEGER NOT NULL PRIMARY KEY, "full name" TEXT DEFAULT 'x');
            CREATE TABLE likes (a INT REFERENCES people (id), b INT, PRIMARY KEY (b, a));
            INSERT INTO people VALUES (1, 'Zoë'), (2, NULL), (3, 'Ben');
        """)
    return SqlTool(SqliteTables(tmp_path / "shop.sqlite"), max_rows=2)


@pytest.fixture(scope="module")
def demo():
    with open_graph("demo") as graph:
        yield SqlTool(GraphTables(graph), max_rows=2)


def test_a_schema_has_columns_types_and_keys_alone(shop):
    assert shop.call("get_schema", {}).text.splitlines() == [
        'CREATE TABLE people(id INTEGER PRIMARY KEY, "full name" TEXT);',
        "CREATE TABLE likes(a INT REFERENCES people(id), b INT, PRIMARY KEY(b, a));",
    ]


def test_a_result_is_minified_and_says_when_it_is_cut(shop):
    whole = '{"columns":["id","full name"],"rows":[[1,"Zoë"],[2,null]]}'
    assert shop.call("query_sql", {"sql": "SELECT * FROM people LIMIT 2"}) == (whole, False, 2)
    assert shop.query("SELECT * FROM people").text == whole[:-1] + ',"truncated":true}'


@pytest.mark.parametrize(
    "sql", ["DELETE FROM people", "ATTACH '{}/new' AS new", "VACUUM INTO '{}/new'", "", "SELECT x"]
)
def test_anything_but_a_valid_select_is_an_error_and_writes_nothing(shop, tmp_path, sql):
    assert shop.query(sql.format(tmp_path)).is_error
    assert shop.query("SELECT count(*) n FROM people").text == '{"columns":["n"],"rows":[[3]]}'
    assert [file.name for file in tmp_path.iterdir()] == ["shop.sqlite"]


def test_a_query_that_never_ends_is_stopped(shop):
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT max(i) FROM n"
    assert SqlTool(shop.tables, seconds=0.01).query(endless).text == "Error: interrupted"


def test_a_wrong_call_is_an_error(shop):
    assert shop.call("query_sql", {}).is_error
    assert shop.call("query_graph", {"sql": "SELECT 1"}).is_error


def test_a_graphs_tables_have_the_keys_of_its_graph_file(demo):
    [line] = [it for it in demo.schema().splitlines() if "TABLE merge_requests(" in it]
    assert "(id INT PRIMARY KEY, " in line
    assert " author_id INT REFERENCES users," in line


def test_a_graphs_tables_are_read_in_the_order_asked(demo):
    assert json.loads(demo.query("SELECT id FROM users WHERE id < 9 ORDER BY id DESC;").text) == {
        "columns": ["id"],
        "rows": [[8], [7]],
        "truncated": True,
    }


@pytest.mark.parametrize(
    ("sql", "said"),
    [
        ("SELECT nope FROM users", "nope"),
        ("DROP TABLE users", "one SELECT"),
        ("SELECT * FROM numbers(3)", "table function"),
        ("SELECT file('{}/notes.txt')", "outside FROM"),
        ("SELECT 0 IN other.numbers", "outside FROM"),
    ],
)
def test_sql_reads_only_the_graphs_tables(demo, tmp_path, sql, said):
    reply = demo.query(sql.format(tmp_path))
    assert reply.is_error
    assert said in reply.text
