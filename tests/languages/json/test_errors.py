import copy
import json
from contextlib import suppress
from functools import reduce

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gkg_mcp.errors import QueryError
from gkg_mcp.plan.keywords import Function, Operator
from gkg_mcp.response.token_counting import count_tokens
from tests.languages.json.forge import link, node, problems, query, read
from tests.languages.json.test_spellings import SPELLINGS

WROTE = link("u", "AUTHORED", "c")
NEVER_WROTE = WROTE | {"match": "absent"}
FILTERS = "nodes[0].filters"


def change(**filters):
    return query(node("c", filters=filters))


def joined(*parts, **keys):
    return query("u", "c", *(parts or [WROTE]), **keys)


def nested(depth):
    return reduce(lambda inner, _: {"any_of": [inner]}, range(depth), {})


MISTAKES = [
    (None, "invalid_query", "nodes", '"entity"'),
    ([], "invalid_query", None, "one JSON object"),
    ("@query.json", "invalid_json", None, "JSON object"),
    ('{"nodes": [', "invalid_json", None, "bracket"),
    ('{"limit": 1, "limit": 2}', "invalid_json", None, "twice"),
    ({"query": query("u", limit=1), "limit": 2}, "invalid_query", "limit", "differ"),
    (query("u", filters={}), "unknown_key", "filters", "on a node"),
    (query("u", offset=3), "unknown_key", "offset", '"cursor"'),
    (query("u", "c", edges=[WROTE]), "unknown_key", "edges", '"relationships"'),
    ({"node": {"id": "u", "label": "User"}}, "unknown_key", "node.label", '"entity"'),
    ({"node": {"id": 42, "entity": "User"}}, "invalid_query", "node.id", '"node_ids"'),
    ({"node": {"id": "u", "entity": "Users"}}, "unknown_entity", "node.entity", '"User"'),
    (query("u", "u"), "invalid_query", "nodes[1].id", "taken"),
    (query(node("u", node_ids=["ann"])), "invalid_value", "nodes[0].node_ids", "Not an id"),
    (query(node("a", node_ids=[1, 7])), "invalid_value", "nodes[0].node_ids", "bank|number"),
    (change(status="x"), "unknown_property", f"{FILTERS}.status", "(opened|merged|closed)"),
    (change(**{"c.title": 1}), "unknown_property", f"{FILTERS}.c.title", "Leave out the alias"),
    (change(**{"$or": []}), "unknown_property", f"{FILTERS}.$or", "any_of"),
    (change(state="open"), "invalid_value", f"{FILTERS}.state", "opened|"),
    (change(cost={">=": 1}), "unknown_operator", f"{FILTERS}.cost", '"gte"'),
    (change(cost=">5"), "invalid_value", f"{FILTERS}.cost", '{"gte": 5}'),
    (change(score=float("nan")), "invalid_value", f"{FILTERS}.score", "is_null"),
    (change(title={"like": "%a%"}), "unknown_operator", f"{FILTERS}.title", "contains"),
    (change(title={"in": "a,b"}), "invalid_value", f"{FILTERS}.title", "a list"),
    (change(title={"regex": "(?!a)"}), "invalid_value", f"{FILTERS}.title", "lookaround"),
    (change(title={"token_match": "--"}), "invalid_value", f"{FILTERS}.title", "no word"),
    (change(title={"ref": "c.cost"}), "invalid_value", f"{FILTERS}.title", "string with decimal"),
    (change(tags={"gt": "a"}), "invalid_value", f"{FILTERS}.tags", "no order"),
    (change(at="2026-02-31"), "invalid_value", f"{FILTERS}.at", "no day"),
    (change(at="2026-02"), "invalid_value", f"{FILTERS}.at", "range"),
    (
        joined(link("u", "WROTE", "c")),
        "unknown_relationship",
        "relationships[0].type",
        "User-AUTHORED->Change",
    ),
    (
        joined(link("u", "FOLLOWS", "c")),
        "invalid_relationship",
        "relationships[0]",
        "User-REVIEWED->Change",
    ),
    (joined(link("User", "AUTHORED", "c")), "unknown_alias", "relationships[0].from", '"u"'),
    (
        joined(WROTE | {"direction": "incoming"}),
        "invalid_relationship",
        "relationships[0]",
        "Leave out",
    ),
    (joined(WROTE | {"min_hops": 0}), "invalid_query", "relationships[0].min_hops", "1 or more"),
    (
        joined(WROTE | {"hops": 2, "columns": ["lines"]}),
        "invalid_query",
        "relationships[0].columns",
        "hops",
    ),
    (
        query("u", "p", link("u", "AUTHORED", "p")),
        "invalid_relationship",
        "relationships[0]",
        "Change-IN_PROJECT->Project",
    ),
    (
        query("u", "p", link("u", "*", "p")),
        "invalid_relationship",
        "relationships[0]",
        "No one edge",
    ),
    (query("u", "c"), "invalid_pattern", "relationships", "User-AUTHORED->Change"),
    (joined(NEVER_WROTE, order_by="c.at"), "invalid_pattern", "order_by", "first"),
    (joined(NEVER_WROTE, NEVER_WROTE), "invalid_pattern", "relationships[1]", "its own node"),
    (
        query(node("u", filters={"id": {"ref": "c.id"}}), "c", WROTE | {"match": "optional"}),
        "invalid_pattern",
        f"{FILTERS}.id",
        "outside",
    ),
    (joined(order_by="title"), "unknown_alias", "order_by", '"c.title"'),
    (joined(order_by="c.at DESC"), "invalid_query", "order_by", '"-c.at"'),
    (joined(group_by=["u"], order_by="c.at"), "unknown_property", "order_by", "output columns: u"),
    (joined(group_by=["u", "u"]), "invalid_query", "group_by[1]", '"as"'),
    (
        joined(group_by=[{"key": "c.due", "truncate": "hour"}]),
        "invalid_query",
        "group_by[0].key",
        "no hour",
    ),
    (
        joined(aggregations=[{"sum": "c.title"}], order_by="sum_c_title"),
        "invalid_query",
        "aggregations[0].sum",
        "c.cost",
    ),
    (
        joined(aggregations=[{"function": "count", "target": "c", "group_by": "x"}]),
        "unknown_alias",
        "aggregations[0].group_by",
        "u, c",
    ),
    (joined(query_type="traversal", group_by=["u"]), "invalid_query", "group_by", "aggregation"),
    (query("u", "p", query_type="path_finding"), "invalid_query", "path", '"from"'),
    (query("u", neighbors={"depth": 2}), "unknown_key", "neighbors.depth", "traversal"),
    (query("u", limit=True), "invalid_query", "limit", "whole number"),
    (query("u", limit=1001), "limit_exceeded", "limit", "1,000"),
    (joined(WROTE | {"max_hops": 11}), "limit_exceeded", "relationships[0].max_hops", "10"),
    (query(*(f"u{n}" for n in range(9))), "limit_exceeded", "nodes", "8 nodes"),
    ({"query": change(id=[1] * 1001)}, "limit_exceeded", f"{FILTERS}.id", "1,000"),
    (change(title="é" * 2**17), "limit_exceeded", None, "256 KiB"),
    (change(**nested(16)), "limit_exceeded", None, "32"),
    ("[" * 100_000, "limit_exceeded", None, "32"),
    ("9" * 5_000, "limit_exceeded", None, "digits"),
]


