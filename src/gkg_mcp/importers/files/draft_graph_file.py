"""Files to a drafted graph file: read as any `source` is, then measured by discovery."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

from gkg_mcp.catalog.graph_file.entries import SourceOptions
from gkg_mcp.catalog.graph_file.problems import Findings, refuse
from gkg_mcp.catalog.graph_file.source_tables import SourcedTable
from gkg_mcp.discovery.draft_graph_file import Draft, draft_graph
from gkg_mcp.discovery.name_parsing import unused
from gkg_mcp.discovery.table_metadata import FILE_NAME, ROW_NUMBER, Table
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.errors import Code, GraphFileError, Problem
from gkg_mcp.importers.files.file_properties import file_properties
from gkg_mcp.importers.files.find_tables import FoundTable, find_files, find_tables
from gkg_mcp.importers.table_sources import Progress
from gkg_mcp.readers import read_source


@dataclass(frozen=True)
class MeasuredFiles:
    """`selects` give each table's typed rows, so that a build need not parse the files again.

    The keys of the `doubted` tables have flaws, or were not measured on every row.
    `notices` are what the reader had to say of each table, and `left_out` the rows it skipped.
    """

    draft: Draft
    selects: Mapping[str, str]
    notices: Mapping[str, Sequence[Problem]]
    doubted: frozenset[str]
    left_out: Mapping[str, Counter[str]]


def discover_files(
    paths: Sequence[str | Path],
    progress: Progress,
    *,
    name: str | None = None,
    options: Mapping[str, object] | None = None,
    revise: Callable[[Draft], Draft] | None = None,
) -> Draft:
    """`paths` are files, folders or globs, and `options` the `source_options` of them all.

    The draft's sources are absolute, so it may be saved anywhere. `revise` may read its rows.
    """
    with measured_files(paths, progress, name=name, options=options) as survey:
        for notice in chain.from_iterable(survey.notices.values()):
            progress(f"warning: {notice}")
        return revise(survey.draft) if revise else survey.draft


@contextmanager
def measured_files(
    paths: Sequence[str | Path],
    progress: Progress,
    *,
    name: str | None = None,
    options: Mapping[str, object] | None = None,
    scratch: Path | None = None,
) -> Iterator[MeasuredFiles]:
    """As `discover_files`. The rows stay on disk, under `scratch` if given, until it is left."""
    notes: list[str] = []
    files = find_files(paths, notes)
    with TemporaryDirectory(prefix="gkg-survey-", dir=scratch) as folder:
        reader = _Reader(Path(folder), options or {}, progress)
        tables: dict[str, Table] = {}
        findings = Findings()
        for found in find_tables(files, Path(folder), notes):
            if found.fixed and found.name in tables:
                notes.append(f"Left out {found.name} of {found.source}: another has its name.")
                continue
            with findings.collecting():
                for table in reader.tables(found):
                    if not table.columns:
                        notes.append(f"Left out {table.name}: it has no columns.")
                        continue
                    free = unused(table.name, tables)
                    tables[free] = replace(table, name=free)
        refuse(findings.errors)
        if not tables:
            raise GraphFileError.of(Code.INVALID_SOURCE, " ".join(["No table was found.", *notes]))
        name = name or _name_of(files)
        draft = draft_graph(name, list(tables.values()), embedded_engine(), progress, notes)
        doubted = frozenset(one.name for one in draft.tables if one.key_in_doubt)
        selects = {one.name: f"SELECT * FROM {one.relation}" for one in draft.tables}
        notices = {key: reader.notices[tables[key].relation] for key in tables}
        left_out = {key: reader.left_out[tables[key].relation] for key in tables}
        yield MeasuredFiles(draft, selects, notices, doubted, left_out)


def _name_of(files: Sequence[Path]) -> str:
    return (files[0].parent.name if files[1:] else files[0].name.partition(".")[0]) or "files"


@dataclass(frozen=True)
class _Reader:
    scratch: Path
    options: Mapping[str, object]
    progress: Progress
    notices: dict[str, list[Problem]] = field(default_factory=dict)
    left_out: dict[str, Counter[str]] = field(default_factory=dict)

    def tables(self, found: FoundTable) -> list[Table]:
        try:
            return [self._table(found)]
        except GraphFileError:
            if not found.shards:
                raise
        return [self._table(one) for one in found.shards]  # their columns differ

    def _table(self, found: FoundTable) -> Table:
        engine = embedded_engine()
        written = {**self.options, **({"file_column": FILE_NAME} if found.shards else {})}
        # Whether the rows need numbers is known only later, and the files are parsed once.
        options = SourceOptions.model_construct(None, **written, row_number_column=ROW_NUMBER)
        sourced = SourcedTable(found.name, found.source, Path(), {}, (), found.source, options)
        notices: list[Problem] = []
        scratch = Path(mkdtemp(dir=self.scratch))
        left_out = Counter[str]()
        read = read_source(
            sourced, engine, scratch, self.progress, notices.append, left_out=left_out
        )
        select = f"SELECT * EXCEPT ({ROW_NUMBER}, {FILE_NAME}) FROM ({read})"
        self.notices[f"({select})"], self.left_out[f"({select})"] = notices, left_out
        return Table(
            name=found.name,
            relation=f"({select})",
            columns=engine.describe(select),
            place={"source": found.source, "source_options": written},
            primary_key=found.primary_key,
            foreign_keys=found.foreign_keys,
            with_origins=f"({read})",
            of_file=file_properties([one.source for one in found.shards]) if found.shards else {},
        )
