"""Reading PostgreSQL: its catalog, and each table's rows as `COPY` writes them."""

import os
import select
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any, BinaryIO

import psycopg
from psycopg import pq
from psycopg.conninfo import conninfo_to_dict
from psycopg.rows import namedtuple_row

from gkg_mcp.importers.database.address import Address
from gkg_mcp.importers.database.tables import (
    Column,
    Copying,
    Form,
    PasswordError,
    Reference,
    SourceTable,
    UnreadableError,
    select_sql,
    standard_quote,
)
from gkg_mcp.importers.database.text_values import typed_rows

_ROWS_BETWEEN_REPORTS = 50_000
# A host that has gone silent is given up after about two minutes.
_DEFAULTS = {"keepalives_idle": "60", "keepalives_interval": "15", "keepalives_count": "4"}
# Only for this transaction, so that they do no harm behind a connection pooler.
_SETTINGS = """
SET LOCAL search_path = pg_catalog; SET LOCAL TimeZone = 'UTC'; SET LOCAL DateStyle = 'ISO';
SET LOCAL IntervalStyle = 'iso_8601'; SET LOCAL extra_float_digits = 3;
SET LOCAL bytea_output = 'hex'; SET LOCAL statement_timeout = 0;
SET LOCAL idle_in_transaction_session_timeout = 0; SET LOCAL lock_timeout = '60s'
"""
# A child table that adds no column is a partition in the older style, and is read with its parent.
_TABLES = r"""
SELECT c.oid, n.nspname, c.relname, c.relkind NOT IN ('r', 'p') AS is_view,
  coalesce(obj_description(c.oid, 'pg_class'), '') AS comment, row_security_active(c.oid) AS hides
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND n.nspname !~ '^(pg_|information_schema$)'
  AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid
                  AND deptype = 'e')
  AND (NOT EXISTS (SELECT FROM pg_inherits WHERE inhrelid = c.oid)
       OR EXISTS (SELECT FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0
                  AND NOT attisdropped AND attinhcount = 0))
ORDER BY 2, 3
"""
_COLUMNS = """
SELECT attrelid, attnum, attname, atttypid, format_type(atttypid, atttypmod) AS declared,
  attnotnull, coalesce(col_description(attrelid, attnum), '') AS comment,
  has_column_privilege(attrelid, attnum, 'SELECT') AS readable
FROM pg_attribute WHERE attrelid = ANY(%s::oid[]) AND attnum > 0 AND NOT attisdropped ORDER BY 1, 2
"""
_TYPES = """
SELECT oid, typname, typbasetype,
  CASE WHEN typcategory = 'A' AND typlen = -1 THEN typelem END AS member,
  ARRAY(SELECT enumlabel::text FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder) AS enum
FROM pg_type t
"""
_KEYS = """
SELECT conrelid, conkey, confrelid, confkey FROM pg_constraint
WHERE contype IN ('p', 'f') AND conrelid = ANY(%s::oid[]) ORDER BY conrelid, conkey
"""
_FORMS = {
    **dict.fromkeys(["text", "varchar", "bpchar", "name", "char", "citext"], Form.TEXT),
    **dict.fromkeys(["json", "jsonb", "xml", "inet", "cidr", "macaddr"], Form.TEXT),
    **dict.fromkeys(["int2", "int4", "int8", "oid"], Form.INTEGER),
    **dict.fromkeys(["numeric", "money"], Form.NUMERIC),
    **dict.fromkeys(["float4", "float8"], Form.FLOAT),
    **dict.fromkeys(["timestamp", "timestamptz"], Form.TIMESTAMP),
    "bool": Form.BOOLEAN,
    "date": Form.DATE,
    "uuid": Form.UUID,
}
# As these, a value is written with no padding, currency sign or zone. The session is in UTC.
_READ_AS = {"bpchar": "text", "money": "numeric", "timestamptz": "timestamp"}


@contextmanager
def connected(address: Address) -> Iterator["PostgreSQL"]:
    with closing(_connect(address)) as connection:
        try:
            connection.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
            connection.read_only = True
            connection.execute(_SETTINGS)
            [(encoding,)] = connection.execute("SHOW server_encoding")
            yield PostgreSQL(connection, encoding == "SQL_ASCII")
        except psycopg.Error as error:
            reason = error.diag.message_primary or str(error).partition("\n")[0]
            is_lost = connection.broken or (error.sqlstate or "").startswith("57P")
            what = "The connection was lost" if is_lost else "PostgreSQL stopped the import"
            raise address.error(f"{what}: {reason}. Nothing was changed; try again.") from None


