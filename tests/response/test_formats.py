import json
import re
from decimal import Decimal

import pytest

from gkg_mcp.errors import GkgError, Problem
from gkg_mcp.response.formats import decode, encode, encode_error
from gkg_mcp.response.model import AggregateColumn, GraphResponse, Node
from tests.response.test_goldens import GOLDENS

GOON, RAW = GOLDENS["one_relationship"]["goon"], GOLDENS["one_relationship"]["raw"]
CUT = "x" * 197 + "..."


def node(**properties):
    return GraphResponse("traversal", (Node("T", 1, properties),))


@pytest.mark.parametrize(
    ("properties", "line"),
    [
        ({"a": Decimal("195.10"), "b": Decimal("1E+2"), "c": Decimal("-0.0")}, "a=195.1 b=100 c=0"),
        ({"a": float("nan"), "b": float("inf"), "c": Decimal("NaN"), "d": 2.0}, "b=Infinity d=2.0"),
        ({"a": "1e5", "b": "+44", "c": "1.2.3", "d": "NAN"}, 'a="1e5" b="+44" c=1.2.3 d=NAN'),
        ({"a": "2026-02-31 00:00:00"}, 'a="2026-02-31 00:00:00"'),
        ({"name": "é" * 200}, f'name="{"é" * 200}"'),
        ({"a": "x" * 1001}, f"a={'x' * 997}... a_len=1001"),
        ({"body": "x" * 500 + "...", "body_len": 900, "z": 1}, f"z=1 body={CUT} body_len=900"),
        ({"name": "ab...", "name_len": 9, "a": 1}, "name=ab... name_len=9 a=1"),
        ({"name": "ab", "name_len": 2, "a": 1}, "name=ab a=1 name_len=2"),
        ({"body": "x" * 300, "body_len": 7}, f"body_len=7 body={CUT} body_len_=300"),
    ],
)
def test_values_follow_the_rules_and_a_second_pass_changes_nothing(properties, line):
    goon = encode(node(**properties))
    assert f"\n1 {line}\n" in goon
    assert encode(decode(goon)) == goon


def test_full_text_is_not_cut():
    assert f"\n1 body={'x' * 5000}\n" in encode(node(body="x" * 5000), full_text=True)


def test_a_cell_is_cut_but_a_collected_list_is_not():
    names = [f"name number {n}" for n in range(100)]
    columns = (AggregateColumn("title", "max"), AggregateColumn("all", "collect"))
    row = {"title": "x" * 300, "all": names, "all_len": 150}
    read = decode(encode(GraphResponse("aggregation", columns=columns, rows=(row,))))
    assert read.rows == ({"title": CUT, "title_len": 300, "all": names, "all_len": 150},)


def test_raw_keeps_every_digit_of_a_decimal_and_has_no_nan():
    raw = encode(node(a=Decimal("12345678901234567890.1230"), b=float("nan"), c=[1e999]), "raw")
    assert '{"a":12345678901234567890.123,"c":["Infinity"],"id":"1","type":"T"}' in raw
    assert decode(raw).nodes[0].properties["a"] == Decimal("12345678901234567890.123")


def test_each_problem_is_a_section_of_single_lines():
    problems = [Problem("unknown_key", 'No "a\n@header".', "nodes[0]"), Problem("timeout", "Slow.")]
    assert encode_error(problems) == (
        '@error\ncode:unknown_key\nat:nodes[0]\nmessage:No "a\\n@header".\n'
        "@error\ncode:timeout\nmessage:Slow.\n"
    )
    assert encode_error(problems[1:], "raw") == '{"errors":[{"code":"timeout","message":"Slow."}]}'


@pytest.mark.parametrize("text", [GOON, json.dumps(json.loads(RAW), indent=2)])
def test_a_byte_order_mark_and_windows_line_ends_are_passed_over(text):
    assert encode(decode("\ufeff\r\n" + text.replace("\n", "\r\n") + "\r\n")) == GOON


def test_raw_needs_no_version_and_may_have_integer_ids():
    old = re.sub(r'"(\d+)"', r"\1", RAW).replace('"format_version":"1.2.0",', "")
    assert encode(decode(old)) == GOON


def test_every_example_of_raw_version_one_is_read(shared):
    page = (shared / "reference/raw-response.md").read_text(encoding="utf-8")
    examples = re.findall(r'^\{\n\s*"query_type".*?^\}', page, re.DOTALL | re.MULTILINE)
    assert len(examples) == 7
    for example in examples:
        old, new = json.loads(example), json.loads(encode(decode(example), "raw"))
        for field in old.keys() - {"query_type"}:
            assert len(new[field]) == len(old[field])
            assert all(item in new[field] for item in old[field])


def test_every_whole_example_of_goon_version_one_keeps_its_bytes(shared):
    page = (shared / "reference/goon.md").read_text(encoding="utf-8")
    examples = re.findall(
        r"^@header\nquery_type:aggregation\n(?:.+\n)+?@rows\n(?:\w+=.*\n)+", page, re.M
    )
    assert len(examples) == 3
    for example in examples:
        assert encode(decode(example)) == example.replace("version:1.0.0", "version:1.2.0")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "line 1: The text is empty"),
        ("[]", "line 1: This is not a response"),
        (RAW[:-1], "line 1, column"),
        ('{"a":' + "[" * 100_000, "nests more than"),
        ('{"a":' + "9" * 5000 + "}", "too many digits"),
        (RAW.replace('"id":"5",', ""), "nodes[0].id: Field required"),
        (RAW.replace("1.2.0", "2.0.0"), "format_version: This release reads RAW 1.x"),
        ('{"errors":[]}', "an error, not a result"),
        ("@error\ncode:timeout\n", "an error, not a result"),
        (GOON.replace("1.2.0", "2.0.0"), "line 3: This release reads GOON 1.x"),
        (GOON.replace("nodes:4", "nodes:5"), "line 4: The header counts 5 nodes, but 4"),
        (GOON.replace("edges:3", "edges:3\nlayout:x"), "line 6: Expected kv"),
        (GOON.replace('Roca"', "Roca"), "line 11: Expected text with a closing quote"),
        (GOON.rsplit("User:10", 1)[0], "line 14: The count is 3, but 2"),
        (GOON + GOON, "line 18: This section came before"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_input_is_refused_with_its_place(text, said):
    with pytest.raises(GkgError, match=re.escape(said)) as caught:
        decode(text)
    assert caught.value.problems[0].code == "invalid_response"


@pytest.mark.parametrize(("choice", "known"), [({"format": "x"}, "goon"), ({"layout": "x"}, "kv")])
def test_an_unknown_format_or_layout_names_the_known_ones(choice, known):
    with pytest.raises(GkgError, match=f"one of: {known}"):
        encode(node(), **choice)
