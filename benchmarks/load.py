"""Many MCP clients, each with its own token, against one `serve --http` on loopback.

All send the same queries, and each answer is compared with what that client's team owns. It exits
with 1 on a failure, a wrong answer, or memory that grows after the first fifth of the calls.

Usage: python benchmarks/load.py [CALLS]
"""

import os
import re
import secrets
import subprocess
import sys
import time
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from statistics import quantiles
from tempfile import TemporaryDirectory

import anyio
import httpx2
import jwt
from mcp import Client
from mcp.client.streamable_http import streamable_http_client

CLIENTS, TASKS_EACH, SAMPLES = 32, 10, 10
MOST_SECONDS, MOST_GROWTH = 600, 0.05
SECRET = secrets.token_hex(32)

GRAPH_FILE = """\
name: load
security:
  jwt: {issuer: load, audience: gkg, secret_env: LOAD_SECRET}
graph_schema:
  nodes:
    - {label: Task, table: tasks, source: tasks.csv, node_id: id, access: {path_column: path},
       property_mappings: {title: title, team: team}}
  edges:
    - {type: BLOCKS, table: blocks, source: blocks.csv, from_node: Task, to_node: Task,
       from_id: a, to_id: b}
"""
TASK = {"id": "t", "entity": "Task"}
QUERIES = [
    {"nodes": [TASK]},
    {
        "nodes": [TASK, TASK | {"id": "u"}],
        "relationships": [{"type": "BLOCKS", "from": "t", "to": "u"}],
    },
    {"nodes": [TASK], "aggregations": [{"sum": "t.team", "as": "total"}]},
]


@dataclass
class Tally:
    calls: int
    server: int
    started: int = 0
    outcomes: Counter[str] = field(default_factory=Counter)
    seconds: list[float] = field(default_factory=list)
    megabytes: list[float] = field(default_factory=list)

    def add(self, outcome: str, seconds: float) -> None:
        self.outcomes[outcome] += 1
        self.seconds.append(seconds)
        if len(self.seconds) % (self.calls // SAMPLES) == 0:
            kilobytes = subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.server)])
            self.megabytes.append(int(kilobytes) / 1024)
            print(f"{len(self.seconds):6} calls  {self.megabytes[-1]:6.1f} MiB", flush=True)


def write_graph(folder: Path) -> None:
    """One chain of tasks runs through every team, so some edges have a hidden end."""
    tasks = [(team, n) for team in range(1, CLIENTS + 1) for n in range(TASKS_EACH)]
    rows = [f"{id},task-{team}-{n},{team},1/{team}/" for id, (team, n) in enumerate(tasks)]
    blocks = [f"{a},{b}" for a, b in pairwise(range(len(tasks)))]
    (folder / "tasks.csv").write_text("\n".join(["id,title,team,path", *rows]))
    (folder / "blocks.csv").write_text("\n".join(["a,b", *blocks]))
    (folder / "graph.yaml").write_text(GRAPH_FILE)


def is_right(team: int, query: dict[str, object], text: str) -> bool:
    if "aggregations" in query:
        return re.findall(r"\btotal=(\d+)", text) == [str(team * TASKS_EACH)]
    own = {f"task-{team}-{n}" for n in range(TASKS_EACH)}
    edges = TASKS_EACH - 1 if "relationships" in query else 0
    return set(re.findall(r"task-\d+-\d+", text)) == own and text.count("-->") == edges


async def work(url: str, team: int, tally: Tally) -> None:
    claims = {"iss": "load", "aud": "gkg", "sub": f"team-{team}", "traversal_paths": [f"1/{team}/"]}
    token = jwt.encode(claims | {"exp": int(time.time()) + 2 * MOST_SECONDS}, SECRET)
    async with (
        httpx2.AsyncClient(headers={"Authorization": f"Bearer {token}"}, timeout=60) as web,
        Client(
            streamable_http_client(url, http_client=web), mode="legacy" if team % 2 else "auto"
        ) as client,
    ):
        while tally.started < tally.calls:
            tally.started += 1
            query, began = QUERIES[tally.started % len(QUERIES)], time.perf_counter()
            result = await client.call_tool("query_graph", {"query": query})
            right = is_right(team, query, result.content[0].text)
            outcome = "failed" if result.is_error else "right" if right else "wrong"
            tally.add(outcome, time.perf_counter() - began)


async def load(url: str, tally: Tally) -> None:
    with anyio.fail_after(MOST_SECONDS):
        async with anyio.create_task_group() as clients:
            for team in range(1, CLIENTS + 1):
                clients.start_soon(work, url, team, tally)


def report(tally: Tally, seconds: float) -> bool:
    percentiles = quantiles(tally.seconds, n=100)
    growth = max(tally.megabytes[1:]) / tally.megabytes[1] - 1
    print(*(f"{tally.outcomes[kind]} {kind}" for kind in ("right", "wrong", "failed")), sep=", ")
    print(f"{tally.calls / seconds:.0f} calls/s from {CLIENTS} clients")
    print(
        f"median {1000 * percentiles[49]:.0f} ms, 99th percentile {1000 * percentiles[98]:.0f} ms"
    )
    print(f"memory grew {growth:.1%} after the first fifth")
    return tally.outcomes["right"] == tally.calls and growth <= MOST_GROWTH


def main(calls: int) -> bool:
    with TemporaryDirectory() as home:
        write_graph(Path(home))
        command = [
            sys.executable,
            "-m",
            "gkg_mcp",
            "serve",
            "--http",
            "--port=0",
            f"--graph={home}",
        ]
        own = {"GKG_HOME": home, "LOAD_SECRET": SECRET, "GKG_AUDIT_LOG": f"{home}/audit.log"}
        log = Path(home, "server.log")
        with (
            log.open("w") as errors,
            subprocess.Popen(command, env=os.environ | own, stderr=errors) as server,
        ):
            try:
                while not (url := re.search(r"http://\S+/mcp", log.read_text())):
                    if server.poll() is not None:
                        sys.exit(log.read_text())
                    time.sleep(0.1)
                tally, began = Tally(calls, server.pid), time.perf_counter()
                anyio.run(load, url[0], tally)
                return report(tally, time.perf_counter() - began)
            finally:
                server.terminate()


if __name__ == "__main__":
    sys.exit(not main(max(int(sys.argv[1]), SAMPLES) if sys.argv[1:] else 5000))
