"""Child processes: a server on stdio with a minimal client, a worker, and the memory of each."""

import json
import multiprocessing
import re
import subprocess
import sys
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, Self

import psutil

from benchmarks.graphs import Subject

MB = 1000**2
_INITIALIZE = {
    "protocolVersion": "2025-06-18",
    "capabilities": {},
    "clientInfo": {"name": "benchmark", "version": "1"},
}


class Server:
    """It has answered the handshake by the time it is made."""

    def __init__(self, arguments: Sequence[str], environment: Mapping[str, str]) -> None:
        self._process = subprocess.Popen(
            [sys.executable, *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            cwd=Path(__file__).parents[1],
        )
        self.pid = self._process.pid
        self._calls = 0
        self._call("initialize", _INITIALIZE)
        self._send(method="notifications/initialized")

    @classmethod
    def of(cls, subject: Subject, program: str = "gkg_mcp") -> Self:
        return cls(["-m", program, "serve", f"--graph={subject.graph}"], subject.environment)

    def query(self, query: object) -> str:
        result = self._call("tools/call", {"name": "query_graph", "arguments": {"query": query}})
        if result.get("isError"):
            raise RuntimeError(f"The query failed: {result['content']}")
        return result["content"][0]["text"]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.communicate()

    def _send(self, **message: object) -> None:
        self._process.stdin.write(json.dumps({"jsonrpc": "2.0", **message}).encode() + b"\n")
        self._process.stdin.flush()

    def _call(self, method: str, parameters: object) -> dict[str, Any]:
        self._calls += 1
        self._send(id=self._calls, method=method, params=parameters)
        for line in self._process.stdout:
            reply = json.loads(line)
            if "error" in reply:
                raise RuntimeError(f"The server refused {method}: {reply['error']}")
            if reply.get("id") == self._calls:
                return reply["result"]
        raise RuntimeError(f"The server ended without answering {method}.")


def new_process() -> ProcessPoolExecutor:
    """One worker that shares nothing with this process, not even its engine."""
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


def resident_mb(pid: int) -> float:
    return psutil.Process(pid).memory_info().rss / MB


def peak_mb(pid: int) -> float | None:
    """Only Linux tells. `ru_maxrss` will not do: a child starts with its parent's."""
    if sys.platform != "linux":
        return None
    status = Path(f"/proc/{pid}/status").read_text()
    return int(re.search(r"VmHWM:\s*(\d+) kB", status)[1]) * 1024 / MB
