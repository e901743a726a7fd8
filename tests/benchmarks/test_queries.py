"""The benchmark's contenders answer the same questions, and its check would notice if not."""

from decimal import Decimal

import pytest

from benchmarks.answers import difference, rows_of, table_difference
from benchmarks.queries import Tables, load_suite
from gkg_mcp import open_graph
from gkg_mcp.response.model import GraphResponse

SUITE = load_suite("demo")


@pytest.fixture(scope="module")
def demo():
    with open_graph("demo") as graph:
        yield graph


@pytest.mark.parametrize("query", SUITE.queries.values(), ids=SUITE.queries)
def test_cypher_and_both_kinds_of_sql_give_the_answer_to_json_and_other_rows_do_not(demo, query):
    tables = Tables(demo, SUITE)
    [parameters] = tables.draw(query, 1)
    request = query.request(parameters)
    response = demo.query(request).response
    in_cypher = demo.query(query.cypher, params=parameters).response
    assert difference(request, response, rows_of(in_cypher)) is None
    for steps in (query.plain, query.best):
        rows = tables.run(steps, parameters)
        assert difference(request, response, rows) is None

    *others, last = rows
    assert difference(request, response, others)
    assert difference(request, response, [*others, (*last[:-1], "changed")])
    assert difference(request, response, [(*row, "extra") for row in rows])
    if others:
        assert difference(request, response, rows[::-1])


@pytest.mark.parametrize(
    ("ours", "theirs", "agree"),
    [
        (Decimal("0.30"), [[0.1 + 0.2]], True),
        (Decimal("0.30"), [[0.300001]], False),
        (Decimal("123456789012.01"), [[Decimal("123456789012.02")]], False),
        (10**12, [[10**12 + 1]], False),
        (2 / 3, [[Decimal("0.6666")]], True),
        (2 / 3, [[Decimal("0.6665")]], False),
        (0, [[None]], False),
        (1, [[1, 1]], False),
        (1, [[1], [1]], False),
        (1, [], False),
    ],
)
def test_tables_agree_only_if_they_differ_by_rounding_at_most(ours, theirs, agree):
    response = GraphResponse("table", rows=({"value": ours},))
    assert (table_difference(response, theirs) is None) == agree
