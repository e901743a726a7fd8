"""A graph file's `source`, read into typed rows. `docs/source-files.md` gives the rules."""

from collections.abc import Callable
from pathlib import Path

from gkg_mcp.catalog.sources import SourcedTable
from gkg_mcp.engine.protocol import Engine
from gkg_mcp.importers.sources.files import source_files
from gkg_mcp.importers.sources.reading import Reading

__all__ = ["READER_VERSION", "read_source", "source_files"]

# Raise it when the same file would give other rows or types, so that snapshots are built again.
READER_VERSION = 2


def read_source(
    table: SourcedTable,
    engine: Engine,
    scratch: Path,
    progress: Callable[[str], None],
) -> str:
    """A `SELECT` of the table's typed rows, which holds for as long as `scratch` is kept."""
    from gkg_mcp.importers.sources.formats import select_rows  # pyarrow is slow to import

    return select_rows(Reading(table, engine, scratch, progress))
