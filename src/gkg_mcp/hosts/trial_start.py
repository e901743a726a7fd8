"""Starting the server as a host would, to see whether it answers."""

import os
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TextIO

import anyio
from mcp import Client, MCPError, StdioServerParameters
from mcp.client.stdio import stdio_client
from mcp.types import TextContent, Tool

_LOG_SHOWN = 2000


@dataclass(frozen=True)
class Fault:
    """`answered` says that the server runs, and that the fault is in one of its graphs."""

    message: str
    answered: bool = False


def fault_at_start(
    command: Sequence[str],
    variables: Mapping[str, str],
    patience: float,
    graphs: Sequence[str] | None = None,
    folder: str = "/",
) -> Fault | None:
    """In `folder`, with `variables` and the few that every host passes on.

    A server stays up when a graph is wrong, so each of `graphs` is asked for its schema. By
    default they are those that the server offers.
    """
    path = {} if os.name == "nt" else {"PATH": os.defpath}
    server = StdioServerParameters(
        command=command[0], args=list(command[1:]), env={**path, **variables}, cwd=folder
    )
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as log:
        answered = False
        try:
            failure = anyio.run(_first_error, server, graphs, log, patience)
            answered = True
        except* TimeoutError:
            failure = f"It did not answer within {patience:g} s."
        except* (MCPError, OSError, ValueError, RuntimeError):
            failure = "It did not start, or it stopped."
        if failure is None:
            return None
        log.seek(0)
        logged = "".join(line for line in log if not line.startswith("gkg-mcp: INFO:"))
        return Fault(f"{failure}\n{logged[-_LOG_SHOWN:]}".strip(), answered)


async def _first_error(
    server: StdioServerParameters, graphs: Sequence[str] | None, log: TextIO, patience: float
) -> str | None:
    with anyio.fail_after(patience):
        # Most hosts still open with `initialize`.
        async with Client(stdio_client(server, log), mode="legacy") as client:
            tools = (await client.list_tools()).tools
            names = _offered(tools) if graphs is None else graphs
            for arguments in [{"graph": name} for name in names] or [{}]:
                result = await client.call_tool("get_schema", arguments)
                if result.is_error:
                    texts = (one.text for one in result.content if isinstance(one, TextContent))
                    return "\n".join(["It said:", *texts]).strip()
    return None


def _offered(tools: Sequence[Tool]) -> list[str]:
    """A server with one graph names none."""
    choices = (tool.input_schema.get("properties", {}).get("graph", {}) for tool in tools)
    return next((choice["enum"] for choice in choices if "enum" in choice), [])
