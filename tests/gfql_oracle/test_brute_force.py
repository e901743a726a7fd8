"""GFQL against a brute-force evaluator, on random graphs in every storage.

A long run: `GFQL_CASES=3000 GFQL_SEED=7 pytest -s tests/gfql_oracle`.
"""

import json
import os
from collections import Counter

import pytest

from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import GkgError
from gkg_mcp.pipeline.stages import Output, Pipeline
from tests.gfql_oracle.evaluator import evaluate
from tests.gfql_oracle.messages import random_ending, random_gfql
from tests.oracle.case import graph_lines
from tests.oracle.database import EMBEDDED, catalog_of
from tests.oracle.evaluator.answer import properties, shown
from tests.oracle.generate.cases import suited_graph
from tests.oracle.generate.dice import Dice
from tests.oracle.graph import Ref
from tests.oracle.outcome import pairs, written
from tests.oracle.storage import STORAGES

CASES = int(os.environ.get("GFQL_CASES", "30"))
SEED = int(os.environ.get("GFQL_SEED", "0"))
EACH = min(-(-CASES // len(STORAGES)), 30)


def test_every_form_agrees_with_brute_force():
    tally, failures = Counter(), []
    for number in range(-(-CASES // EACH)):
        dice, storage = Dice(f"{SEED} {number}"), STORAGES[number % len(STORAGES)]
        graph = suited_graph(dice, [storage])
        snapshot = not storage.history and dice.chance(0.7)
        with catalog_of(storage(graph), snapshot) as catalog:
            for _ in range(EACH):
                message = random_gfql(dice, graph, random_ending(dice))
                passes = frozenset(dice.pick([Pass, Pass, [], dice.some(Pass, 1, len(Pass))]))
                pipeline = Pipeline(catalog, EMBEDDED.reader, passes=passes)
                due = evaluate(graph, message)
                tally.update(cases=1, with_nodes=bool(due.nodes), with_edges=bool(due.edges))
                if wrong := list(differences(pipeline, message, graph, due)):
                    setting = f"graph {number} ({storage.name}{', snapshot' * snapshot})"
                    text = json.dumps(message, ensure_ascii=False)
                    failures.append("\n".join([setting, text, *wrong, *graph_lines(graph)]))
                    print("", setting, text, *wrong[:4], sep="\n")
    print(dict(tally))
    if failures:
        pytest.fail(f"{len(failures)} differ. The shortest:\n{min(failures, key=len)}", False)
    assert tally["with_edges"] > 0.5 * tally["cases"], "empty results agree too easily"


def differences(pipeline, message, graph, due):
    try:
        result = pipeline.answer(json.dumps(message), Output(), Deadline(60))
    except GkgError as error:
        yield f"refused: {error.problems} {str(error.__cause__ or '')[:400]}"
        return
    response = result.response
    nodes = {Ref(*node.ref): node.properties for node in response.nodes}
    edges = {line(one.type, one.source, one.target, one.properties) for one in response.edges}
    shown_edges = {} if due.ranked_by else due.edges
    yield from apart(set(map(written, nodes)), set(map(written, due.nodes)))
    yield from apart(edges, {line(*edge[:3], row) for edge, row in shown_edges.items()})
    for node in nodes.keys() & due.nodes.keys():
        row = properties(graph, node, None) | {
            name: due.nodes[node].get(name) for name in due.added
        }
        for name in row.keys() | nodes[node].keys():
            if not alike(got := nodes[node].get(name), row.get(name)):
                yield f"{written(node)} has {name}={got!r}, not {row.get(name)!r}"
    # Parallel edges may look the same, and are still a row each.
    rows = len(shown_edges) + len(due.nodes.keys() - {n for edge in shown_edges for n in edge[1:3]})
    if result.row_count != rows:
        yield f"{result.row_count} rows, not {rows}"
    for entity in graph.entities if due.ranked_by else ():
        scores = [row.get(due.ranked_by) for node, row in nodes.items() if node.type == entity]
        if scores != sorted(scores, reverse=True):
            yield f"the scores of {entity} are out of order: {scores}"


def line(kind, source, target, row):
    values = pairs((name, shown(value)) for name, value in row.items() if name != "type")
    return f"{written(source)} -{kind}-> {written(target)} {values}"


def apart(got, due):
    yield from (f"missing: {one}" for one in sorted(due - got))
    yield from (f"extra: {one}" for one in sorted(got - due))


def alike(got, due):
    if isinstance(due, range):
        return got in due
    if isinstance(due, float):
        return got == pytest.approx(due, rel=0, abs=1e-9)
    return written(got) == written(due)
