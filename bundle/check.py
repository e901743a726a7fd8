"""`make bundle-check`: validate the bundle, start it as a host does, and ask it a question."""

import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import anyio
from mcp import Client, StdioServerParameters
from uv import find_uv_bin

MCPB = "npx", "--yes", "@anthropic-ai/mcpb@2"
FILES = {
    "customers.csv": "id,name\n1,Ada\n2,Bo\n",
    "orders.csv": "id,customer_id,total\n10,1,5\n11,1,7\n12,2,3\n",
}
QUESTION = "MATCH (o:Order)--(c:Customer) RETURN c.name, sum(o.total) AS spent ORDER BY spent DESC"
ANSWER = ["Ada|12", "Bo|3"]


def as_a_host_starts(unpacked: Path, folder: Path, home: Path) -> StdioServerParameters:
    """Only `folder` is filled in, so the other setting arrives as its placeholder."""
    manifest = json.loads((unpacked / "manifest.json").read_text(encoding="utf-8"))
    config = manifest["server"]["mcp_config"]
    values = {"${__dirname}": str(unpacked), "${user_config.folder}": str(folder)}
    # The rest of the environment stays, for uv's package index and certificates.
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("GKG_", "VIRTUAL_ENV"))}
    path = f"{Path(find_uv_bin()).parent}{os.pathsep}{os.environ['PATH']}"
    return StdioServerParameters(
        command=config["command"],
        args=[values.get(one, one) for one in config["args"]],
        env=kept | {"PATH": path, "GKG_HOME": str(home)},
        cwd="/",
    )


async def ask(server: StdioServerParameters) -> str:
    async with Client(server, mode="legacy") as client:
        while True:
            text = (await client.call_tool("query_graph", {"query": QUESTION})).content[0].text
            if "not ready yet" not in text:
                return text


def main(bundle: str) -> None:
    with TemporaryDirectory() as scratch:
        unpacked, folder, home = (Path(scratch, one) for one in ("unpacked", "my shop", "home"))
        subprocess.run([*MCPB, "unpack", bundle, unpacked], check=True)
        subprocess.run([*MCPB, "validate", unpacked / "manifest.json"], check=True)
        folder.mkdir()
        for name, text in FILES.items():
            (folder / name).write_text(text, encoding="utf-8")
        answer = anyio.run(ask, as_a_host_starts(unpacked, folder, home))
    print(answer)
    if answer.splitlines()[1:] != ANSWER:
        sys.exit(f"The rows should be {ANSWER}.")
    print("The bundle works.")


if __name__ == "__main__":
    main(sys.argv[1])
