"""The MCP server, for any transport.

It is built on the SDK's low-level server, which hands over a call's arguments as they came and
publishes an input schema as it is written.
"""

from collections.abc import AsyncIterator, Iterable, Sequence
from contextlib import asynccontextmanager
from importlib.metadata import version
from typing import TypeAlias

import anyio
from mcp import types
from mcp.server import Server, ServerRequestContext

from gkg_mcp.assets import Prompts
from gkg_mcp.response.goon.layouts import DEFAULT_LAYOUT
from gkg_mcp.server import definitions
from gkg_mcp.server.graphs import ServedGraph, by_name, each_graph
from gkg_mcp.server.prompts import get_prompt, list_prompts
from gkg_mcp.server.resources import Resources
from gkg_mcp.server.tools import Format, Tools
from gkg_mcp.settings import Settings

Context: TypeAlias = ServerRequestContext[None]

# Loading the engine holds the interpreter, so the handshake gets a head start.
HEAD_START_SECONDS = 0.25


def build_server(
    references: Sequence[str],
    settings: Settings,
    *,
    prompts: Prompts,
    debug: bool = False,
    format: Format = "goon",
) -> Server[None]:
    """A server for the graphs of these names or paths. None is opened until it runs."""
    graphs = by_name(
        ServedGraph(reference, settings, prompts, debug)
        for reference in each_graph(references, settings)
    )
    layout = settings.layout if format == "goon" else DEFAULT_LAYOUT
    tools = Tools(graphs, settings, format)
    resources = Resources(graphs, settings, prompts)

    async def on_list_tools(_: Context, __: object) -> types.ListToolsResult:
        return types.ListToolsResult(tools=definitions.list_tools(list(graphs), prompts, layout))

    async def on_call_tool(ctx: Context, call: types.CallToolRequestParams) -> types.CallToolResult:
        return await tools.call(call.name, call.arguments or {}, ctx.session.report_progress)

    async def on_list_resources(_: Context, __: object) -> types.ListResourcesResult:
        return types.ListResourcesResult(resources=resources.listed())

    async def on_list_templates(_: Context, __: object) -> types.ListResourceTemplatesResult:
        return types.ListResourceTemplatesResult(resource_templates=[])

    async def on_read_resource(
        ctx: Context, asked: types.ReadResourceRequestParams
    ) -> types.ReadResourceResult:
        contents = await resources.read(asked.uri, ctx.session.report_progress)
        return types.ReadResourceResult(contents=[contents])

    async def on_list_prompts(_: Context, __: object) -> types.ListPromptsResult:
        return types.ListPromptsResult(prompts=list_prompts(graphs))

    async def on_get_prompt(
        _: Context, asked: types.GetPromptRequestParams
    ) -> types.GetPromptResult:
        return get_prompt(asked.name, asked.arguments or {}, graphs, prompts)

    return Server(
        "gkg-mcp",
        version=version("gkg-mcp"),
        instructions=definitions.instructions(graphs, prompts, layout),
        lifespan=lambda _: _opening_in_background(graphs.values()),
        on_list_tools=on_list_tools,
        on_call_tool=on_call_tool,
        on_list_resources=on_list_resources,
        on_list_resource_templates=on_list_templates,
        on_read_resource=on_read_resource,
        on_list_prompts=on_list_prompts,
        on_get_prompt=on_get_prompt,
    )


@asynccontextmanager
async def _opening_in_background(graphs: Iterable[ServedGraph]) -> AsyncIterator[None]:
    async def open_all() -> None:
        await anyio.sleep(HEAD_START_SECONDS)
        for graph in graphs:
            graph.opening()

    async with anyio.create_task_group() as tasks:
        tasks.start_soon(open_all)
        yield
        tasks.cancel_scope.cancel()
