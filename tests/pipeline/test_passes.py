"""The optimizations, on the data that would most likely lead each astray."""

import pytest

from gkg_mcp.compiler.optimizations import ALL_PASSES, Pass
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.pipeline.stages import Pipeline
from tests.pipeline.sketch import ask, edge_lines, node_names, sketched

# Only the last users own anything, and the docs' names tie in the opposite order to their owners.
EDGES = "\n".join(f"User:{20 + n} OWNS Doc:{9 - n}" for n in range(9))
NAMES = {f"User:{n}": {} for n in range(1, 20)} | {
    **{f"Doc:{n}": {"name": "a" if n < 8 else "b"} for n in range(1, 10)},
    "User:1": {"name": "3 \u212aM"},
    "User:2": {"name": "AL\u0130"},
    "User:3": {"name": "Kim Ali, 3 km"},
}
OWNERS = {
    "nodes": [{"id": "u", "entity": "User"}, {"id": "d", "entity": "Doc"}],
    "relationships": [{"type": "OWNS", "from": "u", "to": "d"}],
    "limit": 1,
}


@pytest.fixture(scope="module")
def pipeline():
    with sketched(EDGES, NAMES) as catalog:
        yield Pipeline(catalog, embedded_engine(), passes=ALL_PASSES - {Pass.WEIGH_TABLES})


@pytest.mark.parametrize(
    ("order_by", "first"),
    [
        (None, "User:20 OWNS Doc:9"),
        ("d.name", "User:22 OWNS Doc:7"),
        ("-d.name", "User:20 OWNS Doc:9"),
        (["d.name", "-u.id"], "User:28 OWNS Doc:1"),
    ],
)
def test_stopping_early_gets_past_nodes_with_no_match_and_ties(pipeline, order_by, first):
    response = ask(pipeline, OWNERS | {"order_by": order_by}).response
    assert edge_lines(response) == {first}
    assert response.truncated


def test_a_lone_node_takes_one_statement(pipeline):
    query = {"nodes": [{"id": "d", "entity": "Doc", "node_ids": [8]}]}
    response = ask(pipeline, query, show_sql=True).response
    assert [node.properties for node in response.nodes] == [{"name": "b"}]
    assert len(response.sql) == 1


@pytest.mark.parametrize(
    ("test", "found"),
    [
        ({"contains": "3 km"}, {1, 3}),
        ({"contains": "ALI"}, {2, 3}),
        ({"starts_with": "ali"}, {2}),
        ({"ends_with": "M"}, {1, 3}),
    ],
)
def test_ascii_text_finds_the_other_letters_whose_lower_case_it_is(pipeline, test, found):
    query = {"nodes": [{"id": "u", "entity": "User", "filters": {"name": test}}]}
    assert node_names(ask(pipeline, query).response) == {f"User:{key}" for key in found}
