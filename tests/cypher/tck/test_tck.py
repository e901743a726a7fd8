"""The openCypher TCK: every scenario of `clauses`, and a seeded share of the others.

TCK=all runs every scenario. TCK=write does too, and first writes the counts into the docs.
"""

import os
import re
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from tests.cypher.tck.differences import DIFFERENCES
from tests.cypher.tck.runner import (
    DIFFERENT,
    FAILED,
    NOT_STORABLE,
    PASSED,
    UNSUPPORTED,
    runner,
    tally,
)
from tests.cypher.tck.scenarios import Scenario, read_scenarios

PAGE = Path(__file__).parents[3] / "docs" / "cypher.md"
MODE = os.environ.get("TCK")
SHARE = 0.05


@pytest.fixture(scope="module")
def run():
    with runner() as run_one:
        yield run_one


@pytest.fixture(scope="module")
def outcomes(shared, run):
    random = Random(15)
    return [
        (scenario, run(scenario))
        for scenario in read_scenarios(shared / "data" / "opencypher-tck")
        if MODE or scenario.folder == "clauses" or random.random() < SHARE
    ]


def test_no_scenario_gets_a_wrong_answer(outcomes):
    wrong = [
        f"{one.name}\n{one.query}\n{got.detail}" for one, got in outcomes if got.verdict == FAILED
    ]
    assert not wrong, "\n\n".join(wrong)


def test_nine_in_ten_storable_scenarios_of_clauses_pass(outcomes):
    counts = tally(outcomes)["clauses"]
    assert counts[PASSED] >= 0.9 * (counts.total() - counts[NOT_STORABLE]) > 0


def test_the_docs_give_the_measured_counts(outcomes):
    for folder, counts in tally(outcomes).items():
        if MODE or folder == "clauses":
            verdicts = (counts[one] for one in (PASSED, UNSUPPORTED, DIFFERENT, NOT_STORABLE))
            row = f"| `{folder}` | {' | '.join(f'{n:,}' for n in (counts.total(), *verdicts))} |"
            if MODE == "write":
                PAGE.write_text(
                    re.sub(rf"\| `{folder}` \|.*", row, PAGE.read_text("utf-8")), "utf-8"
                )
            assert row in PAGE.read_text("utf-8"), "TCK=write brings the page up to date"


def test_the_docs_list_just_the_differences_that_are_allowed():
    section = PAGE.read_text("utf-8").partition("| Difference |")[2].partition("\n\n")[0]
    assert re.findall(r"^\| (.+?) \|", section, re.M) == list(DIFFERENCES)


RIGHT = Scenario(
    "clauses",
    "Own1 [1]",
    setup=("CREATE (:A {n: 1})-[:T]->({n: 2})",),
    query="MATCH p = (a)-->(b) UNWIND [a.n, b.n] AS n RETURN n, p",
    table=[["n", "p"], *([n, "<(:A {n: 1})-[:T]->({n: 2})>"] for n in "12")],
    rows_ordered=True,
)


def edited(old, new):
    return {"table": [[cell.replace(old, new) for cell in row] for row in RIGHT.table]}


@pytest.mark.parametrize(
    "change",
    [
        {"table": RIGHT.table[:2]},
        {"table": [RIGHT.table[at] for at in (0, 2, 1)]},
        edited("p", "q"),
        edited("2", "2.0"),
        edited(":A", ":B"),
        edited("-[:T]->", "<-[:T]-"),
        {"error": "UndefinedVariable"},
        {"error": "InvalidArgumentType", "query": "RETURN x"},
    ],
    ids=["rows", "order", "column", "type", "label", "direction", "no error", "another error"],
)
def test_the_runner_notices_a_wrong_answer(run, change):
    assert run(RIGHT).verdict == PASSED
    assert run(replace(RIGHT, **change)).verdict == FAILED
