"""The product against a brute-force evaluator, on random graphs and queries.

A long run: `ORACLE_CASES=20000 ORACLE_SEED=7 pytest -s tests/oracle`. A case is one query, put to
one storage by one transport. The tests share the cases out among them.

`ORACLE_ON` lists the transports, of `embedded`, `server` and `shards`. The last two use the server
at `CLICKHOUSE_URL` if that is set, and otherwise one that the tests start. Without it, each storage
is embedded and on the server too: on two shards if it has old versions, since shards are slow.
In the short run only one storage is on shards, and the others with old versions are on the server.
"""

import os
from dataclasses import replace
from itertools import product

import pytest
from hypothesis import Phase, given, seed, settings
from hypothesis import strategies as st

from tests.oracle.database import EMBEDDED, on_server, on_shards
from tests.oracle.generate.cases import random_cases, suited_graph
from tests.oracle.generate.dice import Dice
from tests.oracle.storage import PATTERNS, STORAGES
from tests.oracle.tally import Tally

LONG = "ORACLE_CASES" in os.environ
CASES = int(os.environ.get("ORACLE_CASES", "216"))
SEED = int(os.environ.get("ORACLE_SEED", "0"))
ON = os.environ.get("ORACLE_ON", "").replace(",", " ").split()
# One share for each storage, and two for the test that compares the patterns.
SHARE = -(-CASES // (len(STORAGES) + 2))
MOST_PER_GRAPH = min(max(CASES // 300, 10), 60)
SHARDED_IN_THE_SHORT_RUN = STORAGES[-2]


@pytest.fixture(scope="module")
def transports_for(clickhouse):
    server = on_server(clickhouse)
    known = {"embedded": EMBEDDED, "server": server, "shards": on_shards(clickhouse)}
    if lacking := [name for name in ON if not known.get(name)]:
        pytest.fail(f"ORACLE_ON names what is not here: {lacking}", pytrace=False)

    def transports_for(storage):
        is_sharded = storage.history if LONG else storage is SHARDED_IN_THE_SHORT_RUN
        usual = [EMBEDDED, (is_sharded and known["shards"]) or server]
        return [known[name] for name in ON] or usual

    return transports_for


def batches(count, salt):
    """Dice for each graph, and how many cases to put to it. Those add up to `count`.

    Hypothesis draws a graph as one seed, which it cannot shrink. `smallest` does that.
    """
    graphs, drawn = -(-count // MOST_PER_GRAPH), []

    @seed(f"{SEED} {salt}")
    @settings(max_examples=graphs + 1, phases=[Phase.generate])
    @given(st.randoms(use_true_random=True))
    def draw(random):
        drawn.append(Dice(random.getrandbits(64)))

    draw()
    # The first example is always the simplest, whatever the seed.
    sizes = [len(range(at, count, graphs)) for at in range(graphs)]
    return zip(drawn[1:], sizes, strict=True)


def judge(tally, storages, transports):
    print(f"\r{', '.join(one.name for one in storages)}: {tally.summary}")
    if failure := tally.failure():
        pytest.fail(failure, pytrace=False)
    assert tally.found > 0.6 * tally.asked, "empty results agree too easily"
    places = list(product(storages, transports))
    for storage, transport in places:
        exercised = tally.exercised[storage.name, transport.name]
        assert exercised > 0.2 * tally.asked / len(places), f"{storage.name} was hardly read"


@pytest.mark.parametrize("storage", STORAGES, ids=lambda storage: storage.name)
def test_the_product_answers_as_the_evaluator_does(storage, transports_for):
    tally, transports = Tally(), transports_for(storage)
    for transport in transports:
        for dice, count in batches(-(-SHARE // len(transports)), (storage.name, transport.name)):
            graph = suited_graph(dice, [storage])
            tally.ask(random_cases(dice, graph, storage, transport, count))
    judge(tally, [storage], transports)


def test_one_graph_gives_the_same_answers_in_each_pattern_and_by_each_transport(transports_for):
    tally, transports = Tally(), transports_for(PATTERNS[0])
    places = list(product(PATTERNS, transports))
    for dice, count in batches(-(-2 * SHARE // len(places)), "patterns"):
        drawn = random_cases(dice, suited_graph(dice, PATTERNS), PATTERNS[0], EMBEDDED, 4 * count)
        # Each is asked ten times over, which is wasted on one that finds nothing.
        cases = sorted(drawn, key=lambda case: not case.finds_something())[:count]
        for storage, transport in places:
            snapshot = cases[0].snapshot and transport is EMBEDDED
            setting = {"storage": storage, "transport": transport, "snapshot": snapshot}
            tally.ask([replace(case, **setting) for case in cases])
    judge(tally, PATTERNS, transports)
