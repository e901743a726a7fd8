"""A graph file's `source`, read into typed rows. `docs/source-files.md` gives the rules."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path

from gkg_mcp.catalog.graph_file.source_tables import SourcedTable
from gkg_mcp.engine.protocol import Engine
from gkg_mcp.errors import Problem
from gkg_mcp.readers.file_patterns import source_files
from gkg_mcp.readers.reader_arguments import Reading

__all__ = ["READER_VERSION", "read_source", "sheet_names", "source_files"]

# Raise it when the same file would give other rows or types, so that snapshots are built again.
READER_VERSION = 4


def read_source(
    table: SourcedTable,
    engine: Engine,
    scratch: Path,
    progress: Callable[[str], None],
    notice: Callable[[Problem], None] | None = None,
    *,
    left_out: Counter[str] | None = None,
) -> str:
    """A `SELECT` of the table's typed rows, which holds for as long as `scratch` is kept.

    Guesses, and rows that are not read as they stand, go to `notice`, or else to `progress`.
    Rows that are skipped are counted in `left_out`, by the reason.
    """
    from gkg_mcp.readers.format_detection import select_rows  # pyarrow is slow to import

    notice = notice or (lambda found: progress(str(found)))
    left_out = Counter() if left_out is None else left_out
    return select_rows(Reading(table, engine, scratch, progress, notice, left_out))


def sheet_names(path: Path) -> list[str]:
    """The sheets of an xlsx workbook that hold anything. Each is a `table` of that source."""
    from gkg_mcp.readers.formats.xlsx_cells import filled_sheets, open_workbook

    with open_workbook(path) as book:
        return filled_sheets(book)
