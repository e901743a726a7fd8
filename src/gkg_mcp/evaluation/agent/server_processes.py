"""The real server as a subprocess, one for each arm, reached as a host would reach it."""

import os
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

from anyio.from_thread import BlockingPortal, start_blocking_portal
from mcp import Client, MCPError, StdioServerParameters
from mcp.types import INVALID_PARAMS, TextContent, Tool

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.agent.arms import Arm
from gkg_mcp.evaluation.encodings import BASELINE
from gkg_mcp.settings import Settings

# A better query would not have avoided these, so they say nothing of the model.
_OUTAGES = (Code.INTERNAL, Code.ENGINE_UNAVAILABLE, Code.STORAGE_FAILED)
_CODE = re.compile(r'\bcode"?:"?(\w+)')


@dataclass(frozen=True)
class Reply:
    text: str
    is_error: bool


@dataclass(frozen=True)
class Server:
    """Its client lives in the portal's thread, because Inspect runs an event loop of its own."""

    arm: Arm
    instructions: str
    tools: Sequence[Tool]
    _client: Client
    _portal: BlockingPortal

    def call(self, tool: str, arguments: Mapping[str, Any]) -> Reply:
        """What the model is shown, its own mistakes included. Raises if the server is at fault."""
        try:
            result = self._portal.call(self._client.call_tool, tool, dict(arguments))
        except MCPError as error:
            if error.code == INVALID_PARAMS:
                return Reply(error.message, is_error=True)
            raise GkgError.of(Code.INTERNAL, f"The server failed: {error.message}") from None
        text = "".join(block.text for block in result.content if isinstance(block, TextContent))
        if result.is_error and (code := _CODE.search(text)) and code[1] in _OUTAGES:
            raise GkgError.of(Code(code[1]), f"The server failed: {text}")
        return Reply(text, result.is_error)


@contextmanager
def serving(arms: Sequence[Arm], settings: Settings) -> Iterator[list[Server]]:
    with start_blocking_portal() as portal, ExitStack() as stack:
        servers = []
        for arm in arms:
            session = portal.wrap_async_context_manager(Client(_command(arm, settings)))
            client = session.__enter__()
            # Told of an exception, the client would wrap it in a group and hide its type.
            stack.callback(session.__exit__, None, None, None)
            tools = portal.call(client.list_tools).tools
            servers.append(Server(arm, client.instructions or "", tools, client, portal))
        for server in servers:  # Opening the graph is no part of the first task's time.
            server.call("get_schema", {})
        yield servers


def _command(arm: Arm, settings: Settings) -> StdioServerParameters:
    folders = [str(arm.prompts)] if arm.prompts else []
    if arm.encoding == BASELINE:
        arguments = ["gkg_mcp.evaluation.agent.raw_server", *folders]
    else:
        arguments = ["gkg_mcp", "serve", f"--layout={arm.encoding}"]
        arguments += [f"--prompts={folder}" for folder in folders]
    variables = {"GKG_GRAPH": settings.graph, "GKG_HOME": str(settings.home)}
    return StdioServerParameters(
        command=sys.executable, args=["-m", *arguments], env={**os.environ, **variables}
    )
