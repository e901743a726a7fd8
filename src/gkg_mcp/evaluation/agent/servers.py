"""The tools of each arm: the real server, reached as a host would reach it, or the SQL tool."""

import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from anyio.from_thread import BlockingPortal, start_blocking_portal
from mcp import Client, MCPError, StdioServerParameters
from mcp.types import INVALID_PARAMS, TextContent, Tool

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.agent.arms import SQL, Arm
from gkg_mcp.evaluation.agent.raw_server import RawPrompts
from gkg_mcp.evaluation.encodings import BASELINE
from gkg_mcp.evaluation.sql_tool import GraphTables, SqliteTables, SqlTool
from gkg_mcp.graph import open_graph
from gkg_mcp.server.app import GraphServer, build_server
from gkg_mcp.settings import Settings

# A better query would not have avoided these, so they say nothing of the model.
_OUTAGES = (Code.INTERNAL, Code.ENGINE_UNAVAILABLE, Code.STORAGE_FAILED)
_CODE = re.compile(r'\bcode"?:"?(\w+)')


@dataclass(frozen=True)
class Database:
    """`settings` open its graph. The SQL tool reads `sqlite`, or else the graph's own tables."""

    settings: Settings
    sqlite: Path | None = None


@dataclass(frozen=True)
class Reply:
    text: str
    is_error: bool


@dataclass(frozen=True)
class Server:
    """`call` gives what the model is shown, its mistakes included. It raises at an outage."""

    arm: Arm
    instructions: str
    tools: Sequence[Tool]
    call: Callable[[str, Mapping[str, Any]], Reply]

    @property
    def definitions(self) -> list[str]:
        """Each tool as a host sends it to a model."""
        sent = {"name", "description", "input_schema"}
        return [tool.model_dump_json(include=sent) for tool in self.tools]


# By the arm's name and the database's.
Servers: TypeAlias = Mapping[tuple[str, str], Server]


@contextmanager
def serving(
    arms: Sequence[Arm], databases: Mapping[str, Database], *, in_process: bool = False
) -> Iterator[Servers]:
    """A server for each arm and database. `in_process` spares the time and memory of a process."""
    # The clients live in the portal's thread, because Inspect runs an event loop of its own.
    with start_blocking_portal() as portal, ExitStack() as stack:
        yield {
            (arm.name, name): stack.enter_context(_server(arm, database, portal, in_process))
            for arm in arms
            for name, database in databases.items()
        }


def _server(
    arm: Arm, database: Database, portal: BlockingPortal, in_process: bool
) -> AbstractContextManager[Server]:
    if arm.language == SQL:
        return _sql_server(arm, database)
    settings = database.settings
    if in_process:
        return _server_in_process(arm, settings, portal)
    return _graph_server(arm, Client(_command(arm, settings)), portal)


@contextmanager
def _server_in_process(arm: Arm, settings: Settings, portal: BlockingPortal) -> Iterator[Server]:
    built = _built(arm, settings)
    served = next(iter(built.graphs.values()))
    # The server would open it in a thread that outlives a short command, and never close it.
    with served.opening().result(), _graph_server(arm, Client(built), portal) as server:
        yield server


@contextmanager
def _sql_server(arm: Arm, database: Database) -> Iterator[Server]:
    def call(name: str, arguments: Mapping[str, Any]) -> Reply:
        reply = tool.call(name, arguments)
        return Reply(reply.text, reply.is_error)

    with ExitStack() as stack:
        if database.sqlite:
            tool = SqlTool(SqliteTables(database.sqlite), database.settings.timeout)
        else:
            graph = stack.enter_context(open_graph(settings=database.settings))
            if graph.secured:
                message = "The SQL tool would show a model what this graph hides. Leave out sql."
                raise GkgError.of(Code.INVALID_SETTING, message, "--arm")
            tool = SqlTool(GraphTables(graph), database.settings.timeout)
        yield Server(arm, "", tool.tools, call)


@contextmanager
def _graph_server(arm: Arm, client: Client, portal: BlockingPortal) -> Iterator[Server]:
    session = portal.wrap_async_context_manager(client)
    session.__enter__()
    try:
        tools = portal.call(client.list_tools).tools
        yield Server(arm, client.instructions or "", tools, partial(_call, client, portal))
    finally:
        # Told of an exception, the client would wrap it in a group and hide its type.
        session.__exit__(None, None, None)


def _call(client: Client, portal: BlockingPortal, tool: str, arguments: Mapping[str, Any]) -> Reply:
    try:
        result = portal.call(client.call_tool, tool, dict(arguments))
    except MCPError as error:
        if error.code == INVALID_PARAMS:
            return Reply(error.message, is_error=True)
        raise GkgError.of(Code.INTERNAL, f"The server failed: {error.message}") from None
    text = "".join(block.text for block in result.content if isinstance(block, TextContent))
    if result.is_error and (code := _CODE.search(text)) and code[1] in _OUTAGES:
        raise GkgError.of(Code(code[1]), f"The server failed: {text}")
    return Reply(text, result.is_error)


def _choices(arm: Arm) -> dict[str, str]:
    """The settings that make this arm differ from the others."""
    layout = None if arm.encoding == BASELINE else arm.encoding
    return {key: it for key, it in {"layout": layout, "language": arm.language}.items() if it}


def _built(arm: Arm, settings: Settings) -> GraphServer:
    settings = settings.model_copy(update=_choices(arm))
    if arm.encoding == BASELINE:
        prompts = RawPrompts(arm.prompts)
        return build_server([settings.graph], settings, prompts=prompts, format="raw")
    return build_server([settings.graph], settings, prompts=Prompts(arm.prompts))


def _command(arm: Arm, settings: Settings) -> StdioServerParameters:
    folders = [str(arm.prompts)] if arm.prompts else []
    if arm.encoding == BASELINE:
        arguments = ["gkg_mcp.evaluation.agent.raw_server", *folders]
    else:
        arguments = ["gkg_mcp", "serve", *(f"--prompts={folder}" for folder in folders)]
    chosen = {"graph": settings.graph, "home": str(settings.home), **_choices(arm)}
    variables = {f"GKG_{key.upper()}": value for key, value in chosen.items()}
    return StdioServerParameters(
        command=sys.executable, args=["-m", *arguments], env={**os.environ, **variables}
    )
