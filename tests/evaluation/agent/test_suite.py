"""The built-in tasks: SQL on the tables and a graph query must agree on each answer."""

from pathlib import Path

import pytest
import yaml

from gkg_mcp import open_graph
from gkg_mcp.errors import GkgError
from gkg_mcp.evaluation.agent.ground_truth import with_truths
from gkg_mcp.evaluation.agent.scoring import as_text
from gkg_mcp.evaluation.agent.suite import AgentSuite, Task
from gkg_mcp.evaluation.agent.workload import Selection
from gkg_mcp.evaluation.suites import load_suite

TASKS = load_suite("agent", AgentSuite).tasks
SOLUTIONS = yaml.safe_load(Path(__file__).with_name("solutions.yaml").read_bytes())


@pytest.fixture(scope="module")
def demo():
    with open_graph("demo") as graph:
        yield graph


def solve(graph, read=None, nodes=(), relationships=(), cypher=None, **query):
    if cypher:
        return [value for row in graph.query(cypher).response.rows for value in row.values()]
    places = query.pop("round", None)
    query["nodes"] = [
        dict(zip(["id", "entity", "filters", "columns"], n, strict=False)) for n in nodes
    ]
    if relationships:
        query["relationships"] = [
            {"from": source, "type": kind, "to": target, **dict(*rest)}
            for source, kind, target, *rest in relationships
        ]
    response = graph.query(query).response
    if read == "steps":
        return [len(response.edges)]
    if "." in read:
        entity, name = read.split(".")
        return [node.properties[name] for node in response.nodes if node.type == entity]
    return [round(row[read], places) if places else row[read] for row in response.rows]


def test_there_are_at_least_forty_tasks_and_each_has_a_solution():
    assert len(TASKS) >= 40
    assert [task.id for task in TASKS] == list(SOLUTIONS)


@pytest.mark.parametrize("task", TASKS, ids=lambda task: task.id)
def test_a_graph_query_gives_the_truth(demo, task):
    [case] = with_truths([task], demo, 30)
    found = [
        as_text(value).removesuffix("T00:00:00Z") for value in solve(demo, **SOLUTIONS[task.id])
    ]
    truth = [as_text(value) for value in case.truth]
    assert truth
    assert len(set(truth)) == len(truth)
    assert found == truth if task.expect == "list" else sorted(found) == sorted(truth)
    assert task.shape != "long list" or len(truth) > 30


def test_the_ranked_projects_are_not_tied(demo):
    sql = "SELECT count() AS n FROM pipelines WHERE status = 'failed' GROUP BY project_id"
    task = Task(id="t", question="?", expect="list", sql=f"{sql} ORDER BY n DESC LIMIT 4")
    assert len(set(with_truths([task], demo, 30)[0].truth)) == 4


@pytest.mark.parametrize(
    ("sql", "said"),
    [
        ("SELECT id FROM users WHERE id < 3", "gives 2 rows"),
        ("SELECT id FROM users WHERE id < 0", "gives no row"),
        ("SELECT id, name FROM users LIMIT 1", "gives 2 columns"),
        ("SELECT count() FROM user", 'no table "user". It has: users'),
        ("SELECT nope FROM users", "UNKNOWN_IDENTIFIER"),
        ("SELECT count( FROM users", "cannot be read"),
        ("SELECT 1; SELECT 2", "one SELECT"),
        ("DROP TABLE users", "one SELECT"),
        ("SELECT count() FROM numbers(3)", "table function"),
    ],
)
def test_a_task_without_one_answer_is_named(demo, sql, said):
    with pytest.raises(GkgError, match=f"task bad: .*{said}"):
        with_truths([Task(id="bad", question="?", sql=sql)], demo, 30)


def test_only_the_names_of_tables_are_touched(demo):
    sql = "SELECT 'é FROM users ' || users.username FROM shop.`users` WHERE id = 1;"
    [case] = with_truths([Task(id="t", question="?", sql=sql)], demo, 30)
    assert case.truth == ("é FROM users alice",)


def test_a_seed_picks_the_same_tasks_again_and_a_limit_spreads_them():
    def picked(**choice):
        return Selection(**choice).of(range(50))

    assert picked(questions=5, seed=1) == picked(questions=5, seed=1) != picked(questions=5, seed=2)
    assert set(picked(questions=5)) < set(picked(questions=9))
    assert picked() == picked(questions=99) == list(range(50))
    assert picked(limit=2) == [0, 25]


def test_two_tasks_may_not_share_an_id(tmp_path):
    task = {"id": "a", "question": "?", "sql": "SELECT 1"}
    (tmp_path / "suite.yaml").write_text(yaml.safe_dump({"tasks": [task, task]}))
    with pytest.raises(GkgError, match='2 tasks have the id "a"'):
        load_suite(tmp_path / "suite.yaml", AgentSuite)
