import pytest
from mcp import MCPError


def test_explore_names_the_graph_and_both_tools(host):
    prompt, _ = host.list_prompts().prompts
    assert (prompt.name, prompt.arguments) == ("explore", [])
    [message] = host.get_prompt("explore").messages
    for word in '"towns"', "get_schema", "query_graph":
        assert word in message.content.text


def test_explore_takes_a_graph_when_there_are_several(host_of_two):
    [message] = host_of_two.get_prompt("explore", {"graph": "hamlets"}).messages
    assert '"hamlets"' in message.content.text
    with pytest.raises(MCPError, match="towns, hamlets"):
        host_of_two.get_prompt("explore", {"graph": "cities"})


def test_an_unknown_prompt_is_refused(host):
    with pytest.raises(MCPError, match="Unknown prompt"):
        host.get_prompt("summarize")
