"""The tables that a SQLite file declares, and their keys."""

import sqlite3
from collections.abc import Iterator

from gkg_mcp.discovery.table_metadata import ForeignKey, Key

_TABLES = """
SELECT name, type FROM pragma_table_list
WHERE schema = 'main' AND type != 'shadow' AND name NOT LIKE 'sqlite\\_%' ESCAPE '\\' ORDER BY name
"""


def table_kinds(database: sqlite3.Connection) -> dict[str, str]:
    """Each is a `table`, a `view` or `virtual`."""
    return dict(database.execute(_TABLES).fetchall())


def declared_keys(
    database: sqlite3.Connection, table: str, tables: list[str]
) -> tuple[Key, tuple[ForeignKey, ...]]:
    columns = "SELECT name FROM pragma_table_info(?) WHERE pk ORDER BY pk"
    key = tuple(name for (name,) in database.execute(columns, [table]))
    return key, tuple(_foreign_keys(database, table, tables))


def _foreign_keys(
    database: sqlite3.Connection, table: str, tables: list[str]
) -> Iterator[ForeignKey]:
    """A constraint may spell its target's names in another case than the target does."""
    parts: dict[tuple[int, str], list[tuple[str, str | None]]] = {}
    listed = 'SELECT id, "table", "from", "to" FROM pragma_foreign_key_list(?) ORDER BY id, seq'
    for number, target, column, target_column in database.execute(listed, [table]):
        parts.setdefault((number, target), []).append((column, target_column))
    for (_, target), pairs in parts.items():
        names = database.execute("SELECT name FROM pragma_table_xinfo(?)", [target])
        spelled = {name.lower(): name for (name,) in names}
        yield ForeignKey(
            tuple(column for column, _ in pairs),
            next((one for one in tables if one.lower() == target.lower()), target),
            tuple(spelled.get(name.lower(), name) for _, name in pairs if name),
        )
