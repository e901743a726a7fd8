"""The time from starting `gkg-mcp serve` to its answer to `initialize`, beside an empty server's.

Usage: python benchmarks/handshake.py [GRAPH]
"""

import json
import os
import signal
import subprocess
import sys
import time
from statistics import median

ROUNDS = 15
EMPTY = "from mcp.server import MCPServer; MCPServer('empty').run()"
INITIALIZE = {
    "jsonrpc": "2.0",
    "id": 0,
    "method": "initialize",
    "params": {
        "protocolVersion": "2025-06-18",
        "capabilities": {},
        "clientInfo": {"name": "benchmark", "version": "1"},
    },
}


def handshake(arguments: list[str]) -> tuple[float, float]:
    """The seconds that passed, and the seconds of CPU, which a busy machine disturbs less."""
    started = time.perf_counter()
    pipe = subprocess.PIPE
    with subprocess.Popen([sys.executable, *arguments], stdin=pipe, stdout=pipe) as server:
        server.stdin.write(json.dumps(INITIALIZE).encode() + b"\n")
        server.stdin.flush()
        answer = server.stdout.readline()
        elapsed = time.perf_counter() - started
        os.kill(server.pid, signal.SIGKILL)
        _, _, usage = os.wait4(server.pid, 0)
    if b'"serverInfo"' not in answer:
        sys.exit(f"The server did not answer: {answer!r}")
    return elapsed, usage.ru_utime + usage.ru_stime


def main(graph: str = "demo") -> None:
    servers = ["-c", EMPTY], ["-m", "gkg_mcp", "serve", f"--graph={graph}"]
    # In turns, so that a change in the machine's load falls on both.
    rounds = [[handshake(server) for server in servers] for _ in range(ROUNDS)]
    for index, clock in enumerate(["elapsed", "CPU"]):
        empty, ours = (median(run[index] for run in runs) for runs in zip(*rounds, strict=True))
        print(f"{clock}: {ours:.2f} s against {empty:.2f} s, {ours / empty:.2f} times")


if __name__ == "__main__":
    main(*sys.argv[1:])
