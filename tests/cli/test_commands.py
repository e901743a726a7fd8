import json
import re

import pytest

from gkg_mcp.cli.demo import QUESTIONS
from tests.server.towns import COUNT, FIRST, write_towns

FIRST_TEXT = json.dumps(FIRST)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_query_comes_from_an_argument_a_file_or_stdin(run, towns, tmp_path, encoding):
    query = {"nodes": [{"id": "t", "entity": "Town", "filters": {"name": "São Paulo"}}]}
    text = json.dumps(query, ensure_ascii=False)
    (tmp_path / "query.json").write_text(text, encoding=encoding)
    for source in text, f"@{tmp_path}/query.json", "-":
        done = run("query", source, "--graph", towns, stdin=text.encode(encoding))
        assert done.status == 0
        assert done.out.startswith("@header\n")
        assert '1 name="São Paulo"' in done.out


def test_query_has_no_token_budget(run, towns, monkeypatch):
    monkeypatch.setenv("GKG_MAX_TOKENS", "100")
    query = json.dumps({"nodes": [{"id": "t", "entity": "Town"}], "limit": 100})
    done = run("query", query, "--graph", towns, "--format", "raw")
    assert len(json.loads(done.out)["nodes"]) == 60


def test_query_shows_its_sql_when_asked(run, towns):
    assert "@sql" not in run("query", FIRST_TEXT, "--graph", towns).out
    assert "@sql" in run("query", FIRST_TEXT, "--graph", towns, "--sql").out


@pytest.mark.parametrize(
    ("source", "stdin", "cause"),
    [
        ("{", b"", "code:invalid_json"),
        ("-", b"", "@error"),
        ("-", b'{\n"a": "\xe3"}', "at:stdin:2"),
        ("-", b" " * 2**21, "code:limit_exceeded"),
        ("@missing.json", b"", "No such file"),
        ('{"nodes": [{"id": "t", "entity": "Twon"}]}', b"", "at:nodes[0].entity"),
    ],
    ids=["not json", "empty", "not utf-8", "huge", "missing", "unknown entity"],
)
def test_a_wrong_query_fails_with_its_cause_on_stderr(run, towns, source, stdin, cause):
    done = run("query", source, "--graph", towns, stdin=stdin)
    assert (done.status, done.out) == (1, "")
    assert cause in done.err


def test_a_flag_wins_over_its_variable(run, towns, tmp_path, monkeypatch):
    monkeypatch.setenv("GKG_GRAPH", str(write_towns(tmp_path, "hamlets", size=3)))
    assert "n=3" in run("query", json.dumps(COUNT)).out
    assert "n=60" in run("query", json.dumps(COUNT), "--graph", towns).out


def test_schema_is_goon_or_the_ontology_as_json(run, towns):
    assert run("schema", "--graph", towns).out.startswith("@header\n")
    ontology = json.loads(run("schema", "--graph", towns, "--format", "raw").out)
    assert [edge["name"] for edge in ontology["edges"]] == ["ROAD"]


def test_encode_turns_each_format_into_the_other(run, towns, tmp_path):
    goon = run("query", FIRST_TEXT, "--graph", towns).out
    raw = run("query", FIRST_TEXT, "--graph", towns, "--format", "raw").out
    (tmp_path / "answer.goon").write_text(goon, encoding="utf-8", newline="\r\n")
    assert run("encode", "-", stdin=raw.encode()).out == goon
    assert run("encode", "--format", "raw", tmp_path / "answer.goon").out == raw


@pytest.mark.parametrize("text", [b"", b"hello", b"{}", b"[1]", b"\xff\x00"])
def test_encode_refuses_what_is_not_a_response(run, text):
    done = run("encode", "-", stdin=text)
    assert (done.status, done.out) == (1, "")
    assert done.err.startswith("error: ")


def test_check_finds_a_missing_column_unless_it_is_offline(run, tmp_path):
    graph = write_towns(tmp_path, size=3)
    assert run("check", "--graph", graph).status == 0
    graph.write_text(graph.read_text().replace("to_id: b", "to_id: c"))
    assert run("check", "--graph", graph, "--offline").status == 0
    done = run("check", "--graph", graph)
    assert (done.status, done.out) == (1, "")
    assert f"error: {graph}:17: " in done.err


def test_check_offline_gives_warnings_and_errors_with_their_lines(run, tmp_path):
    graph = write_towns(tmp_path, size=3)
    graph.write_text(graph.read_text().replace("description", "descripton"))
    done = run("check", "--graph", graph, "--offline")
    assert done.status == 0
    assert f"warning: {graph}:2: " in done.err
    graph.write_text(graph.read_text().replace("to_node: Town", "to_node: Twon"))
    done = run("check", "--graph", graph, "--offline")
    assert done.status == 1
    assert f"error: {graph}:15: " in done.err


def test_demo_has_a_real_answer_to_each_of_its_questions(run):
    done = run("demo")
    assert done.status == 0
    assert "generated" in done.out.splitlines()[0].lower()
    assert (
        done.out.count("\nMATCH (") == len(re.findall(r"@rows\([1-9]", done.out)) == len(QUESTIONS)
    )
    goon, raw = re.search(r"In all: (\d+) tokens as GOON, (\d+) as JSON", done.out).groups()
    assert int(goon) < int(raw)


def test_demo_asks_another_graph_its_own_examples(run, towns):
    done = run("demo", "--graph", towns)
    assert done.status == 0
    assert done.out.count("@rows(") == 3
    assert "## Which towns link to the most towns (road)?" in done.out
