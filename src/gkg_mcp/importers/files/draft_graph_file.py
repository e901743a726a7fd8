"""Files to a drafted graph file: read as any `source` is, then measured by discovery."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

from gkg_mcp.discovery.draft_graph_file import Draft, draft_graph
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.errors import Code, GraphFileError, Problem
from gkg_mcp.importers.files.find_files import FoundFiles, find_files
from gkg_mcp.importers.files.read_tables import ReadTable, TableReader
from gkg_mcp.importers.table_sources import Progress
from gkg_mcp.readers.archives import errors_as_packed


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
    exclude: Sequence[str] = (),
    revise: Callable[[Draft], Draft] | None = None,
) -> Draft:
    """`paths` are files, folders, globs or archives, and `options` the `source_options` of all.

    Files whose names match a pattern in `exclude` are left out.
    The draft's sources are absolute, so it may be saved anywhere. `revise` may read its rows.
    """
    with measured_files(paths, progress, name=name, options=options, exclude=exclude) as survey:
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
    exclude: Sequence[str] = (),
    scratch: Path | None = None,
) -> Iterator[MeasuredFiles]:
    """As `discover_files`. The rows stay on disk, under `scratch` if given, until it is left."""
    notes: list[str] = []
    files = FoundFiles()
    with (
        TemporaryDirectory(prefix="gkg-survey-", dir=scratch) as folder,
        errors_as_packed(files.archives),
    ):
        find_files(paths, exclude, Path(folder), notes, files)
        reader = TableReader(files, Path(folder), options or {}, progress, notes)
        reader.read_all()
        read = reader.tables
        if not read:
            raise GraphFileError.of(Code.INVALID_SOURCE, " ".join(["No table was found.", *notes]))
        draft = _draft(name or _name_of(files.files), list(read.values()), progress, notes)
        doubted = frozenset(one.name for one in draft.tables if one.key_in_doubt)
        selects = {one.name: f"SELECT * FROM {one.relation}" for one in draft.tables}
        notices = {key: read[key].notices for key in selects}
        left_out = {key: read[key].left_out for key in selects}
        yield MeasuredFiles(draft, selects, notices, doubted, left_out)


def _draft(name: str, read: Sequence[ReadTable], progress: Progress, notes: list[str]) -> Draft:
    """A list of values that turn out to be no keys stays a property, and gives no table."""
    draft = draft_graph(name, [one.table for one in read], embedded_engine(), progress, notes)
    nodes = {one.keys["table"] for one in draft.nodes}
    kept = [one for one in read if not (one.found.only_as_edges and one.table.name in nodes)]
    return draft if len(kept) == len(read) else _draft(name, kept, progress, notes)


def _name_of(files: Sequence[Path]) -> str:
    return (files[0].parent.name if files[1:] else files[0].name.partition(".")[0]) or "files"
