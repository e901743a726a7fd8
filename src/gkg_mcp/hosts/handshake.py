"""Starting the server as a host will, before a host is told of it."""

import os
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TextIO

import anyio
from mcp import Client, MCPError, StdioServerParameters
from mcp.client.stdio import stdio_client
from mcp.types import TextContent

from gkg_mcp.errors import Code, GkgError

_PATIENCE = 120
_LOG_SHOWN = 2000


def try_server(command: Sequence[str], variables: Mapping[str, str], graphs: Sequence[str]) -> None:
    """From the root folder, with `variables` and the few that every host passes on.

    A server stays up when a graph is wrong, so each of `graphs` is asked for its schema.
    """
    path = {} if os.name == "nt" else {"PATH": os.defpath}
    server = StdioServerParameters(
        command=command[0], args=list(command[1:]), env={**path, **variables}, cwd=Path("/")
    )
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as log:
        try:
            fault = anyio.run(_first_fault, server, graphs, log)
        except* TimeoutError:
            fault = f"It did not answer within {_PATIENCE} s."
        except* (MCPError, OSError):
            fault = "It did not start, or it stopped."
        if fault:
            log.seek(0)
            message = (
                "The server fails when it is started as a host would start it, so no config was "
                f"changed. {fault}\n{log.read()[-_LOG_SHOWN:]}"
            )
            raise GkgError.of(Code.INSTALL_FAILED, message.strip())


async def _first_fault(
    server: StdioServerParameters, graphs: Sequence[str], log: TextIO
) -> str | None:
    with anyio.fail_after(_PATIENCE):
        # Most hosts still open with `initialize`.
        async with Client(stdio_client(server, log), mode="legacy") as client:
            await client.list_tools()
            for graph in graphs:
                result = await client.call_tool("get_schema", {"graph": graph})
                if result.is_error:
                    texts = [one.text for one in result.content if isinstance(one, TextContent)]
                    return "\n".join(["It said:", *texts])
    return None
