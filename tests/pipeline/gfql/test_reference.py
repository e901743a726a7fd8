"""The examples of the protocol's specification, read from it in place."""

import json
import re

import networkx
import pytest

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import QueryError
from gkg_mcp.languages.gfql.wire_operations import OPERATIONS, read_message
from tests.pipeline.gfql.conftest import EDGES, TABLES
from tests.pipeline.gfql.writing import e, let, n


@pytest.fixture(scope="module")
def examples(shared):
    text = (shared / "reference/gfql-wire-protocol.md").read_text(encoding="utf-8")
    text = re.sub(r" +//.*", "", text)
    starts = [one.start() for one in re.finditer(r'^\{(?!\s*"type": "MessageType")', text, re.M)]
    return [json.JSONDecoder().raw_decode(text, start)[0] for start in starts]


@pytest.fixture(scope="module")
def queries(examples):
    return [one for one in examples if one["type"] in OPERATIONS]


def stored_edges():
    rows = (row.split(",") for table, *_ in EDGES.values() for row in TABLES[table].split()[1:])
    return [(source, target) for source, target, *_ in rows if target != "Nobody"]


def test_every_example_survives_a_round_trip(examples):
    assert len(examples) == 40
    for example in examples:
        assert read_message(example).to_wire() == example


def test_every_query_has_the_result_worked_out_by_hand(queries, found, added):
    node, edge, chain, bindings, reference, remote, _, user, cyber = queries
    assert added(node, "adults") == {"Alice": True, "Cy": True}
    # Ed is not active, so no walk leaves him. The other edges are hop 1 or 2 of some walk.
    assert found(edge) == ("", "")
    from_alice = {"type": "Chain", "chain": [n({"id": "Alice"}), edge]}
    assert added(from_alice, "edge_hop") == {"Cy>Di": 3, "Di>Ed": 4}
    assert found(chain) == ("Alice Bob", "Alice>Bob")
    assert found(bindings) == ("Alice Cy Di", "")
    assert found(let(base_graph=e(), result=reference)) == ("Alice Bob", "Alice>Bob")
    everything = " ".join(sorted(f"{source}>{target}" for source, target in stored_edges()))
    assert found(remote) == ("1 2 3 4 5 Alice Bob Cy Di Ed", everything)
    assert found(user) == ("2 Alice", "Alice>2")
    assert found(cyber) == ("1 2 3", "1>2 2>3")


def test_the_call_gives_the_stationary_distribution(queries, added):
    graph = networkx.MultiDiGraph(stored_edges())
    moves, ranks = networkx.google_matrix(graph, 0.85), [1 / len(graph)] * len(graph)
    for _ in range(300):
        ranks = ranks @ moves
    scores = {str(key): score for key, score in added(queries[6], "pagerank").items()}
    assert scores == pytest.approx(dict(zip(graph, ranks, strict=True)), rel=1e-9)


def colours(network, collections):
    with network._pipeline(None) as pipeline:
        return {node.id: one for node, one in pipeline.colours(collections, Deadline(30)).items()}


def test_an_earlier_collection_wins(examples, network):
    purchasers, both = (one for one in examples if one["type"] in ("set", "intersection"))
    adults = {"type": "gfql_chain", "gfql": [n(query="age > 30")]}
    vip = {"type": "set", "id": "vip", "node_color": "teal", "expr": adults}
    assert colours(network, [both, purchasers, vip]) == {"Cy": "#AA00AA", "Alice": "teal"}
    assert colours(network, [purchasers, vip, both]) == {"Cy": "#00BFFF", "Alice": "teal"}
    for wrong, place in ([both], "expr.sets[0]"), ([vip | {"node_color": "red;x"}], "node_color"):
        with pytest.raises(QueryError) as caught:
            colours(network, wrong)
        assert caught.value.problems[0].at == f"collections[0].{place}"
