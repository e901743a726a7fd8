"""A table of a SQLite file. Its values decide a column's type, since SQLite enforces none."""

import re
import sqlite3
from contextlib import closing
from pathlib import Path

from gkg_mcp.errors import nearest
from gkg_mcp.readers.reader_arguments import Reading, invalid
from gkg_mcp.readers.staging import Staging
from gkg_mcp.readers.text_decoding import unpacked
from gkg_mcp.readers.type_inference import Cast, select_typed
from gkg_mcp.readers.untyped_records import FLOATS, Records
from gkg_mcp.readers.value_formats import Expected

_EXACT = re.compile("NUMERIC|DECIMAL|MONEY", re.I)
_TABLES = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') ORDER BY name"


def read_sqlite(files: list[Path], reading: Reading) -> str:
    declared: dict[str, str] = {}
    flags: dict[str, bool] = {}
    with Staging(reading.scratch) as staging:
        records = Records(staging)
        for place, path in enumerate(files):
            reading.progress(f"Reading {reading.table.name} from {path.name}")
            uri = unpacked(path, reading.scratch / f"{place}.sqlite").resolve().as_uri()
            try:
                with closing(sqlite3.connect(f"{uri}?mode=ro", uri=True)) as database:
                    table = _quote(_table_name(database, path, reading))
                    columns = {
                        row[1]: row[2] for row in database.execute(f"PRAGMA table_xinfo({table})")
                    }
                    declared |= columns
                    for name, declared_type in columns.items():
                        if declared_type.upper().startswith("BOOL"):
                            flags[name] = flags.get(name, True) and _is_flag(database, table, name)
                    rows = database.execute(f"SELECT * FROM {table}")
                    names = [column[0] for column in rows.description]
                    staging.add(names)
                    staging.begin(f"{path}[{reading.table.name}]")
                    records.write(
                        (dict(zip(names, row, strict=True)), _size(row), number)
                        for number, row in enumerate(rows, 1)
                    )
            except sqlite3.Error as error:
                message = f"SQLite cannot read the file ({error}). Check it, or export it again."
                raise invalid(message, path) from error
    expected = {name: records.expected(name) for name in staging.names}
    for name in staging.names:
        if flags.get(name):
            expected[name] = Cast("toBool({} = '1')")
        elif expected[name] == FLOATS and _EXACT.match(declared.get(name, "")):
            expected[name] = Expected.NUMERIC
    return select_typed(staging, expected, reading)


def _table_name(database: sqlite3.Connection, path: Path, reading: Reading) -> str:
    wanted = reading.table.name
    tables = [name for (name,) in database.execute(_TABLES)]
    if wanted.lower() not in map(str.lower, tables):
        known = ", ".join(nearest(wanted, tables) or tables[:20]) or "it has none"
        message = f"{path.name} has no table {wanted!r}. Set `table` to one of its tables: {known}."
        raise invalid(message, reading.table.at)
    return wanted


def _is_flag(database: sqlite3.Connection, table: str, column: str) -> bool:
    other = f"SELECT 1 FROM {table} WHERE {_quote(column)} NOT IN (0, 1) LIMIT 1"
    return database.execute(other).fetchone() is None


def _size(row: tuple[object, ...]) -> int:
    return sum(len(value) if isinstance(value, str | bytes) else 8 for value in row)


def _quote(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
