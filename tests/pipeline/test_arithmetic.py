"""Sums, means and quantiles have the digits that exact arithmetic gives."""

import json
import random
from decimal import Decimal
from fractions import Fraction
from math import inf

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from gkg_mcp import open_graph

FUNCTIONS = ["sum", "avg", "median", "p95"]
DICE = random.Random(3)
DRAWS = {
    "price": lambda: DICE.randint(-(10**8), 10**8) / 100,
    "reading": lambda: DICE.uniform(-1, 1) * 10.0 ** DICE.randint(-15, 25),
    "small": lambda: DICE.randint(-100, 100),
    "large": lambda: DICE.randint(-(2**63), 2**63 - 1),
    "amount": lambda: Decimal(f"{DICE.randint(-(10**25), 10**25)}e-18"),
}
GROUPS = [
    [{name: draw() for name, draw in DRAWS.items()} for _ in range(size)] for size in range(1, 43)
]
ODD = {
    "tenths": ([0.1, 0.2], [0.3, 0.15, 0.15, 0.195]),
    "a refund": ([100.1, -100.0], [0.1, 0.05, 0.05, 90.095]),
    "a lost one": ([1e20, 1.0, -1e20], [1.0, 1 / 3, 1.0, 9e19]),
    "tiny": ([1.2345678901234567e-300], [1.2345678901234567e-300] * 4),
    "huge": ([1.2345678901234567e300], [1.2345678901234567e300] * 4),
    "one infinity": ([1.0, 2.0, inf], [inf, inf, 2.0, inf]),
    "both infinities": ([-inf, inf], [None] * 4),
    "nothing": ([None], [None] * 4),
}


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    folder = tmp_path_factory.mktemp("arithmetic")
    tables = {
        "T": [{"g": g, **row} for g, rows in enumerate(GROUPS) for row in rows],
        "Odd": [{"g": g, "x": x} for g, (values, _) in ODD.items() for x in values],
        "Close": [{"g": g, "x": 2**60 + g} for g in range(3)],
    }
    nodes = []
    for name, rows in tables.items():
        numbered = [{"id": n, **row} for n, row in enumerate(rows)]
        pq.write_table(pa.Table.from_pylist(numbered), folder / f"{name}.parquet")
        node = {"label": name, "source": f"{name}.parquet", "node_id": "id"}
        nodes.append(node | {"property_mappings": {column: column for column in rows[0]}})
    (folder / "graph.yaml").write_text(json.dumps({"graph_schema": {"nodes": nodes}}))
    with open_graph(folder / "graph.yaml") as graph:
        yield graph


def results(graph, entity, column, **more):
    query = {
        "nodes": [{"id": "t", "entity": entity}],
        "group_by": "t.g",
        "aggregations": [{function: f"t.{column}", "as": function} for function in FUNCTIONS],
        "limit": 100,
    }
    rows = graph.query(query | more, max_tokens=None).response.rows
    return {row["t_g"]: [row[function] for function in FUNCTIONS] for row in rows}


def worked_out(values):
    values = sorted(Fraction(str(value)) for value in values)

    def quantile(level):
        below, share = divmod(level * (len(values) - 1), 1)
        return values[below] * (1 - share) + (share and values[below + 1] * share)

    return [sum(values), sum(values) / len(values), *map(quantile, map(Fraction, [".5", ".95"]))]


@pytest.mark.parametrize("column", ["price", "reading", "small"])
def test_a_result_is_the_float_nearest_to_the_exact_one(graph, column):
    assert results(graph, "T", column) == {
        g: [float(one) for one in worked_out(row[column] for row in rows)]
        for g, rows in enumerate(GROUPS)
    }


@pytest.mark.parametrize(("column", "places"), [("large", 2), ("amount", 20)])
def test_digits_that_a_float_has_no_room_for_are_kept(graph, column, places):
    found = results(graph, "T", column)
    for g, rows in enumerate(GROUPS):
        total, mean, median, p95 = worked_out(row[column] for row in rows)
        expected = [total, pytest.approx(0, abs=0.5), median, p95]
        shown = [Fraction(str(one)) for one in found[g]]
        shown[1] = float((shown[1] - mean) * 10**places)
        assert shown == expected


def test_odd_floats_give_what_a_person_would_work_out(graph):
    assert results(graph, "Odd", "x") == {g: expected for g, (_, expected) in ODD.items()}


def test_results_that_are_one_float_sort_by_their_digits(graph):
    assert list(results(graph, "Close", "x", order_by="-median")) == [2, 1, 0]


@pytest.mark.parametrize("column", ["reading", "small", "amount"])
def test_a_shown_mean_finds_its_group(graph, column):
    found = results(graph, "T", column)
    assert results(graph, "T", column, having={"avg": [row[1] for row in found.values()]}) == found


@pytest.mark.parametrize(
    ("test", "groups"), [("eq", [1]), ("ne", [0, 2]), ("gt", [2]), ("lte", [0, 1])]
)
def test_having_tells_apart_means_that_are_one_float(graph, test, groups):
    assert sorted(results(graph, "Close", "x", having={"avg": {test: 2**60 + 1}})) == groups
