"""The benchmark's contenders answer the same questions, and its check would notice if not."""

import pytest

from benchmarks.answers import difference
from benchmarks.queries import Tables, load_suite
from gkg_mcp import open_graph

SUITE = load_suite("demo")


@pytest.fixture(scope="module")
def demo():
    with open_graph("demo") as graph:
        yield graph


@pytest.mark.parametrize("query", SUITE.queries.values(), ids=SUITE.queries)
def test_both_kinds_of_sql_give_our_answer_and_other_rows_do_not(demo, query):
    tables = Tables(demo, SUITE)
    [parameters] = tables.draw(query, 1)
    request = query.request(parameters)
    response = demo.query(request).response
    for steps in (query.plain, query.best):
        rows = tables.run(steps, parameters)
        assert difference(request, response, rows) is None

    *others, last = rows
    assert difference(request, response, others)
    assert difference(request, response, [*others, (*last[:-1], "changed")])
    assert difference(request, response, [(*row, "extra") for row in rows])
    if others:
        assert difference(request, response, rows[::-1])
