"""Reading a DuckDB file: its catalog, and each table's rows as text."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any

import duckdb

from gkg_mcp.importers.database.address import Address
from gkg_mcp.importers.database.tables import (
    Column,
    Copying,
    Form,
    Reference,
    SourceTable,
    UnreadableError,
    select_sql,
    standard_quote,
)
from gkg_mcp.importers.database.text_values import BATCH_ROWS, typed_rows, write_batches

# A view may name any file or URL, and the database may be someone else's.
_CONFIG: dict[str, Any] = {"enable_external_access": False, "memory_limit": "1GB"}
_OWN = "database_name = current_database()"
_TABLES = f"""
SELECT schema_name, table_name, comment, false FROM duckdb_tables() WHERE {_OWN} UNION ALL
SELECT schema_name, view_name, comment, true FROM duckdb_views() WHERE {_OWN} AND NOT internal
ORDER BY ALL
"""
_COLUMNS = f"""
SELECT schema_name, table_name, column_name, data_type, is_nullable, comment
FROM duckdb_columns() WHERE {_OWN} ORDER BY column_index
"""
_KEYS = f"""
SELECT schema_name, table_name, constraint_column_names, referenced_table, referenced_column_names
FROM duckdb_constraints() WHERE {_OWN} AND constraint_type IN ('PRIMARY KEY', 'FOREIGN KEY')
"""
_FORMS = {
    r"VARCHAR|JSON|ENUM\(.*": Form.TEXT,
    "U?(TINYINT|SMALLINT|INTEGER)|BIGINT": Form.INTEGER,
    "UBIGINT": Form.UNSIGNED,
    "U?HUGEINT|VARINT|BIGNUM|DECIMAL.*": Form.NUMERIC,
    "FLOAT|DOUBLE": Form.FLOAT,
    "TIMESTAMP.*": Form.TIMESTAMP,
    "BOOLEAN": Form.BOOLEAN,
    "DATE": Form.DATE,
    "UUID": Form.UUID,
}
_AS_TEXT = {"TIMESTAMP WITH TIME ZONE": "{}::TIMESTAMP::VARCHAR", "BLOB": "lower(hex({}))"}
_LIST = re.compile(r"(.*)\[\d*\]", re.S)


@contextmanager
def connected(address: Address) -> Iterator["DuckDB"]:
    try:
        with closing(duckdb.connect(address.location, True, _CONFIG)) as connection:
            connection.execute("SET TimeZone = 'UTC'")
            yield DuckDB(connection)
    except duckdb.Error as error:
        advice = "Close the program that is writing to it." if "lock" in str(error) else ""
        raise address.error(f"DuckDB cannot read the file: {_reason(error)}. {advice}") from None


@dataclass(frozen=True)
class DuckDB:
    """No process can write to the file while it is open here, so it needs no transaction."""

    connection: duckdb.DuckDBPyConnection
    default_schema: str = "main"

    def tables(self, *, every_schema: bool) -> list[SourceTable]:
        run = self.connection.execute
        columns, references, keys = defaultdict(list), defaultdict(list), {}
        for schema, table, *about in run(_COLUMNS).fetchall():
            columns[schema, table].append(_column(*about))
        for schema, table, held, target, target_columns in run(_KEYS).fetchall():
            if target:
                reference = Reference(tuple(held), (schema, target), tuple(target_columns))
                references[schema, table].append(reference)
            else:
                keys[schema, table] = tuple(held)
        return [
            SourceTable(
                schema,
                name,
                columns[schema, name],
                keys.get((schema, name), ()),
                references[schema, name],
                comment or "",
                is_view,
            )
            for schema, name, comment, is_view in run(_TABLES).fetchall()
        ]

    def hold(self, table: SourceTable) -> None:
        try:
            self.connection.execute(f"{select_sql(table)} LIMIT 0")
        except (duckdb.ProgrammingError, duckdb.PermissionException) as error:
            raise UnreadableError(_reason(error)) from None

    def copy(self, table: SourceTable, copying: Copying) -> str:
        batches = self.connection.sql(select_sql(table)).to_arrow_reader(BATCH_ROWS)
        file = write_batches((batch.columns for batch in batches), table, copying)
        return typed_rows(table, file, copying.warn)


def _column(name: str, declared: str, nullable: bool, comment: str | None) -> Column:
    listed = _LIST.fullmatch(declared)
    kind = listed[1] if listed else declared
    is_nested = kind.startswith(("STRUCT", "MAP", "UNION")) or bool(_LIST.fullmatch(kind))
    if is_nested:
        sql = f"to_json({standard_quote(name)})::VARCHAR"
        return Column(name, declared, Form.OTHER, sql, nullable, comment=comment or "")
    form = next((one for names, one in _FORMS.items() if re.fullmatch(names, kind, re.S)), None)
    text, sql = _AS_TEXT.get(kind, "{}::VARCHAR"), standard_quote(name)
    if listed:
        sql = f"to_json([{text.format('_member')} FOR _member IN {sql}])::VARCHAR"
    enum = re.findall(r"'((?:[^']|'')*)'", kind) if kind.startswith("ENUM") else []
    return Column(
        name,
        declared,
        form or Form.OTHER,
        sql if listed else text.format(sql),
        nullable,
        bool(listed),
        comment or "",
        tuple(one.replace("''", "'") for one in enum),
    )


def _reason(error: duckdb.Error) -> str:
    return str(error).partition("\n")[0].rstrip(".")
