import sys

import pytest

from gkg_mcp.errors import QueryError
from gkg_mcp.pipeline.gfql import edge_reader, graph_algorithms, input_graph
from tests.pipeline.gfql.writing import call, chain, e, let, n, p, ref

ALICE, PAID, FRIEND, LINK = (
    n({"id": "Alice"}),
    *({"type": t} for t in ("transaction", "friend", "link")),
)
CHAINS = {
    "dead ends are left out": (
        [ALICE, e(FRIEND), e({"type": "purchase"})],
        ("3 Alice Bob", "Alice>Bob Bob>3"),
    ),
    "an edge to no node does not exist": ([n({"id": "Bob"}), e(FRIEND)], ("", "")),
    "two nodes are one": ([n({"status": "active"}), n({"age": 17})], ("Bob", "")),
    "the narrow end may be last": ([e(PAID, hops=2), ALICE], ("Alice Di Ed", "Di>Ed Ed>Alice")),
    "reverse": ([ALICE, e(PAID, direction="reverse")], ("Alice Ed", "Ed>Alice")),
    "a walk may turn back": (
        [ALICE, e(PAID, direction="undirected", hops=2), ALICE],
        ("Alice Bob Ed", "Alice>Bob Ed>Alice"),
    ),
    "a loop is one edge": ([n({"id": "Di"}), e(FRIEND, direction="undirected")], ("Di", "Di>Di")),
    "min_hops may need a lap": (
        [ALICE, e(FRIEND, min_hops=2, max_hops=3), n({"id": "Bob"})],
        ("Alice Bob Cy", "Alice>Bob Alice>Cy Cy>Alice"),
    ),
    "no hop at all": ([n({"id": 4}), e(LINK, min_hops=0)], ("4", "")),
    "every hop reaches a match": (
        [ALICE, e(PAID, to_fixed_point=True, destination_node_query="age != 18")],
        ("Alice Bob Cy", "Alice>Bob Bob>Cy"),
    ),
    "parallel edges stay apart": ([e(LINK), n({"id": 2})], ("1 2", "1>2 1>2")),
    "hop": ([call("hop", edge_match={"port": 443})], ("1 4", "1>4")),
    "filter_nodes_by_dict": (
        [call("filter_nodes_by_dict", filter_dict={"critical": False})],
        ("1 2 5", "1>2 1>2 2>5"),
    ),
    "filter_edges_by_dict": (
        [e(LINK), call("filter_edges_by_dict", filter_dict={"port": 22})],
        ("1 2 3 4 5", "1>2 2>5"),
    ),
    "prune_self_edges": (
        [e({"weight": p("LT", 0.5)}), call("prune_self_edges")],
        ("Alice Cy Di", "Cy>Alice"),
    ),
}


@pytest.mark.parametrize(("steps", "expected"), CHAINS.values(), ids=CHAINS)
def test_a_chain_keeps_what_lies_on_a_complete_match(found, steps, expected):
    assert found(chain(*steps)) == expected


def test_keys_in_batches_give_the_same_results(found, monkeypatch):
    monkeypatch.setattr(input_graph, "BATCH", 2)
    walks = e(PAID, to_fixed_point=True), n(query="age > 17")
    assert found(let(paid=e(PAID), walks=ref("paid", e(), *walks, e(), n({"age": 17})))) == (
        "Alice Bob Cy Di Ed",
        "Alice>Bob Bob>Cy Cy>Di Di>Ed Ed>Alice",
    )


def test_steps_add_their_names_and_hop_numbers(added):
    walk = e(PAID, hops=2, label_node_hops="hop", label_seeds=True, name="paid")
    message = chain(ALICE, walk, n(name="payee"), e({"type": "purchase"}))
    assert added(message, "payee") == {"Alice": False, "Bob": True, 3: False}
    assert added(message, "hop") == {"Alice": 0, "Bob": 1, 3: None}
    assert added(message, "paid") == {"Alice>Bob": True, "Bob>3": False}


def test_a_reference_sees_only_its_binding_whatever_their_order(found):
    onward = ref("ssh", n({"id": 1}), e(to_fixed_point=True))
    message = let(onward=onward, ssh=e({"port": 22}), result=ref("onward") | {"type": "Ref"})
    assert found(message) == ("1 2 5", "1>2 2>5")


def test_a_later_step_can_filter_on_what_was_added(found):
    degrees = e(LINK), call("get_degrees")
    assert found(chain(*degrees, n(query="degree_out > degree_in or critical"))) == ("1 3 4", "")
    assert found(chain(*degrees, e(), n({"degree": 4}))) == ("1 2", "1>2 1>2")
    walk = chain(n({"id": 1}), e(LINK, hops=2, label_edge_hops="hop"))
    later = ref("walk", e(edge_query="not (hop == 1 or port == 22)"))
    assert found(let(walk=walk, later=later)) == ("2 3", "2>3")


@pytest.mark.parametrize(
    ("step", "name", "expected"),
    [
        (call("get_degrees"), "degree", {2: 4, 1: 3, 3: 1, 4: 1, 5: 1}),
        (call("get_indegrees", col="d"), "d", {2: 2, 3: 1, 4: 1, 5: 1, 1: 0}),
        (call("get_outdegrees"), "degree_out", {1: 3, 2: 2, 3: 0, 4: 0, 5: 0}),
        (
            call("compute_igraph", alg="betweenness", directed=False, normalized=False),
            "betweenness",
            {2: 5, 1: 3, 3: 0, 4: 0, 5: 0},
        ),
    ],
)
def test_scored_nodes_come_highest_first(added, step, name, expected):
    assert list(added(chain(e(LINK), step), name).items()) == list(expected.items())


def test_the_largest_component_comes_first(added):
    message = chain(e(FRIEND), call("compute_cugraph", alg="connected_components", out_col="c"))
    assert list(added(message, "c").items()) == [("Alice", 1), ("Bob", 1), ("Cy", 1), ("Di", 0)]


def test_pages_hold_the_edges_and_then_the_lone_nodes(found, network):
    message = chain(e(LINK), call("filter_edges_by_dict", filter_dict={"port": 22}))
    pages = [found(message | {"cursor": {"offset": at, "page_size": 1}}) for at in range(5)]
    assert pages == [("1 2", "1>2"), ("2 5", "2>5"), ("3", ""), ("4", ""), ("", "")]
    cut = [network.query(message | {"limit": limit}).response.truncated for limit in (2, 3, 4)]
    assert cut == [True, True, False]


@pytest.mark.parametrize(
    ("module", "limit", "message"),
    [
        (edge_reader, "MOST_EDGES", e(LINK)),
        (input_graph, "MOST_NODES", call("get_degrees")),
        (graph_algorithms, "MOST_BETWEENNESS", call("compute_igraph", alg="betweenness")),
    ],
)
def test_too_much_is_refused_and_not_cut(found, monkeypatch, module, limit, message):
    monkeypatch.setattr(module, limit, 4)
    with pytest.raises(QueryError, match="at most 4") as caught:
        found(message)
    assert caught.value.problems[0].code == "too_broad"
    assert found(chain(e(LINK), n({"id": 3}))) == ("2 3", "2>3")


def test_a_missing_extra_is_named_and_only_the_log_has_the_command(found, monkeypatch, caplog):
    monkeypatch.setitem(sys.modules, "rustworkx", None)
    with pytest.raises(QueryError, match="needs the algorithms extra") as caught:
        found(call("compute_igraph", alg="pagerank"))
    assert "/" not in str(caught.value)
    assert "[algorithms]" in caplog.text
