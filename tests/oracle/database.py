"""Putting stored tables into the engine, and reading their mapping as a graph file."""

import json
import tempfile
import uuid
from contextlib import contextmanager
from pathlib import Path

from gkg_mcp.catalog.graph_file import read_graph_file
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.engine.embedded import embedded_engine
from gkg_mcp.engine.protocol import literal, quote


@contextmanager
def catalog_of(stored, snapshot=False):
    """A `snapshot` is measured as it loads, which lets the compiler leave more work out."""
    engine, database = embedded_engine(), f"oracle_{uuid.uuid4().hex}"
    engine.command(f"CREATE DATABASE {database} ENGINE = Memory")
    try:
        for name, table in stored.tables.items():
            for statement in statements(f"{database}.{quote(name)}", table):
                engine.command(statement)
        yield load_catalog(graph_file(stored), engine, database=database, snapshot=snapshot)
    finally:
        engine.command(f"DROP DATABASE {database}")


def statements(name, table):
    structure = ", ".join(
        f"{quote(name)} " + ("Nullable({})" if column.nullable else "{}").format(column.clickhouse)
        for name, column in table.columns.items()
    )
    lines = "\n".join(json.dumps(row, default=str) for row in table.rows)
    yield f"CREATE TABLE {name} ({structure}) ENGINE = {table.engine}"
    yield (
        f"INSERT INTO {name} SETTINGS date_time_input_format = 'best_effort' "
        f"SELECT * FROM format(JSONEachRow, {literal(structure)}, {literal(lines)})"
    )


def graph_file(stored):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "oracle.yaml")
        schema = {"nodes": stored.nodes, "edges": stored.edges}
        path.write_text(json.dumps({"graph_schema": schema}, indent=1))
        return read_graph_file(path)
