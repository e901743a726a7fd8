"""Messages that `graphistry` builds, answered here and by its own pandas engine.

Only the forms in which that engine is a fair reference: single hops in any direction, forward
`hops` of 2 or 3, and `to_fixed_point`. `GFQL_CASES` and `GFQL_SEED` set the run.
"""

import json
import os
from collections import Counter
from dataclasses import replace
from itertools import count

import graphistry
import pandas
from graphistry.compute.chain import Chain

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.pipeline.stages import Output, Pipeline
from tests.gfql_oracle.evaluator import evaluate
from tests.oracle.database import EMBEDDED, catalog_of
from tests.oracle.generate.dice import Dice
from tests.oracle.generate.graphs import INT64, PROPERTIES, random_rows, random_variant
from tests.oracle.graph import Entity, Graph, Node
from tests.oracle.storage import standard

CASES = int(os.environ.get("GFQL_CASES", "10"))
SEED = int(os.environ.get("GFQL_SEED", "0"))
EACH = 10
# A frame has the same columns for every type.
COLUMNS = {
    "flag": PROPERTIES["flag"],
    "n": PROPERTIES["n"]._replace(nullable=True),
    "name": PROPERTIES["name"]._replace(nullable=True),
    "score": PROPERTIES["score"]._replace(nullable=True),
    "seen": PROPERTIES["seen"],
}


def test_the_same_nodes_and_edges_as_in_the_pandas_engine():
    tally, failures = Counter(), []
    for number in range(-(-CASES // EACH)):
        dice = Dice(f"{SEED} {number}")
        graph = framable_graph(dice)
        nodes, edges = frames(graph)
        plottable = graphistry.nodes(nodes, "id").edges(edges, "s", "d")
        with catalog_of(standard(graph), dice.chance(0.5)) as catalog:
            for _ in range(EACH):
                message = random_chain(dice, graph, nodes, edges).to_json()
                theirs = plottable.gfql(message, engine="pandas")
                due = sorted(theirs._nodes["id"]), sorted(theirs._edges["serial"])
                got = ours(catalog, message)
                tally.update(cases=1, same=got == due, with_edges=bool(due[1]))
                if got != due and not keeps_too_much(due, got, graph, message):
                    failures.append(f"graph {number}: {json.dumps(message)}\n{got}\nnot {due}")
                    print(failures[-1])
        print(dict(tally), flush=True)
    assert not failures, f"{len(failures)} differ, each printed above"
    assert tally["same"] >= 0.9 * tally["cases"]
    assert tally["with_edges"] > 0.3 * tally["cases"], "empty results agree too easily"


def keeps_too_much(theirs, got, graph, message):
    """The pandas engine has two faults. Where they show, brute force must give our answer.

    Given `hops: 3`, it may keep an edge that only a walk of four hops crosses. And where one of
    several `Edge` steps is undirected, it may keep dead ends.
    """
    part = evaluate(graph, message)
    exact = sorted(map(node_id, part.nodes)), sorted(row["serial"] for row in part.edges.values())
    legs = message["chain"][1::2]
    prone = any(
        (leg.get("hops") or 1) > 1 or (leg["direction"] == "undirected" and legs[1:])
        for leg in legs
    )
    return prone and got == exact and all({*exact[at]} <= {*theirs[at]} for at in (0, 1))


def ours(catalog, message):
    pipeline = Pipeline(catalog, EMBEDDED.reader)
    response = pipeline.answer(json.dumps(message), Output(), Deadline(60)).response
    nodes = sorted(node_id(node.ref) for node in response.nodes)
    return nodes, sorted(edge.properties["serial"] for edge in response.edges)


def node_id(ref):
    return "{}:{}".format(*ref)


def framable_graph(dice):
    """The types share their keys. Each edge has a `serial`, by which both engines name it."""
    entities, variants, serials = {}, [], count()
    for name in "AB":
        rows = random_rows(dice, COLUMNS, dice.randint(4, 7))
        nodes = tuple(Node(key, row) for key, row in enumerate(rows))
        entities[name] = Entity(name, INT64, None, COLUMNS, ("name",), nodes)
    for kind, source, target in ("RAA", "RAB", "SBA", "SBB", "SAA"):
        one = random_variant(dice, kind, entities[source], entities[target], COLUMNS, False)
        edges = [e._replace(properties=e.properties | {"serial": next(serials)}) for e in one.edges]
        variants.append(replace(one, properties=COLUMNS | {"serial": INT64}, edges=tuple(edges)))
    return Graph(entities, tuple(variants))


def frames(graph):
    nodes = [row | {"id": node_id(node), "type": node.type} for node, row in graph.nodes.items()]
    edges = [
        link.properties | {"s": node_id(link.source), "d": node_id(link.target), "type": link.type}
        for link in graph.links
    ]
    kinds = {"n": "float64", "score": "float64", "name": "str"}
    return pandas.DataFrame(nodes).astype(kinds), pandas.DataFrame(edges).astype(kinds)


def random_chain(dice, graph, nodes, edges):
    def node():
        ids = graphistry.is_in([node_id(one) for one in dice.some(graph.nodes, 2, 6)])
        return graphistry.n(dice.maybe(0.2, id=ids) or random_filter(dice, nodes, 0.45))

    steps = [node()]
    for _ in range(dice.pick([0, 1, 1, 1, 1, 2, 2, 3])):
        way, keys = dice.pick(
            [
                (graphistry.e_forward, {"hops": 1}),
                (graphistry.e_reverse, {"hops": 1}),
                (graphistry.e_undirected, {"hops": 1}),
                (graphistry.e_forward, {"hops": dice.randint(2, 3)}),
                (graphistry.e_forward, {"to_fixed_point": True}),
            ]
        )
        steps += [way(random_filter(dice, edges, 0.4), **keys), node()]
    return Chain(steps)


def random_filter(dice, frame, share):
    if not dice.chance(share):
        return None
    name = dice.pick([*COLUMNS, "type", "name", "n"])
    held = frame[name].dropna().tolist() or ["a" if name == "name" else 0]
    return {name: dice.pick(predicates(dice, name, *sorted(dice.choices(held, k=2))))}


def predicates(dice, name, low, high):
    g, case = graphistry, dice.chance(0.5)
    if name == "flag":
        return [low]
    if name == "type":
        return [low, g.is_in([low, high])]
    if name == "name":
        texts = [
            g.contains(low[:1], case=case, regex=False, na=False),
            g.contains("^a|b$", case=case, na=False),
            g.startswith(low[:1], case=case, na=case),
            g.endswith((low[-1:], high[-1:]), case=case, na=False),
            g.match("[a-z].", case=case, na=False),
            g.fullmatch("a.*b", case=case, na=False),
        ]
        return [low, g.is_in([low, high]), g.isna(), g.notna(), *texts]
    ordered = [g.gt(low), g.ge(high), g.lt(high), g.le(low), g.between(low, high, case)]
    ordered += [g.eq(low), g.ne(low)]
    if name == "seen":
        return [*ordered, g.is_month_start(), g.is_year_end(), g.is_leap_year()]
    return [*ordered, low, g.is_in([low, high]), g.isnull(), g.notnull()]
