"""The product against a brute-force evaluator, on random graphs and queries.

A long run: `ORACLE_CASES=20000 ORACLE_SEED=7 pytest -s tests/oracle`.
"""

import os
import sys
from collections import Counter

import pytest
from hypothesis import Phase, given, seed, settings
from hypothesis import strategies as st

from tests.oracle.generate.cases import random_cases
from tests.oracle.generate.dice import Dice
from tests.oracle.generate.queries import has_matches
from tests.oracle.shrinking import smallest

CASES = int(os.environ.get("ORACLE_CASES", "600"))
SEED = int(os.environ.get("ORACLE_SEED", "0"))
CASES_PER_GRAPH = min(max(CASES // 300, 25), 100)

dice = st.randoms(use_true_random=True).map(lambda random: Dice(random.getrandbits(64)))


class DisagreementError(Exception):
    """Its argument is the case."""


def test_the_product_answers_as_the_evaluator_does():
    asked, found = Counter(), Counter()

    # A graph comes from one seed, which Hypothesis cannot shrink. `smallest` does that.
    @seed(SEED)
    @settings(max_examples=-(-CASES // CASES_PER_GRAPH), phases=[Phase.generate])
    @given(dice)
    def compare(dice):
        cases = random_cases(dice, CASES_PER_GRAPH)
        with cases[0].stored() as catalog:
            for case in cases:
                expected = case.expected()
                if case.actual(catalog) != expected:
                    raise DisagreementError(case)
                kind, visible = case.query["query_type"], case.graph.without(case.denied)
                asked[kind] += 1
                found[kind] += expected["row_count"] > 0 and has_matches(visible, case.query)
        print(f"\r{asked.total()} of {CASES} cases", end="", file=sys.stderr)

    try:
        compare()
    except DisagreementError as error:
        failing = error.args[0]
    else:
        print(
            "".join(f"\n{kind}: {found[kind]} of {asked[kind]} found something" for kind in asked)
        )
        assert found.total() > 0.7 * asked.total(), "empty results agree too easily"
        return
    pytest.fail(smallest(failing).report(), pytrace=False)
