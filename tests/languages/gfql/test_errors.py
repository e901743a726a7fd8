"""Bad messages are refused with their place, before anything runs."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gkg_mcp.catalog.ontology import Entity, Ontology, Property, Variant
from gkg_mcp.catalog.types import INTEGER, STRING, Kind, ValueType
from gkg_mcp.errors import QueryError
from gkg_mcp.languages.dispatch import read_query
from gkg_mcp.languages.gfql.wire_operations import MESSAGES, read_message
from tests.pipeline.gfql.writing import call, chain, e, let, n, p, ref, remote

TYPES = {"name": STRING, "age": INTEGER, "seen": ValueType(Kind.DATETIME, "DateTime('UTC')")}
USER = Entity("User", (INTEGER,), {name: Property(name, of) for name, of in TYPES.items()}, ())
ONTOLOGY = Ontology("club", {"User": USER}, (Variant("KNOWS", "User", "User"),))
MOON = p("datetime", "2024-01-01T00:00:00", timezone="Moon/Base")
REFUSED = [
    ({"type": "Chian"}, "invalid_query", "type", 'Did you mean "Chain"'),
    (
        {"type": "traversal", "nodes": [{"id": "u", "entity": "User"}]},
        "unknown_key",
        "type",
        "query_type",
    ),
    (chain(n(), {"type": "Hop"}), "invalid_query", "chain[1].type", "Edge"),
    (chain(n(), 3), "invalid_query", "chain[1]", "an object"),
    ({"type": "Chain"}, "invalid_query", "chain", "missing"),
    (chain(n(), where=[{"eq": {}}]), "invalid_query", "where", "not supported"),
    (chain(n(), remote("club")), "invalid_query", "chain[1]", "first"),
    (remote("other"), "unknown_graph", "dataset_id", "only club"),
    (n({"age": p("GTE", 1)}), "invalid_query", "filter_dict.age.type", '"GE"'),
    (n({"age": p("GT")}), "invalid_query", "filter_dict.age.val", "missing"),
    (n({"age": [1, 2]}), "invalid_query", "filter_dict.age", "IsIn"),
    (n({"agee": 1}), "unknown_property", "filter_dict.agee", '"age"'),
    (n({"type": "Usr"}), "unknown_entity", "filter_dict.type", '"User"'),
    (e({"type": "KNOW"}), "unknown_relationship", "edge_match.type", '"KNOWS"'),
    (n({"age": "old"}), "invalid_value", "filter_dict.age", "number"),
    (n({"age": p("IsLeapYear")}), "invalid_value", "filter_dict.age", "dates"),
    (n({"seen": MOON}), "invalid_value", "filter_dict.seen", "time zone"),
    (n({"seen": p("time", "25:00")}), "invalid_value", "filter_dict.seen", "09:30:00"),
    (n({"name": p("Contains", "a(")}), "invalid_value", "filter_dict.name", "never closed"),
    (n({"name": p("Match", "a)|(b")}), "invalid_value", "filter_dict.name", "closes nothing"),
    (n({"name": p("Match", "[z-a]")}), "invalid_value", "filter_dict.name", "backwards"),
    (n({"name": p("Match", "a{3,2}")}), "invalid_value", "filter_dict.name", "backwards"),
    (n({"name": p("Match", "a", flags=64)}), "invalid_value", "filter_dict.name", "flags"),
    (n(name="id"), "invalid_query", "name", "cannot name"),
    (n(query="name.str.len() > 1"), "invalid_query", "query", "character 4"),
    (n(query="age + 1 > 2"), "invalid_query", "query", "character 4"),
    (n(query="age > @limit"), "invalid_query", "query", "character 6"),
    (n(query="name == 'a"), "invalid_query", "query", "character 8"),
    (n(query="1 == 1"), "invalid_query", "query", "a property"),
    (chain(e(edge_query="(")), "invalid_query", "chain[0].edge_query", "at the end"),
    (n(query="(" * 5000), "limit_exceeded", "query", "32 deep"),
    (n(query=" or ".join(["age > 1"] * 201)), "limit_exceeded", "query", "200"),
    (e(direction="both"), "invalid_query", "direction", "undirected"),
    (e(hops=11), "limit_exceeded", "hops", "to_fixed_point"),
    (e(min_hops=2), "invalid_query", "min_hops", "max_hops"),
    (chain(*[e()] * 13), "limit_exceeded", "chain[12]", "12"),
    (chain(limit=1001), "limit_exceeded", "limit", "1,000"),
    (n({"age": p("IsIn", [1] * 1001)}), "limit_exceeded", "filter_dict.age.options", "1,000"),
    (call("__import__"), "invalid_query", "function", "prune_self_edges, compute_igraph"),
    (call("compute_igraph", alg="louvain"), "invalid_query", "params.alg", "pagerank"),
    (call("compute_igraph", alg="pagerank", weights="w"), "unknown_key", "params.weights", "alg"),
    (let(a=ref("b"), b=ref("a")), "invalid_pattern", "bindings.b.ref", "a -> b -> a"),
    (let(people=n(), b=ref("peple")), "unknown_alias", "bindings.b.ref", '"people"'),
    (let(a=n({"x": 1}), b=n()), "unknown_property", "bindings.a.filter_dict.x", "age"),
    (let(**{f"b{at}": n() for at in range(33)}), "limit_exceeded", "bindings", "32"),
]


@pytest.mark.parametrize(("message", "code", "at", "told"), REFUSED)
def test_a_bad_message_is_told_where_and_why(message, code, at, told):
    with pytest.raises(QueryError) as caught:
        read_query(message, ONTOLOGY)
    [problem] = caught.value.problems
    assert (problem.code, problem.at) == (code, at)
    assert told in problem.message


def test_unknown_fields_are_ignored_and_kept():
    message = chain(n({"age": p("GT", 1, note=[1])}, colour="red", name=None), e(hops=None), v=2)
    assert read_message(message).to_wire() == message
    assert read_query(message, ONTOLOGY) == read_query(chain(n({"age": p("GT", 1)}), e()), ONTOLOGY)


SCALARS = st.sampled_from([None, True, 0, 2, -1.5, 10**30, "", "a", "User", "2024-01-01", "09:30"])
KEYS = st.sampled_from(["val", "pat", "value", "options", "lower", "upper", "predicates", "flags"])
TESTS = st.recursive(
    SCALARS,
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.builds(
            lambda kind, rest: {"type": kind, **rest},
            st.sampled_from(list(MESSAGES)),
            st.dictionaries(KEYS, inner, max_size=2),
        )
    ),
    max_leaves=4,
)
NAMES = [*TYPES, "id", "type"]
WORDS = st.sampled_from([*NAMES, *"()[],<1`\\", "==", "in", "not", "and", "1e999", "'a'", "None"])


@settings(max_examples=80)
@given(st.sampled_from(NAMES), TESTS, st.lists(WORDS, max_size=6).map(" ".join))
def test_no_filter_fails_but_with_a_query_error(name, test, query):
    for message in n({name: test}), n(query=query):
        with suppress(QueryError):
            assert read_query(message, ONTOLOGY).operations
