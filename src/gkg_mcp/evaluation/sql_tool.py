"""The lean SQL tool that the server is measured against, on the same tables.

It is meant to be hard to beat: `CREATE TABLE` text with nothing but columns, types and keys, a
result as minified JSON that names each column once, and two tools of a line each. It reads the
tables as they are, so a graph file's filters and security do not apply.
"""

import re
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import ClassVar, NamedTuple

from mcp.types import Tool

from gkg_mcp.catalog.graph_file.entries import ANY
from gkg_mcp.catalog.graph_file.reading import GraphSchema
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.errors import StatementError
from gkg_mcp.engine.protocol import Rows, Statement, quote
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation import sqlite_reading
from gkg_mcp.evaluation.table_sql import in_database
from gkg_mcp.graph import Graph, tables_of
from gkg_mcp.response.exact_json import write_json
from gkg_mcp.response.model import Value

SCHEMA_TOOL = "get_schema"
QUERY_TOOL = "query_sql"
MAX_ROWS = 200

_ERROR_LENGTH = 200
_WRAPPER = re.compile(r"(?:Nullable|LowCardinality)\((.*)\)")
# ClickHouse takes these names too, and they cost fewer tokens than its own.
_SHORT_TYPES = {r"U?Int\d+": "INT", r"Float\d+": "REAL", "String": "TEXT", "DateTime.*": "DATETIME"}


class SqlReply(NamedTuple):
    text: str
    is_error: bool = False
    rows: int = 0


@dataclass(frozen=True)
class Table:
    """`references` gives, for the columns of a foreign key, the SQL that names its target."""

    name: str
    columns: Mapping[str, str]
    key: tuple[str, ...] = ()
    references: Mapping[tuple[str, ...], str] = field(default_factory=dict)


@dataclass(frozen=True)
class SqliteTables:
    """A SQLite file, read in place."""

    path: Path
    dialect: ClassVar[str] = "SQLite"

    def describe(self, deadline: Deadline) -> list[Table]:
        listing = (
            "SELECT name FROM sqlite_master "
            "WHERE type IN ('table', 'view') AND substr(name, 1, 7) != 'sqlite_'"
        )
        with self._connected(deadline) as database:
            return [_sqlite_table(database, name) for (name,) in database.execute(listing)]

    def select(self, sql: str, most: int, deadline: Deadline) -> tuple[list[str], Rows]:
        with self._connected(deadline) as database:
            cursor = sqlite_reading.select(database, sql)
            if cursor.description is None:
                raise GkgError.of(Code.INVALID_QUERY, "The SQL must be one SELECT.")
            return [column[0] for column in cursor.description], cursor.fetchmany(most)

    @contextmanager
    def _connected(self, deadline: Deadline) -> Iterator[sqlite3.Connection]:
        try:
            with sqlite_reading.read_only(self.path, deadline) as database:
                yield database
        except (sqlite3.Error, UnicodeError) as error:
            raise GkgError.of(Code.INVALID_QUERY, str(error)) from None


@dataclass(frozen=True)
class GraphTables:
    """The ClickHouse tables behind a graph, with the keys that its graph file declares."""

    graph: Graph
    dialect: ClassVar[str] = "ClickHouse"

    def describe(self, deadline: Deadline) -> list[Table]:
        with tables_of(self.graph, deadline) as built:
            tables = []
            for name in built.databases:
                sql = in_database(f"SELECT * FROM {quote(name)}", built.databases)
                columns = {it: _short_type(type) for it, type in built.engine.describe(sql).items()}
                tables.append(_keyed(name, columns, built.graph_file.graph_schema))
            return tables

    def select(self, sql: str, most: int, deadline: Deadline) -> tuple[list[str], Rows]:
        with tables_of(self.graph, deadline) as built:
            sql = in_database(sql, built.databases)
            capped = Statement(f"SELECT * FROM (\n{sql}\n) LIMIT {most}")
            rows = built.engine.select(capped, deadline)
            return list(built.engine.describe(sql)), rows


