"""Putting stored tables into an engine, and reading their mapping as a graph file."""

import json
import tempfile
import uuid
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from gkg_mcp.catalog.graph_file.reading import read_graph_file
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import Statement, literal, quote
from gkg_mcp.engine.remote.engine import remote_engine
from tests.clickhouse_server import CLUSTER, SHARDS
from tests.oracle.storage.shards import spread

# Seconds for a query. These tests are of answers, which a busy machine must not change.
PATIENCE = 900


@dataclass(frozen=True)
class Transport:
    """`writer` makes the tables, and the product has only `reader`.

    On a server they are made in `database`, and if it is `sharded` they are `Distributed`.
    """

    name: str
    writer: object = field(repr=False)
    reader: object = field(repr=False)
    database: str | None = None
    sharded: bool = False


EMBEDDED = Transport("embedded", embedded_engine(), embedded_engine())


def on_server(clickhouse):
    """As a `readonly=1` user."""
    reader = remote_engine(clickhouse.reader)
    return Transport("server", clickhouse.admin, reader, clickhouse.database)


def on_shards(clickhouse):
    """None if the server, being not the tests' own, lacks their cluster."""
    sql = f"SELECT default_database FROM system.clusters WHERE cluster = '{CLUSTER}' ORDER BY 1"
    if tuple(name for (name,) in clickhouse.admin.select(Statement(sql))) != SHARDS:
        assert not clickhouse.server, "the tests' own server has the cluster"
        return None
    return replace(on_server(clickhouse), name="shards", sharded=True)


@contextmanager
def catalog_of(stored, snapshot=False, transport=EMBEDDED):
    """A `snapshot` is measured as it loads, which lets the compiler leave more work out."""
    with database_of(stored.tables, transport) as database:
        file = graph_file(stored)
        yield load_catalog(file, transport.reader, database=database, snapshot=snapshot)


@contextmanager
def database_of(tables, transport):
    run, database = transport.writer.command, transport.database
    with ExitStack() as made:
        if not database:
            database = f"oracle_{uuid.uuid4().hex}"
            run(f"CREATE DATABASE {database} ENGINE = Memory")
            made.callback(run, f"DROP DATABASE {database}")

        def named(database, name):
            full = f"{database}.{quote(name)}"
            if transport.database:
                made.callback(run, f"DROP TABLE IF EXISTS {full} SYNC")
            return full

        for name, table in tables.items():
            if not transport.sharded:
                fill(transport.writer, named(database, name), table)
                continue
            local, (sharding_key, halves) = f"{database}_{name}", spread(name, table)
            for shard, half in zip(SHARDS, halves, strict=True):
                fill(transport.writer, named(shard, local), half)
            run(
                f"CREATE TABLE {named(database, name)} AS {SHARDS[0]}.{quote(local)} "
                f"ENGINE = Distributed({CLUSTER}, '', {literal(local)}, {sharding_key})"
            )
        yield database


def fill(engine, name, table):
    structure = ", ".join(
        f"{quote(name)} " + ("Nullable({})" if column.nullable else "{}").format(column.clickhouse)
        for name, column in table.columns.items()
    )
    engine.command(f"CREATE TABLE {name} ({structure}) ENGINE = {table.engine}")
    if table.history:
        engine.command(f"SYSTEM STOP MERGES {name}")
    parts = [*table.history, table.rows]
    for rows in filter(None, parts):
        lines = "\n".join(json.dumps(row, default=str) for row in rows)
        engine.command(
            f"INSERT INTO {name} "
            "SETTINGS date_time_input_format = 'best_effort', optimize_on_insert = 0 "
            f"SELECT * FROM format(JSONEachRow, {literal(structure)}, {literal(lines)})"
        )
    if table.history:
        ((count,),) = engine.select(Statement(f"SELECT count() FROM {name}"))
        assert count == sum(map(len, parts)), "the old versions must stay unmerged"


def graph_file(stored):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "oracle.yaml")
        schema = {"nodes": stored.nodes, "edges": stored.edges}
        path.write_text(json.dumps({"graph_schema": schema}, indent=1))
        return read_graph_file(path)
