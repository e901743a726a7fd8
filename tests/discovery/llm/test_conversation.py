"""Through the real SDKs, against stand-ins for the two APIs."""

import json

import pytest

from gkg_mcp.cli import main
from gkg_mcp.discovery.llm.api_clients import Model
from gkg_mcp.discovery.llm.conversation import refined_files
from gkg_mcp.importers.files.draft_graph_file import measured_files
from tests.discovery.llm.library import GOOD, write_library
from tests.stand_ins import anthropic_endpoint as anthropic
from tests.stand_ins import openai_endpoint as openai
from tests.stand_ins.openai_endpoint import KEY, Response

STAND_INS = {
    "anthropic": (anthropic.anthropic_endpoint, anthropic.says),
    "openai": (openai.openai_endpoint, openai.says),
}


@pytest.fixture(autouse=True)
def no_real_provider(monkeypatch):
    for name in "ANTHROPIC_API_KEY", "OPENAI_API_KEY", "ANTHROPIC_BASE_URL", "OPENAI_BASE_URL":
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(scope="module")
def draft(tmp_path_factory):
    with measured_files(
        [write_library(tmp_path_factory.mktemp("library"))], lambda _: None
    ) as survey:
        yield survey.draft


@pytest.fixture
def refine(draft):
    """Gives the result, the requests and what was said. The last reply is repeated."""

    def refine(*replies, provider="anthropic", samples=True, key=KEY):
        serve, says = STAND_INS[provider]
        said = []

        def script(_):
            assert said[0].startswith("Sending to")
            reply = replies[min(len(endpoint.requests), len(replies)) - 1]
            return says(reply) if isinstance(reply, str) else reply

        with serve(script) as endpoint:
            model = Model(provider, "scripted", endpoint.url, key)
            result = refined_files(draft, model, said.append, samples=samples)
        return result, endpoint.requests, "\n".join(said)

    return refine


@pytest.fixture
def run(capfd):
    def run(*arguments):
        with pytest.raises(SystemExit) as exit:
            main(["discover", *map(str, arguments)])
        return exit.value.code, *capfd.readouterr()

    return run


def test_the_command_prints_a_graph_that_answers(run, load, count, tmp_path, monkeypatch):
    monkeypatch.setenv("OPENAI_API_KEY", KEY)
    with openai.openai_endpoint(lambda _: openai.says(GOOD)) as endpoint:
        flags = "--llm", "--provider", "openai", "--model", "small", "--base-url", endpoint.url
        status, out, err = run(write_library(tmp_path), *flags)
    [request] = endpoint.requests
    [sent] = request.texts("user")
    assert (status, request.body["model"]) == (0, "small")
    assert "three sample rows" in err
    assert [f"zqtitle{n}" in sent for n in range(4)] == [True, True, True, False]
    assert not any(text in sent for text in ("x" * 101, "zqhush", str(tmp_path)))
    assert 'kind: {description: "Its shelf.", examples: [zqgenre0, zqgenre1]}' in out
    graph = load(out)
    assert count(graph, "Writer", "WROTE", "Book") == 8
    assert count(graph, "Remark", "ABOUT", "Book") == 4


def test_without_samples_no_value_leaves_even_in_a_problem(refine, draft):
    mistyped = GOOD.replace("kind: genre}", "kind: genre}\n      property_types: {title: integer}")
    failing = GOOD.replace("upper(name)", "toInt64(name)")
    result, requests, _ = refine(mistyped, failing, GOOD, samples=False)
    sent = json.dumps([one.body for one in requests])
    assert "fails on some rows" in requests[1].texts("user")[-1]
    assert "`Writer`: an expression" in requests[2].texts("user")[-1]
    assert "zq" not in sent.lower()
    assert "values found" not in sent
    for filled_in in "Zq::Book", "zqgenre0", "values found":
        assert filled_in in draft.text
        assert filled_in in result.text
    assert result.entities == ("Writer", "Book", "Remark")


