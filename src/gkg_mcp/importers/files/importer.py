"""Files as a named graph: mapped by discovery, or by a graph file that names them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from os.path import abspath, expanduser
from pathlib import Path
from tempfile import TemporaryDirectory

from gkg_mcp.catalog.graph_file.entries import SourceOptions
from gkg_mcp.catalog.graph_file.reading import GraphFile, read_graph_file
from gkg_mcp.catalog.graph_file.source_tables import SourcedTable, sourced_tables
from gkg_mcp.errors import Code, GkgError, GraphFileError, Problem
from gkg_mcp.importers.files.draft_graph_file import MeasuredFiles, measured_files
from gkg_mcp.importers.named.importer_interface import Importer, Job
from gkg_mcp.importers.named.stable_names import Columns, DraftedFile, with_earlier_names
from gkg_mcp.importers.table_sources import SourceFiles
from gkg_mcp.readers import read_source, source_files


def files_importer(
    paths: Sequence[str], options: Mapping[str, object], exclude: Sequence[str] = ()
) -> Importer:
    """`paths` are files, folders or globs, and `options` the `source_options` of them all."""
    places = [Path(abspath(expanduser(path))) for path in paths]  # noqa: PTH100, PTH111
    source, title = ", ".join(map(str, sorted(places))), _title(places)
    repeat = {"paths": list(map(str, places)), "options": dict(options), "exclude": list(exclude)}
    if not any(place.suffix.lower() in (".yaml", ".yml") for place in places):
        return Importer("files", source, title, partial(_discover, paths, options, exclude), repeat)
    if places[1:] or options or exclude:
        message = "A graph file is imported alone, and has its own `source_options`."
        raise GkgError.of(Code.INVALID_SETTING, message)
    graph_file = read_graph_file(places[0])
    return Importer("files", source, graph_file.name, partial(_as_written, graph_file), repeat)


def _title(places: Sequence[Path]) -> str:
    first = places[0]
    if first.is_dir():
        return first.name
    return first.name.partition(".")[0] if first.is_file() and not places[1:] else first.parent.name


def _discover(
    paths: Sequence[str], options: Mapping[str, object], exclude: Sequence[str], job: Job
) -> str:
    scratch = job.draft.scratch
    with (
        _naming_flags(),
        measured_files(
            paths, job.progress, name=job.name, options=options, exclude=exclude, scratch=scratch
        ) as survey,
    ):
        for note in survey.draft.notes:
            job.progress(note)
        text = survey.draft.text
        tables = found = _tables_in(text, scratch)
        if job.edited:
            tables = _with_edits(_as_commanded(found, job.edited, options), job.edited)
        elif job.earlier:
            earlier = DraftedFile.read(job.earlier)
            columns = {table.name: table.columns for table in survey.draft.tables}
            regrouped = _regrouped(earlier, found, columns, job)
            text, notes = with_earlier_names(earlier, text, columns, regrouped)
            tables = _tables_in(text, scratch)
            job.notes.extend(notes)
        surveyed_as = {one.name: _reading(one) for one in found if _is_sound(one, survey, job)}
        to_read = [one for one in tables if _reading(one) != surveyed_as.get(one.name)]
        for number, table in enumerate(tables, 1):
            if table not in to_read:
                job.progress(f"Storing table {number} of {len(tables)}: {table.name}")
                select = survey.selects[table.name]
                job.draft.write(table.name, select, table.lookups, table.labels, table.scopes)
                job.draft.notices += survey.notices[table.name]
                job.draft.left_out[table.name] = survey.left_out[table.name]
    SourceFiles(to_read).write(job.draft, job.progress)
    return text


def _tables_in(text: str, scratch: Path) -> list[SourcedTable]:
    (scratch / "graph.yaml").write_text(text, encoding="utf-8")
    return sourced_tables(read_graph_file(scratch / "graph.yaml"))


def _regrouped(
    earlier: DraftedFile, found: list[SourcedTable], columns: Columns, job: Job
) -> dict[str, list[str]]:
    """The earlier tables that are still whole but now read in another way, with what they give."""
    regrouped = {}
    for table in _tables_in(job.earlier or "", job.draft.scratch):
        needed, files = earlier.columns(table.name), set(_files_of(table))
        if needed.issubset(columns.get(table.name, ())):
            continue
        sharing = [
            one.name
            for one in found
            if one.name == table.name or one.name not in earlier.places
            if files.intersection(_files_of(one))
        ]
        if sharing and needed.issubset(_columns_of(table, job)):
            regrouped[table.name] = sharing
    return regrouped


def _columns_of(table: SourcedTable, job: Job) -> Collection[str]:
    """Of its files as they are now, read with its own options. None if they cannot be."""
    with suppress(GraphFileError), TemporaryDirectory(dir=job.draft.scratch) as scratch:
        unmapped = replace(table, mapped=(), keys=(), lookups=())
        select = read_source(unmapped, job.draft.engine, Path(scratch), lambda _: None)
        return job.draft.engine.describe(select)
    return ()


def _files_of(table: SourcedTable) -> Sequence[Path]:
    with suppress(GraphFileError):
        return source_files(table)
    return ()


def _as_commanded(
    found: list[SourcedTable], edited: GraphFile, options: Mapping[str, object]
) -> list[SourcedTable]:
    """The user's file maps the columns that its own options give, so discovery's are left out."""
    theirs = {entry.table_name for entry in edited.entries}
    commanded = SourceOptions.model_construct(None, **options) if options else None
    return [replace(one, options=commanded) if one.name in theirs else one for one in found]


@contextmanager
def _naming_flags() -> Iterator[None]:
    """A reader's advice is for a graph file, and there is none yet."""
    try:
        yield
    except GraphFileError as error:
        keys = ("encoding", "date_order", "decimal_mark")
        flags = [f"--{key}".replace("_", "-") for key in keys if f"`{key}`" in str(error)]
        if not flags:
            raise
        advice = Problem(Code.INVALID_SOURCE, f"With this command, use {' and '.join(flags)}.")
        raise GraphFileError(*error.problems, advice) from None


def _is_sound(table: SourcedTable, survey: MeasuredFiles, job: Job) -> bool:
    """If not, it is read again: only a reader that knows the key can name the lines at fault."""
    from gkg_mcp.readers.key_checks import tells_rows_apart  # pyarrow is slow to import

    return table.name not in survey.doubted or all(
        tells_rows_apart(key, survey.selects[table.name], job.draft.engine) for key in table.keys
    )


def _as_written(graph_file: GraphFile, job: Job) -> bytes:
    text, tables = graph_file.path.read_bytes(), sourced_tables(graph_file)
    if not tables or graph_file.siblings:
        message = "To be imported, a graph file must hold one graph, whose tables have a `source`."
        raise GraphFileError.of(Code.INVALID_GRAPH_FILE, message, str(graph_file.path))
    SourceFiles(_with_edits(tables, job.edited)).write(job.draft, job.progress)
    return text


def _with_edits(found: list[SourcedTable], edited: GraphFile | None) -> list[SourcedTable]:
    """The user's file says how a table is read and sorted, unless the command says otherwise."""
    tables = {table.name: table for table in found}
    for mine in sourced_tables(edited) if edited else ():
        given = tables.get(mine.name, mine)
        options = mine.options or given.options
        if mine.options and given.options:
            options = mine.options.model_copy(
                update=given.options.model_dump(exclude_defaults=True)
            )
        tables[mine.name] = replace(mine, source=given.source, folder=given.folder, options=options)
    return list(tables.values())


def _reading(table: SourcedTable) -> object:
    return table.source, dict(table.declared_types), table.options and table.options.model_dump()
