"""Tables on the ClickHouse server, which are read in place. Nothing is copied or written."""

from collections.abc import Sequence
from dataclasses import dataclass

from gkg_mcp.catalog.entries import Entry
from gkg_mcp.catalog.graph_file import GraphFile
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.failures import StatementError
from gkg_mcp.engine.protocol import Engine, Statement
from gkg_mcp.errors import Code, GraphFileError
from gkg_mcp.importers.build import Built
from gkg_mcp.importers.recipes import Progress
from gkg_mcp.settings import Settings

# A table's modification time counts whole seconds, so its definition is compared instead.
_DEFINITIONS = """
SELECT count(), groupBitXor(cityHash64(database, name, create_table_query))
FROM system.tables
WHERE has({databases:Array(String)}, database) AND has({tables:Array(String)}, name)
"""


@dataclass(frozen=True)
class OnServer:
    """`database` holds the tables for which the file names none."""

    graph_file: GraphFile
    engine: Engine
    database: str | None
    timeout: float

    def state(self, deadline: Deadline | None = None) -> object:
        entries = self.graph_file.entries
        default = self.graph_file.graph_schema.database or self.database
        names = {
            "databases": sorted({entry.database or default or "" for entry in entries}),
            "tables": sorted({entry.table_name for entry in entries}),
        }
        deadline = deadline or Deadline(self.timeout)
        try:
            return tuple(self.engine.select(Statement(_DEFINITIONS, names), deadline)[0])
        except StatementError as error:
            if error.name != "ACCESS_DENIED":
                raise
            return ()  # the graph still works, though a changed table is not noticed

    def load(self, state: object, progress: Progress) -> Built:
        catalog = load_catalog(self.graph_file, self.engine, database=self.database)
        return Built(self.graph_file, catalog, self.engine, self.database)


def on_server(lineage: Sequence[GraphFile], settings: Settings) -> OnServer:
    """The first graph of `lineage`, which maps the tables of those after it."""
    from gkg_mcp.engine.remote import remote_engine

    if settings.clickhouse is None:
        raise GraphFileError.of(
            Code.ENGINE_UNAVAILABLE,
            "No table has a `source`, and no ClickHouse server is set. To read the tables on a "
            "server, set CLICKHOUSE_URL (or CLICKHOUSE_HOST), CLICKHOUSE_USER and "
            "CLICKHOUSE_PASSWORD. To read files, give each table one: `source: users.csv`.",
            lineage[-1].entries[0].at(),
        )
    graph_file = lineage[0].with_entries(lambda entry: {"database": _database(entry, lineage)})
    engine = remote_engine(settings)
    return OnServer(graph_file, engine, settings.clickhouse.database, settings.timeout)


def _database(entry: Entry, lineage: Sequence[GraphFile]) -> str | None:
    """The entry's own, or its file's, or else the one in which the lender finds that table."""
    if written := entry.database or lineage[0].graph_schema.database:
        return written
    if not lineage[1:]:
        return None
    alike = (one for one in lineage[1].entries if one.table_name == entry.table_name)
    return _database(next(alike, entry), lineage[1:])
