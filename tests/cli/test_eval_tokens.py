import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
import tiktoken

from gkg_mcp.assets import EVALS
from gkg_mcp.evaluation.token_cost.counting import Shape
from gkg_mcp.response.token_counting import count_tokens
from tests.server.towns import ENDLESS, FIRST

ROOT = Path(__file__).parents[2]


@pytest.fixture
def suite(tmp_path):
    def suite(**queries):
        cases = [{"id": id, "query": query} for id, query in queries.items()]
        (path := tmp_path / "mine.yaml").write_text(json.dumps({"queries": cases}))
        return path

    return suite


@pytest.fixture
def measure(run):
    def measure(*arguments):
        status, out, err = run("eval", "tokens", "--json", *arguments)
        assert status == 0, err
        return json.loads(out)

    return measure


def test_the_published_figures_are_what_the_demo_gives(measure):
    """When this fails, `make figures` measures them again."""
    data = measure("--encoding", "kv,min,col")
    assert len(data["queries"]) >= 30
    assert {query["shape"] for query in data["queries"]} == set(Shape)
    assert len(data["by_size"]) == 4
    assert not data["failed"]
    assert not data["unmatched"]
    large = data["by_shape"][Shape.LARGE_TRAVERSAL]
    assert all(large[name] <= most for name, most in {"kv": 0.62, "min": 0.53, "col": 0.45}.items())
    published = json.loads((EVALS / "results/tokens.json").read_text())["by_shape"]
    for shape, shares in data["by_shape"].items():
        assert shares == pytest.approx({name: published[shape][name] for name in shares}, abs=0.005)


@pytest.mark.parametrize("report", ["tokens.md", "tokens-questions.md"])
def test_the_docs_quote_the_published_figures(report):
    blocks = (EVALS / "results" / report).read_text(encoding="utf-8").split("\n\n")
    task, tables = blocks[1:3]
    whole_task = blocks[blocks.index("### A whole task") + 2]
    assert f"{task} {tables}\n\n{whole_task}" in (ROOT / "docs/evals.md").read_text(
        encoding="utf-8"
    )
    assert f"{task} {tables}" in (ROOT / "README.md").read_text(encoding="utf-8")


CYPHER = "MATCH (p:Pet) RETURN p.name ORDER BY p.name"
GOLD = "SELECT pets.name FROM pets ORDER BY pets.name ASC NULLS LAST"


@pytest.fixture
def pets(tmp_path):
    def pets(*extras):
        lines = [json.dumps({"db": "zoo", "question": "Who?", "sql": GOLD} | it) for it in extras]
        (tmp_path / "questions.jsonl").write_text("\n".join(lines))
        return tmp_path

    with closing(sqlite3.connect(tmp_path / "zoo.sqlite")) as database:
        database.executescript("""
            CREATE TABLE pets (id INTEGER PRIMARY KEY, name TEXT);
            INSERT INTO pets VALUES (1, 'Rex'), (2, 'Tom');
        """)
    return pets


def test_a_whole_task_counts_the_texts_of_both_tools(measure, pets, tmp_path):
    terse = "SELECT name FROM pets ORDER BY 1"
    forms = {1: {"cypher": CYPHER, "sql": terse}, 5: {"cypher": CYPHER, "sql": "SELECT nope"}}
    (tmp_path / "forms.yaml").write_text(json.dumps({"zoo": forms}))
    folder = pets({}, {"cypher": CYPHER}, {}, {"cypher": f"{CYPHER} LIMIT 1"}, {})
    data = measure("--suite", folder, "--forms", tmp_path / "forms.yaml", "--out", tmp_path / "o")
    task = data["whole_task"]
    expected = {
        "Queries": ([CYPHER, CYPHER], [terse, GOLD]),
        "Replies": (
            ["@rows(2): p.name\nRex\nTom\n"] * 2,
            ['{"columns":["name"],"rows":[["Rex"],["Tom"]]}'] * 2,
        ),
    }
    for part, texts in expected.items():
        counts = [sum(map(count_tokens, side)) for side in texts]
        assert [task[part]["graph"], task[part]["sql"]] == counts
    schema = "CREATE TABLE pets(id INTEGER PRIMARY KEY, name TEXT);"
    assert task["Schemas"]["sql"] == count_tokens(schema)
    for side in "graph", "sql":
        three = sum(task[part][side] for part in ("Schemas", "Queries", "Replies"))
        assert task["All three"][side] == three
        assert task["With the tools"][side] == three + task["Tools and instructions"][side]
    assert "1 here, and 2 in SQL" in data["unmatched"]["zoo-4"]
    assert "no such column" in data["unmatched"]["zoo-5"]
    page = (tmp_path / "o/tokens.html").read_text(encoding="utf-8")
    assert "A whole task" in page
    assert "no Cypher form, and are not counted: 1." in page
    assert "Gold SQL is often wordier" in page


