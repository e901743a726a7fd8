"""The time and memory of `gkg-mcp import database`, beside psql's `COPY … TO STDOUT` into a file.

Usage: python -m benchmarks.import_postgresql [ROWS…], 5 and 15 million by default.
It starts a PostgreSQL server of its own, as the tests do.
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.database_servers import PASSWORD, postgresql_server

ORDERS = """
CREATE TABLE orders AS SELECT
  n::bigint AS id, (random() * 1e6)::int AS customer, 'user' || n || '@example.com' AS email,
  (random() * 1e4)::numeric(10, 2) AS total, random() AS score, n % 7 = 0 AS gift,
  date_trunc('second', now() - random() * interval '2 years') AS placed_at,
  (ARRAY['open', 'paid', 'sent'])[n % 3 + 1] AS state, md5(n::text) AS note
FROM generate_series(1, {rows}) n;
ALTER TABLE orders ADD PRIMARY KEY (id);
ALTER ROLE reader SET extra_float_digits = 1
"""


def timed(command: list[str], output: Path, **variables: str) -> tuple[float, float]:
    """The seconds that it took, and its peak memory in MB."""
    environment = os.environ | {"PGPASSWORD": PASSWORD, **variables}
    with output.open("wb") as file:
        started = time.perf_counter()
        process = subprocess.Popen(command, env=environment, stdout=file)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command[0]} failed.")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return time.perf_counter() - started, peak / 10**6


if __name__ == "__main__":
    with postgresql_server() as server:
        for rows in map(int, sys.argv[1:] or (5_000_000, 15_000_000)):
            database = server.another()
            database.run(ORDERS.format(rows=rows))
            database.run("VACUUM orders")  # or else the first reader would pay to mark each row
            with TemporaryDirectory() as folder:
                url, output = database.url(None), Path(folder, "output")
                copy, _ = timed(["psql", url, "-Xc", "COPY orders TO STDOUT"], output)
                command = [sys.executable, "-m", "gkg_mcp", "import", "database", url]
                ours, peak = timed(command, output, GKG_HOME=folder)
            print(
                f"{rows:>11,} rows: COPY {copy:.1f} s, import {ours:.1f} s "
                f"({ours / copy:.1f} times), peak {peak:,.0f} MB",
                flush=True,
            )
