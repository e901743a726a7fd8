"""`gkg-mcp eval agent` against real servers, with a scripted model behind a stand-in endpoint."""

import io
import json
import re
import signal
import threading
from collections import Counter
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest
import yaml

from gkg_mcp.cli import main
from gkg_mcp.evaluation.agent.arms import Arm
from gkg_mcp.evaluation.agent.ground_truth import Case
from gkg_mcp.evaluation.agent.servers import Database, serving
from gkg_mcp.evaluation.agent.suite import Task
from gkg_mcp.response.formats import decode
from gkg_mcp.settings import load_settings
from tests.evaluation.test_question_sets import LINE, write_set
from tests.stand_ins.openai_endpoint import KEY, calls, fails, openai_endpoint, says

pytest.importorskip("inspect_ai", reason="needs the evals extra")

MODEL = "--model=openai-api/standin/scripted"
EVALS_PAGE = (Path(__file__).parents[3] / "docs/evals.md").read_text(encoding="utf-8")
PAGE = EVALS_PAGE.partition("\n## Agent\n")[2].partition("\n## ")[0]
SQL = "SELECT email FROM users WHERE username = 'priya'"
PRIYA = {"id": "u", "entity": "User", "filters": {"username": "priya"}, "columns": ["email"]}


def query(**changes):
    return calls("query_graph", {"query": {"nodes": [PRIYA | changes]}})


# The question names the moves that the model makes. It then answers from the last result.
MOVES = {
    "right": [calls("get_schema", {}), query()],
    "wrong": [query(filters={"username": "mateo"})],
    "invalid then right": [query(entity="Person"), query()],
    "garbled then right": [calls("query_graph", '{"query": {'), calls("search", {}), query()],
    "rate-limited then right": [query()],
    "always rate-limited": [query(), fails(429, "Slow down.", "rate_limit_exceeded")],
    "never answers": [calls("get_schema", {})] * 9,
    "too long in raw": [query()],
}


class ScriptedModel:
    def __init__(self):
        self.asked = Counter()

    def __call__(self, request):
        if "tools" not in request.body:
            return says("I am here.")
        name, results = question_of(request), request.texts("tool")
        self.asked[name] += 1
        # More refusals than the provider's own client absorbs, so that Inspect must try again.
        if name == "rate-limited then right" and self.asked[name] <= 5:
            return fails(429, "Slow down.", "rate_limit_exceeded")
        if len(results) < len(MOVES[name]):
            return MOVES[name][len(results)]
        if name == "too long in raw" and results[-1].startswith("{"):
            return fails(400, "The maximum context length is 9 tokens.", "context_length_exceeded")
        return says(f"I found it.\nANSWER: {decode(results[-1]).nodes[0].properties['email']}")


def question_of(request):
    return request.texts("user")[0].splitlines()[0]


def write_suite(folder, *names):
    tasks = [{"id": name, "question": name, "sql": SQL} for name in names]
    (folder / "suite.yaml").write_text(yaml.safe_dump({"tasks": tasks}))
    return f"--suite={folder / 'suite.yaml'}"


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as exit:
        main(["eval", "agent", *arguments])
    return exit.value.code, out.getvalue(), err.getvalue()


def samples_of(endpoint, *arguments):
    status, out, err = run(MODEL, f"--base-url={endpoint.url}", "--json", *arguments)
    assert status == 0, err
    return {(one["id"], one["arm"]): one for one in json.loads(out)["samples"]}


@pytest.fixture(scope="module", autouse=True)
def key():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("STANDIN_API_KEY", KEY)
        yield


@pytest.fixture(scope="module")
def played(tmp_path_factory):
    """One run of every script, in RAW and in GOON: its samples, and what the model was sent."""
    suite = write_suite(tmp_path_factory.mktemp("suite"), *MOVES)
    with openai_endpoint(ScriptedModel()) as endpoint, pytest.MonkeyPatch.context() as patch:
        patch.setenv("GKG_LANGUAGE", "json")  # which the scripts write
        options = ["--retries=1", "--max-turns=4", "--price", "3", "15"]
        return samples_of(endpoint, suite, *options), endpoint.requests


@pytest.mark.parametrize("arm", ["raw", "kv"])
@pytest.mark.parametrize(
    ("name", "outcome", "tool_calls", "valid_first_query"),
    [
        ("right", "correct", 2, True),
        ("wrong", "wrong", 1, True),
        ("invalid then right", "correct", 2, False),
        ("garbled then right", "correct", 3, False),
        ("rate-limited then right", "correct", 1, True),
        ("always rate-limited", "failed", 1, True),
        ("never answers", "wrong", 4, None),
        ("too long in raw", "left_out", 1, True),
    ],
)
def test_each_script_is_recorded(played, arm, name, outcome, tool_calls, valid_first_query):
    sample = played[0][name, arm]
    assert sample["outcome"] == outcome
    assert (sample["calls"], sample["valid_first_query"]) == (tool_calls, valid_first_query)


def test_tokens_and_cost_are_summed_over_the_turns(played):
    sample = played[0]["right", "kv"]
    assert (sample["input_tokens"], sample["output_tokens"]) == (300, 30)
    assert sample["cost"] == pytest.approx(0.00135)
    assert sample["seconds"] > 0


def test_a_miss_says_what_went_wrong(played):
    wrong = played[0]["wrong", "kv"]
    assert (wrong["answer"], wrong["expected"]) == ("mateo@example.com", "priya@example.com")
    assert "Slow down." in played[0]["always rate-limited", "kv"]["answer"]