@pytest.mark.parametrize(("request_", "code", "at", "fix"), MISTAKES, ids=range(len(MISTAKES)))
def test_a_mistake_is_one_short_problem_with_its_place_and_fix(request_, code, at, fix):
    (problem,) = problems(request_)
    assert (problem.code, problem.at) == (code, at)
    assert fix in problem.message
    assert count_tokens(problem.message) <= 80


def test_problems_of_shape_and_of_names_come_together_up_to_five():
    found = problems(query(node("u", colums=[], filters={f"x{n}": 1 for n in range(9)})))
    assert [one.code for one in found] == ["unknown_key"] + ["unknown_property"] * 4


@pytest.mark.parametrize("huge", ["x" * 40_000, "語\n" * 9_000], ids=["latin", "lines"])
def test_a_problem_stays_short_however_long_the_callers_text(huge):
    request = query(node("c", filters={huge: 1, "state": huge, "at": {huge: 1}}), **{huge: 1})
    sizes = [count_tokens(str(problem)) for problem in problems(request)]
    assert len(sizes) == 4
    assert max(sizes) <= 130


def test_a_structure_that_holds_itself_is_refused():
    request = query("u")
    request["having"] = request
    assert problems(request)[0].code == "limit_exceeded"


KEYS = """query node nodes id entity filters columns node_ids id_range start end type types from to
    direction hops min_hops max_hops match path neighbors rel_types group_by aggregations having
    order_by aggregation_sort agg_index column limit cursor options key truncate as function target
    property alias kind op value ref any_of"""
NAMES = (
    "* u c a r c.at u.id a.id -u User Account cost at tags host now-7d 2020-01-01 1|x absent [ {}"
)
WORDS = st.sampled_from([*KEYS.split(), *NAMES.split(), *map(str, [*Operator, *Function])])
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | WORDS | WORDS | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=3),
    max_leaves=5,
)
SEEDS = [
    json.loads(json.dumps(one))
    for one in [*SPELLINGS, *(mistake[0] for mistake in MISTAKES[:-5])]
    if isinstance(one, dict)
]


def containers(value):
    if isinstance(value, dict | list):
        yield value
        for member in value.values() if isinstance(value, dict) else value:
            yield from containers(member)


@settings(max_examples=300)
@given(st.sampled_from(range(len(SEEDS))), st.randoms(use_true_random=False), WORDS, JSON)
def test_any_json_anywhere_gives_a_pattern_or_a_query_error(seed, random, key, value):
    request = copy.deepcopy(SEEDS[seed])
    holder = random.choice(list(containers(request)))
    if isinstance(holder, list):
        holder.append(value)
    else:
        holder[random.choice([key, *holder])] = value
    for one in (value, request, json.dumps(request)):
        with suppress(QueryError):
            assert read(one).page.limit > 0
