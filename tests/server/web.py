"""A real `gkg-mcp serve --http` process on a free loopback port, and a bare client for it."""

import json
import os
import re
import subprocess
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from tempfile import NamedTemporaryFile
from typing import NamedTuple

from tests.server.host import SERVE

HEADERS = {"Content-Type": "application/json", "Accept": "application/json, text/event-stream"}
HELLO = {
    "protocolVersion": "2025-06-18",
    "capabilities": {},
    "clientInfo": {"name": "web", "version": "1"},
}


class Reply(NamedTuple):
    status: int
    headers: object
    body: str

    @property
    def message(self):
        """The last JSON of the body, which may be a stream of events."""
        return json.loads([self.body, *re.findall(r"^data: (.*)", self.body, re.MULTILINE)][-1])

    @property
    def text(self):
        assert self.status == 200, self.body
        return self.message["result"]["content"][0]["text"]


class Web:
    def __init__(self, process, log):
        self.process, self._log = process, log
        wait_until(lambda: "Listening" in self.log or process.poll() is not None)
        assert process.poll() is None, self.log
        self.port = int(re.search(r"Listening on http://127.0.0.1:(\d+)/mcp", self.log)[1])
        self.url = f"http://127.0.0.1:{self.port}/mcp"

    @property
    def log(self):
        self._log.seek(0)
        return self._log.read()

    def request(self, method, path, body=None, headers=()):
        return reply_to(self._sent(method, path, body, dict(headers)))

    def start(self, method, token=None, headers=(), **params):
        """The connection of a request that has been sent. Closing it abandons the request."""
        body = json.dumps({"jsonrpc": "2.0", "id": 1, "method": method, "params": params})
        bearer = {"Authorization": f"Bearer {token}"} if token else {}
        return self._sent("POST", "/mcp", body, HEADERS | bearer | dict(headers))

    def ask(self, method, token=None, headers=(), **params):
        return reply_to(self.start(method, token, headers, **params))

    def call(self, tool, token=None, /, **arguments):
        return self.ask("tools/call", token, name=tool, arguments=arguments)

    def _sent(self, method, path, body, headers):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=60)
        connection.request(method, path, body, headers)
        return connection


def reply_to(connection):
    try:
        response = connection.getresponse()
        return Reply(response.status, response.headers, response.read().decode())
    finally:
        connection.close()


def wait_until(condition):
    ends = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < ends
        time.sleep(0.02)


@contextmanager
def on_http(*flags, **variables):
    environment = {"GKG_HOME": os.environ["GKG_HOME"]} | {k: str(v) for k, v in variables.items()}
    command = [*SERVE, "--http", "--port=0", *map(str, flags)]
    with (
        NamedTemporaryFile() as written,
        open(written.name, encoding="utf-8") as log,  # noqa: PTH123
        subprocess.Popen(command, stderr=written, env=environment, cwd="/") as process,
    ):
        try:
            yield Web(process, log)
        finally:
            process.kill()
