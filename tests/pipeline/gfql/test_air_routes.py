import csv

import networkx
import pytest

from gkg_mcp import open_graph
from tests.pipeline.gfql.writing import call, chain, e, let, n, ref

AUS, ROUTE = n({"type": "Airport", "code": "AUS"}), {"type": "ROUTE"}


@pytest.fixture(scope="module")
def air(shared):
    with open_graph(shared / "data/air-routes/graph.yaml") as graph:
        yield graph


@pytest.fixture(scope="module")
def routes(shared):
    with (shared / "data/air-routes/edges.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["~label"] == "route"]
    return networkx.DiGraph((int(row["~from"]), int(row["~to"])) for row in rows)


def ends(air, *steps):
    message = let(walks=chain(AUS, *steps, n(name="end")), ends=ref("walks", n({"end": True})))
    return air.query(message | {"cursor": {"page_size": 1}}).response.pagination.total_rows


def test_one_hop_reaches_98_airports_and_two_end_at_1044(air):
    assert (ends(air, e(ROUTE)), ends(air, e(ROUTE), e(ROUTE))) == (98, 1044)


def test_a_fixed_point_reaches_what_networkx_does(air, routes):
    [austin] = air.query(AUS).response.nodes
    expected = networkx.descendants(routes, austin.id) | {austin.id}
    assert ends(air, e(ROUTE, to_fixed_point=True)) == len(expected)


def test_the_top_ten_by_pagerank_are_those_of_networkx(air, routes):
    # Its `pagerank` needs SciPy. This is the same algorithm, which it keeps in plain Python.
    ranks = networkx.link_analysis.pagerank_alg._pagerank_python(routes, tol=1e-8)
    message = chain(e(ROUTE), call("compute_igraph", alg="pagerank"), limit=10)
    top = {node.id: node.properties["pagerank"] for node in air.query(message).response.nodes}
    assert list(top) == sorted(ranks, key=ranks.get, reverse=True)[:10]
    assert top == pytest.approx({key: ranks[key] for key in top}, rel=1e-3)