@dataclass(frozen=True)
class SqlTool:
    """Safe to call from many threads at once."""

    tables: SqliteTables | GraphTables
    seconds: float = 30
    max_rows: int = MAX_ROWS

    @property
    def tools(self) -> list[Tool]:
        sql = {"type": "object", "properties": {"sql": {"type": "string"}}, "required": ["sql"]}
        return [
            Tool(
                name=QUERY_TOOL,
                description=f"Run one {self.tables.dialect} SELECT. Call {SCHEMA_TOOL} first.",
                input_schema=sql,
            ),
            Tool(
                name=SCHEMA_TOOL,
                description="The tables and their columns.",
                input_schema={"type": "object", "properties": {}},
            ),
        ]

    def call(self, name: str, arguments: Mapping[str, object]) -> SqlReply:
        """What a model gets for a call, right or wrong."""
        if name == SCHEMA_TOOL:
            return SqlReply(self.schema())
        if name != QUERY_TOOL:
            return _failure(f"The tools are {QUERY_TOOL} and {SCHEMA_TOOL}.")
        sql = arguments.get("sql")
        return self.query(sql) if isinstance(sql, str) else _failure('Give "sql" as a string.')

    def schema(self) -> str:
        return "\n".join(map(_create_table, self.tables.describe(Deadline(self.seconds))))

    def query(self, sql: str) -> SqlReply:
        try:
            columns, rows = self.tables.select(sql, self.max_rows + 1, Deadline(self.seconds))
        except StatementError as error:
            return _failure(error.reason or str(error))
        except GkgError as error:
            return _failure(str(error))
        shown = rows[: self.max_rows]
        result = {"columns": columns, "rows": _value(shown)}
        cut = {"truncated": True} if len(rows) > len(shown) else {}
        return SqlReply(write_json(result | cut), rows=len(shown))


def _failure(message: str) -> SqlReply:
    return SqlReply(f"Error: {message[:_ERROR_LENGTH]}", is_error=True)


def _value(cell: object) -> Value:
    if cell is None or isinstance(cell, bool | int | float | Decimal | str):
        return cell
    if isinstance(cell, Mapping):
        return {str(name): _value(it) for name, it in cell.items()}
    if isinstance(cell, bytes):
        return cell.hex()
    if isinstance(cell, Sequence):
        return [_value(it) for it in cell]
    return str(cell.replace(tzinfo=None) if isinstance(cell, datetime) else cell)


def _sqlite_table(database: sqlite3.Connection, name: str) -> Table:
    listing = "SELECT name, type, pk FROM pragma_table_xinfo(?) WHERE hidden != 1"
    columns = database.execute(listing, [name]).fetchall()
    key = tuple(column for column, _, place in sorted(columns, key=lambda it: it[2]) if place)
    links: dict[tuple[int, str], list[tuple[str, str | None]]] = {}
    listing = 'SELECT id, "table", "from", "to" FROM pragma_foreign_key_list(?) ORDER BY id, seq'
    for id, table, own, other in database.execute(listing, [name]):
        links.setdefault((id, table), []).append((own, other))
    references = {
        tuple(own for own, _ in pairs): _target(table, [it for _, it in pairs if it])
        for (_, table), pairs in links.items()
    }
    return Table(name, {column: type for column, type, _ in columns}, key, references)


def _keyed(name: str, columns: Mapping[str, str], schema: GraphSchema) -> Table:
    keys = {it.label: (it.table_name, tuple(map(it.mapped, it.node_id))) for it in schema.nodes}
    own = [key for table, key in keys.values() if table == name]
    # A table that holds edges too may have many rows for one node.
    repeats = any(it.sides for it in schema.nodes if it.table_name == name)
    key = own[0] if len(own) == 1 and not repeats and {*own[0]} <= columns.keys() else ()
    targets: dict[tuple[str, ...], set[str]] = {}
    for edge in schema.edges:
        for end in edge.ends if edge.table_name == name else ():
            held = tuple(map(edge.mapped, end.key))
            if end.label != ANY and keys[end.label] != (name, held) and {*held} <= columns.keys():
                targets.setdefault(held, set()).add(keys[end.label][0])
    references = {held: _name(*it) for held, it in targets.items() if len(it) == 1}
    return Table(name, columns, key, references)


def _short_type(type: str) -> str:
    while wrapped := _WRAPPER.fullmatch(type):
        type = wrapped[1]
    return next((it for long, it in _SHORT_TYPES.items() if re.fullmatch(long, type)), type)


def _create_table(table: Table) -> str:
    parts = []
    for column, type in table.columns.items():
        key = "PRIMARY KEY" if table.key == (column,) else ""
        target = table.references.get((column,))
        words = _name(column), type, key, target and f"REFERENCES {target}"
        parts.append(" ".join(filter(None, words)))
    if len(table.key) > 1:
        parts.append(f"PRIMARY KEY{_listed(table.key)}")
    parts += (
        f"FOREIGN KEY{_listed(held)} REFERENCES {target}"
        for held, target in table.references.items()
        if len(held) > 1
    )
    return f"CREATE TABLE {_name(table.name)}({', '.join(parts)});"


def _target(table: str, columns: Sequence[str]) -> str:
    return _name(table) + (_listed(columns) if columns else "")


def _listed(columns: Sequence[str]) -> str:
    return f"({', '.join(map(_name, columns))})"


def _name(name: str) -> str:
    return name if name.isidentifier() and name.isascii() else '"' + name.replace('"', '""') + '"'
