from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from tempfile import mkdtemp

import pytest
import yaml

from gkg_mcp.catalog.graph_file.reading import read_graph_file
from gkg_mcp.catalog.graph_file.source_tables import sourced_tables
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import Statement
from gkg_mcp.errors import Code, GraphFileError
from gkg_mcp.loading.hot_reload import LiveGraph
from gkg_mcp.locations import find
from gkg_mcp.readers import read_source
from gkg_mcp.settings import load_settings


@dataclass
class Read:
    types: dict
    rows: list
    said: str

    def column(self, name):
        return [row[list(self.types).index(name)] for row in self.rows]


@dataclass
class Folder:
    """A user's folder, with a name that SQL and globs would trip over."""

    path: Path

    def write(self, name, content):
        file = self.path / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return file

    def graph_file(self, source, **entry):
        node = {"label": "Row", "table": "t", "source": source, "node_id": "id", **entry}
        return self.write("graph.yaml", yaml.safe_dump({"graph_schema": {"nodes": [node]}}))

    def table(self, source, **entry):
        return sourced_tables(read_graph_file(self.graph_file(source, **entry)))[0]

    def read(self, source, content=None, **entry):
        """The rows in order of their first column."""
        if content is not None:
            self.write(source, content)
        engine, said = embedded_engine(), []
        scratch = Path(mkdtemp(prefix=".", dir=self.path))
        select = read_source(self.table(source, **entry), engine, scratch, said.append)
        rows = engine.select(Statement(f"SELECT * FROM ({select}) ORDER BY 1"))
        return Read(engine.describe(select), [tuple(row) for row in rows], "\n".join(said))

    def cells(self, cells, **entry):
        """The type and the values of a CSV column."""
        lines = "".join(f"{place},{cell}\n" for place, cell in enumerate(cells))
        read = self.read("t.csv", f"id,v\n{lines}", **entry)
        return read.types["v"], read.column("v")

    def properties(self, graph_file):
        """Each node's properties, from a snapshot and through the mapping."""
        live = LiveGraph(find(graph_file, load_settings()), lambda _: None)
        with closing(live), live.reading() as built:
            assert not built.warnings
            [[part]] = (relation.parts for relation in built.catalog.nodes.values())
            sql = f"SELECT {', '.join(part.properties.values())} FROM {part.rows.table} ORDER BY 1"
            return [tuple(row) for row in built.snapshot.engine.select(Statement(sql))]

    def refusal(self, source, content=None, **entry):
        with pytest.raises(GraphFileError) as caught:
            self.read(source, content, **entry)
        assert caught.value.problems[0].code == Code.INVALID_SOURCE
        return str(caught.value)


@pytest.fixture
def folder(tmp_path):
    path = tmp_path / "it's {a,b} [1] *? é" / "id=9"
    path.mkdir(parents=True)
    return Folder(path)
