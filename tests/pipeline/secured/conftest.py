import uuid

import pytest

from gkg_mcp.catalog.graph_file.reading import read_graph_file
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.remote.engine import remote_engine
from gkg_mcp.pipeline.stages import Pipeline
from gkg_mcp.security.authentication import open_gate
from tests.security.gates import SECRET, graph_file


@pytest.fixture(scope="module", autouse=True)
def secret():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TEST_SECRET", SECRET)
        yield


@pytest.fixture(scope="module")
def secured(tmp_path_factory):
    """A pipeline over new tables, each given as its definition and its inserts.

    With a `server`, they are in its database, and a `readonly=1` user reads them.
    """
    databases = []

    def secured(tables, nodes, edges=(), *, snapshot=False, server=None, policy=None):
        # A graph is named for its folder, and the name is in its schema.
        folder, authorizer = tmp_path_factory.mktemp("graph") / "secured", None
        folder.mkdir()
        if policy is not None:
            (folder / "policy.yaml").write_text(policy, encoding="utf-8")
            authorizer = "{policy: policy.yaml}"
        run = (server.admin if server else embedded_engine()).command
        database = server.database if server else f"secured_{uuid.uuid4().hex}"
        if not server:
            databases.append(database)
            run(f"CREATE DATABASE {database} ENGINE = Memory")
        for name, (definition, *inserts) in tables.items():
            kind = "" if "ENGINE" in definition else " ENGINE = Memory"
            run(f"CREATE TABLE {database}.{name} {definition}{kind}")
            if "Replacing" in definition:
                run(f"SYSTEM STOP MERGES {database}.{name}")
            for rows in inserts:
                given = rows if rows.startswith("SELECT") else f"VALUES {rows}"
                run(f"INSERT INTO {database}.{name} {given}")
        lines = ["graph_schema:", " nodes:", *(f"  - {{{one}}}" for one in nodes)]
        lines += [" edges:", *(f"  - {{{one}}}" for one in edges)]
        file = read_graph_file(graph_file(folder, authorizer=authorizer, schema="\n".join(lines)))
        engine = remote_engine(server.reader) if server else embedded_engine()
        catalog = load_catalog(file, engine, database=database, snapshot=snapshot)
        return Pipeline(catalog, engine, open_gate(file.security, folder), debug=True)

    yield secured
    for database in databases:
        embedded_engine().command(f"DROP DATABASE {database}")
