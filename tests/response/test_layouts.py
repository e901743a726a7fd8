"""Every layout says exactly what `kv` says, whatever the data."""

import json
import re
from dataclasses import replace
from hashlib import sha256

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from gkg_mcp.errors import GkgError
from gkg_mcp.response.formats import decode, encode, format_version
from gkg_mcp.response.goon.layouts import DEFAULT_LAYOUT, LAYOUTS
from gkg_mcp.response.model import Edge, GraphResponse, Hint, Node
from gkg_mcp.response.node_key_text import key_text
from gkg_mcp.response.order import in_order
from tests.response.test_goldens import GOLDENS, HERE, build
from tests.response.test_properties import CONTROLS, TRAPS, responses, texts

OTHERS = [layout for layout in LAYOUTS if layout != DEFAULT_LAYOUT]
GOLDEN = yaml.safe_load((HERE / "layout_goldens.yaml").read_bytes())
TEXTS = {name: f"{GOLDEN['start']}layout:{name}\n{it}" for name, it in GOLDEN["layouts"].items()}
LAYOUT_TRAPS = [*TRAPS, "  ", " all ", "all", " to ", "; ", "T(1):", "(1|2)", "1,2", "@hints"]


@st.composite
def crowds(draw, pieces=LAYOUT_TRAPS):
    """Few names and values among several nodes, so that values, sources and targets are shared."""

    def few(strategy, most):
        return st.sampled_from(draw(st.lists(strategy, min_size=1, max_size=most)))

    text = texts(pieces)
    name = few(st.sampled_from(["id", "depth", "body", "body_len"]) | text, 3)
    value = few(st.sampled_from([1, 1.0, True, "1", None, "", [1], "x" * 1001]) | text, 3)
    properties = st.dictionaries(name, value)
    part = st.integers(-1, 9) | text
    kind = few(text, 2)
    node = st.builds(Node, kind, part | st.tuples(part, part), properties)
    nodes = draw(st.lists(node, min_size=2, max_size=6, unique_by=lambda it: key_text(it.id)))
    refs = st.sampled_from([node.ref for node in nodes])
    edge = st.builds(Edge, kind, few(refs, 2), refs, properties, st.none() | st.integers(0, 2))
    edge |= st.builds(Edge, kind, refs, few(refs, 1), few(properties, 2))
    common = draw(properties)
    return GraphResponse(
        "traversal",
        # The first is left out, so that some edges have an end that is not shown.
        tuple(replace(node, properties=common | node.properties) for node in nodes[1:]),
        tuple(draw(st.lists(edge, max_size=6))),
        order_by=draw(st.sampled_from([(), ("-a.size",)])),
        hints=tuple(draw(st.lists(st.builds(Hint, kind, name, kind), max_size=4))),
    )


def meaning(text):
    """What a text says, with each value's type, since `1 == 1.0 == True`."""
    response = in_order(decode(text))
    nodes = [(it.ref, repr(sorted(it.properties.items()))) for it in response.nodes]
    edges = [repr(replace(it, properties=sorted(it.properties.items()))) for it in response.edges]
    return nodes, edges, replace(response, nodes=(), edges=(), hints=())


@pytest.mark.parametrize("layout", OTHERS)
def test_a_layout_is_written_byte_for_byte_and_read_back(layout):
    hints = tuple(Hint(*hint) for hint in GOLDEN["input"]["hints"])
    response = replace(build(GOLDEN["input"]), hints=hints)
    assert encode(response, "goon", layout) == TEXTS[layout]
    assert encode(decode(TEXTS[layout])) == encode(response)


def test_a_layout_changes_only_with_the_version_of_goon():
    recorded = json.loads((HERE / "digests.json").read_bytes())["layouts"]
    digests = {name: sha256(text.encode()).hexdigest()[:16] for name, text in TEXTS.items()}
    assert digests == recorded[format_version("goon")], "Raise config/GOON_OUTPUT_FORMAT_VERSION."


@pytest.mark.parametrize("layout", OTHERS)
def test_every_shape_of_result_comes_back_from_a_layout(layout):
    for golden in GOLDENS.values():
        assert encode(decode(encode(build(golden["input"]), "goon", layout))) == golden["goon"]


