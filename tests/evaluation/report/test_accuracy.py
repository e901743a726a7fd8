import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from gkg_mcp.evaluation.report.accuracy import accuracy_report
from gkg_mcp.evaluation.report.html_page import as_page
from gkg_mcp.evaluation.report.text import as_json, as_markdown, as_terminal
from gkg_mcp.evaluation.results import Outcome, Run, Sample

OUTCOMES = {"+": Outcome.CORRECT, "-": Outcome.WRONG, "!": Outcome.FAILED, ".": Outcome.LEFT_OUT}


def run_of(arms, name="reading", **fields):
    """Each arm is a string, with a character for each question. Each is cheaper than the last."""
    samples = [
        Sample(f"q{n}", "lookup", arm, OUTCOMES[mark], 900 // place, **fields)
        for place, (arm, marks) in enumerate(arms.items(), 1)
        for n, mark in enumerate(marks)
    ]
    return Run(name, "model", "demo", "suite", tuple(arms), tuple(samples))


def data_of(run):
    return json.loads(as_json(accuracy_report(run)))


def findings_of(arms):
    return " ".join(accuracy_report(run_of(arms)).findings)


def test_a_failed_or_left_out_question_is_neither_right_nor_wrong_nor_paired():
    data = data_of(run_of({"raw": "++-+.", "kv": "+!+-."}))
    counts = [(it["accuracy"], it["failed"], it["left_out"]) for it in data["scores"]]
    assert counts == [(3 / 4, 0, 1), (2 / 3, 1, 1)]
    [paired] = data["comparisons"]
    assert (paired["pairs"], paired["wins"], paired["losses"]) == (3, 1, 1)


def test_samples_are_paired_by_id_and_not_by_place():
    run = run_of({"raw": "++--", "kv": "++--"})
    [paired] = data_of(replace(run, samples=run.samples[:4] + run.samples[:3:-1]))["comparisons"]
    assert (paired["wins"], paired["losses"]) == (0, 0)


def test_a_difference_is_claimed_only_when_it_is_significant():
    # Two-sided, five tosses alike have p = 1/16 and six have 1/32.
    assert "not significant for kv" in findings_of({"raw": "-----+", "kv": "++++++"})
    assert "kv is significantly better" in findings_of({"raw": "------", "kv": "++++++"})
    assert "kv is significantly worse" in findings_of({"raw": "++++++", "kv": "------"})


def test_more_arms_need_more_evidence():
    arms = {"raw": "------", "kv": "++++++", "col": "------"}
    assert "not significant for kv, col" in findings_of(arms)


def test_the_front_leaves_out_an_arm_that_is_dearer_and_no_better():
    assert data_of(run_of({"raw": "++-", "kv": "++-", "col": "+--"}))["pareto_front"] == [
        "col",
        "kv",
    ]


def test_an_agents_report_has_its_calls_and_cost():
    run = run_of({"a": "+-"}, "agent", calls=3, valid_first_query=True, cost=0.25, seconds=2)
    assert re.search(r"900 +3\.0 +100% +2\.0 +\$0\.5000", as_terminal(accuracy_report(run)))


@pytest.mark.parametrize(
    "arms", [{"raw": "!!", "kv": "+!"}, {"raw": "..", "kv": ".."}, {"raw": ""}]
)
def test_a_run_without_answers_claims_nothing(arms):
    report = accuracy_report(run_of(arms))
    for write in as_terminal, as_markdown, as_page:
        assert "nothing can be compared" in write(report)


def test_a_users_text_stays_text():
    odd = '<script>"&|\x1b[2J\n# \ud800'
    run = run_of({"raw": "+-", odd: "-!"}, answer=odd, expected=odd)
    report = accuracy_report(replace(run, model=odd, notes=(odd,), settings={odd: odd}))
    page, markdown, terminal = as_page(report), as_markdown(report), as_terminal(report)
    body = ElementTree.fromstring(page[page.index("<body>") : page.index("</html>")])
    assert not body.findall(".//script")
    assert body.find(".//dd").text == r'<script>"&|\x1b[2J\n# \ud800'
    assert "<script>" not in markdown
    assert b"\x1b" not in (page + markdown + terminal).encode()
    assert json.loads(as_json(report))["model"] == odd


def test_the_page_loads_nothing_and_plots_each_arm_where_it_belongs():
    page = as_page(accuracy_report(run_of({"raw": "+++-", "kv": "+---"})))
    assert not re.search(r"https?:|src=|href=|url\(|@import", page)
    raw, kv = re.findall(r'<circle cx="([\d.]+)" cy="([\d.]+)"[^>]*><title>', page)
    assert float(kv[0]) < float(raw[0])
    assert float(kv[1]) > float(raw[1])
