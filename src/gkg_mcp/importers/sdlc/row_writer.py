"""Rows for the built-in ontology's tables, written to files as they come."""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from datetime import date, datetime
from pathlib import Path
from typing import TextIO

from gkg_mcp.engine.protocol import literal, quote
from gkg_mcp.importers.sdlc.columns import COLUMNS

Tables = Mapping[str, Mapping[str, str]]


def _plain(value: object) -> object:
    if isinstance(value, datetime):
        return int(value.timestamp())
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"A row cannot hold a {type(value).__name__}.")


_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False, default=_plain).encode


class Rows:
    """Takes rows one at a time and keeps none. Keys are the importer's to keep unique.

    A time is seconds since 1970 or a `datetime` with a zone; a date is text or a `date`.
    """

    def __init__(self, files: Mapping[str, TextIO], columns: Tables = COLUMNS) -> None:
        self._files, self._columns = files, columns

    def add(self, table: str, /, **row: object) -> None:
        """A column that is left out is null."""
        columns = self._columns[table]
        assert row.keys() <= columns.keys(), f"{table} lacks {row.keys() - columns.keys()}"
        self.add_values(table, map(row.get, columns))

    def add_values(self, table: str, values: Iterable[object]) -> None:
        """One value for each of the table's columns, in their order."""
        row = list(values)
        line = _encode(row)
        if "\\ud" in line:  # half of a surrogate pair is no text, and ClickHouse refuses it
            line = _encode([_whole(value) for value in row])
        self._files[table].write(line + "\n")


def _whole(value: object) -> object:
    if isinstance(value, str):
        return value.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return value


@contextmanager
def row_files(folder: Path, tables: Tables = COLUMNS) -> Iterator[dict[str, TextIO]]:
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        yield {
            table: stack.enter_context(row_file(folder, table).open("w", encoding="ascii"))
            for table in tables
        }


def select_rows(folder: Path, table: str, columns: Mapping[str, str]) -> str:
    structure = ", ".join(f"{quote(name)} {kind}" for name, kind in columns.items())
    file = literal(str(row_file(folder, table)))
    return f"SELECT * FROM file({file}, JSONCompactEachRow, {literal(structure)})"


def row_file(folder: Path, table: str) -> Path:
    return folder.absolute() / f"{table}.jsonl"