def test_hints_show_in_no_other_layout_and_not_in_raw():
    plain = build(GOLDEN["input"])
    hinted = replace(plain, hints=(Hint("Bank", "IN", "City"),))
    differing = [it for it in LAYOUTS if encode(hinted, "goon", it) != encode(plain, "goon", it)]
    assert differing == ["hints"]
    assert encode(hinted, "raw") == encode(plain, "raw")
    assert "@hints" not in encode(plain, "goon", "hints")


@settings(max_examples=150)
@given(crowds() | responses(LAYOUT_TRAPS), st.booleans())
def test_each_layout_round_trips_and_says_what_kv_says(response, full_text):
    said = meaning(encode(response, full_text=full_text))
    for layout in OTHERS:
        text = encode(response, "goon", layout, full_text=full_text)
        assert meaning(text) == said
        assert encode(decode(text), "goon", layout, full_text=full_text) == text
    assert set(decode(encode(response, "goon", "hints")).hints) == set(response.hints)


@settings(max_examples=50)
@given(crowds(), st.randoms(use_true_random=True))
def test_the_order_of_the_input_does_not_show_in_a_layout(response, random):
    def shuffled(items):
        return [
            replace(it, properties=dict(reversed(it.properties.items())))
            for it in random.sample(items, len(items))
        ]

    response = replace(response, order_by=())
    nodes, edges = shuffled(response.nodes), shuffled(response.edges * 2)
    other = replace(response, nodes=nodes, edges=edges, hints=response.hints[::-1] * 2)
    for layout in OTHERS:
        assert encode(other, "goon", layout) == encode(response, "goon", layout)


@settings(max_examples=100)
@given(crowds(LAYOUT_TRAPS + CONTROLS) | responses(LAYOUT_TRAPS + CONTROLS))
def test_a_layout_is_pure_and_data_never_becomes_structure(response):
    def markers(text):
        return [line for line in text.splitlines() if line.startswith("@")]

    before, kv = repr(response), encode(response)
    for layout in OTHERS:
        text = encode(response, "goon", layout)
        assert (encode(response, "goon", layout), repr(response)) == (text, before)
        assert not re.search("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]", text)
        expected = markers(kv) + ["@hints"] * (layout == "hints" and bool(response.hints))
        if layout == "hier" and {it.source for it in response.edges} <= {
            it.ref for it in response.nodes
        }:
            expected = [marker for marker in expected if marker != "@edges"]
        assert markers(text) == expected
        read = decode(text)
        assert (len(read.nodes), len(read.edges)) == (len(response.nodes), len(decode(kv).edges))


@settings(max_examples=300)
@given(st.sampled_from(list(TEXTS.values())), st.data())
def test_a_damaged_layout_is_read_or_refused_with_a_reason(text, data):
    start = data.draw(st.integers(text.index("@nodes"), len(text)))
    end = start + data.draw(st.integers(0, 8))
    codes = set()
    try:
        response = decode(text[:start] + data.draw(texts(LAYOUT_TRAPS)) + text[end:])
    except GkgError as error:
        codes = {problem.code for problem in error.problems}
    else:
        for layout in LAYOUTS:
            encode(response, "goon", layout).encode()
    assert codes <= {"invalid_response"}


@pytest.mark.parametrize(
    ("layout", "old", "new", "said"),
    [
        ("incident", "City:Bern,Bern", "City:Bern", "line 24: The count is 4, but 3"),
        ("incident", "(via=post)", "(via=post", "line 25: Expected ')'"),
        ("hier", "12|7 id=x kind=cash note=ab... note_len=9\n", "", "line 10: Expected"),
        ("hier", "  PAID --> Bank:1(via=post)\n", "", "line 5: The header counts 9 edges, but 8"),
        ("min", "all open", "open", "line 14: Expected the end of the line"),
        ("min", "4 --> City:Bern", "4 --> City:Bern,Rome", "line 21: A line with several sources"),
        ("col", "1|First", "1", "line 13: Expected '|'"),
        ("col", "1|First", "1|First|2", "line 13: Expected the end of the line"),
        ("hints", "IN to City", "IN City", "line 32: Expected ' to '"),
    ],
)
def test_a_broken_line_is_refused_with_its_place(layout, old, new, said):
    with pytest.raises(GkgError, match=re.escape(said)):
        decode(TEXTS[layout].replace(old, new))
