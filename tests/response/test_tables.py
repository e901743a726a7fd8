"""Tables in both formats: the exact text, and what holds whatever is in the cells."""

import json
import re
from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from jsonschema import Draft202012Validator

from gkg_mcp.errors import GkgError
from gkg_mcp.pipeline.token_budget import fit
from gkg_mcp.response.cells import with_elements
from gkg_mcp.response.formats import FORMATS, decode, encode
from gkg_mcp.response.goon.layouts import LAYOUTS
from gkg_mcp.response.model import Edge, GraphResponse, Node, NodeRef, Pagination, Path, PlainText
from gkg_mcp.response.token_counting import count_tokens
from tests.response.test_goldens import SCHEMA
from tests.response.test_properties import CONTROLS, TRAPS, texts

ADA = Node("User", 1, {"name": "Ada King", "username": "ada", "bio": "Wrote the first program"})
BO = Node("User", 2, {"name": "Bo", "username": "bo", "bio": None})
KNOWS = Edge("KNOWS", ADA.ref, BO.ref, {"since": 2020})
USERS = (
    "@nodes\nUser(2): id|username|name|bio\n1|ada|Ada King|Wrote the first program\n2|bo|Bo|null\n"
)
VALIDATOR = Draft202012Validator(SCHEMA)


def table(names, *rows, nodes=(ADA, BO), **fields):
    rows = tuple(dict(zip(names, row, strict=True)) for row in rows)
    return with_elements(
        GraphResponse("table", nodes, rows=rows, column_names=tuple(names), **fields)
    )


@pytest.mark.parametrize(
    ("cell", "written"),
    [
        (None, "null"),
        ("null", '"null"'),
        ("", '""'),
        (42, "42"),
        ("42", '"42"'),
        ("007", '"007"'),
        (2.0, "2.0"),
        (Decimal("12345678901234567890.01"), "12345678901234567890.01"),
        (float("-inf"), "-Infinity"),
        ("Infinity", '"Infinity"'),
        (True, "true"),
        ('São Paulo, "SP" [1]', 'São Paulo, "SP" [1]'),
        (" padded", '" padded"'),
        ("a|b", '"a|b"'),
        ("a\n@note b", r'"a\n@note b"'),
        ("@nodes", '"@nodes"'),
        ("fix: it", "fix: it"),
        ("https://example.com/a", "https://example.com/a"),
        ("2026-01-05T09:30:00Z", "2026-01-05T09:30:00Z"),
        (PlainText("2026-01-05 09:30:00"), "2026-01-05 09:30:00"),
        ("User:9", '"User:9"'),
        ("[1]", '"[1]"'),
        ([], "[]"),
        ([1, "1", "a b", "a,b", "", None, [2]], '[1,"1",a b,"a,b","",null,[2]]'),
        ({"a": [1], "b:c": {}}, '{a:[1],"b:c":{}}'),
        ([NodeRef("Line", (12, "a b")), NodeRef("A b", "07")], '[Line:(12|"a b"),"A b":07]'),
        (Path((NodeRef("A", 1),)), "<A:1>"),
    ],
)
def test_a_cell_is_quoted_only_where_it_could_be_misread(cell, written):
    text = f"@rows(1): x\n{written}\n"
    assert encode(table("x", [cell])) == text
    assert decode(text).rows == ({"x": cell},)


def test_col_is_the_default_and_every_other_layout_writes_pairs():
    response = table(["u.name", "count(m) + 1"], ["Ada King", 2], [None, 1])
    assert encode(response) == "@rows(2): u.name|count(m) + 1\nAda King|2\nnull|1\n"
    pairs = '@rows(2):\nu.name="Ada King" "count(m) + 1"=2\nu.name=null "count(m) + 1"=1\n'
    for layout in LAYOUTS:
        assert encode(response, layout=layout) == (encode(response) if layout == "col" else pairs)
        assert encode(table("ab"), layout=layout) == "@rows(0): a|b\n"


def test_a_cut_table_gives_its_total_and_the_skip_that_goes_on():
    response = table("n", [7], pagination=Pagination(True, 2431, 11), notes=("Rows tie.",))
    text = "@rows(1 of 2431): n\n7\n@note Rows tie.\n@note For more, use SKIP 11\n"
    assert encode(response) == text
    assert decode(text) == response


def test_nodes_that_do_not_repeat_are_spread_over_columns():
    assert encode(table("un", [BO.ref, 1], [None, 2])) == (
        "@rows(2): u.id|u.username|u.name|n\n2|bo|Bo|1\nnull|null|null|2\n"
    )


def test_a_property_that_is_returned_beside_its_node_is_shown_once():
    assert (
        encode(table(["u", "u.name"], [BO.ref, "Bo"]))
        == "@rows(1): u.id|u.username|u.name\n2|bo|Bo\n"
    )