def _connect(address: Address) -> psycopg.Connection[Any]:
    try:
        given: dict[str, Any] = conninfo_to_dict(address.location) | address.secrets
        timeout = {"connect_timeout": os.environ.get("PGCONNECT_TIMEOUT", "10")}
        options = {"fallback_application_name": "gkg-mcp", **_DEFAULTS, **timeout, **given}
        options["client_encoding"] = "UTF8"
        return psycopg.connect(**options, row_factory=namedtuple_row, prepare_threshold=None)
    except psycopg.Error as error:
        reason = str(error).partition("\n")[0].rpartition("failed: ")[2].rstrip(".")
        if "password" in reason:
            raise PasswordError(reason, "PGPASSWORD or ~/.pgpass") from None
        advice = "Check the URL, and that the server is running."
        raise address.error(f"Cannot connect to PostgreSQL: {reason}. {advice}") from None


@dataclass(frozen=True)
class PostgreSQL:
    """A database in `SQL_ASCII` stores any bytes as text, so it cannot convert them."""

    connection: psycopg.Connection[Any]
    is_sql_ascii: bool
    default_schema: str = "public"

    def tables(self, *, every_schema: bool) -> list[SourceTable]:
        run = self.connection.execute
        found = {row.oid: row for row in run(_TABLES)}
        types = {row.oid: row for row in run(_TYPES)}
        columns: dict[int, dict[int, Any]] = defaultdict(dict)
        for row in run(_COLUMNS, [list(found)]):
            columns[row.attrelid][row.attnum] = row
        keys, references = {}, defaultdict(list)
        for table, held, target, target_columns in run(_KEYS, [list(found)]):
            names = tuple(columns[table][one].attname for one in held)
            if not target:
                keys[table] = names
            elif to := found.get(target):
                key = tuple(columns[target][one].attname for one in target_columns)
                references[table].append(Reference(names, (to.nspname, to.relname), key))
        return [
            SourceTable(
                row.nspname,
                row.relname,
                [self._column(one, types) for one in columns[oid].values() if one.readable],
                keys.get(oid, ()),
                references[oid],
                row.comment,
                row.is_view,
                [one.attname for one in columns[oid].values() if not one.readable],
                "has row-level security, so only this user's rows are imported." * row.hides,
            )
            for oid, row in found.items()
        ]

    def hold(self, table: SourceTable) -> None:
        """Reading no rows takes the lock, for which `LOCK TABLE` would need more privileges."""
        try:
            with self.connection.transaction():
                self.connection.execute(f"SELECT FROM ({select_sql(table)}) one LIMIT 0".encode())
        except (psycopg.ProgrammingError, psycopg.errors.ObjectNotInPrerequisiteState) as error:
            raise UnreadableError(error.diag.message_primary) from None

    def copy(self, table: SourceTable, copying: Copying) -> str:
        file = copying.folder / "rows.tsv"
        encoding = "SQL_ASCII" if self.is_sql_ascii else "UTF8"
        with file.open("wb", buffering=1 << 20) as out:
            self._copy(
                f"COPY ({select_sql(table)}) TO STDOUT (ENCODING '{encoding}')", out, copying
            )
        return typed_rows(table, file, copying.warn)

    def _copy(self, statement: str, out: BinaryIO, copying: Copying) -> None:
        """By libpq's own calls: psycopg's `Copy` takes several times as long for each row."""
        server, rows = self.connection.pgconn, 0
        server.send_query(statement.encode())
        while server.flush():
            select.select([], [server.socket], [])
        result = self._next_result()
        if result and result.status == pq.ExecStatus.COPY_OUT:
            take, write = server.get_copy_data, out.write
            while True:
                size, row = take(1)
                if size > 0:
                    write(row)
                    rows += 1
                    if not rows % _ROWS_BETWEEN_REPORTS:
                        copying.counted(rows)
                elif size:
                    break
                else:
                    self._wait()
            result = self._next_result()
        if result and result.status == pq.ExecStatus.FATAL_ERROR:
            raise psycopg.errors.error_from_result(result)
        self._next_result()  # none, which frees the connection
        copying.counted(rows)

    def _next_result(self) -> pq.abc.PGresult | None:
        while self.connection.pgconn.is_busy():
            self._wait()
        return self.connection.pgconn.get_result()

    def _wait(self) -> None:
        """In Python, so that Ctrl-C is heard while the server is silent."""
        select.select([self.connection.pgconn.socket], [], [], 1)
        self.connection.pgconn.consume_input()

    def _column(self, row: Any, types: dict[int, Any]) -> Column:
        def base(oid: int) -> Any:
            return base(types[oid].typbasetype) if types[oid].typbasetype else types[oid]

        held = base(row.atttypid)
        is_list = bool(held.member) and not held.typname.endswith("vector")
        held = base(held.member) if is_list else held
        form = Form.TEXT if held.enum else _FORMS.get(held.typname, Form.OTHER)
        sql = standard_quote(row.attname)
        if cast := _READ_AS.get(held.typname):
            sql += f"::{cast}{'[]' * is_list}"
        return Column(
            row.attname,
            row.declared,
            Form.UNCHECKED_TEXT if form is Form.TEXT and self.is_sql_ascii else form,
            f"to_json({sql}::text[])" if is_list else sql,
            not row.attnotnull,
            is_list,
            row.comment,
            tuple(held.enum),
        )
