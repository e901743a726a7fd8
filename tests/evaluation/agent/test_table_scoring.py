import sqlite3
from contextlib import closing

import pytest

from gkg_mcp.evaluation.agent.table_scoring import GoldTable, gold_table, is_right_table

GOLD = (("Oslo", 3, 1 / 3), ("Lima", 3, 2.5))


@pytest.mark.parametrize(
    ("answer", "gold", "right"),
    [
        ('[["Oslo", 3, 0.333333333], ["Lima", 3, 2.5]]', GOLD, True),
        ('[[2.5, "lima", 7, 3.0], [0.33, "OSLO", 8, "3"]]', GOLD, True),
        ('[{"a": "Oslo", "b": 3, "c": 0.3333}, {"c": 2.5, "b": 3, "a": "Lima"}]', GOLD, True),
        ('[["Oslo", 3, 2.5], ["Lima", 3, 0.3333]]', GOLD, False),
        ('[["Oslo", 3, 0.3], ["Lima", 3, 2.5]]', GOLD, False),
        ('[["Oslo", 0.3333], ["Lima", 2.5]]', GOLD, False),
        ('[["Oslo", 3, 0.3333]]', GOLD, False),
        ('[["Oslo", 3, 0.3333], ["Lima", 3]]', GOLD, False),
        ("[[0.33], [0.33]]", ((0.3331,), (0.3334,)), True),
        ("[[0.00]]", ((0.004,),), False),
        ("[[1000000001]]", ((1000000000,),), False),
        ("[[1]]", ((1, 1),), False),
        ('["a", "a", "b"]', (("a",), ("b",), ("a",)), True),
        ('["a", "b", "b"]', (("a",), ("b",), ("a",)), False),
        ('["a", "b"]', (("a",), ("b",), ("a",)), False),
        ('["a", 2]', ((2, "a"),), True),
        ("[1, 2, 3]", ((2,),), False),
        ("1,204", ((1204,),), True),
        ("Oslo.", (("Oslo",),), True),
        ('[[true, null, "2024-01-31T00:00:00Z"]]', (("t", None, "2024-01-31 00:00:00"),), True),
        ("[[0]]", ((None,),), False),
        ("[]", (), True),
        ("", (), False),
        ("[]", ((None,),), False),
        ("[[1e999]]", ((1.5,),), False),
        ("[" * 5000, ((1,),), False),
    ],
    ids=lambda it: str(it)[:30],
)
def test_rows_are_compared_as_bags_of_values(answer, gold, right):
    assert is_right_table(answer, GoldTable(gold)) == right


@pytest.mark.parametrize(
    ("names", "ending", "right"),
    [
        ("ab", "ORDER BY column2 LIMIT 2", True),
        ("ca", "ORDER BY column2 limit 2;", True),
        ("abc", "ORDER BY column2 LIMIT 2", True),
        ("bc", "ORDER BY column2 LIMIT 2", False),
        ("ad", "ORDER BY column2 LIMIT 2", False),
        ("abb", "ORDER BY column2 LIMIT 2", False),
        ("a", "ORDER BY column2 LIMIT 2", False),
        ("ab", "ORDER BY column2 LIMIT 1", False),
        ("abcd", "ORDER BY column2 LIMIT 3", False),
        ("d", "LIMIT 1", True),
        ("e", "LIMIT 1", False),
    ],
)
def test_any_of_the_rows_that_tie_at_a_limit_may_be_given(names, ending, right):
    sql = f"SELECT column1 FROM (VALUES ('a', 1), ('b', 2), ('c', 2), ('d', 3)) {ending}"
    with closing(sqlite3.connect(":memory:")) as connection:
        gold = gold_table(sql, lambda sql: connection.execute(sql).fetchall())
    assert is_right_table(str(list(names)).replace("'", '"'), gold) == right