def test_nodes_are_references_where_that_costs_less():
    assert encode(table("u", *[[ADA.ref], [BO.ref]] * 4)) == (
        "@rows(8): u\n" + "User:1\nUser:2\n" * 4 + USERS
    )
    assert "@nodes" not in encode(table("u", [BO.ref], [BO.ref]))


@pytest.mark.parametrize(
    "response",
    [
        table("u", [BO.ref], [NodeRef("Team", 2)]),
        table("u", [BO.ref], nodes=(replace(BO, properties={"id": "b-2"}),)),
        table(["u", "u.name"], [BO.ref, "another"]),
    ],
    ids=["two labels", "a property named id", "a name that is taken"],
)
def test_nodes_are_references_where_columns_would_lose_something(response):
    assert decode(encode(response)).rows == response.rows


def test_relationships_and_paths_come_with_their_nodes():
    response = table("rp", [KNOWS, Path((BO.ref, ADA.ref), (KNOWS,))])
    row = "User:1 --KNOWS{since:2020}--> User:2|<User:2 <--KNOWS{since:2020}-- User:1>"
    assert encode(response) == f"@rows(1): r|p\n{row}\n{USERS}"
    assert decode(encode(response)).edges == (KNOWS,)


def test_a_long_property_is_cut_with_its_length_and_a_returned_value_is_whole():
    note = Node("Note", 1, {"body": "b" * 300, "tags": ["tag"] * 500})
    response = table(["n", "body"], [note.ref, "b" * 3000], nodes=(note,))
    assert decode(encode(response)).rows[0] == {
        "n.id": 1,
        "n.tags": ["tag"] * 250,
        "n.tags_len": 500,
        "n.body": "b" * 197 + "...",
        "n.body_len": 300,
        "body": "b" * 3000,
    }
    assert decode(encode(response, full_text=True)).rows[0]["n.body"] == "b" * 300


def test_in_raw_a_map_cannot_pass_for_a_node():
    response = table("abc", [BO.ref, {"type": "User", "id": "2"}, {"id": 2}])
    assert json.loads(encode(response, "raw"))["rows"] == [
        {
            "a": {"type": "User", "id": "2"},
            "b": {"map": {"type": "User", "id": "2"}},
            "c": {"id": 2},
        }
    ]


def within(budget, format, names, *rows, nodes=()):
    def first_rows(count):
        page = Pagination(True, len(rows), count) if count < len(rows) else None
        return table(names, *rows[:count], nodes=nodes, pagination=page)

    response, text, _ = fit(first_rows, len(rows), lambda one: encode(one, format), budget)
    assert count_tokens(text) <= budget
    assert decode(text).rows == response.rows
    return response


@pytest.mark.parametrize("format", FORMATS)
def test_the_budget_keeps_whole_rows_first(format):
    rows = [[n, "some words " * 10] for n in range(50)]
    response = within(300, format, "nt", *rows)
    kept = len(response.rows)
    assert kept > 1
    assert [list(row.values()) for row in response.rows] == rows[:kept]
    assert (response.pagination, response.notes) == (Pagination(True, 50, kept), ())


@pytest.mark.parametrize("format", FORMATS)
def test_the_budget_shortens_the_values_of_one_row_and_says_so(format):
    nodes = tuple(Node("User", n, {"name": f"user {n}"}) for n in range(400))
    row = [
        "short",
        "word " * 900,
        [node.ref for node in nodes],
        [list(range(900))],
        {"k": "v " * 900},
    ]
    response = within(600, format, "stulm", row, row, nodes=nodes)
    (cut,) = response.rows
    assert response.column_names == ("s", "t", "t_len", "u", "u_len", "l", "m")
    assert (cut["s"], cut["t_len"], cut["u_len"], cut["m"]["k_len"]) == ("short", 4500, 400, 1800)
    assert cut["t"][-3:] == cut["m"]["k"][-3:] == cut["l"][0][-1] == "..."
    assert cut["u"] == [node.ref for node in response.nodes] == row[2][: len(cut["u"])]
    assert response.pagination == Pagination(True, 2, 1)
    assert "cut to fit" in response.notes[0]


def test_a_row_that_cannot_be_shortened_enough_is_refused():
    with pytest.raises(GkgError, match="Ask for fewer columns"):
        within(50, "goon", [f"c{n}" for n in range(99)], range(99))


PIECES = [
    *(trap for trap in TRAPS if len(trap) < 20),
    *"]{}<>\xa0",
    *("User:1", "@note ", "@nodes", "Infinity", "map", "nodes", "edges", "u", "u.id"),
]


