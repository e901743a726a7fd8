"""Which of a snapshot's files of rows a statement may read, judged by the names in its text."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import PurePosixPath

from gkg_mcp.engine.protocol import Engine, Statement, literal
from gkg_mcp.engine.snapshots.integrity import holds_rows
from gkg_mcp.engine.snapshots.manifest import Manifest, StoredTable

_FILE_OF_ALL_COLUMNS = "data"


@dataclass(frozen=True)
class RowFiles:
    """It may list a file that is not read, as when one name is a part of another."""

    engine: Engine
    database: str
    manifest: Manifest
    _by_table: dict[str, dict[str, list[str]]] = field(default_factory=dict)

    def read_by(self, sql: str) -> Iterator[str]:
        reads_unnamed_columns = "*" in sql or "columns" in sql.lower()
        for table in self.manifest.tables:
            if _first_word(table.name) in sql:
                for word, files in self._by_column(table).items():
                    if reads_unnamed_columns or word in sql:
                        yield from files

    def _by_column(self, table: StoredTable) -> dict[str, list[str]]:
        """By the first word of the column's name. Any other file is under the empty word."""
        if table.name not in self._by_table:
            columns = self._columns_by_file(table)
            files = defaultdict(list)
            for name in self.manifest.sizes:
                if name.startswith(f"{table.folder}/") and holds_rows(name):
                    files[_first_word(columns.get(PurePosixPath(name).stem, ""))].append(name)
            self._by_table[table.name] = files
        return self._by_table[table.name]

    def _columns_by_file(self, table: StoredTable) -> dict[str, str]:
        """A file is named by a hash of its column, the same in every part and projection."""
        listing = Statement(
            "SELECT DISTINCT arrayJoin(filenames) AS file, column FROM system.parts_columns "
            f"WHERE database = {literal(self.database)} AND table = {literal(table.name)} "
            f"AND file != {literal(_FILE_OF_ALL_COLUMNS)}"
        )
        return {row[0]: row[1] for row in self.engine.select(listing)}


@cache
def _first_word(name: str) -> str:
    """The rest may be escaped in SQL. Also, the arrays `a.b` and `a.c` share a file of lengths."""
    return re.split(r"\W", name)[0]
