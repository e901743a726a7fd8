"""Whatever is sent gets a result, or an error that is the caller's to mend."""

import json
import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.pipeline.stages import Pipeline
from gkg_mcp.response.formats import encode_error
from tests.oracle.database import catalog_of
from tests.oracle.generate.dice import Dice
from tests.oracle.generate.graphs import random_graph
from tests.oracle.generate.queries import random_query
from tests.oracle.storage import foreign_keys
from tests.pipeline.sketch import ask

GRAPHS = range(int(os.environ.get("MUTATION_GRAPHS", "4")))
ODD = [
    *(None, True, False, [], {}, [[]], [None], [{}], {"": None}, [1, "a"], [0, 0], [3, 1]),
    *(0, -1, 1.5, 11, 2**63, 2**64, -(2**200), 10**400, 1e308, 5e-324, float("nan"), float("inf")),
    *("", " ", "*", ".", "-", "a.", "(", "\\", "\0", "\ud800", "'", "{x:String}", "%s", "x" * 5000),
    *("[", "[1]", "{}", "null", "1e999", "NaN", "٣", "9" * 5000, "A:1", "(?<=a)", "a{2000}"),
    *("0000-01-01", "9999-12-31", "2024-02-31", "0001-01-01T00:00+23:00", "now-99999999999w"),
    *({"ref": "a.name"}, {"ref": 1}, {"op": "in"}, {"regex": "("}, {"any_of": []}),
]
KEYS = [
    *("query", "node", "nodes", "path", "neighbors", "group_by", "aggregations", "having"),
    *("order_by", "aggregation_sort", "cursor", "options", "columns", "filters", "id_range"),
    *("hops", "min_hops", "types", "match", "truncate", "function", "op", "value", "as", "id"),
    *("eq", "gt", "in", "contains", "regex", "token_match", "sum", "median", "collect", "min"),
]
any_json = st.recursive(
    st.sampled_from(ODD) | st.integers() | st.floats() | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(KEYS), inner),
    max_leaves=8,
)


def parts(value):
    """The value and all that lies within it."""
    inner = value.values() if isinstance(value, dict) else value if isinstance(value, list) else []
    return [value, *(part for one in inner for part in parts(one))]


def mutated(dice, query, donor):
    """The query with one place changed: to something odd, or to a part of another query."""
    query = json.loads(json.dumps(query))
    holder = dice.pick(part for part in parts(query) if part and isinstance(part, dict | list))
    place = dice.pick(holder if isinstance(holder, dict) else range(len(holder)))
    new = dice.pick(dice.pick([ODD, ODD, parts(donor), KEYS]))
    change = dice.pick(["replace", "replace", "replace", "drop", "add", "move"])
    if change == "replace":
        holder[place] = new
    elif change == "drop":
        del holder[place]
    elif isinstance(holder, list):
        holder.append(new if change == "add" else holder[place])
    else:
        holder[dice.pick(KEYS)] = new if change == "add" else holder.pop(place)
    return query


def fault_in(pipeline, request):
    """What is wrong with the way that a request was met, if anything is."""
    try:
        ask(pipeline, request).text.encode()
    except GkgError as error:
        encode_error(error.problems).encode()
        if {one.code for one in error.problems} & {Code.INTERNAL, Code.ENGINE_FAILED}:
            return f"{error} {error.__cause__!r:.300}"
    except Exception as error:
        return f"{error!r:.300}"
    return None


@pytest.mark.parametrize("seed", GRAPHS)
def test_a_mutated_query_gets_a_result_or_a_plain_error(seed):
    dice = Dice(seed)
    graph = random_graph(dice)
    queries = [random_query(dice, graph) for _ in range(30)]
    requests = [json.dumps(mutated(dice, *dice.sample(queries, 2))) for _ in range(200)]
    with catalog_of(foreign_keys(graph)) as catalog:
        pipeline = Pipeline(catalog, embedded_engine())
        faults = {one: fault for one in requests if (fault := fault_in(pipeline, one))}
    assert not faults, "\n".join(f"{fault}\n  {one:.900}" for one, fault in faults.items())


def test_any_json_gets_a_result_or_a_plain_error():
    with catalog_of(foreign_keys(random_graph(Dice(0)))) as catalog:
        pipeline = Pipeline(catalog, embedded_engine())

        @settings(max_examples=150)
        @given(any_json)
        def check(request):
            assert fault_in(pipeline, request) is None
            assert fault_in(pipeline, json.dumps(request)) is None

        check()
