"""The memory and time that `gkg-mcp import files` takes for CSV files of growing size.

Usage: python benchmarks/import_csv.py [MEGABYTES…], 100 and 1000 by default
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

BLOCK_ROWS = 10_000
WORDS = ("red", "green", "large", "small", "table", "chair", "lamp", "café", "steel", "oak")


def write_orders(path: Path, megabytes: int) -> int:
    """One block of random rows is written again and again, with new keys and email addresses."""
    random = Random(0)
    block = "".join(
        f"@{row:04},{random.randrange(1, 10**6)},user@{row}§example.com,"
        f"{random.randrange(10**6) / 100:.2f},"
        f"2024-{random.randint(1, 12):02}-{random.randint(1, 28):02}"
        f"T{random.randrange(24):02}:{random.randrange(60):02}:00Z,"
        f'{random.choice(("open", "paid", "sent"))},"{", ".join(random.sample(WORDS, 4))}"\n'
        for row in random.sample(range(BLOCK_ROWS), BLOCK_ROWS)
    )
    blocks = 0
    with path.open("wb") as file:
        file.write(b"id,customer,email,total,placed_at,state,note\n")
        while file.tell() < megabytes * 10**6:
            blocks += 1
            file.write(block.replace("@", str(blocks)).replace("§", "@").encode())
    return blocks * BLOCK_ROWS


def measure(megabytes: int) -> None:
    with TemporaryDirectory() as folder:
        rows = write_orders(path := Path(folder, "orders.csv"), megabytes)
        command = [sys.executable, "-m", "gkg_mcp", "import", "files", path, "--name", "orders"]
        environment = os.environ | {"GKG_HOME": str(Path(folder, "home"))}
        started = time.perf_counter()
        process = subprocess.Popen(command, env=environment, stdout=sys.stderr)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
    if status:
        sys.exit("The import failed.")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(
        f"{megabytes:>5} MB, {rows:>10,} rows: peak {peak / 10**6:,.0f} MB, "
        f"wall {wall:.1f} s, CPU {usage.ru_utime + usage.ru_stime:.1f} s",
        flush=True,
    )


if __name__ == "__main__":
    for size in sys.argv[1:] or (100, 1000):
        measure(int(size))
