"""Tables on the ClickHouse server, which are read in place. Nothing is copied or written."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass

from gkg_mcp.catalog.graph_file.entries import Entry
from gkg_mcp.catalog.graph_file.reading import GraphFile
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.errors import StatementError
from gkg_mcp.engine.protocol import Rows, Statement
from gkg_mcp.engine.remote.engine import RemoteEngine, remote_engine
from gkg_mcp.engine.remote.errors import disconnected, no_answer_in
from gkg_mcp.errors import Code, EngineError, GraphFileError
from gkg_mcp.importers.table_sources import Progress
from gkg_mcp.loading.snapshot_build import Built
from gkg_mcp.settings import Settings

_LEAST_PATIENCE = 3
_MANY_ENTRIES = 20  # entries: fewer load in a moment
# A table's modification time counts whole seconds and differs between replicas. Its text does not.
_DEFINITIONS = """
SELECT count(), groupBitXor(cityHash64(database, name, create_table_query))
FROM system.tables
WHERE (database IN {databases:Array(String)} OR database = currentDatabase())
  AND name IN {tables:Array(String)}
"""


@dataclass(frozen=True)
class OnServer:
    """An entry of `graph_file` that has no `database` is in the connection's own.

    A server that is silent for `patience` seconds is connected to afresh, in case it has gone idle.
    """

    graph_file: GraphFile
    engine: RemoteEngine
    patience: float
    uploaded: bool = False

    def state(self, deadline: Deadline | None = None) -> object:
        entries = self.graph_file.entries
        names = {
            "databases": sorted({entry.database for entry in entries if entry.database}),
            "tables": sorted({entry.table_name for entry in entries}),
        }
        try:
            return tuple(self._ask(Statement(_DEFINITIONS, names), deadline)[0])
        except StatementError as error:
            if error.name != "ACCESS_DENIED":
                raise
            return ()  # the graph still works, though a changed table is not noticed

    def load(self, state: object, progress: Progress) -> Built:
        if len(self.graph_file.entries) >= _MANY_ENTRIES:
            progress(f"Checking the tables of {self.graph_file.name} on the server")
        database = self.engine.database
        catalog = load_catalog(
            self.graph_file, self.engine, database=database, uploaded=self.uploaded
        )
        return Built(self.graph_file, catalog, self.engine, database)

    def _ask(self, statement: Statement, deadline: Deadline | None) -> Rows:
        """Left to the call's own deadline, silence would be blamed on the caller's query."""
        for again in False, True:
            self.engine.connect(deadline, again=again)
            if deadline and deadline.remaining < self.patience:
                return self.engine.select(statement, deadline)
            wait = Deadline(self.patience)
            try:
                with deadline.stopping(wait.cancel) if deadline else nullcontext():
                    return self.engine.select(statement, wait)
            except EngineError as error:
                if error.problems[0].code != Code.TIMEOUT:
                    raise
        raise disconnected(no_answer_in(self.patience))


def on_server(chain: Sequence[GraphFile], settings: Settings) -> OnServer:
    """The first graph of `chain`, which maps the tables of those after it."""
    if not settings.clickhouse.configured:
        raise GraphFileError.of(
            Code.ENGINE_UNAVAILABLE,
            "No table has a `source`, and no ClickHouse server is set. To read the tables on a "
            "server, set CLICKHOUSE_URL (or CLICKHOUSE_HOST), CLICKHOUSE_USER and "
            "CLICKHOUSE_PASSWORD. To read files, give each table one: `source: users.csv`.",
            chain[-1].entries[0].at(),
        )
    graph_file = chain[0].with_entries(lambda entry: {"database": _database(entry, chain)})
    engine = remote_engine(settings).limited(settings.max_memory)
    return OnServer(graph_file, engine, max(settings.timeout / 3, _LEAST_PATIENCE))


def _database(entry: Entry, chain: Sequence[GraphFile]) -> str | None:
    """The entry's own, or its file's, or else the one in which `tables_from` finds that table."""
    if written := entry.database or chain[0].graph_schema.database:
        return written
    if not chain[1:]:
        return None
    alike = (one for one in chain[1].entries if one.table_name == entry.table_name)
    return _database(next(alike, entry), chain[1:])
