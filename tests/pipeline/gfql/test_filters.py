import pytest

from tests.pipeline.gfql.writing import n, p

NEW_YORK = p("datetime", "2023-12-31T22:30:00", timezone="America/New_York")
TESTS = [
    ("age", p("NE", 34), "Bob Cy Di"),
    ("age", p("NE", None), "Alice Bob Cy Di"),
    ("age", None, "Ed"),
    ("age", p("LT", 17.5), "Bob"),
    ("age", p("Between", lower=17, upper=34), "Alice Bob Di"),
    ("age", p("Between", lower=17, upper=34, inclusive=False), "Di"),
    ("age", p("AllOf", [p("GE", 18), p("LE", 34), p("NotNA")]), "Alice Di"),
    ("age", p("IsIn", []), ""),
    ("active", p("LT", True), "Ed"),
    ("status", "Active", ""),
    ("motto", p("Contains", "pple|NAN"), "Alice Bob Di"),
    ("motto", p("Contains", "a.p"), "Bob"),
    ("motto", p("Contains", "a.", regex=False), "Cy"),
    ("motto", p("Contains", "APPLE", case=False), "Alice Bob"),
    ("motto", p("Contains", "e.t"), ""),
    ("motto", p("Contains", "e.t", flags=16), "Bob"),
    ("motto", p("Contains", "^tart", flags=8), "Bob"),
    ("motto", p("Match", "pie|a"), "Bob Cy"),
    ("motto", p("Fullmatch", "apple|banana", case=False), "Di"),
    ("motto", p("Startswith", ["app", "BAN"]), "Bob Di"),
    ("motto", p("Startswith", "app", case=False), "Alice Bob"),
    ("motto", p("Endswith", "pie", na=True), "Alice Ed"),
    ("seen", p("EQ", NEW_YORK), "Alice"),
    ("seen", p("date", "2023-12-31"), "Cy"),
    ("seen", p("GT", p("date", "2024-01-01")), "Bob"),
    ("seen", p("time", "14:30:00"), "Bob Di"),
    ("seen", p("GE", p("time", "14:30:00.123456")), "Cy"),
    ("seen", p("NE", p("time", "14:30")), "Alice Cy"),
    ("seen", p("IsMonthEnd"), "Bob Cy Di"),
    ("seen", p("IsYearEnd"), "Cy Di"),
    ("born", p("IsMonthStart"), "Bob Cy"),
    ("born", p("IsQuarterStart"), "Bob Cy"),
    ("born", p("IsQuarterEnd"), "Alice"),
    ("born", p("IsYearStart"), "Bob"),
    ("born", p("IsLeapYear"), "Alice Cy"),
    ("id", p("IsIn", ["Person:Bob", "Server:2", 3]), "2 3 Bob"),
    ("id", "Server:2", "2"),
    ("type_", "admin", "Alice"),
    ("type", p("NE", "person"), "1 2 3 4 5"),
    ("type", p("Match", "S.r"), "1 2 3 4 5"),
    ("type", p("Endswith", "son"), "Alice Bob Cy Di Ed"),
]
QUERIES = {
    "17 < age <= 34": "Alice Di",
    "age != 34": "Bob Cy Di Ed",
    "age NOT IN (17, 18,) & active": "Alice Cy",
    "age == 17 or age > 30 and status == 'vip'": "Bob",
    "~(`age` < 40 | age == None)": "Cy",
    'motto == ["apple\\ntart", "it\'s"]': "Bob",
    "status > type_": "Cy Di",
    "type == 'server' and not critical": "1 2 5",
    "born >= '2000-01-01'": "Cy",
}


@pytest.mark.parametrize(("name", "test", "nodes"), TESTS, ids=str)
def test_a_predicate_keeps_the_rules_of_gfql(found, name, test, nodes):
    assert found(n({name: test})) == (nodes, "")


@pytest.mark.parametrize("query", QUERIES)
def test_a_query_string_filters_as_in_pandas(found, query):
    assert found({"query": n(query=query)}) == (QUERIES[query], "")


def test_properties_that_no_one_type_has_together_match_nothing(found):
    assert found(n({"age": 34, "critical": True})) == ("", "")
