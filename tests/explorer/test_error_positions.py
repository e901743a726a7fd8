import pytest

from gkg_mcp.errors import Code, Problem
from gkg_mcp.explorer.error_positions import position_of

QUERY = (
    '{"limit": 5, "nodes": [{"id": "😀,]"},\n'
    '\t{"id": "b", "filters": {"a": 1, "a.b": [1, {"x": 2}]}}]}'
)


def marked(text, at, code=Code.INVALID_VALUE):
    place = position_of(Problem(code, "", at), text)
    return place and text[place.start : place.end]


@pytest.mark.parametrize("text", [QUERY, f' {{"query": {QUERY}}}'])
@pytest.mark.parametrize(
    ("at", "expected"),
    [
        ("limit", '"limit": 5'),
        ("nodes[0]", '{"id": "😀,]"}'),
        ("nodes[1].id", '"id": "b"'),
        ("nodes[1].filters.a.b[1].x", '"x": 2'),
        ("nodes[0].entity", '{"id": "😀,]"}'),
        ("path.from", None),
        (None, None),
    ],
)
def test_a_place_is_found_or_else_what_is_around_it(text, at, expected):
    assert marked(text, at) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [("{'a': 1}", "'"), ('{"a": [1]\n', "]"), ("", None), ("5", None), ("[" * 100_000, None)],
    ids=["quotes", "unclosed", "empty", "number", "deep"],
)
def test_broken_json_is_marked_where_it_breaks(text, expected):
    assert marked(text, None, Code.INVALID_JSON) == expected


@pytest.mark.parametrize(
    ("text", "at", "expected"),
    [
        ("// 😀\nMATCH (n:Persn)", "line 2, column 10", "Persn"),
        ("RETURN n.`a b`, 1", "line 1, column 10", "`a b`"),
        ("RETURN $who", "line 1, column 8", "$who"),
        ("MATCH (n)\n", "line 1, column 10", ")"),
        ("", "line 1, column 1", None),
        ('{"query": "RETURN x"}', "line 1, column 8", None),
    ],
)
def test_in_cypher_the_word_at_the_line_and_column_is_marked(text, at, expected):
    assert marked(text, at) == expected
