"""The graphs that are measured, and LadybugDB's copy of each. Both are made once and kept."""

import hashlib
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.queries import Suite, Tables, load_suite
from gkg_mcp import Graph, Settings, open_graph
from gkg_mcp.locations import named_graphs

# The same as our own limit on a query's memory.
LADYBUG_BUFFER = 2 * 1024**3
_LADYBUG_TYPES = {"Int": "INT64", "String": "STRING", "DateTime": "TIMESTAMP"}


@dataclass(frozen=True)
class Subject:
    """`graph` is a name under `home`, or a path."""

    graph: str
    suite_name: str
    home: Path

    @property
    def suite(self) -> Suite:
        return load_suite(self.suite_name)

    @property
    def environment(self) -> dict[str, str]:
        """All that a child process is given, so that no setting of the user's skews it."""
        return {"GKG_HOME": str(self.home)}

    def open(self) -> Graph:
        return open_graph(self.graph, settings=Settings(home=self.home))


def demo_at(scale: int, home: Path) -> Subject:
    subject = Subject(f"bench-{scale}", "demo", home)
    if subject.graph not in [folder.name for folder in named_graphs(Settings(home=home))]:
        command = ["-m", "gkg_mcp", "import", "demo", f"--scale={scale}", f"--name={subject.graph}"]
        subprocess.run(
            [sys.executable, *command], env=subject.environment, stdout=sys.stderr, check=True
        )
    return subject


def ladybug_copy(subject: Subject, tables: Tables) -> Path:
    """The database's file, which is named after the rows in it."""
    copy = subject.suite.copy
    selects = [*copy["nodes"].values(), *(select for *_, select in copy["edges"].values())]
    sums = [tables.select(f"SELECT sum(cityHash64(tuple(*))) FROM ({one})") for one in selects]
    digest = hashlib.sha256(repr((copy, sums)).encode()).hexdigest()[:12]
    folder = subject.home / "ladybug" / f"{subject.suite_name}-{digest}"
    if not folder.is_dir():
        print("Copying the tables to LadybugDB", file=sys.stderr)
        folder.parent.mkdir(exist_ok=True)
        with TemporaryDirectory(dir=folder.parent) as scratch:
            _load(subject.suite, tables, Path(scratch))
            shutil.move(Path(scratch, "copy"), folder)
    return folder / "graph"


def _load(suite: Suite, tables: Tables, scratch: Path) -> None:
    import ladybug

    (scratch / "copy").mkdir()
    database = ladybug.Database(scratch / "copy/graph", buffer_pool_size=LADYBUG_BUFFER)
    with database, ladybug.Connection(database) as connection:

        def fill(name: str, select: str) -> None:
            file = scratch / f"{name}.parquet"
            ordered = f"SELECT * FROM ({tables.resolved(select)}) ORDER BY 1, 2"
            file.write_bytes(tables.engine.export(ordered, "Parquet"))
            connection.execute(f"COPY {name} FROM '{file}'")

        for name, select in suite.copy["nodes"].items():
            columns = tables.engine.describe(tables.resolved(select))
            declared = ", ".join(f"{column} {_type(kind)}" for column, kind in columns.items())
            connection.execute(f"CREATE NODE TABLE {name} ({declared}, PRIMARY KEY (id))")
            values = ", ".join(_for_parquet(column, kind) for column, kind in columns.items())
            fill(name, f"SELECT {values} FROM ({select})")
        for name, (source, target, select) in suite.copy["edges"].items():
            connection.execute(f"CREATE REL TABLE {name} (FROM {source} TO {target})")
            fill(name, select)


def _type(kind: str) -> str:
    return next(theirs for ours, theirs in _LADYBUG_TYPES.items() if ours in kind)


def _for_parquet(column: str, kind: str) -> str:
    """ClickHouse writes a `DateTime` to Parquet as a plain number."""
    return f"toDateTime64({column}, 6, 'UTC') AS {column}" if "DateTime" in kind else column