def test_problems_go_back_twice_and_then_the_draft_is_kept(refine, draft):
    wrong = GOOD.replace("from_id: author_id", "from_id: pages")
    wrong = wrong.replace("comments, node_id: id", "comments, node_id: subject_type")
    reading = GOOD.replace("upper(name)", "\"file('a.txt')\"")
    result, requests, said = refine(wrong, reading, '"\\e[2J": 1')
    _, first, second = requests[-1].texts("user")
    assert "`Remark`: its `node_id` is not unique" in first
    assert "from `Writer` to `Book`: most values of `from_id` are not the key" in first
    assert "`file` is not one of the allowed functions" in second
    assert (result, len(requests)) == (draft, 3)
    assert "None of the model's 3 replies passed" in said
    assert r"`\x1b[2J` is not allowed" in said


def test_the_draft_itself_passes_and_a_table_that_is_left_out_is_named(refine, draft):
    _, [request], _ = refine(anthropic.fails(400, "No."))
    result, requests, _ = refine(request.texts("user")[0])
    assert (result.relationships, len(requests)) == (draft.relationships, 1)
    result, _, _ = refine("graph_schema: {nodes: [{label: A, table: authors, node_id: id}]}")
    assert "The model left out books." in result.summary


@pytest.mark.parametrize(
    ("provider", "response", "key", "cause"),
    [
        ("anthropic", GOOD, "wrong", "refused the key in ANTHROPIC_API_KEY"),
        ("anthropic", anthropic.says(GOOD, "max_tokens"), KEY, "cut at the model's limit"),
        ("anthropic", Response(200, {"hello": 1}), KEY, "does not speak the anthropic API"),
        ("openai", Response(200, {"choices": []}), KEY, "does not speak the openai API"),
        ("openai", openai.fails(404, f"No model for {KEY}"), KEY, "Check --model"),
    ],
    ids=["key", "cut", "no content", "no choice", "no model"],
)
def test_a_failed_call_keeps_the_draft_and_says_why(refine, draft, provider, response, key, cause):
    result, _, said = refine(response, provider=provider, key=key)
    assert result is draft
    assert cause in said
    assert KEY not in said


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        (["--llm"], "ANTHROPIC_API_KEY or OPENAI_API_KEY"),
        (["--llm", "--provider", "openai"], "needs OPENAI_API_KEY"),
        (["--llm", "--base-url", "http://127.0.0.1"], "needs --provider"),
        (["--no-samples"], "need --llm"),
    ],
)
def test_what_is_missing_is_named_before_any_file_is_read(run, tmp_path, flags, named):
    status, out, err = run(tmp_path / "missing.csv", *flags)
    assert status
    assert (out, named in err) == ("", True)


def test_a_missing_extra_gives_the_install_command(run, tmp_path, monkeypatch):
    monkeypatch.setattr("gkg_mcp.extras.find_spec", lambda _: None)
    assert "[discovery]" in run(tmp_path / "missing.csv", "--llm", "--provider", "openai")[2]


def test_a_servers_tables_get_their_database_and_keep_their_enums(run, clickhouse, monkeypatch):
    columns = "id Int64, boss Int64, state Enum8('zq(on)' = 1, 'zqoff' = 2)"
    clickhouse.admin.command(f"CREATE TABLE staff ({columns}) ENGINE = MergeTree ORDER BY id")
    clickhouse.admin.command("INSERT INTO staff VALUES (1, 1, 1), (2, 1, 2), (3, 2, 1)")
    for name, value in (clickhouse.environment() | {"ANTHROPIC_API_KEY": KEY}).items():
        monkeypatch.setenv(name, value)
    good = """graph_schema:
      nodes: [{label: P, table: staff, node_id: id, property_mappings: {a: state}}]
      edges: [{type: UNDER, table: staff, from_node: P, from_id: id, to_node: P, to_id: boss}]"""
    replies = [good.replace("state", "lower(state)"), good.replace("boss", "boss + 9"), good]
    with anthropic.anthropic_endpoint(lambda _: anthropic.says(replies.pop(0))) as endpoint:
        monkeypatch.setenv("ANTHROPIC_BASE_URL", endpoint.url)
        _, out, err = run("--llm", "--no-samples")
    sent = json.dumps(endpoint.requests[-1].body)
    assert "most values of `to_id`" in sent
    assert "zq" not in sent
    assert "P -UNDER-> P" in err
    assert out.count(f"database: {clickhouse.database}") == 2
