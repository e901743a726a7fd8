import uuid

import pytest

from gkg_mcp.catalog.graph_file import read_graph_file
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.engine.embedded import embedded_engine
from gkg_mcp.pipeline.stages import Pipeline
from gkg_mcp.security.gate import open_gate
from tests.security.gates import SECRET, graph_file


@pytest.fixture(autouse=True)
def secret(monkeypatch):
    monkeypatch.setenv("TEST_SECRET", SECRET)


@pytest.fixture
def secured(tmp_path):
    """A pipeline over new tables, each given as its definition and its inserts."""
    run, databases = embedded_engine().command, []

    def secured(tables, nodes, edges=(), *, snapshot=False, engine=None, authorizer=None):
        databases.append(database := f"secured_{uuid.uuid4().hex}")
        run(f"CREATE DATABASE {database} ENGINE = Memory")
        for name, (definition, *inserts) in tables.items():
            kind = "" if "ENGINE" in definition else " ENGINE = Memory"
            run(f"CREATE TABLE {database}.{name} {definition}{kind}")
            if "Replacing" in definition:
                run(f"SYSTEM STOP MERGES {database}.{name}")
            for rows in inserts:
                run(f"INSERT INTO {database}.{name} VALUES {rows}")
        lines = ["graph_schema:", " nodes:", *(f"  - {{{one}}}" for one in nodes)]
        lines += [" edges:", *(f"  - {{{one}}}" for one in edges)]
        file = read_graph_file(graph_file(tmp_path, authorizer=authorizer, schema="\n".join(lines)))
        engine = engine or embedded_engine()
        catalog = load_catalog(file, engine, database=database, snapshot=snapshot)
        return Pipeline(catalog, engine, open_gate(file.security, tmp_path), debug=True)

    yield secured
    for database in databases:
        run(f"DROP DATABASE {database}")