def test_a_folder_with_no_cypher_says_where_to_put_it(run, pets):
    status, out, err = run("eval", "tokens", "--suite", pets({}))
    assert (status, out) == (1, "")
    assert "--forms" in err


def test_the_schema_counted_is_the_one_that_the_command_prints(run, measure, towns, tmp_path):
    case = {"id": "one", "query": "RETURN 1 AS n", "sql": "SELECT 1 n"}
    (tmp_path / "mine.yaml").write_text(json.dumps({"queries": [case]}))
    task = measure("--graph", towns, "--suite", tmp_path / "mine.yaml")["whole_task"]
    assert task["Schemas"]["graph"] == count_tokens(run("schema", "--graph", towns).out)


def test_the_counts_are_those_of_the_text_that_query_prints(run, measure, towns, suite):
    [counted] = measure("--graph", towns, "--suite", suite(first=FIRST))["queries"]
    for name, flags in {"raw": ["--format", "raw"], "col": ["--layout", "col"]}.items():
        text = run("query", json.dumps(FIRST), "--graph", towns, *flags).out
        assert counted["tokens"][name] == count_tokens(text.rstrip() if name == "raw" else text)


def test_truncation_is_counted_apart(measure, suite):
    node = {"id": "m", "entity": "MergeRequest", "columns": ["description"]}
    long = {"nodes": [node | {"filters": {"description": {"regex": "(?s).{300}"}}}], "limit": 1}
    [counted] = measure("--suite", suite(long=long))["queries"]
    assert counted["truncated_tokens"]["kv"] < counted["tokens"]["kv"]
    assert counted["truncated_tokens"]["raw"] == counted["tokens"]["raw"]


def test_a_suite_of_every_shape_is_made_for_another_graph(measure, towns, tmp_path):
    data = measure("--graph", towns, "--encoding", "kv", "--out", tmp_path / "new")
    assert len(data["queries"]) >= 30
    assert {query["shape"] for query in data["queries"]} == set(Shape)
    assert all(query["rows"] for query in data["queries"])
    assert not data["failed"]
    assert json.loads((tmp_path / "new/tokens.json").read_text()) == data
    assert (tmp_path / "new/tokens.html").read_text(encoding="utf-8").count("<svg") == len(Shape)


def test_another_vocabulary_counts_everything(measure, towns, suite, monkeypatch):
    ranks = {bytes([byte]): byte for byte in range(256)}
    stand_in = tiktoken.Encoding("bytes", pat_str="(?s).", mergeable_ranks=ranks, special_tokens={})
    monkeypatch.setattr(tiktoken, "get_encoding", {"o200k_base": stand_in}.get)
    arguments = ("--graph", towns, "--suite", suite(first=FIRST))
    usual, other = measure(*arguments), measure(*arguments, "--tokenizer", "o200k_base")
    assert other["queries"][0]["tokens"]["raw"] > 2 * usual["queries"][0]["tokens"]["raw"]
    assert all(other["fixed_cost"][part] > 2 * n for part, n in usual["fixed_cost"].items())


def test_a_query_that_fails_is_named_and_the_rest_are_counted(run, towns, suite, monkeypatch):
    monkeypatch.setenv("GKG_TIMEOUT", "1.5")
    path = suite(first=FIRST, endless=ENDLESS | {"aggregations": [{"count": "*"}]})
    status, out, _ = run("eval", "tokens", "--graph", towns, "--suite", path)
    assert status == 0
    assert "Over 1 JSON query," in out
    assert 'The query "endless" failed' in out


def test_a_wrong_query_is_refused_by_its_id(run, towns, suite):
    path = suite(first=FIRST, typo={"nodes": [{"id": "t", "entity": "Twn"}]})
    status, out, err = run("eval", "tokens", "--graph", towns, "--suite", path)
    assert (status, out) == (1, "")
    assert 'mine.yaml, query "typo", nodes[0].entity' in err


def test_a_dry_run_writes_nothing(measure, towns, suite, tmp_path):
    plan = measure(
        "--graph", towns, "--suite", suite(a=FIRST), "--dry-run", "--out", tmp_path / "o"
    )
    assert (plan["queries"], plan["calls"]) == (1, 0)
    assert not (tmp_path / "o").exists()


@pytest.mark.parametrize(
    ("flag", "value", "said"),
    [
        ("--encoding", "xml", "Choose from: raw,"),
        ("--tokenizer", "gpt9", "o200k_base"),
        ("--tokenizer", "absent.json", "no file absent.json"),
        ("--forms", "forms.yaml", "a folder of questions"),
        ("--out", __file__, "cannot be written"),
    ],
)
def test_a_wrong_flag_is_named(run, flag, value, said):
    status, out, err = run("eval", "tokens", flag, value)
    assert (status, out) == (2, "")
    assert flag in err
    assert said in err
