"""The MCP prompts, which a user picks from the host's menu."""

from collections.abc import Mapping
from string import Template

from mcp import MCPError
from mcp.types import (
    INVALID_PARAMS,
    GetPromptResult,
    Prompt,
    PromptArgument,
    PromptMessage,
    TextContent,
)

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import GkgError
from gkg_mcp.server.graphs import ServedGraph, choose


def list_prompts(graphs: Mapping[str, ServedGraph]) -> list[Prompt]:
    graph = PromptArgument(name="graph", description=f"One of: {', '.join(graphs)}")
    explore = Prompt(
        name="explore",
        title="Explore the graph",
        description="Get to know this graph: what it holds, and what to ask it.",
        arguments=[graph] if len(graphs) > 1 else [],
    )
    return [explore]


def get_prompt(
    name: str, arguments: Mapping[str, str], graphs: Mapping[str, ServedGraph], prompts: Prompts
) -> GetPromptResult:
    if name != "explore":
        raise MCPError(INVALID_PARAMS, "Unknown prompt. The one prompt is explore.")
    try:
        graph = choose(graphs, arguments.get("graph"))
    except GkgError as error:
        raise MCPError(INVALID_PARAMS, str(error)) from None
    text = Template(prompts.read("server/explore")).safe_substitute(graph=graph.name)
    return GetPromptResult(messages=[PromptMessage(role="user", content=TextContent(text=text))])
