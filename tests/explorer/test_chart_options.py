from itertools import combinations

import pytest

from gkg_mcp.catalog.ontology import Entity, Ontology, Style
from gkg_mcp.explorer.chart_options import Marks, chart_options, positions
from gkg_mcp.explorer.label_overlap import FreeSpace
from gkg_mcp.explorer.node_layout import place
from gkg_mcp.explorer.nodes_on_screen import VisibleGraph
from gkg_mcp.response.model import Edge, GraphResponse, Node, NodeRef

ONTOLOGY = Ontology("g", {"N": Entity("N", (), {}, (), style=Style("url(//elsewhere/x)"))}, ())


def edge(source, target, type="TO", **fields):
    return Edge(type, NodeRef("N", source), NodeRef("N", target), **fields)


def response(*edges):
    ends = dict.fromkeys(end for one in edges for end in (one.source, one.target))
    return GraphResponse("traversal", tuple(Node(*end) for end in ends), edges)


def series(*edges):
    scene = VisibleGraph.of(response(*edges))
    points = positions(scene, ONTOLOGY, {})
    return chart_options(scene, ONTOLOGY, points, Marks(set(), {}))["series"][0]


@pytest.mark.parametrize(
    "edges",
    [
        [(0, 0)],
        [(0, 1)],
        [(0, n) for n in range(1, 60)],
        [(n, n + 1) for n in range(30)],
        [(n, n + 1) for n in range(0, 60, 2)],
        [(a, b) for a in range(3) for b in range(3, 30)],
        list(combinations(range(12), 2)),
    ],
    ids=["loop", "pair", "star", "chain", "pairs", "twins", "clique"],
)
def test_labels_stay_clear_of_each_other(edges):
    points = place([(160, 50)] * (max(map(max, edges)) + 1), edges, {})
    assert all(abs(x) + abs(y) < 10_000 for x, y in points)
    for (x, y), (other_x, other_y) in combinations(points, 2):
        assert abs(x - other_x) > 146 or abs(y - other_y) > 45


def test_a_path_reads_from_left_to_right_even_against_its_edges():
    steps = edge(2, 1, path_id=0, step=0, reversed=True), edge(2, 3, path_id=0, step=1)
    nodes = sorted(series(*steps)["data"][:3], key=lambda node: node["x"])
    assert [node["text"] for node in nodes] == ["1", "2", "3"]


def test_parallel_edges_and_loops_are_not_lost():
    drawn = series(edge(1, 2, properties={"n": 7}), edge(1, 2, "AND"), edge(1, 1, "SELF"))
    assert [link["tip"] for link in drawn["links"]] == ["1 → 2\nTO n: 7\nAND"]
    assert drawn["data"][0]["tip"] == "N:1\n↻ SELF"


def test_a_colour_that_names_an_address_is_not_used():
    assert "elsewhere" not in str(series(edge(1, 2)))


def test_new_neighbors_are_drawn_even_when_the_picture_is_full():
    full = VisibleGraph.of(response(*(edge(0, n) for n in range(1, 700))))
    drawn = full.with_neighbors(response(edge(5, 9000))).part()
    assert len(drawn.nodes) == 500
    assert NodeRef("N", 9000) in drawn.nodes


def test_a_neighbor_does_not_double_an_edge_that_has_properties():
    scene = VisibleGraph.of(response(edge(1, 2, properties={"miles": 190})))
    assert len(scene.with_neighbors(response(edge(1, 2), edge(2, 1))).edges) == 2


def test_an_arrow_is_named_only_where_that_covers_nothing():
    space = FreeSpace([((200, 100), (160, 50))])
    assert not space.claim((200, 0), (200, 240), 60)
    assert space.claim((0, 200), (400, 200), 60)
    assert not space.claim((200, 140), (200, 260), 60)
