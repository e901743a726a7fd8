"""How long an MCP client waits for each query of an answers file, once the server is warm.

Usage: python benchmarks/calls.py FOLDER, which holds graph.yaml and answers.yaml
"""

import os
import sys
import time
from pathlib import Path
from statistics import median

import anyio
import yaml
from mcp import Client, StdioServerParameters

WARM_UP, ROUNDS = 3, 15


async def seconds_for(client: Client, query: object) -> float:
    started = time.perf_counter()
    result = await client.call_tool("query_graph", {"query": query})
    if result.is_error:
        sys.exit(f"The query failed: {result.content}")
    return time.perf_counter() - started


async def main(folder: Path) -> None:
    cases = yaml.safe_load((folder / "answers.yaml").read_text(encoding="utf-8"))
    arguments = ["-m", "gkg_mcp", "serve", f"--graph={folder}"]
    server = StdioServerParameters(command=sys.executable, args=arguments, env=dict(os.environ))
    async with Client(server, mode="legacy") as client:
        for case in cases:
            times = [await seconds_for(client, case["query"]) for _ in range(WARM_UP + ROUNDS)]
            print(f"{1000 * median(times[WARM_UP:]):6.1f} ms  {case['question']}")


if __name__ == "__main__":
    anyio.run(main, Path(sys.argv[1]))
