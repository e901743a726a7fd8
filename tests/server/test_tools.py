import json
from itertools import pairwise

import pytest
from mcp import MCPError

from gkg_mcp.assets import Prompts
from gkg_mcp.response.token_counting import count_tokens
from gkg_mcp.server.app import build_server
from gkg_mcp.settings import Settings
from tests.server.host import connected, text_of
from tests.server.towns import COUNT, FIRST


@pytest.mark.parametrize(
    "arguments",
    [
        {"query": FIRST},
        {"query": json.dumps(FIRST)},
        {"query": {"query": FIRST}},
        {"query": FIRST, "graph": None},
        {"query": FIRST, "graph": "towns"},
        FIRST,
    ],
)
def test_a_query_is_answered_in_goon_however_it_is_wrapped(host, arguments):
    text = host.answer("query_graph", **arguments)
    assert text.startswith("@header\n")
    assert 'name="São Paulo"' in text


def test_an_unknown_argument_is_refused_and_not_dropped(host):
    assert "code:unknown_key" in host.error("query_graph", query=FIRST, limt=1)


def test_a_wrong_query_gets_its_place_and_cause_and_the_server_goes_on(host):
    wrong = {"nodes": [{"id": "t", "entity": "Town", "filters": {"nme": "x"}}]}
    text = host.error("query_graph", query=wrong)
    assert text.startswith("@error\ncode:unknown_property\nat:nodes[0].filters.nme\n")
    assert "n=60" in host.answer("query_graph", query=COUNT)


def test_a_call_may_leave_out_its_arguments(host):
    assert "ROAD" in text_of(host.call_tool("get_schema"))
    assert text_of(host.call_tool("query_graph"), is_error=True).startswith("@error\n")


def test_an_unknown_tool_is_a_protocol_error(host):
    with pytest.raises(MCPError, match="query_graph and get_schema"):
        host.call_tool("run_sql", {})


@pytest.mark.parametrize("entities", ["Town", " Town, ", '["Town"]', ["Town", None]])
def test_get_schema_reads_entities_in_any_spelling(host, entities):
    asked = host.answer("get_schema", entities=entities, search=None, topic="")
    assert asked == host.answer("get_schema", entities=["Town"]) != host.answer("get_schema")


def test_get_schema_explains_a_topic(host):
    assert "all_shortest" in host.answer("get_schema", topic=["paths"])


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ({"entitys": "Town"}, "entities"),
        ({"query": FIRST}, "call query_graph"),
        ({"verbose": True}, "It takes entities, search, topic"),
        ({"entities": 3}, "a list of entity names"),
        ({"search": {"a": 1}}, "one string"),
    ],
)
def test_get_schema_refuses_wrong_arguments_with_advice(host, arguments, advice):
    text = host.error("get_schema", **arguments)
    assert f"at:{next(iter(arguments))}\n" in text
    assert advice in text


def test_graph_chooses_among_several_and_the_first_is_the_default(host_of_two):
    assert "n=3" in host_of_two.answer("query_graph", query=COUNT, graph="Hamlets")
    assert "n=60" in host_of_two.answer("query_graph", query=COUNT)


@pytest.mark.parametrize("graph", ["cities", 7, ["towns"]])
def test_an_unknown_graph_gets_the_names_of_those_served(host_of_two, graph):
    text = host_of_two.error("get_schema", graph=graph)
    assert "code:unknown_graph" in text
    assert "towns, hamlets" in text


@pytest.mark.parametrize(
    ("tool", "arguments"),
    [
        ("query_graph", {"nodes": [{"id": "t", "entity": "Town"}], "limit": 60}),
        ("query_graph", FIRST | {"𠮷" * 5000 + str(n): 1 for n in range(5)}),
        ("get_schema", {}),
        ("get_schema", {"topic": "filters"}),
        ("get_schema", {"𠮷" * 5000: 1}),
    ],
)
def test_every_answer_is_within_the_budget(host_of_two, tool, arguments):
    [block] = host_of_two.call_tool(tool, arguments).content
    assert block.text.startswith(("@header\n", "@error\n"))
    assert count_tokens(block.text) <= 150
    assert len(block.text.encode()) <= 5 * 150


def test_sql_is_shown_only_by_a_server_that_is_debugging(host, towns):
    query = FIRST | {"options": {"include_debug_sql": True}}
    assert "SELECT" not in host.call_tool("query_graph", query).content[0].text
    with connected(build_server([str(towns)], Settings(), prompts=Prompts(), debug=True)) as debug:
        assert "SELECT" in debug.answer("query_graph", query=query)


def test_a_server_can_be_built_to_answer_in_raw(towns):
    with connected(build_server([str(towns)], Settings(), prompts=Prompts(), format="raw")) as raw:
        assert json.loads(raw.answer("query_graph", query=FIRST))["nodes"][0]["name"] == "São Paulo"
        assert json.loads(raw.error("query_graph", query="{"))["errors"]


def test_a_graph_of_300_entity_types_is_described_within_2500_tokens(tmp_path):
    names = [
        f"{area}{thing}{part}"
        for area in ("Billing", "Catalog", "Warehouse", "Support", "Marketing")
        for thing in ("Account", "Invoice", "Shipment", "Contract", "Supplier", "Campaign")
        for part in "Item History Setting Approval Comment Export Status Rule Owner Audit".split()  # noqa: SIM905
    ]
    (tmp_path / "rows.csv").write_text("id,parent,title\n1,,a\n2,1,b\n")
    rows = {"table": "rows", "source": "rows.csv"}
    node = rows | {"node_id": "id", "property_mappings": {"title": "title"}}
    edge = rows | {"from_id": "id", "to_id": "parent"}
    schema = {
        "nodes": [node | {"label": name} for name in names],
        "edges": [
            edge | {"type": f"HAS_{b.upper()}", "from_node": a, "to_node": b}
            for a, b in pairwise(names)
        ],
    }
    (tmp_path / "graph.yaml").write_text(json.dumps({"graph_schema": schema}))
    server = build_server([str(tmp_path)], Settings(language="json"), prompts=Prompts())
    with connected(server) as large:
        overview = large.answer("get_schema")
        assert count_tokens(overview) <= 2500
        assert set(names) <= set(overview.split())
        close_up = large.answer("get_schema", entities=names[-1:])
        assert f"{names[-1]}(2): id:int(key) title" in close_up
        examples = overview.partition("@examples\n")[2].splitlines()
        assert len(examples) == 3
        for example in examples:
            large.answer("query_graph", query=example)
