"""A made-up software organization, as rows for the tables of the built-in ontology."""

from collections.abc import Callable
from pathlib import Path

from gkg_mcp.catalog.graph_file.reading import GraphFile
from gkg_mcp.engine.protocol import Engine
from gkg_mcp.errors import Code, GkgError

# Raise this whenever the rows change, so that a demo that is already stored is built again.
DEMO_VERSION = 3

DEMO_DESCRIPTION = (
    "Generated data, not real: a made-up software company, with activity from 2024-12-16 "
    "to 2026-12-15."
)

_SMALLEST_SCALE, _LARGEST_SCALE = 0.1, 1000


def as_demo(ontology: GraphFile) -> GraphFile:
    """The built-in ontology, saying that its data is generated."""
    return ontology.model_copy(update={"name": "demo", "description": DEMO_DESCRIPTION})


def demo_tables(
    engine: Engine,
    scratch: Path,
    scale: float = 1.0,
    progress: Callable[[str], None] = lambda _: None,
) -> dict[str, str]:
    """Write the rows into `scratch`, and give the `SELECT` that reads each table from there.

    Scale 1 is about 20,000 nodes. The same scale always gives the same rows.
    """
    from gkg_mcp.importers.demo.organization import generate
    from gkg_mcp.importers.demo.tables import Tables
    from gkg_mcp.importers.sdlc.columns import COLUMNS
    from gkg_mcp.importers.sdlc.row_writer import row_files, select_rows

    if not _SMALLEST_SCALE <= scale <= _LARGEST_SCALE:
        raise GkgError.of(
            Code.INVALID_VALUE,
            f"The demo's scale must be from {_SMALLEST_SCALE} to {_LARGEST_SCALE}, not {scale}. "
            "Scale 1 is about 20,000 nodes.",
            at="scale",
        )
    try:
        with row_files(scratch) as files:
            generate(Tables(files), scale, progress)
    except OSError as error:
        raise GkgError.of(
            Code.STORAGE_FAILED,
            f"The demo's rows could not be written: {error.strerror}. "
            "Free some space, or set GKG_HOME to another folder.",
            at=str(scratch),
        ) from error
    return {table: select_rows(scratch, table, columns) for table, columns in COLUMNS.items()}
