"""The tables of a database on a ClickHouse server."""

from collections.abc import Callable

from gkg_mcp.catalog.table_engines import storage_of
from gkg_mcp.discovery.draft import Draft, draft_graph
from gkg_mcp.discovery.tables import Table
from gkg_mcp.engine.failures import StatementError
from gkg_mcp.engine.protocol import Engine, Statement, quote
from gkg_mcp.errors import Code, GkgError

_TABLES = """
SELECT name, engine FROM system.tables
WHERE database = {database:String} AND NOT startsWith(name, '.inner') ORDER BY name
"""
# To read one of these is to take its messages.
_QUEUES = ("Kafka", "RabbitMQ", "NATS", "FileLog", "S3Queue", "AzureQueue")


def discover_database(database: str, engine: Engine, progress: Callable[[str], None]) -> Draft:
    tables, notes = [], []
    for name, kind in engine.select(Statement(_TABLES, {"database": database})):
        if kind in _QUEUES:
            notes.append(f"Left out {name}: it is a queue.")
            continue
        try:
            tables.append(table_in(database, name, engine))
        except StatementError as error:
            notes.append(f"Left out {name}: it cannot be read ({error.name}).")
    if not tables:
        message = f"The database `{database}` has no table that this user can read."
        raise GkgError.of(Code.INVALID_SOURCE, " ".join([message, *notes, "Check --database."]))
    return draft_graph(database, tables, engine, progress, notes)


def table_in(database: str, name: str, engine: Engine) -> Table:
    storage = storage_of(engine, database, name)
    relation = f"{quote(database)}.{quote(name)}{' FINAL' * storage.merges}"
    columns = {
        column: type_
        for column, type_ in engine.describe(f"SELECT * FROM {relation}").items()
        if not type_.startswith("AggregateFunction")
    }
    engine.select(Statement(f"SELECT * FROM {relation} LIMIT 0"))
    if storage.alive:
        relation = f"(SELECT * FROM {relation} WHERE {storage.alive})"
    return Table(name, relation, columns, {"database": database})
