"""The tables in some files and folders, with what a SQLite file declares about them."""

import glob
import os
import re
import sqlite3
from codecs import BOM_UTF8
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from gkg_mcp.discovery.table_metadata import ForeignKey, Key
from gkg_mcp.readers import sheet_names
from gkg_mcp.readers.reader_arguments import invalid
from gkg_mcp.readers.text_decoding import first_bytes, unpacked

_SUFFIXES = re.compile(r"\.(csv|tsv|jsonl?|ndjson|parquet|xls[xm]|sqlite3?|db)(\.gz)?$", re.I)
_SHARD_NUMBER = re.compile(r"(?:^|[-_. ])[0-9][-_.0-9]*$")
_SQLITE_TABLES = """
SELECT name, type FROM pragma_table_list
WHERE schema = 'main' AND type != 'shadow' AND name NOT LIKE 'sqlite\\_%' ESCAPE '\\' ORDER BY name
"""


@dataclass(frozen=True)
class FoundTable:
    """`source` is a file, or a glob of `shards`. `fixed`: the file knows it by this `name`."""

    name: str
    source: str
    fixed: bool = False
    shards: tuple["FoundTable", ...] = ()
    primary_key: Key = ()
    foreign_keys: tuple[ForeignKey, ...] = ()


def find_files(paths: Sequence[str | Path], notes: list[str]) -> list[Path]:
    """A file that is named is read whatever its suffix. Of a folder or glob, only data is."""
    files: list[Path] = []
    for written in paths:
        path = Path(os.path.abspath(os.path.expanduser(written)))  # noqa: PTH100, PTH111
        if path.is_file():
            files.append(path)
            continue
        pattern = f"{glob.escape(str(path))}/**" if path.is_dir() else str(path)
        matches = sorted(filter(Path.is_file, map(Path, glob.glob(pattern, recursive=True))))  # noqa: PTH207
        data = [one for one in matches if _is_data(one)]
        if not data:
            formats = "CSV, TSV, JSON, JSON Lines, Parquet, xlsx or SQLite"
            raise invalid(f"No {formats} file is there. Name a file, a folder or a glob.", path)
        if others := [one.name for one in matches if not _is_data(one)]:
            more = f" and {len(others) - 8:,} more" if others[8:] else ""
            notes.append(f"Left out, as not named like data: {', '.join(others[:8])}{more}.")
        notes += [f"Left out {one.name}: it is empty." for one in data if _is_empty(one)]
        files += [one for one in data if not _is_empty(one)]
    return list(dict.fromkeys(files))


def find_tables(files: Sequence[Path], scratch: Path, notes: list[str]) -> list[FoundTable]:
    found: list[FoundTable] = []
    series: dict[tuple[Path, str, str], list[Path]] = {}
    for path in files:
        if re.search("[\udc80-\udcff]", str(path)):
            raise invalid("Its path is not UTF-8, so no graph file can name it. Rename it.", path)
        start = first_bytes(path)
        if start.startswith(b"SQLite format 3\0"):
            found += _sqlite_tables(path, scratch, notes)
        elif start.startswith(b"PK\x03\x04"):
            found += _sheets(path, notes)
        else:
            stem = _stem(path)
            shared = _SHARD_NUMBER.sub("", stem)
            series.setdefault((path.parent, shared, path.name[len(stem) :]), []).append(path)
    for (folder, shared, suffix), members in series.items():
        found += _series(folder, shared, suffix, members)
    return sorted(found, key=lambda one: not one.fixed)  # the others can give way to their names


def _is_data(path: Path) -> bool:
    return bool(_SUFFIXES.search(path.name)) and not path.name.startswith("~$")  # Excel's lock


def _is_empty(path: Path) -> bool:
    start = first_bytes(path)
    return len(start) < 16 and b"".join(start.removeprefix(BOM_UTF8).split()) in (b"", b"[]")


def _stem(path: Path) -> str:
    return _SUFFIXES.sub("", path.name) if _SUFFIXES.search(path.name) else path.stem


def _series(folder: Path, shared: str, suffix: str, members: list[Path]) -> list[FoundTable]:
    """Files that differ only in a number or date are one table, if a glob finds just them."""
    each = [FoundTable(_stem(path) or "data", str(path)) for path in members]
    start = glob.escape(f"{folder}/{shared}") + ("?" if shared else "")
    pattern = f"{start}[0-9]*{glob.escape(suffix)}"
    if len(members) == 1 or set(glob.glob(pattern)) != set(map(str, members)):  # noqa: PTH207
        return each
    name = folder.name if shared in ("", "part", "data") else shared
    return [FoundTable(name or "data", pattern, shards=tuple(each))]


def _sheets(path: Path, notes: list[str]) -> list[FoundTable]:
    sheets = sheet_names(path)
    if not sheets:
        notes.append(f"Left out {path.name}: it is empty.")
    if len(sheets) == 1:  # any name reads it, and its own may be no more than "Sheet1"
        is_unnamed = sheets[0][-1:].isdigit()
        return [FoundTable(_stem(path) if is_unnamed else sheets[0], str(path))]
    return [FoundTable(sheet, str(path), fixed=True) for sheet in sheets]


def _sqlite_tables(path: Path, scratch: Path, notes: list[str]) -> Iterator[FoundTable]:
    uri = unpacked(path, scratch / "unpacked.sqlite").resolve().as_uri()
    try:
        with closing(sqlite3.connect(f"{uri}?mode=ro", uri=True)) as database:
            kinds = dict(database.execute(_SQLITE_TABLES).fetchall())
            for name, kind in kinds.items():
                if kind != "table":
                    notes.append(f"Left out {name}: it is a view or a virtual table.")
                    continue
                columns = "SELECT name FROM pragma_table_info(?) WHERE pk ORDER BY pk"
                key = tuple(one for (one,) in database.execute(columns, [name]))
                foreign = tuple(_foreign_keys(database, name, list(kinds)))
                yield FoundTable(name, str(path), fixed=True, primary_key=key, foreign_keys=foreign)
    except sqlite3.Error as error:
        message = f"SQLite cannot read the file ({error}). Check it, or export it again."
        raise invalid(message, path) from error


def _foreign_keys(
    database: sqlite3.Connection, table: str, tables: list[str]
) -> Iterator[ForeignKey]:
    """A constraint may spell its target's names in another case than the target does."""
    parts: dict[tuple[int, str], list[tuple[str, str | None]]] = {}
    listed = 'SELECT id, "table", "from", "to" FROM pragma_foreign_key_list(?) ORDER BY id, seq'
    for number, target, column, target_column in database.execute(listed, [table]):
        parts.setdefault((number, target), []).append((column, target_column))
    for (_, target), pairs in parts.items():
        names = database.execute("SELECT name FROM pragma_table_xinfo(?)", [target])
        spelled = {name.lower(): name for (name,) in names}
        yield ForeignKey(
            tuple(column for column, _ in pairs),
            next((one for one in tables if one.lower() == target.lower()), target),
            tuple(spelled.get(name.lower(), name) for _, name in pairs if name),
        )
