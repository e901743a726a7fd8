"""Cypher against a brute-force evaluator, on the random graphs and storages of `tests/oracle`.

A long run: `ORACLE_CASES=20000 ORACLE_SEED=7 pytest -s tests/cypher/oracle`. A case is one query,
put to one storage by one transport. `ORACLE_ON` lists the transports, of `embedded`, `server` and
`shards`. Without it, a fifth of the cases go to the server, or to two shards if the storage has old
versions. In the short run only the first storage is on the server. `ORACLE_CASE` runs only the case
that a failure names.
"""

import os
import re
import traceback
from collections import Counter
from dataclasses import dataclass

import pytest

from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import GkgError
from gkg_mcp.pipeline.stages import Output, Pipeline
from tests.cypher.oracle.questions import finds_something, random_question
from tests.oracle.database import EMBEDDED, PATIENCE, catalog_of, on_server, on_shards
from tests.oracle.denying import Denying, OwnerGate, guarded
from tests.oracle.generate.cases import suited_graph
from tests.oracle.generate.dice import Dice
from tests.oracle.storage import STORAGES, coupled_edges

LONG = "ORACLE_CASES" in os.environ
CASES = int(os.environ.get("ORACLE_CASES", "44"))
SEED = int(os.environ.get("ORACLE_SEED", "0"))
ON = os.environ.get("ORACLE_ON", "").replace(",", " ").split()
ONLY = os.environ.get("ORACLE_CASE")
ALL_STORAGES = (*STORAGES, coupled_edges.STORAGE)
SHARE = -(-CASES // len(ALL_STORAGES))
# Storing a graph costs more than a query does.
PER_GRAPH = 40
FEATURES = {
    "WITH": r"(?<!STARTS )(?<!ENDS )WITH ",
    "OPTIONAL MATCH": "OPTIONAL MATCH",
    "subquery": r"(EXISTS|COUNT|COLLECT|CALL) [{(]",
    "variable length": r"\[[\w:|]*\*",
}


@dataclass(frozen=True)
class Case:
    name: str
    question: object
    answer: list
    passes: frozenset
    guarded: frozenset
    denied: frozenset

    def reply(self, catalog, engine):
        gate = OwnerGate(Denying(self.denied)) if self.guarded else None
        pipeline = Pipeline(guarded(catalog, self.guarded), engine, gate, passes=self.passes)
        text, params = str(self.question.query), self.question.parameters
        try:
            result = pipeline.answer(text, Output(), Deadline(PATIENCE), params=params)
        except GkgError as error:
            cause = getattr(error, "reason", None) or error.__cause__ or ""
            return [f"{error.problems[0].code}: {error}", str(cause)[:400]]
        except Exception:
            return traceback.format_exc().splitlines()[-7:]
        return self.question.lines(result.response.rows)

    def report(self, reply):
        due, got = Counter(self.answer), Counter(reply)
        missing, extra = ([*(a - b).elements()] for a, b in ((due, got), (got, due)))
        lines = [
            f"ORACLE_CASE={self.name}, without {sorted(one.name for one in {*Pass} - self.passes)}",
            f"{self.question.query} {self.question.parameters or ''}",
            *(f"  missing: {line}" for line in missing[:4]),
            *(f"  got: {line}" for line in extra[:7]),
        ]
        return "\n".join(lines + [f"  due: {self.answer}\n  order: {reply}"] * (due == got))


def random_case(name, graph, places):
    dice = Dice(f"{SEED} {name}")
    screened = dice.some(graph.entities, 1, 3) if dice.chance(0.2) else []
    denied = frozenset(node for node in graph.nodes if node.type in screened and dice.chance(0.25))
    passes = frozenset(dice.pick([Pass, Pass, [], dice.some(Pass, 1, len(Pass))]))
    question, answer = random_question(dice, graph.without(denied), places)
    # The short run has no case to spare for an empty answer.
    while not LONG and not finds_something(answer):
        question, answer = random_question(dice, graph.without(denied), places)
    return Case(name, question, answer, passes, frozenset(screened), denied)


def shares(storage):
    """How many of the storage's cases go by each transport."""
    if ON:
        return dict.fromkeys(ON, -(-SHARE // len(ON)))
    remote = SHARE // 5 if LONG else 2 * (storage is STORAGES[0])
    return {"embedded": SHARE - remote, "shards" if storage.history else "server": remote}


def transport_named(name, request):
    if name == "embedded":
        return EMBEDDED
    clickhouse = request.getfixturevalue("clickhouse")
    transport = {"server": on_server, "shards": on_shards}[name](clickhouse)
    assert transport or not ON, f"ORACLE_ON names what is not here: {name}"
    return transport or on_server(clickhouse)


def batches(storages):
    """The cases of each graph. A run that is cut short has had its share of every kind."""
    found = [
        (first / count, storage, where, range(first, count)[:PER_GRAPH])
        for storage in storages
        for where, count in shares(storage).items()
        for first in range(0, count, PER_GRAPH)
    ]
    return [batch for _, *batch in sorted(found, key=lambda one: one[0])]


GROUPS = {"every storage": ALL_STORAGES} if LONG else {one.name: [one] for one in ALL_STORAGES}


@pytest.mark.parametrize("group", GROUPS)
def test_cypher_answers_as_the_evaluator_does(group, request):
    asked, features, found, wrong = Counter(), Counter(), 0, 0
    for storage, where, numbers in batches(GROUPS[group]):
        names = [f"{storage.name}/{where}/{at}" for at in numbers]
        dice = Dice(f"{SEED} graph {names[0]}")
        if not (names := [name for name in names if ONLY in (None, name)]):
            continue
        graph, transport = suited_graph(dice, [storage]), transport_named(where, request)
        places = coupled_edges.places(graph) if storage is coupled_edges.STORAGE else {}
        snapshot = transport is EMBEDDED and not storage.history and dice.chance(0.7)
        with catalog_of(storage(graph), snapshot, transport) as catalog:
            for case in (random_case(name, graph, places) for name in names):
                asked[transport.name] += 1
                text = str(case.question.query)
                features.update(name for name, sign in FEATURES.items() if re.search(sign, text))
                found += finds_something(case.answer)
                if (reply := case.reply(catalog, transport.reader)) != case.answer:
                    wrong += 1
                    print(f"\n{case.report(reply)}\n", flush=True)
        print(f"\r{asked.total()} cases, {wrong} failures, on {dict(asked)}", end="", flush=True)
    print(f"\nqueries with each feature: {dict(features)}")
    assert not wrong, f"{wrong} wrong answers, each printed above"
    assert ONLY or found > 0.6 * asked.total(), "empty results agree too easily"
