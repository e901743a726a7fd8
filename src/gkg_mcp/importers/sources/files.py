"""Which files a `source` names."""

import glob
from pathlib import Path

from gkg_mcp.catalog.sources import SourcedTable
from gkg_mcp.errors import nearest
from gkg_mcp.importers.sources.reading import invalid

TABLE_FUNCTION = "table_function:"


def source_files(table: SourcedTable) -> list[Path]:
    """The files behind a table, in order of name. A table function has none."""
    if table.source.startswith(TABLE_FUNCTION):
        return []
    named = table.folder / Path(table.source).expanduser()
    try:
        if named.is_file():
            return [named]
        pattern = str(Path(table.source).expanduser())
        # Unlike `Path.glob`, this takes absolute patterns and passes over hidden files.
        matches = glob.glob(pattern, root_dir=table.folder, recursive=True)  # noqa: PTH207
        files = sorted(path for match in matches if (path := table.folder / match).is_file())
        if not files:
            raise invalid(_why_missing(table.source, named), table.at)
    except OSError as error:
        raise invalid(f"{named} cannot be read: {error.strerror}.", table.at) from error
    return files


def _why_missing(source: str, named: Path) -> str:
    if named.is_dir():
        return f"The source {source} is a folder. Name its files, as in {Path(source, '*.csv')}."
    beside = [path.name for path in named.parent.iterdir()] if named.parent.is_dir() else []
    alike = nearest(named.name, beside, most=1)
    hint = f" Did you mean {alike[0]}?" if alike else ""
    return f"No file matches {named}. A source is relative to the graph file's folder.{hint}"
