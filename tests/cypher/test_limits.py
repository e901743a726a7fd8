"""A query at each stated limit is planned, and one just past it is refused."""

from datetime import UTC, datetime

import pytest

from gkg_mcp import GkgError
from gkg_mcp.languages.cypher import limits
from gkg_mcp.languages.cypher.planner import plan_cypher


def nested(opener, core, closer, depth):
    return opener * depth + core + closer * depth


def chains(count):
    return "".join(
        f"MATCH (:Person){'-[:KNOWS]->()' * min(10, count - at)} " for at in range(0, count, 10)
    )


def listed(terms):
    return "RETURN [" + "-" * (terms % 2) + "1" + ",1" * (terms // 2 - 2) + "]"


# For each limit: its value, a query of a given size, and words from the refusal.
LIMITS = {
    "bytes": (limits.TEXT_BYTES, lambda n: "RETURN 'é'".ljust(n - 1), "32,768 bytes"),
    "brackets": (limits.BRACKETS, lambda n: "RETURN " + nested("(", "1", ")", n), "32 deep"),
    "nested values": (
        limits.BRACKETS,
        lambda n: f"WITH {nested('[', '1', ']', 20)} AS a RETURN {nested('[', 'a', ']', n - 20)}",
        "32 deep",
    ),
    "operators": (
        limits.TREE_DEPTH,
        lambda n: "RETURN " + "NOT " * (n - 3) + "true",
        "80 operators",
    ),
    "terms": (limits.TERMS, listed, "8,000 terms"),
    "columns": (limits.COLUMNS, lambda n: "RETURN " + ", ".join(map(str, range(n))), "200 columns"),
    "clauses": (limits.CLAUSES, lambda n: "WITH 1 AS x " * (n - 1) + "RETURN x", "50 clauses"),
    "nodes": (limits.PATTERN_NODES, lambda n: f"MATCH (){', ()' * (n - 1)} RETURN 1", "20 nodes"),
    "relationships": (limits.RELATIONSHIPS, lambda n: chains(n) + "RETURN 1", "60 relationships"),
    "rows": (limits.ROWS, lambda n: f"RETURN 1 LIMIT {n}", "10,000"),
}


def plan(company, text, **params):
    return plan_cypher(text, params, company.ontology(), datetime.now(UTC))


def refusal(company, text, **params):
    with pytest.raises(GkgError) as raised:
        plan(company, text, **params)
    assert raised.value.problems[0].code == "limit_exceeded"
    return str(raised.value)


@pytest.mark.parametrize("name", LIMITS)
def test_the_limit_is_where_it_is_said_to_be(company, name):
    most, query, words = LIMITS[name]
    assert plan(company, query(most)).columns
    assert words in refusal(company, query(most + 1))


def test_a_parameter_has_a_limit_that_counts_the_list_itself(company):
    assert plan(company, "RETURN 1 IN $x", x=[1] * (limits.PARAMETER_VALUES - 1)).columns
    assert "10,000 values" in refusal(company, "RETURN $x", x=[1] * limits.PARAMETER_VALUES)


def test_a_parameter_that_holds_itself_is_refused(company):
    endless = []
    endless.append(endless)
    assert "32 deep" in refusal(company, "RETURN $x", x=endless)


@pytest.mark.parametrize(
    "text",
    [
        "WITH [1] AS a " + "WITH a + a AS a " * 45 + "RETURN a",
        "MATCH (a:Team) " + "WITH {x: a, y: a} AS a " * 30 + "RETURN a",
        "RETURN " + nested("reduce(s = 0, x IN [0.5] | s + x + ", "1", ")", 25),
    ],
    ids=["a list", "a map", "reduce"],
)
def test_a_short_query_that_doubles_at_each_step_is_refused(company, text):
    assert "expands to at most 50,000 terms" in refusal(company, text)


def test_the_subject_of_a_case_counts_once_for_each_value(company):
    text = "RETURN " + nested("CASE ", "1", " WHEN 1, 2, 3 THEN 1 END", 12)
    assert "8,000 terms" in refusal(company, text)
