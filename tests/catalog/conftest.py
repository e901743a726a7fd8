import uuid
from textwrap import dedent

import pytest

from gkg_mcp.catalog.graph_file.reading import read_graph_file
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import literal
from gkg_mcp.errors import GraphFileError


@pytest.fixture
def read(tmp_path):
    def read(text):
        path = tmp_path / "shop.yaml"
        path.write_bytes(text if isinstance(text, bytes) else dedent(text).encode())
        return read_graph_file(path)

    return read


@pytest.fixture
def database():
    name = f"catalog_{uuid.uuid4().hex}"
    embedded_engine().command(f"CREATE DATABASE {name}")
    yield name
    embedded_engine().command(f"DROP DATABASE {name}")


@pytest.fixture
def table(database):
    def table(name, columns, rows):
        values = f"SELECT * FROM values({literal(columns)}, {rows})"
        embedded_engine().command(f"CREATE TABLE {database}.{name} ENGINE = Memory AS {values}")

    return table


@pytest.fixture
def load(read, database):
    """Load entries that take a line each. The first node is on line 3."""

    def load(nodes, edges=(), *, snapshot=True, engine=None, facts=None):
        lines = ["graph_schema:", " nodes:", *(f"  - {{{one}}}" for one in nodes)]
        lines += [" edges:", *(f"  - {{{one}}}" for one in edges)]
        graph_file, engine = read("\n".join(lines)), engine or embedded_engine()
        return load_catalog(graph_file, engine, database=database, snapshot=snapshot, facts=facts)

    return load


@pytest.fixture
def refusal():
    """The problems that a call raises, as lines of `line number: message`."""

    def refusal(call, *arguments, **options):
        with pytest.raises(GraphFileError) as caught:
            call(*arguments, **options)
        return [f"{one.at.rpartition(':')[2]}: {one.message}" for one in caught.value.problems]

    return refusal
