"""The tables of a database on a ClickHouse server."""

from collections.abc import Callable, Sequence

from gkg_mcp.catalog.tables.table_engines import storage_of
from gkg_mcp.discovery.column_stats import KEY_ROWS
from gkg_mcp.discovery.draft_graph_file import Draft, draft_graph
from gkg_mcp.discovery.table_metadata import Table
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.errors import StatementError
from gkg_mcp.engine.protocol import Engine, Rows, Statement, quote
from gkg_mcp.errors import Code, EngineError, GkgError

_TABLES = """
SELECT name, engine FROM system.tables
WHERE database = {database:String} AND NOT startsWith(name, '.inner') ORDER BY name
"""
# To read one of these is to take its messages.
_QUEUES = ("Kafka", "RabbitMQ", "NATS", "FileLog", "S3Queue", "AzureQueue")


class _Recording:
    """An engine that runs no statement twice, and knows which one it was asked last."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._answers: dict[tuple[str, str], Rows] = {}
        self.last = ""

    def select(self, statement: Statement, deadline: Deadline | None = None) -> Rows:
        self.last = statement.sql
        key = (statement.sql, repr(statement.parameters))
        if key not in self._answers:
            self._answers[key] = self._engine.select(statement, deadline)
        return self._answers[key]

    def describe(self, sql: str) -> dict[str, str]:
        self.last = sql
        return self._engine.describe(sql)


def discover_database(database: str, engine: Engine, progress: Callable[[str], None]) -> Draft:
    """A table that cannot be read is left out, and named in the draft's notes."""
    tables, notes = [], []
    for name, kind in engine.select(Statement(_TABLES, {"database": database})):
        if kind in _QUEUES:
            notes.append(f"Left out {name}: it is a queue.")
            continue
        try:
            tables.append(table_in(database, name, engine))
        except EngineError as error:
            notes.append(_left_out(name, error, engine))
    recording = _Recording(engine)
    while tables:
        try:
            return draft_graph(database, tables, recording, progress, notes)
        except EngineError as error:
            # A table may fail at any row, so at any step.
            read = [table for table in tables if table.relation in recording.last]
            broken = read[0] if len(read) == 1 else _first_unreadable(read, engine)
            if broken is None:
                raise
            notes.append(_left_out(broken.name, error, engine))
            tables.remove(broken)
    message = f"The database `{database}` has no table that this user can read."
    raise GkgError.of(Code.INVALID_SOURCE, " ".join([message, *notes, "Check --database."]))


def _left_out(name: str, error: EngineError, engine: Engine) -> str:
    # This raises if it is the server that fails, and not the table.
    engine.select(Statement("SELECT 1"))
    if error.problems[0].code == Code.TIMEOUT:
        return f"Left out {name}: it is too slow to read. Raise GKG_TIMEOUT to give it longer."
    cause = error.name if isinstance(error, StatementError) else "its data cannot be reached"
    return f"Left out {name}: it cannot be read ({cause})."


def _first_unreadable(tables: Sequence[Table], engine: Engine) -> Table | None:
    for table in tables:
        try:
            _read(table.relation, KEY_ROWS, engine)
        except EngineError:
            return table
    return None


def _read(relation: str, rows: int, engine: Engine) -> None:
    engine.select(Statement(f"SELECT sum(ignore(*)) FROM (SELECT * FROM {relation} LIMIT {rows})"))


def table_in(database: str, name: str, engine: Engine) -> Table:
    storage = storage_of(engine, database, name)
    relation = f"{quote(database)}.{quote(name)}{' FINAL' * storage.merges}"
    columns = {
        column: type_
        for column, type_ in engine.describe(f"SELECT * FROM {relation}").items()
        if not type_.startswith("AggregateFunction")
    }
    _read(relation, 1, engine)
    if storage.alive:
        relation = f"(SELECT * FROM {relation} WHERE {storage.alive})"
    return Table(name, relation, columns, {"database": database})
