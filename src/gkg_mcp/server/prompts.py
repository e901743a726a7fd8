"""The MCP prompts, which a user picks from the host's menu."""

from collections.abc import Mapping
from string import Template

from mcp.types import GetPromptResult, Prompt, PromptArgument, PromptMessage, TextContent

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.server.audit import Call
from gkg_mcp.server.callers import Caller
from gkg_mcp.server.graphs import ServedGraph, choose


async def list_prompts(graphs: Mapping[str, ServedGraph], caller: Caller) -> list[Prompt]:
    names = [name for name, served in graphs.items() if await caller.may_enter(served)]
    if not names:
        return []
    graph = PromptArgument(name="graph", description=f"One of: {', '.join(names)}")
    explore = Prompt(
        name="explore",
        title="Explore the graph",
        description="Get to know this graph: what it holds, and what to ask it.",
        arguments=[graph] if len(graphs) > 1 else [],
    )
    return [explore]


async def get_prompt(
    name: str,
    arguments: Mapping[str, str],
    call: Call,
    graphs: Mapping[str, ServedGraph],
    prompts: Prompts,
) -> GetPromptResult:
    if name != "explore":
        raise GkgError.of(Code.INVALID_VALUE, "Unknown prompt. The one prompt is explore.")
    call.graph = graph = choose(graphs, arguments.get("graph"))
    await call.caller.enter(graph)
    text = Template(prompts.read("server/explore")).safe_substitute(graph=graph.name)
    return GetPromptResult(messages=[PromptMessage(role="user", content=TextContent(text=text))])
