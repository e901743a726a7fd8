from collections import Counter
from dataclasses import replace
from functools import partial

import pytest

from gkg_mcp import open_graph
from gkg_mcp.assets import Prompts
from gkg_mcp.evaluation.encodings import available, write
from gkg_mcp.evaluation.reading.generate_suite import suite_for
from gkg_mcp.evaluation.reading.prompting import Window, make_prompts
from gkg_mcp.evaluation.reading.questions import make_questions
from gkg_mcp.evaluation.reading.suite import KINDS, TABLE_KINDS, Suite
from gkg_mcp.evaluation.suites import load_suite
from tests.evaluation.reading.reader import read

ABOUT_EDGES = ("degree", "neighbors", "two_hops", "path")


def scores(questions, writer):
    """The share of each kind, and of all, that the decoding reader gets right."""
    posed = make_prompts(questions, {"it": writer}, Prompts(), Window(count=len))
    right = Counter(
        it.question.kind for it in posed if it.question.truth.accepts(read(it.prompts["it"]))
    )
    asked = Counter(question.kind for question in questions)
    return {kind: right[kind] / asked[kind] for kind in asked} | {"all": right.total() / len(posed)}


def test_the_built_in_suite_is_balanced_and_tells_a_good_encoding_from_a_bad_one():
    """One test, so that the suite's queries run once however tests are spread over processes."""
    with open_graph("demo") as graph:
        questions = make_questions(graph, load_suite("reading", Suite), Prompts())

    assert len({(id(it.response), it.text) for it in questions}) == len(questions) >= 300
    for kind in KINDS:
        answers = Counter(str(it.truth) for it in questions if it.kind == kind)
        assert answers.total() >= 30, kind
        most = 0.52 if kind in ("edge", "complete", "table_cut") else 0.36
        assert max(answers.values()) / answers.total() <= most, kind

    for name in set(available()) - {"toon"}:  # TOON has no decoder here.
        assert scores(questions, partial(write, name)) == dict.fromkeys([*KINDS, "all"], 1), name

    tables = [it for it in questions if it.kind in TABLE_KINDS]
    assert len(tables) == pytest.approx(len(questions) / 2, abs=10)
    careless = scores(
        tables,
        lambda response: write("col", replace(response, pagination=None)).replace('""', "null"),
    )
    assert careless["table_cut"] == pytest.approx(1 / 2, abs=0.02)
    states = Counter(str(it.truth) for it in tables if it.kind == "table_null")
    assert careless["table_null"] == (states["null"] + states["neither"]) / states.total() < 0.75

    others = [it for it in questions if it.kind not in TABLE_KINDS]
    blind = scores(others, lambda response: write("kv", replace(response, edges=())))
    assert [blind[kind] for kind in ABOUT_EDGES] == [0, 0, 0, 0]
    assert blind["edge"] == pytest.approx(0.5, abs=0.02)
    assert blind["all"] < 0.6


def test_a_suite_made_from_an_ontology_asks_every_kind_and_can_be_answered(shared):
    with open_graph(shared / "data/chinook/graph.yaml") as graph:
        suite = suite_for(graph.ontology())
        once = tuple(source.model_copy(update={"times": 1}) for source in suite.responses)
        questions = make_questions(graph, suite.model_copy(update={"responses": once}), Prompts())
    assert scores(questions, partial(write, "col")) == dict.fromkeys([*KINDS, "all"], 1)


def test_the_seed_alone_decides_the_questions():
    source = {"query": {"nodes": [{"id": "u", "entity": "User"}]}, "draw": {"u": 5}, "times": 2}
    with open_graph("demo") as graph:
        first, again, other = (
            make_questions(graph, Suite(seed=seed, responses=[source]), Prompts())
            for seed in (1, 1, 2)
        )
    assert first == again != other
