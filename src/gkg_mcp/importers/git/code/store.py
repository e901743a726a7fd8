"""Adding the code at a repository's HEAD to an import of its history."""

from collections.abc import Mapping
from typing import Any

import yaml

from gkg_mcp.assets import CONFIG
from gkg_mcp.catalog.graph_file.source_tables import SourcedTable
from gkg_mcp.importers.git.code.blame import blame_files
from gkg_mcp.importers.git.code.cache import open_cache
from gkg_mcp.importers.git.code.parsing import parse_files
from gkg_mcp.importers.git.code.rows import TABLES, CodeRows
from gkg_mcp.importers.git.code.source_files import blobs
from gkg_mcp.importers.git.renames import File
from gkg_mcp.importers.git.repository import Repository
from gkg_mcp.importers.named.importer_interface import Job
from gkg_mcp.importers.sdlc.row_writer import Rows, row_files, select_rows
from gkg_mcp.importers.throttled_progress import throttled


def write_code_rows(
    repository: Repository, present: Mapping[str, File], traversal_path: str, job: Job
) -> dict[str, list[Any]]:
    """Returns the nodes and edges to add to the graph file: none, if no code was found."""
    progress, found = throttled(job.progress), blobs(repository)
    with open_cache(job.state / "code.sqlite") as cache:
        files, skipped = parse_files(repository, found, cache, progress)
        defining = {path: found[path] for path, file in files.items() if file.facts.definitions}
        histories = {path: str(present[path].history) for path in defining}
        blamed = blame_files(repository, defining, histories, cache, progress)
    code = CodeRows(files, {path: file.key for path, file in present.items()}, traversal_path)
    with row_files(job.draft.scratch / "code", TABLES) as written:
        for number, (path, file) in enumerate(files.items(), 1):
            progress(f"Resolved the calls of {number:,} of {len(files):,} files")
            code.add(file, blamed.get(path, ()), Rows(written, TABLES))
    if files:
        job.notes.append(
            f"Read the code of {len(files):,} files. {code.calls[True]:,} of its "
            f"{code.calls.total():,} calls lead to a definition in the repository."
        )
    if skipped:
        reasons = ", ".join(f"{count:,} {reason}" for reason, count in skipped.most_common())
        job.notes.append(f"Source files that were skipped: {reasons}.")
    entries: dict[str, list[Any]] = yaml.safe_load((CONFIG / "graphs/code.yaml").read_bytes())
    return entries if defining else {}


def store_code_rows(mapped: Mapping[str, SourcedTable], job: Job) -> None:
    """Every table, even if empty, since an edited graph file may map it."""
    for table, columns in TABLES.items():
        select, order = select_rows(job.draft.scratch / "code", table, columns), mapped.get(table)
        job.draft.write(
            table, select, order.lookups if order else (), order.labels if order else ()
        )
