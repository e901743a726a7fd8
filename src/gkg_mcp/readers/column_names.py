"""From the cells of a header to the names of columns."""

from collections.abc import Collection, Iterable
from pathlib import Path

import sqlglot

from gkg_mcp.readers.reader_arguments import Reading, check_same_columns
from gkg_mcp.readers.staging import Staging


def column_names(header: Iterable[str]) -> list[str]:
    written = [cell.strip().lstrip("\ufeff") for cell in header]
    names: dict[str, None] = {}
    for place, cell in enumerate(written, 1):
        name, copy = cell or f"column_{place}", 1
        while name in names or (name != cell and name in written):
            copy += 1
            name = f"{cell or 'column'}_{copy}"
        names[name] = None
    return list(names)


def join_columns(names: list[str], path: Path, staging: Staging, first: Path) -> list[str]:
    """A file's columns, as the first file of its source spells them."""
    if staging.names and set(names) != set(staging.names):
        known = {name.casefold(): name for name in staging.names}
        names = [known.get(name.casefold(), name) for name in names]
        check_same_columns(names, path, staging.names, first)
    staging.add(names)
    return names


def report_title(place: Path | str, line: int, reading: Reading) -> None:
    message = f"Line {line} is read as the header, and what is above it as a title."
    reading.warn(f"{message} `header_line` under `source_options` settles it.", place, line)


def as_mapped(names: Collection[str], reading: Reading) -> dict[str, str]:
    """Each column's name in the graph file, which may differ in letter case and spacing."""
    wanted = [one for text in reading.table.mapped for one in _columns_in(text, names)]
    spelled = {name: name for name in names}
    for name in wanted:
        alike = [one for one in names if _folded(one) == _folded(name)]
        if len(alike) == 1 and alike[0] not in wanted and name not in spelled.values():
            spelled[alike[0]] = name
    return spelled


def _columns_in(text: str, names: Collection[str]) -> list[str]:
    if _folded(text) in map(_folded, names):
        return [text]
    try:
        expression = sqlglot.parse_one(text, dialect="clickhouse")
    except (sqlglot.errors.SqlglotError, RecursionError):
        return []  # the catalog reports it, with its line
    return [column.name for column in expression.find_all(sqlglot.exp.Column)]


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())
