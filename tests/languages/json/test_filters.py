from datetime import UTC, date, datetime
from decimal import Decimal
from uuid import UUID

import pytest

from tests.languages.json.forge import link, node, query, read, sketch

TOKEN = "0f8fad5b-d9cb-469f-a165-70867728950e"

LOWERED = [
    ("u", "age", 300, "u.age in []"),
    ("u", "age", [1, "2", 2.0, 2.5, -1], "u.age in [1, 2]"),
    ("u", "age", {"lt": 300}, "not null(u.age)"),
    ("u", "age", {"gt": 255}, "any()"),
    ("u", "age", {"gt": 1.5}, "u.age >= 2"),
    ("u", "age", {"lte": 1.5}, "u.age <= 1"),
    ("u", "age", {"lt": Decimal("1e999999")}, "not null(u.age)"),
    ("u", "age", {"gte": Decimal("1e-999999")}, "u.age >= 1"),
    ("u", "age", {"ne": 3}, "not u.age in [3]"),
    ("u", "age", [{"op": "gte", "value": 1}, {"lt": 5}], "all(u.age >= 1, u.age <= 4)"),
    ("u", "age", None, "null(u.age)"),
    ("u", "age", {"ne": None}, "not null(u.age)"),
    ("u", "age", {"is_null": False}, "not null(u.age)"),
    ("u", "age", {"op": "is_not_null"}, "not null(u.age)"),
    ("u", "age", [1, None], "any(u.age in [1], null(u.age))"),
    ("u", "NAME", 42, "u.name in ['42']"),
    ("u", "name", '{"gte": 1}', """u.name in ['{"gte": 1}']"""),
    ("u", "bot", "TRUE", "u.bot in [True]"),
    ("u", "id", {"ne": "User:7"}, "not u.0 in [7]"),
    ("u", "any_of", [{"age": 1}, {"bot": False}], "any(u.age in [1], u.bot in [False])"),
    ("p", "id", 5, "p.id in [5]"),
    ("a", "id", "1|x", "all(a.0 in [1], a.1 in ['x'])"),
    ("c", "state", "MERGED", "c.state in ['merged']"),
    ("c", "state", {"starts_with": "x"}, "c.state starts_with 'x'"),
    ("c", "cost", [0.1, 0.105], "c.cost in [0.10]"),
    ("c", "cost", {"gt": -0.105}, "c.cost >= -0.10"),
    ("c", "score", {"gt": "0.1"}, "c.score > 0.1"),
    ("c", "score", "1e999", "c.score in []"),
    ("c", "due", date(1970, 1, 3), "c.due in [2]"),
    ("c", "due", "1960-01-01", "c.due in []"),
    ("c", "due", {"gte": "1970-01-03T00:00:01Z"}, "c.due >= 3"),
    ("c", "due", {"gte": "now-7d"}, "c.due >= 3"),
    ("c", "at", "1970-01-02", "all(c.at >= 86400, c.at <= 172799)"),
    ("c", "at", {"gt": "1970-01-01", "lte": "1970-01-02"}, "all(c.at >= 86400, c.at <= 172799)"),
    ("c", "at", "1970-01-01T06:00+05:30", "c.at in [1800]"),
    ("c", "at", datetime(1970, 1, 1, 0, 1, tzinfo=UTC), "c.at in [60]"),
    ("c", "at", {"lte": "now"}, "c.at <= 907200"),
    ("c", "exact", "1970-01-01 00:00:01.000000009", "c.exact in [1000000009]"),
    ("c", "tags", {"contains": "Bug"}, "c.tags equals 'Bug'"),
    ("c", "sizes", {"contains": 3}, "c.sizes in [3]"),
    ("c", "token", [TOKEN.upper(), UUID(TOKEN)], f"c.token in ['{TOKEN}']"),
    (
        "c",
        "title",
        {"all_tokens": "é-b_c"},
        "all(c.title words 'é', c.title words 'b', c.title words 'c')",
    ),
    ("c", "title", {"any_tokens": ["a", "b"]}, "any(c.title words 'a', c.title words 'b')"),
    ("c", "due", {"lt": {"ref": "c.at"}}, "c.due < c.at"),
]


@pytest.mark.parametrize(("alias", "name", "written", "expected"), LOWERED)
def test_a_filter_is_lowered_to_constants_that_its_type_holds(alias, name, written, expected):
    assert sketch(read(query(node(alias, filters={name: written}))).nodes[0].condition) == expected


@pytest.mark.parametrize(
    ("alias", "keys", "expected"),
    [
        ("u", {"node_ids": [2**64 - 1, "User:42", "42", -1, 2**64]}, (2**64 - 1, 42)),
        ("u", {"node_ids": [1, 2], "filters": {"id": [2, 3]}}, (2,)),
        ("u", {"node_ids": []}, ()),
        ("p", {"node_ids": ["Project:x", 7, "007"]}, ("x", "Project:x", "7", "007")),
        ("p", {"filters": {"code": "Project:x"}}, ("Project:x",)),
        ("a", {"node_ids": ["Account:1|a\\|b", [2, 7], "300|x"]}, ((1, "a|b"), (2, "7"))),
        (
            "r",
            {"node_ids": [["2020-01-01 01:00:00.500", 10.0]]},
            (("2020-01-01T01:00:00.5Z", "10"),),
        ),
    ],
)
def test_ids_become_keys_as_a_response_shows_them(alias, keys, expected):
    assert read(query(node(alias, **keys))).nodes[0].keys == expected


def test_a_fraction_in_json_text_keeps_every_digit():
    text = '{"node": {"id": "u", "entity": "User", "node_ids": [9007199254740993.0]}}'
    assert read(text).nodes[0].keys == (2**53 + 1,)


def test_a_range_of_ids_includes_both_ends():
    found = read(query(node("u", id_range={"start": "User:2", "end": 5}))).nodes[0]
    assert sketch(found.condition) == "all(u.0 >= 2, u.0 <= 5)"


def test_a_ref_to_a_composite_key_compares_every_part():
    other = node("a2", filters={"id": {"ne": {"ref": "a.id"}}})
    found = read(query("a", other, link("a", "PAYS", "a2"))).nodes[1]
    assert sketch(found.condition) == "not all(a2.0 = a.0, a2.1 = a.1)"
