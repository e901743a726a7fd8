import json
import os
import re
import signal
import subprocess
import sys
import threading
from collections import Counter
from pathlib import Path

import pytest

from gkg_mcp.cli.eval.reading import reading
from tests.evaluation.reading.reader import read
from tests.stand_ins.openai_endpoint import KEY, fails, openai_endpoint, says

EVALS_PAGE = (Path(__file__).parents[3] / "docs/evals.md").read_text(encoding="utf-8")
DOC = EVALS_PAGE.partition("\n## Reading\n")[2].partition("\n## ")[0]
SUITE, TABLES = re.findall(r"^```yaml\n(.*?)^```", DOC, re.M | re.S)
MODEL = ("--model", "openai-api/mock/reader")


def prompt_of(request):
    return request.texts("user")[0]


def perfect(request):
    return says(read(prompt_of(request)) if "Question:" in prompt_of(request) else "OK")


def asked(endpoint):
    return [text for text in map(prompt_of, endpoint.requests) if "Question:" in text]


@pytest.fixture
def endpoint(monkeypatch, tmp_path):
    with openai_endpoint(perfect) as endpoint:
        monkeypatch.setenv("MOCK_API_KEY", KEY)
        monkeypatch.setenv("MOCK_BASE_URL", endpoint.url)
        monkeypatch.setenv("INSPECT_CACHE_DIR", str(tmp_path / "cache"))
        yield endpoint


@pytest.fixture
def command(tmp_path):
    (tmp_path / "suite.yaml").write_text(SUITE, encoding="utf-8")
    options = "--suite", tmp_path / "suite.yaml", "--encoding", "col", "--questions", 4
    return "eval", "reading", *options, "--json", "--retries", 0


def outcomes(result):
    assert result.status == 0, result.err
    return Counter((it["arm"], it["outcome"]) for it in json.loads(result.out)["samples"])


def test_a_failed_call_is_not_a_wrong_answer_and_alone_is_paid_for_again(run, command, endpoint):
    def flawed(request):
        if "layout:col" in (prompt := prompt_of(request)) and "What is the" in prompt:
            return fails(500, f"Broken for {KEY}")
        return says("maybe") if '"edges"' in prompt and "Is there" in prompt else perfect(request)

    endpoint.script = flawed
    first = run(*command, *MODEL)
    expected = {("raw", "correct"): 3, ("raw", "wrong"): 1, ("col", "correct"): 3}
    assert outcomes(first) == expected | {("col", "failed"): 1}
    assert "Broken for" in first.out
    assert KEY not in first.out + first.err

    endpoint.script, endpoint.requests = perfect, []
    assert outcomes(run(*command, *MODEL)) == expected | {("col", "correct"): 4}
    assert len(asked(endpoint)) == 1


def test_layouts_that_write_a_table_alike_are_paid_for_once(run, tmp_path, endpoint):
    (tmp_path / "table.yaml").write_text(f"{TABLES}questions: 2\n")
    options = "--suite", tmp_path / "table.yaml", "--encoding", "kv,min,col", "--json", *MODEL
    found = outcomes(run("eval", "reading", *options, "--no-cache"))
    assert found == {(arm, "correct"): 2 for arm in ("raw", "kv", "min", "col")}
    foretold = json.loads(run("eval", "reading", *options, "--dry-run").out)["calls"]
    assert len(asked(endpoint)) == foretold == 6


def test_what_the_provider_finds_too_long_is_left_out_of_every_encoding(run, command, endpoint):
    def narrow(request):
        if '"edges"' in (prompt := prompt_of(request)) and "What is the" in prompt:
            return fails(400, "Too long.", "context_length_exceeded")
        return perfect(request)

    endpoint.script = narrow
    each = {"correct": 3, "left_out": 1}
    assert outcomes(run(*command, *MODEL)) == {
        (arm, outcome): count for arm in ("raw", "col") for outcome, count in each.items()
    }


def test_a_dry_run_foretells_the_calls_and_a_window_leaves_out_whole_questions(
    run, command, endpoint
):
    whole = json.loads(run(*command, *MODEL, "--dry-run").out)
    assert (whole["calls"], whole["left_out"], endpoint.requests) == (8, 0, [])

    window = "--window", whole["input_tokens_by_encoding"]["raw"] // 4
    narrow = json.loads(run(*command, *window, "--dry-run").out)
    found = outcomes(run(*command, *window, *MODEL))
    assert 0 < found["raw", "left_out"] == found["col", "left_out"] == narrow["left_out"]
    assert len(asked(endpoint)) == narrow["calls"]


@pytest.mark.skipif(os.name == "nt", reason="sends SIGINT")
def test_an_interrupted_run_goes_on_without_paying_twice(run, command, endpoint):
    reached, released = threading.Event(), threading.Event()

    def stalling(request):
        if len(asked(endpoint)) == 4:
            reached.set()
            released.wait(60)
        return perfect(request)

    endpoint.script = stalling
    arguments = [sys.executable, "-m", "gkg_mcp", *map(str, command), *MODEL, "--concurrency=1"]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as process:
        assert reached.wait(120)
        process.send_signal(signal.SIGINT)
        err = process.communicate(timeout=60)[1]
    released.set()
    assert (process.returncode, "Traceback" in err) == (130, False)

    answered = set(asked(endpoint)[:3])
    endpoint.script, endpoint.requests = perfect, []
    assert outcomes(run(*command, *MODEL)) == {("raw", "correct"): 4, ("col", "correct"): 4}
    assert len(set(asked(endpoint)) - answered) == len(asked(endpoint)) == 5


def test_the_model_is_checked_before_the_graph_is_opened(run, monkeypatch):
    monkeypatch.delenv("MOCK_API_KEY", raising=False)
    status, _, err = run("eval", "reading", "--graph", "missing.yaml", *MODEL)
    assert (status, "needs MOCK_API_KEY" in err) == (2, True)


@pytest.mark.parametrize(
    ("right", "mistaken", "said"),
    [
        ("entity: User", "entity: Usr", "responses[0].nodes[0].entity"),
        ("draw: {mr:", "draw: {m:", 'draw names "m"'),
        ("lookup", "look", "suite.yaml:"),
        ("[lookup, edge, neighbors, filter]", "[path]", "No question can be asked"),
    ],
)
def test_a_mistake_in_a_suite_is_named(run, command, tmp_path, right, mistaken, said):
    (tmp_path / "suite.yaml").write_text(SUITE.replace(right, mistaken))
    status, _, err = run(*command, "--dry-run")
    assert status == 1
    assert said in err


def test_a_prompt_that_would_hide_the_response_is_refused(run, command, tmp_path):
    (tmp_path / "evals/reading").mkdir(parents=True)
    (tmp_path / "evals/reading/prompt.md").write_text("$result $question")
    status, _, err = run(*command, "--prompts", tmp_path, "--dry-run")
    assert (status, "must hold $response" in err) == (2, True)


def test_every_flag_is_documented():
    flags = {f"--{name.removeprefix('as_').replace('_', '-')}" for name in reading.__kwdefaults__}
    assert flags <= set(re.findall(r"`(--[\w-]+)", DOC))
