"""`eval agent --by-hand` and `eval call`, as a model with only a shell uses them."""

import json
import re
import subprocess

import pytest

from gkg_mcp.cli import main
from gkg_mcp.response.token_counting import count_tokens
from tests.evaluation.test_question_sets import write_set

QUESTIONS = [
    {"db": "geo", "question": "Which cities are there?", "sql": "SELECT name FROM cities"},
    {"db": "geo", "question": "What is the answer?", "sql": "SELECT 424240 + count() FROM cities"},
    {"db": "geo", "question": "Which is first?", "sql": "SELECT min(name) FROM cities"},
    {"db": "geo", "question": "How large?", "sql": "SELECT size FROM cities"},
]
NAMES = 'geo-1 ANSWER: [["Lima"], ["Oslo"]]'


@pytest.fixture
def run(capsys):
    def run(*arguments, status=0):
        with pytest.raises(SystemExit) as exit:
            main(["eval", *map(str, arguments)])
        out, err = capsys.readouterr()
        assert exit.value.code == status, err
        return err if status else out

    return run


@pytest.fixture
def command(tmp_path):
    suite = write_set(tmp_path / "set", "\n".join(map(json.dumps, QUESTIONS)))
    return "agent", f"--suite={suite}", f"--by-hand={tmp_path / 'sat'}"


def test_each_arm_is_sat_without_the_gold_and_scored_in_one_report(run, command, tmp_path):
    assert "424242" not in run(*command, "--model=some model")
    sql, cypher = tmp_path / "sat/sql", tmp_path / "sat/cypher"
    for file in (*sql.iterdir(), *cypher.iterdir()):
        assert not re.search("424240|424242|FROM cities", file.read_text())
    page = (cypher / "tasks.md").read_text()
    assert '{"name":"query_graph"' in page
    assert "geo-3 (table): Which is first?" in page
    assert "geo-4" not in page, "its gold SQL fails"

    pasted = re.search(r"```sh\n(.*?)```", page, re.DOTALL)[1]
    pasted = pasted.replace("YOUR QUERY", "MATCH (c:City)\n  RETURN c.name")
    shell = subprocess.run(["sh", "-c", pasted], capture_output=True, text=True, check=True)
    assert ("Oslo" in shell.stdout.partition("query_graph\n")[2], shell.stderr) == (True, "")
    assert "1 of 3 tasks are answered. Next: geo-2, geo-3" in run("call", cypher, NAMES)

    schema = run("call", sql, "geo-1 get_schema").splitlines()[1]
    run("call", sql, "geo-2 get_schema", "geo-1 query_sql SELECT nope", "geo-3 ANSWER: Oslo")
    with (sql / "log.jsonl").open("a") as log:
        log.write('\n{"task": "geo-2", "ans')  # an interrupted write
    run("call", sql, 'geo-1 query_sql {"sql": "SELECT name FROM cities"}', NAMES)
    run("call", sql, "geo-3 ANSWER: Lima")

    report = json.loads(run(*command, "--model=some model", "--json"))
    assert report["model"] == "some model"
    scores = [
        (it["arm"], it["correct"], it["wrong"], it["valid_first_queries"], it["one_query"])
        for it in report["scores"]
    ]
    assert scores == [("sql", 2, 1, 0, 0), ("cypher", 1, 2, 1, 1 / 3)]
    assert report["scores"][0]["schema_tokens"] == count_tokens(schema)
    assert report["scores"][0]["query_tokens"] == sum(
        map(count_tokens, ["SELECT nope", "SELECT name FROM cities"])
    )
    assert "Queries written" in run(*command, "--model=some model")


def test_a_slip_is_refused_and_costs_no_call(run, command, tmp_path):
    command = *command, "--arm=sql", "--max-turns=1"
    run(*command)
    sql = tmp_path / "sat/sql"
    assert "no such task" in run("call", sql, "geo-1 get_schema", "geo-9 get_schema", status=1)
    assert "Write a task's id" in run("call", sql, "get_schema", status=1)
    assert not (sql / "log.jsonl").exists()
    assert "tasks.md" in run("call", tmp_path, NAMES, status=2)
    assert "other tasks" in run(*command, "--questions=2", status=2)
    replies = run("call", sql, "geo-1 query_sql {oops", "geo-1 get_schema")
    assert "not a JSON object" in replies
    assert "CREATE TABLE" not in replies


def test_the_demos_tasks_can_be_sat_with_sql_on_its_tables(run, tmp_path):
    command = "agent", "--arm=sql", "--limit=1", f"--by-hand={tmp_path}"
    run(*command)
    line = "user-email query_sql SELECT email FROM users WHERE username = 'priya'"
    assert "priya@example.com" in run("call", tmp_path / "sql", line)
    run("call", tmp_path / "sql", "user-email ANSWER: priya@example.com")
    assert json.loads(run(*command, "--model=m", "--json"))["scores"][0]["accuracy"] == 1
