"""Which files a `source` names."""

import glob
import os
from pathlib import Path

from gkg_mcp.catalog.graph_file.entries import TABLE_FUNCTION
from gkg_mcp.catalog.graph_file.source_tables import SourcedTable
from gkg_mcp.errors import nearest
from gkg_mcp.readers.archives import archive_in
from gkg_mcp.readers.reader_arguments import invalid
from gkg_mcp.readers.table_functions import named_file


def source_files(table: SourcedTable) -> list[Path]:
    """The files whose change changes the table. Of the table functions, only `file` has any."""
    if table.source.startswith(TABLE_FUNCTION):
        return _matches(named_file(table) or "", table.folder)
    if archive := source_archive(table):
        return [archive]
    files = matching_files(table)
    # SQLite may keep its latest rows in a log. Merely reading it leaves an empty one.
    logs = [Path(f"{path}-wal") for path in files]
    return files + [log for log in logs if _has_content(log)]


def source_path(table: SourcedTable) -> Path:
    return table.folder / os.path.expanduser(table.source)  # noqa: PTH111


def source_archive(table: SourcedTable) -> Path | None:
    try:
        return archive_in(source_path(table))
    except OSError:
        return None  # `matching_files` says why


def matching_files(table: SourcedTable) -> list[Path]:
    """The file that the source names, or else the files of its glob, in order of name."""
    source = os.path.expanduser(table.source)  # noqa: PTH111 (`Path`'s raises for ~unknown)
    named = table.folder / source
    try:
        files = [named] if named.is_file() else _matches(source, table.folder)
        if not files:
            raise invalid(_why_missing(table.source, named), table.at)
    except OSError as error:
        raise invalid(f"{named} cannot be read: {error.strerror}.", table.at) from error
    return files


def _matches(pattern: str, folder: Path) -> list[Path]:
    # Unlike `Path.glob`, this takes absolute patterns and passes over hidden files.
    found = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
    return sorted({path for match in found if (path := folder / match).is_file()})


def _has_content(path: Path) -> bool:
    try:
        return path.stat().st_size > 0
    except OSError:
        return False


def _why_missing(source: str, named: Path) -> str:
    if named.is_dir():
        return f"The source {source} is a folder. Name its files, as in {Path(source, '*.csv')}."
    beside = [path.name for path in named.parent.iterdir()] if named.parent.is_dir() else []
    alike = nearest(named.name, beside, most=1)
    hint = f" Did you mean {alike[0]}?" if alike else ""
    return f"No file matches {named}. A source is relative to the graph file's folder.{hint}"
