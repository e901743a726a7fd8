"""Reading a SQLite file: one consistent copy of it, read as any SQLite `source` is."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from gkg_mcp.catalog.graph_file.source_tables import SourcedTable
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import Statement, quote
from gkg_mcp.importers.database.address import Address
from gkg_mcp.importers.database.tables import (
    Column,
    Copying,
    Form,
    Reference,
    SourceTable,
    UnreadableError,
    standard_quote,
)
from gkg_mcp.importers.files.sqlite_keys import declared_keys, table_kinds
from gkg_mcp.readers import read_source

_COLUMNS = "SELECT name, type FROM pragma_table_xinfo(?) WHERE hidden != 1"


@contextmanager
def connected(address: Address, scratch: Path) -> Iterator["SQLite"]:
    """The reader opens a file once for each table, and a writer could come between."""
    file, source = scratch / "database.sqlite", f"{Path(address.location).as_uri()}?mode=ro"
    try:
        with closing(sqlite3.connect(file)) as copy:
            with closing(sqlite3.connect(source, uri=True, timeout=30)) as original:
                original.execute("BEGIN")
                original.execute("SELECT count(*) FROM sqlite_master").fetchall()
                original.backup(copy, pages=25_000, progress=lambda *_: None)  # hears Ctrl-C
            copy.execute("PRAGMA journal_mode = DELETE")
            yield SQLite(copy, file)
    except sqlite3.Error as error:
        raise address.error(f"SQLite cannot read the file: {error}.") from None


@dataclass(frozen=True)
class SQLite:
    connection: sqlite3.Connection
    file: Path
    default_schema: str = "main"

    def tables(self, *, every_schema: bool) -> list[SourceTable]:
        kinds = table_kinds(self.connection)
        return [self._table(name, kind != "table", list(kinds)) for name, kind in kinds.items()]

    def hold(self, table: SourceTable) -> None:
        try:
            self.connection.execute(f"SELECT * FROM {standard_quote(table.name)} LIMIT 0")
        except sqlite3.OperationalError as error:
            raise UnreadableError(str(error)) from None

    def copy(self, table: SourceTable, copying: Copying) -> str:
        engine = embedded_engine()
        source = SourcedTable(table.name, self.file.name, self.file.parent, {}, (), table.name)
        notices: list[str] = []
        rows = read_source(
            source, engine, copying.folder, lambda _: None, lambda one: notices.append(one.message)
        )
        for notice in notices:
            copying.warn(f"{table.name}: {notice}")
        copying.counted(engine.select(Statement(f"SELECT count() FROM ({rows})"))[0][0])
        # The reader may respell a name, but keeps the columns in their order.
        declared = [name for name, _ in self.connection.execute(_COLUMNS, [table.name])]
        chosen = ", ".join(quote(column.name) for column in table.columns)
        return f"SELECT {chosen} FROM ({rows}) AS source ({', '.join(map(quote, declared))})"

    def _table(self, name: str, is_view: bool, names: list[str]) -> SourceTable:
        try:
            declared = self.connection.execute(_COLUMNS, [name]).fetchall()
        except sqlite3.OperationalError:  # a view of a table that is gone, or an unknown module
            return SourceTable("main", name, [], is_view=True, unreadable=["*"])
        key, foreign_keys = declared_keys(self.connection, name, names)
        return SourceTable(
            "main",
            name,
            [Column(column, type_, Form.OTHER, column) for column, type_ in declared],
            key,
            [Reference(it.columns, ("main", it.target), it.target_columns) for it in foreign_keys],
            is_view=is_view,
        )
