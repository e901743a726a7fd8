"""LadybugDB's copy of the tables and columns that a suite's `copy` lists."""

import hashlib
from functools import partial
from pathlib import Path

from benchmarks.graphs import Subject, made_once
from benchmarks.queries import Suite, Tables

# The same as our own limit on a query's memory.
LADYBUG_BUFFER = 2 * 1024**3
_LADYBUG_TYPES = {"Int": "INT64", "String": "STRING", "DateTime": "TIMESTAMP"}


def ladybug_copy(subject: Subject) -> Path:
    """The database's file, which is named after the text of the rows in it."""
    copy = subject.suite.copy
    selects = [*copy["nodes"].values(), *(select for *_, select in copy["edges"].values())]
    with subject.open() as graph:
        tables, checksum = Tables(graph, subject.suite), "sum(cityHash64(toString(tuple(*))))"
        sums = [tables.select(f"SELECT {checksum} FROM ({one})") for one in selects]
        digest = hashlib.sha256(repr((copy, sums)).encode()).hexdigest()[:12]
        folder = subject.home / "ladybug" / f"{subject.suite_name}-{digest}"
        return made_once(folder, partial(_load, subject.suite, tables)) / "graph"


def _load(suite: Suite, tables: Tables, folder: Path) -> None:
    import ladybug

    database = ladybug.Database(folder / "graph", buffer_pool_size=LADYBUG_BUFFER)
    with database, ladybug.Connection(database) as connection:

        def fill(name: str, select: str) -> None:
            file = folder / f"{name}.parquet"
            ordered = f"SELECT * FROM ({tables.resolved(select)}) ORDER BY 1, 2"
            file.write_bytes(tables.engine.export(ordered, "Parquet"))
            connection.execute(f"COPY {name} FROM '{file}'")
            file.unlink()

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
