"""What holds for any response, whatever text is in it."""

import json
import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from jsonschema import Draft202012Validator

from gkg_mcp.errors import GkgError
from gkg_mcp.response.formats import FORMATS, decode, encode
from gkg_mcp.response.goon.values import escape
from gkg_mcp.response.model import AggregateColumn, Edge, GraphResponse, GroupColumn, Node
from gkg_mcp.response.node_key_text import key_text, split_key
from tests.response.test_goldens import GOLDENS, SCHEMA

TRAPS = [
    *'"\\| =:,.()@-\n\r\té😀[a0',
    *("\n@rows\n", "@edges", " --> ", "-->", "--", "):", "null", "true", "007", "42", "1e5"),
    *("type", "type_", "id", "depth", "body", "body_len", "...", "x" * 250),
]
CONTROLS = [*"\x00\x0b\x0c\x1b\x1c\x7f\x85\x9b\u2028\u2029\ud800"]
quick = settings(max_examples=64)


def texts(pieces):
    return st.lists(st.sampled_from(pieces), max_size=3).map("".join)


@st.composite
def responses(draw, pieces=TRAPS, query_types=("traversal", "path_finding", "aggregation")):
    text = texts(pieces)
    numbers = st.integers(-(2**70), 2**70) | st.floats() | st.decimals(-9999, 9999, places=20)
    scalars = st.one_of(text, numbers, st.none() | st.booleans())
    values = st.one_of(text, scalars, st.lists(scalars, max_size=2))
    properties = st.dictionaries(text, values, max_size=3)
    part = st.integers(-3, 2**64) | text
    # RAW cannot tell a composite key from text when every key of a type has a "|".
    plain = part.filter(lambda key: "|" not in str(key))
    entities = st.sampled_from(draw(st.lists(text, min_size=1, max_size=2)))
    keys = draw(st.sampled_from([plain, st.tuples(part, part)]))
    node = st.builds(Node, entities, keys, properties)
    nodes = draw(st.lists(node, min_size=1, max_size=3, unique_by=lambda it: key_text(it.id)))
    refs = st.sampled_from([node.ref for node in nodes])
    response = GraphResponse(draw(st.sampled_from(query_types)), tuple(nodes))
    if response.query_type == "traversal":
        edge = st.builds(Edge, text, refs, refs, properties, st.none() | st.integers(1, 3))
        edges, sql = draw(st.lists(edge, max_size=3)), draw(st.lists(text, max_size=1))
        return replace(response, edges=tuple(edges), sql=tuple(sql))
    if response.query_type == "path_finding":
        edges = draw(
            st.lists(st.builds(Edge, text, refs, refs, reversed=st.booleans()), max_size=4)
        )
        steps = (replace(it, path_id=n // 2, step=n % 2) for n, it in enumerate(edges))
        return replace(response, edges=tuple(steps))
    # GOON drops control characters, so two columns must differ in more than those.
    key, name = draw(st.lists(text, min_size=2, max_size=2, unique_by=escape))
    function = draw(st.sampled_from(["max", "collect"]))
    response = replace(response, columns=(AggregateColumn(name, function, draw(text), draw(text)),))
    if draw(st.booleans()):
        return replace(response, nodes=(), rows=({name: draw(values)},))
    cells = [node.ref for node in nodes] + draw(st.lists(st.none(), max_size=1))
    rows = tuple({key: cell, name: draw(values)} for cell in cells)
    return replace(response, group_columns=(GroupColumn(key, "node", entity="T"),), rows=rows)


def facts(response):
    """Every text, truth value and integer of every node, by the node's RAW id."""
    return {
        (node.type, key_text(node.id), name, type(value), value)
        for node in response.nodes
        for name, value in node.properties.items()
        if isinstance(value, (str, int)) and value != ""
    }


@quick
@given(responses())
def test_goon_round_trips(response):
    goon = encode(response)
    assert encode(decode(goon)) == goon
    read = decode(encode(response, full_text=True))
    assert facts(response) <= facts(read)
    assert read.sql == response.sql
    assert read.columns == response.columns


@quick
@given(responses(TRAPS + CONTROLS))
def test_raw_round_trips_and_gives_the_same_goon(response):
    raw = encode(response, "raw")
    Draft202012Validator(SCHEMA).validate(json.loads(raw, parse_constant=pytest.fail))
    read = decode(raw)
    assert facts(response) <= facts(read)
    assert encode(read, "raw") == raw
    assert encode(read) == encode(response)


@quick
@given(responses(query_types=("traversal", "path_finding")), st.randoms(use_true_random=True))
def test_the_order_of_the_input_does_not_show(response, random):
    def shuffled(items):
        return [
            replace(it, properties=dict(reversed(it.properties.items())))
            for it in random.sample(items, len(items))
        ]

    other = replace(response, nodes=shuffled(response.nodes), edges=shuffled(response.edges * 2))
    for format in FORMATS:
        assert encode(other, format) == encode(response, format)


@quick
@given(responses(TRAPS + CONTROLS))
def test_encoding_is_pure_and_data_never_becomes_structure(response):
    before = repr(response)
    goon, raw = encode(response), encode(response, "raw")
    assert (encode(response), encode(response, "raw"), repr(response)) == (goon, raw, before)
    assert goon.startswith("@header\n")
    assert not re.search("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]", goon + raw)
    last = {"traversal": ["@edges"], "path_finding": ["@paths"], "aggregation": ["@edges", "@rows"]}
    expected = ["@header", "@nodes", *last[response.query_type], *["@sql"] * bool(response.sql)]
    assert [line for line in goon.splitlines() if line.startswith("@")] == expected
    assert len(decode(goon).nodes) == len(response.nodes)


@given(st.lists(texts(TRAPS), min_size=2, max_size=3))
def test_a_composite_key_splits_into_its_parts(parts):
    assert split_key(key_text(tuple(parts))) == parts


@settings(max_examples=400)
@given(st.sampled_from([it[f] for it in GOLDENS.values() for f in FORMATS]), st.data())
def test_damaged_text_is_read_or_refused_with_a_reason(text, data):
    start = data.draw(st.integers(0, len(text)))
    end = start + data.draw(st.integers(0, 12))
    codes = set()
    try:
        response = decode(text[:start] + data.draw(texts(TRAPS)) + text[end:])
    except GkgError as error:
        codes = {problem.code for problem in error.problems}
    else:
        for format in FORMATS:
            encode(response, format).encode()
    assert codes <= {"invalid_response"}