def test_each_arm_is_told_of_its_own_encoding_and_answered_in_it(played):
    last_turns = [
        (request.texts("system", "developer")[0], *request.texts("tool"))
        for request in played[1]
        if question_of(request) == "invalid then right" and len(request.texts("tool")) == 2
    ]
    raw, goon = sorted(last_turns, key=lambda turn: "GOON" in turn[0])
    assert "Results are JSON" in raw[0]
    assert "GOON" not in raw[0]
    assert json.loads(raw[1])["errors"][0]["code"] == "unknown_entity"
    assert json.loads(raw[2])["nodes"][0]["email"] == "priya@example.com"
    assert "Results are JSON" not in goon[0]
    assert goon[1].startswith("@error\ncode:unknown_entity")
    assert goon[2].startswith("@header")


def test_the_model_is_not_held_to_the_sketch_of_a_query(played):
    tools = [tool["function"] for tool in played[1][-1].body["tools"]]
    assert [tool["name"] for tool in tools] == ["query_graph", "get_schema"]
    assert not any(tool.get("strict") for tool in tools)
    assert "additionalProperties" not in json.dumps(tools)


def test_two_sets_of_prompts_are_compared(tmp_path, monkeypatch):
    (tmp_path / "terse/tools").mkdir(parents=True)
    (tmp_path / "terse/tools/query_graph.md").write_text("Guess.")
    monkeypatch.chdir(tmp_path)
    model = ScriptedModel()

    def obeys(request):
        return says("ANSWER: no idea") if '"Guess."' in json.dumps(request.body) else model(request)

    with openai_endpoint(obeys) as endpoint:
        options = [write_suite(tmp_path, "right"), "--prompts=built-in", "--prompts=terse"]
        samples = samples_of(endpoint, *options)
    outcomes = [(arm, sample["outcome"]) for (_, arm), sample in samples.items()]
    assert outcomes == [("built-in", "correct"), ("terse", "wrong")]


def test_a_folder_of_questions_compares_cypher_with_the_sql_tool(tmp_path):
    suite = write_set(tmp_path, LINE)

    def model(request):
        if "tools" not in request.body or request.texts("tool"):
            return says(
                'ANSWER: [["Lima"], ["Oslo"]]'
                if "Oslo" in str(request.body["messages"][-1])
                else ""
            )
        if request.body["tools"][0]["function"]["name"] == "query_sql":
            return calls("query_sql", {"sql": "SELECT name FROM cities"})
        return calls("query_graph", {"query": "MATCH (c:City) RETURN c.name"})

    with openai_endpoint(model) as endpoint:
        samples = samples_of(endpoint, f"--suite={suite}")
    found = [(arm, it["outcome"], it["queries"]) for (_, arm), it in samples.items()]
    assert found == [("sql", "correct", 1), ("cypher", "correct", 1)]
    assert samples["geo-1", "sql"]["query_tokens"] == 4
    sent = [tool["function"] for it in endpoint.requests for tool in it.body.get("tools", ())]
    assert {tool.get("strict", False) for tool in sent} == {False}


def test_an_interrupted_run_goes_on_without_paying_twice(tmp_path):
    from gkg_mcp.evaluation.agent.run import RunLimits, connect_agent, run_agent
    from gkg_mcp.evaluation.models.inspect_runner import RunOptions

    model, released = ScriptedModel(), threading.Event()
    names = ["right", "invalid then right"]
    cases = [Case(Task(id=one, question=one, sql=SQL), ("priya@example.com",)) for one in names]

    def ctrl_c_in_the_second_task(request):
        if question_of(request) == "invalid then right" and request.texts("tool"):
            endpoint.script = model
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            released.wait(60)
        return model(request)

    def attempt():
        connected = connect_agent(MODEL.removeprefix("--model="), endpoint.url)
        return run_agent(
            cases, servers, connected, RunOptions(tmp_path, concurrency=1), RunLimits(4)
        )

    with (
        serving([Arm("kv", "kv")], {"": Database(load_settings())}) as servers,
        openai_endpoint(ctrl_c_in_the_second_task) as endpoint,
    ):
        with pytest.raises(KeyboardInterrupt):
            attempt()
        released.set()
        endpoint.requests.clear()
        samples = attempt()
    paid = [(question_of(r), len(r.texts("tool"))) for r in endpoint.requests if "tools" in r.body]
    assert paid == [("invalid then right", 1), ("invalid then right", 2)]
    assert [(one.outcome, one.input_tokens) for one in samples] == [("correct", 300)] * 2


def test_a_dry_run_of_the_documented_suite_counts_calls_and_tokens(tmp_path):
    (tmp_path / "mine.yaml").write_text(re.search(r"```yaml\n(.*?)```", PAGE, re.DOTALL)[1])
    status, out, _ = run(f"--suite={tmp_path / 'mine.yaml'}", "--encoding=raw", "--dry-run")
    assert status == 0
    assert "Tasks: 2. Arms: raw.\nWith one query a task: 6 calls" in out
    assert "At most: 24 calls" in out
    # Each task reads the schema twice, and that is over a thousand tokens.
    assert 4_000 < int(re.search(r"([\d,]+) tokens", out)[1].replace(",", "")) < 20_000


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ([], "--model: Name a model"),
        (["--model=openai-api/keyless/scripted"], "KEYLESS_API_KEY"),
        ([MODEL, "--graph=shop.yaml"], "--suite: The built-in tasks are about demo"),
    ],
)
def test_a_wrong_call_is_named_before_any_work(arguments, said):
    with openai_endpoint(ScriptedModel()) as endpoint:
        status, out, err = run(*arguments, f"--base-url={endpoint.url}")
    assert (status, out, endpoint.requests) == (2, "", [])
    assert said in err


def test_every_flag_is_documented():
    flags = set(re.findall(r"--[a-z][a-z-]+", run("--help")[1])) - {"--help", "--version"}
    assert "--max-turns" in flags
    assert flags <= set(re.findall(r"--[a-z][a-z-]+", PAGE))
