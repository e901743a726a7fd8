"""Putting stored tables into an engine, and reading their mapping as a graph file."""

import json
import tempfile
import uuid
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from gkg_mcp.catalog.graph_file import read_graph_file
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.engine.embedded import embedded_engine
from gkg_mcp.engine.protocol import Statement, literal, quote
from gkg_mcp.engine.remote import remote_engine


@dataclass(frozen=True)
class Transport:
    """`writer` makes the tables, and the product has only `reader`."""

    name: str
    writer: object = field(repr=False)
    reader: object = field(repr=False)


EMBEDDED = Transport("embedded", embedded_engine(), embedded_engine())


def over_http(server):
    """As a `readonly=1` user. The stand-in serves this process's tables, a quicker way to write."""
    writer = embedded_engine() if server.stand_in else server.admin
    return Transport("HTTP", writer, remote_engine(server.reader))


@contextmanager
def catalog_of(stored, snapshot=False, transport=EMBEDDED):
    """A `snapshot` is measured as it loads, which lets the compiler leave more work out."""
    with database_of(stored.tables, transport.writer) as database:
        file = graph_file(stored)
        yield load_catalog(file, transport.reader, database=database, snapshot=snapshot)


@contextmanager
def database_of(tables, engine):
    database = f"oracle_{uuid.uuid4().hex}"
    engine.command(f"CREATE DATABASE {database} ENGINE = Memory")
    try:
        for name, table in tables.items():
            fill(engine, f"{database}.{quote(name)}", table)
        yield database
    finally:
        engine.command(f"DROP DATABASE {database}")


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
