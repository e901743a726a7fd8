import json

import pytest
from jsonschema import Draft202012Validator

from gkg_mcp.assets import Prompts
from gkg_mcp.response.token_counting import count_tokens
from gkg_mcp.server.app import build_server
from gkg_mcp.server.tool_definitions import list_tools
from gkg_mcp.settings import Settings
from tests.server.towns import GRAPH_FILE

SAFE_KEYWORDS = {"type", "properties", "required", "items", "enum", "description"}


@pytest.fixture(params=["host", "host_of_two"])
def tools(request):
    return request.getfixturevalue(request.param).list_tools().tools


def schemas_in(schema):
    yield schema
    for inner in schema.get("properties", {}).values():
        yield from schemas_in(inner)
    if schema["type"] == "array":
        yield from schemas_in(schema["items"])


def test_there_are_two_read_only_tools_with_no_output_schema(tools):
    assert [tool.name for tool in tools] == ["query_graph", "get_schema"]
    for tool in tools:
        assert tool.title
        assert tool.output_schema is None
        assert len(tool.description) < 1024
        assert tool.annotations.read_only_hint is True
        assert tool.annotations.idempotent_hint is True
        assert tool.annotations.open_world_hint is False


def test_input_schemas_use_only_keywords_that_every_host_accepts(tools):
    for tool in tools:
        Draft202012Validator.check_schema(tool.input_schema)
        for schema in schemas_in(tool.input_schema):
            assert schema.keys() <= SAFE_KEYWORDS
            assert isinstance(schema["type"], str)
            assert schema["type"] != "object" or schema["properties"]


@pytest.mark.parametrize("language", ["cypher", "json"])
def test_a_query_is_published_as_plain_text(language):
    query_graph, _ = list_tools(["demo"], Prompts(language=language))
    assert query_graph.input_schema["required"] == ["query"]
    [query] = query_graph.input_schema["properties"].values()
    assert query["type"] == "string"
    assert ("Cypher" in query_graph.description) == (language == "cypher")


def cost(tools):
    listed = [tool.model_dump(by_alias=True, exclude_none=True) for tool in tools]
    return count_tokens(json.dumps({"tools": listed}))


def test_the_tools_and_the_instructions_cost_at_most_450_tokens(host, tmp_path):
    (tmp_path / "graph.yaml").write_text(
        GRAPH_FILE.format(name="big").replace("and", "word " * 999)
    )
    for graph in "demo", str(tmp_path):
        server = build_server([graph], Settings(), prompts=Prompts())
        assert cost(host.list_tools().tools) + count_tokens(server.instructions) <= 450


def test_the_tools_for_json_cost_at_most_900_tokens():
    assert cost(list_tools(["towns", "hamlets"], Prompts(language="json"))) <= 900


def test_graph_is_offered_only_when_there_are_several(host, host_of_two):
    for tool in host.list_tools().tools:
        assert "graph" not in tool.input_schema["properties"]
    for tool in host_of_two.list_tools().tools:
        assert tool.input_schema["properties"]["graph"]["enum"] == ["towns", "hamlets"]


def test_the_example_in_the_description_for_json_runs(tmp_path):
    from gkg_mcp.graph import open_graph

    tool = list_tools(["shop"], Prompts(language="json"))[0]
    example = tool.description.partition("Example: ")[2].splitlines()[0]
    Draft202012Validator(tool.input_schema).validate({"query": example})
    (tmp_path / "users.csv").write_text("id\n7\n")
    (tmp_path / "orders.csv").write_text("id,user,state\n1,7,paid\n2,7,paid\n3,7,open\n")
    (tmp_path / "shop.yaml").write_text("""
graph_schema:
  nodes:
    - {label: User, table: users, source: users.csv, node_id: id}
    - {label: Order, table: orders, source: orders.csv, node_id: id,
       property_mappings: {state: state}}
  edges:
    - {type: PLACED, table: orders, from_node: User, to_node: Order, from_id: user, to_id: id}
""")
    [row] = open_graph(tmp_path / "shop.yaml").query(example).response.rows
    assert row == {"u": ("User", 7), "n": 2}


def test_a_prompts_folder_overrides_file_by_file(host, host_of_two):
    query_graph, get_schema = host_of_two.list_tools().tools
    assert get_schema.description == "Look before you ask."
    assert query_graph.description == host.list_tools().tools[0].description


def test_both_protocols_get_instructions_that_say_what_the_graph_holds(host, host_of_two):
    assert host.client.protocol_version < "2026" < host_of_two.client.protocol_version
    for each in host, host_of_two:
        assert "- towns: Towns and the roads between them." in each.client.instructions


def test_the_instructions_say_that_the_demo_is_generated():
    server = build_server(["demo"], Settings(), prompts=Prompts())
    assert "- demo: Generated data" in server.instructions


def test_the_instructions_of_a_secured_graph_do_not_say_what_it_holds(tmp_path):
    secured = GRAPH_FILE.format(name="towns") + "security: {}\n"
    (tmp_path / "graph.yaml").write_text(secured)
    server = build_server([str(tmp_path)], Settings(), prompts=Prompts())
    assert "roads between" not in server.instructions


def test_instructions_stay_short_and_name_every_graph_whatever_the_descriptions(tmp_path):
    files = [tmp_path / f"{number}.yaml" for number in range(5)]
    for file in files:
        file.write_text(GRAPH_FILE.format(name="big").replace("Towns and", "word " * 2000))
    server = build_server(list(map(str, files)), Settings(), prompts=Prompts())
    assert len(server.instructions) < 2048
    for name in "big", "big-2", "big-3", "big-4", "big-5":
        assert f"- {name}: word" in server.instructions