@st.composite
def tables(draw, pieces=PIECES):
    text = texts(pieces)
    scalars = st.one_of(text, st.integers(), st.sampled_from([None, True, 0.1, 2.0, 1e300]))
    present = text | st.integers() | st.lists(scalars, max_size=2)
    properties = st.dictionaries(text, present, max_size=2)
    # Both formats read a key of digits as a number, and RAW reads one with a "|" as composite.
    part = st.integers(-1, 3) | text.filter(
        lambda key: not re.fullmatch(r"-?\d+|.*\|.*", key, re.S)
    )
    keys = draw(st.sampled_from([part, st.tuples(part, part)]))
    node = st.builds(Node, st.just("User") | text, keys, properties)
    nodes = draw(st.lists(node, min_size=1, max_size=3, unique_by=lambda it: it.ref))
    refs = st.sampled_from([node.ref for node in nodes])
    edges = st.builds(Edge, text, refs, refs, properties)
    paths = edges.map(lambda it: Path((it.target, it.source, it.target), (it, it)))
    fields = st.sampled_from([("type", "id"), ("nodes", "edges"), ("map",)])
    leaves = st.one_of(scalars, refs, edges, paths, st.builds(dict.fromkeys, fields, scalars))
    inner = leaves | st.lists(leaves, max_size=2) | st.dictionaries(text, leaves, max_size=2)
    kinds = st.sampled_from([text, refs | st.none(), inner, st.lists(inner, max_size=2)])
    names = draw(st.lists(text, min_size=1, max_size=3, unique=True))
    rows = draw(st.lists(st.tuples(*(draw(kinds) for _ in names)), max_size=3))
    return table(
        names,
        *rows,
        nodes=tuple(nodes),
        notes=tuple(draw(st.lists(text.map(str.strip), max_size=1))),
        sql=tuple(draw(st.lists(text, max_size=1))),
        pagination=draw(st.sampled_from([None, Pagination(True, 9, 3)])),
    )


def by_ref(response):
    return {node.ref: node.properties for node in response.nodes}


@settings(max_examples=120)
@given(tables(), st.sampled_from(["col", "kv"]))
def test_goon_is_read_back(response, layout):
    text = encode(response, layout=layout)
    read = decode(text)
    assert encode(read, layout=layout) == text
    assert (read.notes, read.sql) == (response.notes, response.sql)
    assert read.pagination == response.pagination
    assert by_ref(read).items() <= by_ref(response).items()
    for name in response.column_names:
        for row, written in zip(read.rows, response.rows, strict=True):
            if name in row:
                assert row[name] == written[name]
            elif written[name] is not None:
                properties = by_ref(response)[written[name]]
                assert {it: row[f"{name}.{it}"] for it in properties} == properties


@settings(max_examples=80)
@given(tables(PIECES + CONTROLS))
def test_raw_is_read_back_exactly_and_data_never_becomes_structure(response):
    raw, goon = encode(response, "raw"), encode(response)
    VALIDATOR.validate(json.loads(raw))
    read = decode(raw)
    assert (read.rows, read.column_names) == (response.rows, response.column_names)
    assert by_ref(read) == by_ref(response)
    assert (encode(read, "raw"), encode(read)) == (raw, goon)
    _, *lines = goon.splitlines()
    assert not any(line.startswith("@") for line in lines[: len(response.rows)])
    notes = sum(line.startswith("@note") for line in lines)
    assert notes == len(response.notes) + bool(response.pagination)


WHOLE = table(
    "urpm",
    [ADA.ref, KNOWS, Path((BO.ref, ADA.ref), (KNOWS,)), {"map": [1.5, "a b"]}],
    pagination=Pagination(True, 9, 1),
    sql=("SELECT 1",),
)


@settings(max_examples=300)
@given(st.sampled_from([("goon", "col"), ("goon", "kv"), ("raw", "kv")]), st.data())
def test_a_damaged_table_is_read_or_refused_with_a_reason(encoding, data):
    text = encode(WHOLE, *encoding)
    start = data.draw(st.integers(0, len(text)))
    end = start + data.draw(st.integers(0, 12))
    codes = set()
    try:
        response = decode(text[:start] + data.draw(texts(PIECES)) + text[end:])
    except GkgError as error:
        codes = {problem.code for problem in error.problems}
    else:
        for format in FORMATS:
            encode(response, format).encode()
    assert codes <= {"invalid_response"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("@rows(2): a\n1\n", "line 1: The count is 2, but 1 follow."),
        ("@rows(1): a\n1\n2\n", "line 3: Expected the end of the table"),
        ("@rows(1): a|b\n1\n", "line 2: Expected '|'"),
        ("@rows(1): a|a\n1|1\n", "line 1: Two columns have the same name."),
        ("@rows(2):\na=1\nb=1\n", "line 3: This row has other columns than the first."),
        ("@rows(1): a\n" + "[" * 9999, "line 2: The value nests more than 100 deep."),
        (encode(table("a", [1]), "raw").replace('"a":1', ""), "rows[0]: A row needs one value"),
        (encode(WHOLE, "raw").replace('"to_id":"2"', '"to_id":"3"'), "rows[0].p: Each edge of a"),
    ],
    ids=lambda it: it[:24],
)
def test_a_table_that_cannot_be_read_gets_the_place_of_its_fault(text, message):
    with pytest.raises(GkgError, match=re.escape(message)):
        decode(text)
