"""Two hosts for a real `gkg-mcp serve` process: the SDK's client, and bare JSON lines."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from functools import partial

from anyio.from_thread import start_blocking_portal
from mcp import Client, StdioServerParameters, stdio_client

SERVE = [sys.executable, "-m", "gkg_mcp", "serve"]


class Host:
    """The SDK's client, with blocking methods."""

    def __init__(self, portal, client):
        self.portal, self.client = portal, client

    def __getattr__(self, method):
        return lambda *a, **k: self.portal.call(partial(getattr(self.client, method), *a, **k))

    def start(self, tool, arguments):
        """A call's future. Cancelling it cancels the call."""
        return self.portal.start_task_soon(self.client.call_tool, tool, arguments)

    def answer(self, tool, **arguments):
        return text_of(self.call_tool(tool, arguments))

    def error(self, tool, **arguments):
        return text_of(self.call_tool(tool, arguments), is_error=True)


def text_of(result, is_error=False):
    [block] = result.content
    assert result.is_error == is_error, block.text
    assert result.structured_content is None
    return block.text


@contextmanager
def connected(server, mode="legacy"):
    with (
        start_blocking_portal() as portal,
        portal.wrap_async_context_manager(Client(server, mode=mode)) as client,
    ):
        yield Host(portal, client)


def hosted(*flags, mode="legacy", **variables):
    """A server started as hosts start it: in `/`, with almost no environment."""
    parameters = StdioServerParameters(
        command=SERVE[0], args=[*SERVE[1:], *map(str, flags)], env=_environment(variables), cwd="/"
    )
    return connected(stdio_client(parameters, errlog=sys.__stderr__), mode)


class Wire:
    """A server process and its pipes. Reading fails on any line that is not JSON."""

    def __init__(self, process):
        self.process = process
        hello = {"name": "wire", "version": "1"}
        self.send("initialize", 0, protocolVersion="2025-06-18", capabilities={}, clientInfo=hello)
        self.send("notifications/initialized")

    def send(self, method, id=None, **params):
        message = {"jsonrpc": "2.0", "method": method, "params": params}
        self.process.stdin.write(json.dumps(message if id is None else message | {"id": id}) + "\n")
        self.process.stdin.flush()

    def result(self, id):
        while (message := json.loads(self.process.stdout.readline())).get("id") != id:
            pass
        return message["result"]


@contextmanager
def wired(*flags, **variables):
    with subprocess.Popen(
        [*SERVE, *map(str, flags)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=_environment(variables),
        cwd="/",
        encoding="utf-8",
    ) as process:
        try:
            yield Wire(process)
        finally:
            process.kill()


def _environment(variables):
    return {"GKG_HOME": os.environ["GKG_HOME"]} | {k: str(v) for k, v in variables.items()}
