"""The tokens that no encoding changes."""

import json

from gkg_mcp.assets import Prompts
from gkg_mcp.evaluation.tokens.tokenizers import Count
from gkg_mcp.graph import Graph
from gkg_mcp.server.definitions import instructions, list_tools
from gkg_mcp.server.graphs import ServedGraph
from gkg_mcp.settings import Settings


def fixed_cost(graph: Graph, settings: Settings, count: Count) -> dict[str, int]:
    """What a conversation pays before its first query."""
    prompts = Prompts()
    tools = [
        {"name": tool.name, "description": tool.description, "input_schema": tool.input_schema}
        for tool in list_tools([graph.name], prompts)
    ]
    served = ServedGraph(settings.graph, settings, prompts, False)
    return {
        "Tool definitions": count(json.dumps(tools, separators=(",", ":"), ensure_ascii=False)),
        "Server instructions": count(instructions({graph.name: served}, prompts)),
        "get_schema": count(graph.schema(max_tokens=settings.max_tokens)),
    }
