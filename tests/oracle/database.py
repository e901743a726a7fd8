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
from gkg_mcp.engine.snapshots.manifest import StoredTable
from gkg_mcp.engine.snapshots.statistics import measure_columns
from gkg_mcp.engine.snapshots.table_ddl import create_on_server_sql, sort_orders
from tests.clickhouse_server import CLUSTER, SHARDS
from tests.oracle.storage.shards import spread

# Seconds for a query. These tests are of answers, which a busy machine must not change.
PATIENCE = 900
SORTED_COLUMNS = 4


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
    with database_of(stored.tables, transport, snapshot) as database:
        file, engine = graph_file(stored), transport.reader
        measured = manifest_of(stored.tables, database) if snapshot else ()
        yield load_catalog(file, engine, database=database, snapshot=snapshot, stored=measured)


def manifest_of(tables, database):
    """What a snapshot would say of tables that are sorted as its own are."""
    found = []
    for name, table in tables.items():
        layout = sorted_layout(name, table)
        statistics = measure_columns(EMBEDDED.writer, f"{database}.{quote(name)}", layout.columns)
        found.append(layout.model_copy(update={"statistics": statistics}))
    return found


def sorted_layout(name, table):
    columns = column_types(table)
    orders = sort_orders(([one] for one in list(columns)[:SORTED_COLUMNS]), columns)
    return StoredTable(name=name, folder="", columns=columns, orders=orders)


def column_types(table):
    return {
        name: ("Nullable({})" if column.nullable else "{}").format(column.clickhouse)
        for name, column in table.columns.items()
    }


@contextmanager
def database_of(tables, transport, snapshot=False):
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
                fill(transport.writer, named(database, name), table, snapshot)
                continue
            local, (sharding_key, halves) = f"{database}_{name}", spread(name, table)
            for shard, half in zip(SHARDS, halves, strict=True):
                fill(transport.writer, named(shard, local), half)
            run(
                f"CREATE TABLE {named(database, name)} AS {SHARDS[0]}.{quote(local)} "
                f"ENGINE = Distributed({CLUSTER}, '', {literal(local)}, {sharding_key})"
            )
        yield database


def fill(engine, name, table, snapshot=False):
    structure = ", ".join(f"{quote(column)} {of}" for column, of in column_types(table).items())
    if snapshot:
        engine.command(create_on_server_sql(name, sorted_layout(name, table)))
    else:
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
