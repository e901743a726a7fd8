import os
from pathlib import Path

import pytest

from gkg_mcp.catalog.graph_file.reading import read_graph_file
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.pipeline.stages import Pipeline
from tests.oracle.database import EMBEDDED, database_of, on_server

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def company(request):
    """A pipeline over `company.sql`: embedded, or on a server if ORACLE_ON says so."""
    remote = os.environ.get("ORACLE_ON") == "server"
    transport = on_server(request.getfixturevalue("clickhouse")) if remote else EMBEDDED
    with database_of({}, transport) as database:
        for statement in (HERE / "company.sql").read_text(encoding="utf-8").split(";\n")[:-1]:
            transport.writer.command(statement.replace("db.", f"{database}."))
        file = read_graph_file(HERE / "company.yaml")
        catalog = load_catalog(file, transport.reader, database=database, snapshot=not remote)
        yield Pipeline(catalog, transport.reader)
