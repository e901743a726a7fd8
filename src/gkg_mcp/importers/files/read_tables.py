"""The tables that were found in files, read as any `source` is, for discovery to measure."""

import re
import shlex
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import mkdtemp

from gkg_mcp.catalog.graph_file.entries import SourceOptions
from gkg_mcp.catalog.graph_file.problems import Findings, by_line
from gkg_mcp.catalog.graph_file.source_tables import SourcedTable
from gkg_mcp.discovery.name_parsing import unused
from gkg_mcp.discovery.table_metadata import FILE_NAME, ROW_NUMBER, Table
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.errors import Code, GraphFileError, Problem
from gkg_mcp.importers.files.file_properties import file_properties
from gkg_mcp.importers.files.find_files import FoundFiles
from gkg_mcp.importers.files.find_tables import find_tables
from gkg_mcp.importers.files.found_table import FoundTable
from gkg_mcp.importers.files.json_tables import RECORDS_SEEN
from gkg_mcp.importers.files.nested_lists import (
    child_tables,
    numbered,
    record_key,
    with_member_reference,
)
from gkg_mcp.importers.table_sources import Progress
from gkg_mcp.readers import read_source
from gkg_mcp.readers.archives import as_packed, problem_as_packed
from gkg_mcp.readers.formats.json import flat_name, sample_json
from gkg_mcp.readers.reader_arguments import Reading

_WITHIN_FILE = re.compile(r"(\[[^/]*\])?(:[0-9]+)?$")  # a sheet, and a line


@dataclass(frozen=True)
class ReadTable:
    """`notices` are what the reader had to say, and `left_out` the rows that it skipped."""

    table: Table
    found: FoundTable
    notices: Sequence[Problem]
    left_out: Counter[str]


@dataclass(frozen=True)
class TableReader:
    """`options` are the command's, and hold for every file. The rows stay under `scratch`."""

    files: FoundFiles
    scratch: Path
    options: Mapping[str, object]
    progress: Progress
    notes: list[str]
    tables: dict[str, ReadTable] = field(default_factory=dict)

    def read_all(self) -> None:
        findings = Findings()
        for found in find_tables(
            self.files.files, self.scratch, self.notes, self._sample, findings
        ):
            if found.fixed and found.name in self.tables:
                source = as_packed(found.source, self.files.archives)
                self.notes.append(f"Left out {found.name} of {source}: another has its name.")
                continue
            with findings.collecting():
                for read in self._whole_or_shards(found):
                    self._add(read)
        if problems := list(dict.fromkeys(by_line(findings.errors))):
            raise GraphFileError(*problems, *self._how_to_go_on(problems))
        tables = [one.table for one in self.tables.values()]
        for name, read in self.tables.items():
            table = with_member_reference(read.found, read.table, tables, embedded_engine())
            self.tables[name] = replace(read, table=table)

    def _how_to_go_on(self, problems: Sequence[Problem]) -> Iterator[Problem]:
        places = {_WITHIN_FILE.sub("", one.at or "") for one in problems}
        names = [one.name for one in self.files.files if str(one) in places]
        if 0 < len(names) < len(self.files.files):
            flags = " ".join(f"--exclude {shlex.quote(name)}" for name in dict.fromkeys(names))
            yield Problem(Code.INVALID_SOURCE, f"To go on with the other files, add {flags}")

    def _whole_or_shards(self, found: FoundTable) -> list[ReadTable]:
        try:
            return [self._read(found)]
        except GraphFileError:
            if not found.shards:
                raise
        return [self._read(one) for one in found.shards]  # their columns differ

    def _add(self, read: ReadTable) -> None:
        found = read.found
        if not read.table.columns:
            self.notes.append(f"Left out {found.name}: it has no columns.")
            return
        key = record_key(found, read.table, embedded_engine()) if found.lists else ()
        if found.lists and not key:
            self._add(self._read(numbered(found, read.table)))
            return
        # A list of objects is shown by its own table, and not again as JSON text.
        paths = [one.keys for one in found.lists if not one.of_values]
        split = {keys[0] for keys in paths if len(keys) == 1}
        split |= {flat_name(*keys) for keys in paths if len(keys) == 2} & set(found.flattened)
        columns = read.table.columns
        table = replace(
            read.table,
            name=unused(found.name, self.tables),
            columns={n: columns[n] for n in columns if n not in (*found.unmapped, *split)},
            primary_key=key or found.primary_key,
            key_evidence="unique, and its lists refer to it" if key else read.table.key_evidence,
        )
        self.tables[table.name] = replace(read, table=table)
        for child in child_tables(found, table):
            self._add(self._read(child))

    def _read(self, found: FoundTable) -> ReadTable:
        engine = embedded_engine()
        of_series = {"file_column": FILE_NAME} if found.shards else {}
        written = {**found.options, **self.options, **of_series}
        notices: list[Problem] = []
        left_out = Counter[str]()
        # Whether the rows need numbers is known only later, and the files are parsed once.
        sourced = _sourced(found.name, found.source, {**written, "row_number_column": ROW_NUMBER})
        scratch = Path(mkdtemp(dir=self.scratch))
        read = read_source(
            sourced, engine, scratch, self.progress, notices.append, left_out=left_out
        )
        select = f"SELECT * EXCEPT ({ROW_NUMBER}, {FILE_NAME}) FROM ({read})"
        archives = self.files.archives
        table = Table(
            name=found.name,
            relation=f"({select})",
            columns=engine.describe(select),
            place={"source": as_packed(found.source, archives), "source_options": written},
            primary_key=found.primary_key,
            foreign_keys=found.foreign_keys,
            with_origins=f"({read})",
            of_file=file_properties([one.source for one in found.shards]) if found.shards else {},
            role=found.role,
        )
        return ReadTable(table, found, [problem_as_packed(n, archives) for n in notices], left_out)

    def _sample(self, path: Path) -> object:
        sourced = _sourced(path.name, str(path), self.options)
        quietly = Reading(sourced, embedded_engine(), self.scratch, lambda _: None, lambda _: None)
        return sample_json(path, quietly, RECORDS_SEEN)


def _sourced(name: str, source: str, options: Mapping[str, object]) -> SourcedTable:
    values = {key: tuple(one) if isinstance(one, list) else one for key, one in options.items()}
    given = SourceOptions.model_construct(None, **values)
    return SourcedTable(name, source, Path(), {}, (), source, given)
