"""Where the generated rows go."""

from collections import Counter
from collections.abc import Mapping
from operator import itemgetter
from typing import TextIO

from gkg_mcp.importers.sdlc.columns import COLUMNS
from gkg_mcp.importers.sdlc.row_writer import Rows

_IN_ORDER = {table: itemgetter(*columns) for table, columns in COLUMNS.items()}


class Tables(Rows):
    """Rows that are numbered as they are made."""

    def __init__(self, files: Mapping[str, TextIO]) -> None:
        super().__init__(files)
        # Sample queries ask for File 500, so it is the first file of the first project.
        self._last_id = Counter({"files": 499})

    def add(self, table: str, /, **row: object) -> None:
        """The row has every column of the table, and may have more."""
        self.add_values(table, _IN_ORDER[table](row))

    def next_id(self, table: str) -> int:
        self._last_id[table] += 1
        return self._last_id[table]
