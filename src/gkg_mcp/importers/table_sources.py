"""What a graph's tables are made from, and how to tell that it has changed."""

import hashlib
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from gkg_mcp.catalog.graph_file.problems import Findings, refuse
from gkg_mcp.catalog.graph_file.reading import GraphFile
from gkg_mcp.catalog.graph_file.source_tables import SourcedTable, sourced_tables
from gkg_mcp.engine.errors import StatementError
from gkg_mcp.engine.snapshots.snapshot import Draft
from gkg_mcp.errors import Code, GraphFileError
from gkg_mcp.importers.demo import DEMO_VERSION, demo_tables
from gkg_mcp.locations import file_state
from gkg_mcp.readers import READER_VERSION, read_source, source_files
from gkg_mcp.readers.table_functions import safe_reason

Progress = Callable[[str], None]


class TableSource(Protocol):
    def inputs(self) -> object:
        """Has another `repr` whenever the tables would differ. Asked before each query."""

    def write(self, draft: Draft, progress: Progress) -> None:
        """Write every table."""


@dataclass(frozen=True)
class SourceFiles:
    """The files and table functions that a graph file names as `source`."""

    tables: list[SourcedTable]

    def inputs(self) -> object:
        files, findings = [], Findings()
        for table in self.tables:
            with findings.collecting():
                files.append([(path, file_state(path)) for path in source_files(table)])
        refuse(findings.errors)
        return READER_VERSION, files

    def write(self, draft: Draft, progress: Progress) -> None:
        findings = Findings()
        for number, table in enumerate(self.tables, 1):
            progress(f"Loading table {number} of {len(self.tables)}: {table.name}")
            scratch = draft.scratch / str(number)
            scratch.mkdir()
            with findings.collecting():
                _write_table(table, draft, scratch, progress)
            shutil.rmtree(scratch)
        refuse(findings.errors)


def _write_table(table: SourcedTable, draft: Draft, scratch: Path, progress: Progress) -> None:
    try:
        select = read_source(
            table,
            draft.engine,
            scratch,
            progress,
            draft.notices.append,
            left_out=draft.left_out[table.name],
        )
        draft.write(table.name, select, table.lookups, table.labels, table.scopes)
    except StatementError as error:
        if error.problems[0].code != Code.ENGINE_FAILED:
            raise
        message = f"The source of `{table.name}` cannot be read: {safe_reason(error, table)}"
        raise GraphFileError.of(Code.INVALID_SOURCE, message, table.at) from None


@dataclass(frozen=True)
class Demo:
    """The generated tables of the built-in ontology."""

    graph_file: GraphFile

    def inputs(self) -> object:
        return DEMO_VERSION

    def write(self, draft: Draft, progress: Progress) -> None:
        from gkg_mcp.importers.sdlc.write_snapshot import tables_in

        lookups = {name: table.lookups for name, table in tables_in(self.graph_file).items()}
        draft.write_small(demo_tables(draft.engine, draft.scratch, progress=progress), lookups)


def source_for(graph_file: GraphFile, *, generated: bool) -> TableSource:
    return Demo(graph_file) if generated else SourceFiles(sourced_tables(graph_file))


def fingerprint(mapping: bytes, inputs: object) -> str:
    return hashlib.sha256(mapping + ascii(inputs).encode()).hexdigest()
