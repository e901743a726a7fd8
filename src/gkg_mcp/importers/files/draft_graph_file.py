"""Files to a drafted graph file: read as any `source` is, then measured by discovery."""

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
from gkg_mcp.discovery.table_metadata import Table
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.errors import Code, GraphFileError, Problem
from gkg_mcp.importers.files.find_tables import FoundTable, find_files, find_tables
from gkg_mcp.importers.table_sources import Progress
from gkg_mcp.readers import read_source


@dataclass(frozen=True)
class MeasuredFiles:
    """`selects` give each table's typed rows, so that a build need not parse the files again.

    The keys of the `doubted` tables have flaws, or were not measured on every row.
    `notices` are what the reader had to say of each table.
    """

    draft: Draft
    selects: Mapping[str, str]
    notices: Mapping[str, Sequence[Problem]]
    doubted: frozenset[str]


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
        selects = {key: f"SELECT * FROM {tables[key].relation}" for key in tables}
        notices = {key: reader.notices[tables[key].relation] for key in tables}
        yield MeasuredFiles(draft, selects, notices, doubted)


def _name_of(files: Sequence[Path]) -> str:
    return (files[0].parent.name if files[1:] else files[0].name.partition(".")[0]) or "files"


@dataclass(frozen=True)
class _Reader:
    scratch: Path
    options: Mapping[str, object]
    progress: Progress
    notices: dict[str, list[Problem]] = field(default_factory=dict)

    def tables(self, found: FoundTable) -> list[Table]:
        try:
            return [self._table(found)]
        except GraphFileError:
            if not found.shards:
                raise
        return [self._table(one) for one in found.shards]  # their columns differ

    def _table(self, found: FoundTable) -> Table:
        engine = embedded_engine()
        options = SourceOptions.model_construct(None, **self.options) if self.options else None
        sourced = SourcedTable(found.name, found.source, Path(), {}, (), found.source, options)
        notices: list[Problem] = []
        scratch = Path(mkdtemp(dir=self.scratch))
        select = read_source(sourced, engine, scratch, self.progress, notices.append)
        self.notices[f"({select})"] = notices
        return Table(
            name=found.name,
            relation=f"({select})",
            columns=engine.describe(select),
            place={"source": found.source, "source_options": dict(self.options)},
            primary_key=found.primary_key,
            foreign_keys=found.foreign_keys,
        )
