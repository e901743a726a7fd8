"""From an importer's rows to the tables of a named graph, and a graph file that fits them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from gkg_mcp.catalog.graph_file.reading import GraphFile, read_graph_file
from gkg_mcp.catalog.graph_file.source_tables import SourcedTable, sourced_tables
from gkg_mcp.importers.named.importer_interface import Importer, Job
from gkg_mcp.importers.sdlc.columns import COLUMNS
from gkg_mcp.importers.sdlc.prune_ontology import column_use, pruned_graph_file
from gkg_mcp.importers.sdlc.row_writer import Rows, row_file, row_files, select_rows
from gkg_mcp.locations import SDLC

Fill = Callable[[Rows, Job], None]

_SMALL_BYTES = 8 * 1024**2


def sdlc_importer(kind: str, source: str, title: str, description: str, fill: Fill) -> Importer:
    """`fill` adds every row of the graph, on each run. Agents read the `description`."""
    return Importer(kind, source, title, partial(_write, fill, description))


def _write(fill: Fill, description: str, job: Job) -> str:
    folder = job.draft.scratch / "rows"
    with row_files(folder) as files:
        fill(Rows(files), job)
    return store_rows(folder, description, job)


def store_rows(folder: Path, description: str, job: Job) -> str:
    """Write every table, the empty ones too: a graph with `tables_from` may map any of them."""
    ontology = read_graph_file(SDLC)
    job.progress("Storing the tables")
    use = {table: column_use(job.draft.engine, folder, table, ontology) for table in COLUMNS}
    text = pruned_graph_file(job.name, description, use)
    tables, small = tables_in(ontology), {}
    for table, counted in use.items():
        select = select_rows(folder, table, counted.columns)
        if row_file(folder, table).stat().st_size < _SMALL_BYTES:
            small[table] = select
        else:
            job.progress(f"Storing {counted.rows:,} rows of {table}")
            job.draft.write(table, select, tables[table].lookups, tables[table].labels)
    job.draft.write_small(small, {name: tables[name].lookups for name in small})
    return text


def tables_in(ontology: GraphFile) -> dict[str, SourcedTable]:
    sourced = ontology.with_entries(lambda _: {"source": "rows"})
    return {table.name: table for table in sourced_tables(sourced)}
