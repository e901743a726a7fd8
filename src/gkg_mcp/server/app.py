"""The MCP server, for any transport.

It is built on the SDK's low-level server, which hands over a call's arguments as they came and
publishes an input schema as it is written.
"""

from collections.abc import AsyncIterator, Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import asynccontextmanager, contextmanager
from functools import partial
from importlib.metadata import version
from typing import Any, TypeAlias

import anyio
from mcp import MCPError, types
from mcp.server import Server, ServerRequestContext

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.response.goon.layouts import DEFAULT_LAYOUT
from gkg_mcp.server import tool_definitions
from gkg_mcp.server.audit import AuditLog, Call
from gkg_mcp.server.call_runner import Runner
from gkg_mcp.server.callers import Caller
from gkg_mcp.server.concurrency_limit import CallLimit
from gkg_mcp.server.graphs import ServedGraph, by_name, each_graph
from gkg_mcp.server.prompts import PromptMenu
from gkg_mcp.server.resources import Resources
from gkg_mcp.server.tools import Format, Tools
from gkg_mcp.settings import Settings

Context: TypeAlias = ServerRequestContext[None]

# Loading the engine holds the interpreter, so the handshake gets a head start.
HEAD_START_SECONDS = 0.25

_CALLERS_FAULT = (Code.INVALID_VALUE, Code.UNKNOWN_GRAPH, Code.UNAUTHORIZED)


class GraphServer(Server[None]):
    """Its instructions follow the graph files, since one may gain `security` at any time."""

    def __init__(
        self,
        graphs: Mapping[str, ServedGraph],
        audit: AuditLog,
        instruct: Callable[[], str],
        **handlers: Any,
    ) -> None:
        super().__init__(
            "gkg-mcp",
            version=version("gkg-mcp"),
            lifespan=lambda _: _opening_in_background(graphs.values()),
            **handlers,
        )
        self.graphs, self.audit, self._instruct = graphs, audit, instruct

    @property
    def instructions(self) -> str | None:
        return self._instruct()

    @instructions.setter
    def instructions(self, _: str | None) -> None:
        """The SDK's constructor sets it."""


def build_server(
    references: Sequence[str],
    settings: Settings,
    *,
    prompts: Prompts,
    debug: bool = False,
    format: Format = "goon",
    anonymous: bool = True,
) -> GraphServer:
    """A server for the graphs of these names or paths. None is opened until it runs.

    Without `anonymous`, a graph answers only while it has a `security` section.
    """
    own_token = settings.token.get_secret_value() if settings.token else None
    # A graph falls back on the token in its settings, which must not stand in for an HTTP caller's.
    settings = settings.model_copy(update={"token": None})
    prompts = prompts.teaching(settings.language)
    graphs = by_name(
        ServedGraph(reference, settings, prompts, debug, anonymous)
        for reference in each_graph(references, settings)
    )
    layout = settings.layout if format == "goon" else DEFAULT_LAYOUT
    audit = AuditLog(settings.audit_log)
    runner = Runner(CallLimit(settings.max_queries, settings.max_queue), settings.timeout)
    tools = Tools(graphs, settings, format, runner, audit)
    resources = Resources(graphs, settings, prompts, runner)
    menu = PromptMenu(graphs, prompts, runner)

    def caller(ctx: Context) -> Caller:
        return Caller(own_token) if ctx.request is None else ctx.request.user

    async def on_list_tools(_: Context, __: object) -> types.ListToolsResult:
        return types.ListToolsResult(
            tools=tool_definitions.list_tools(list(graphs), prompts, layout)
        )

    async def on_call_tool(ctx: Context, call: types.CallToolRequestParams) -> types.CallToolResult:
        progress = ctx.session.report_progress
        return await tools.call(call.name, call.arguments or {}, caller(ctx), progress)

    async def on_list_resources(ctx: Context, _: object) -> types.ListResourcesResult:
        return types.ListResourcesResult(resources=await resources.listed(caller(ctx)))

    async def on_list_templates(_: Context, __: object) -> types.ListResourceTemplatesResult:
        return types.ListResourceTemplatesResult(resource_templates=[])

    async def on_read_resource(
        ctx: Context, asked: types.ReadResourceRequestParams
    ) -> types.ReadResourceResult:
        call = Call(caller(ctx), ctx.method, {"uri": asked.uri})
        with _as_protocol_error(call), audit.recording(call):
            contents = await resources.read(asked.uri, call, ctx.session.report_progress)
        return types.ReadResourceResult(contents=[contents])

    async def on_list_prompts(ctx: Context, _: object) -> types.ListPromptsResult:
        return types.ListPromptsResult(prompts=await menu.listed(caller(ctx)))

    async def on_get_prompt(
        ctx: Context, asked: types.GetPromptRequestParams
    ) -> types.GetPromptResult:
        call = Call(caller(ctx), ctx.method, {"name": asked.name})
        with _as_protocol_error(call), audit.recording(call):
            arguments, progress = asked.arguments or {}, ctx.session.report_progress
            return await menu.get(asked.name, arguments, call, progress, local=ctx.request is None)

    return GraphServer(
        graphs,
        audit,
        partial(tool_definitions.instructions, graphs, prompts, layout),
        on_list_tools=on_list_tools,
        on_call_tool=on_call_tool,
        on_list_resources=on_list_resources,
        on_list_resource_templates=on_list_templates,
        on_read_resource=on_read_resource,
        on_list_prompts=on_list_prompts,
        on_get_prompt=on_get_prompt,
    )


@contextmanager
def _as_protocol_error(call: Call) -> Iterator[None]:
    """Only a tool can return its failure as a result."""
    try:
        yield
    except GkgError as error:
        mistaken = error.problems[0].code in _CALLERS_FAULT
        code = types.INVALID_PARAMS if mistaken else types.INTERNAL_ERROR
        raise MCPError(code, str(error), call.arguments) from None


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
