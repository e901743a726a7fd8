"""The files that hold data, among those of some folders, globs and archives."""

import glob
import os
import re
from codecs import BOM_UTF8
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from itertools import chain
from pathlib import Path
from tempfile import mkdtemp
from zipfile import BadZipFile, ZipFile

from gkg_mcp.errors import GraphFileError
from gkg_mcp.importers.files.text_layouts import text_layout
from gkg_mcp.readers.archives import SUFFIX, archive_in, unpack
from gkg_mcp.readers.formats.graphml import is_graphml
from gkg_mcp.readers.reader_arguments import invalid
from gkg_mcp.readers.text_decoding import first_bytes

_DATA = "csv|tsv|jsonl?|ndjson|parquet|xls[xm]|sqlite3?|db|graphml|tbl"
# Files with these suffixes hold many things, so each is looked into.
_MAYBE_DATA = "txt|dat|data|tab|psv|edges|edgelist|el|ncol|nodes|cites|content|xml"
_SUFFIXES = re.compile(rf"\.(?:({_DATA})|{_MAYBE_DATA})(\.gz)?$", re.I)
_PROSE = re.compile(
    r"(read[-_ ]?me|licen[cs]e|copying|notice|change(s|log)|citation|requirements|robots|"
    r"cmakelists|(md5|sha\d+|check)sums?)\b",
    re.I,
)
_ABOUT_DATA = ("datapackage.json", "dataset-metadata.json", "package.json", "package-lock.json")
_KONECT = "out."  # how the names of its edge lists start
_SHOWN = 8


@dataclass(frozen=True)
class FoundFiles:
    """`archives` are by the folder that each was unpacked to."""

    files: list[Path] = field(default_factory=list)
    archives: dict[Path, Path] = field(default_factory=dict)


def find_files(
    paths: Sequence[str | Path],
    exclude: Sequence[str],
    scratch: Path,
    notes: list[str],
    found: FoundFiles,
) -> None:
    """A file that is named is read whatever its suffix. Of a folder or glob, only data is."""
    for written in paths:
        named = path = Path(os.path.abspath(os.path.expanduser(written)))  # noqa: PTH100, PTH111
        if archive := (path if _is_archive(path) else archive_in(path)):
            path = _unpacked(archive, scratch, found) / path.relative_to(archive)
        if path.is_file():
            found.files.append(path)
            continue
        matches = _matches(path)
        data = [one for one in matches if _is_data(one)]
        packed = [one for one in matches if _is_archive(one) and not archive]
        if data:  # beside data, an archive is most often a copy of it
            stems = {stem_of_file(one) for one in data}
            packed = [one for one in packed if _is_one_more_table(one, stems)]
        if packed:
            inner = (_matches(_unpacked(one, scratch, found)) for one in packed)
            matches = [*(one for one in matches if one not in packed), *chain(*inner)]
            data = [one for one in matches if _is_data(one)]
        if not data:
            formats = "CSV, TSV, JSON, JSON Lines, Parquet, xlsx, SQLite or GraphML"
            raise invalid(f"No {formats} file is there. Name a file, a folder or a glob.", named)
        left_out = sorted(set(matches) - set(data))
        if closed := [one.name for one in left_out if _is_archive(one)]:
            notes.append(f"Left out, as archives: {some_names(closed)}. Name one to read it.")
        if others := [one.name for one in left_out if not _is_archive(one)]:
            notes.append(f"Left out, as they do not look like tables: {some_names(others)}.")
        notes += [f"Left out {one.name}: it is empty." for one in data if _is_empty(one)]
        found.files.extend(one for one in data if not _is_empty(one))
    excluded = {one: None for one in found.files if any(_is_named(one, n) for n in exclude)}
    if excluded:
        notes.append(f"Left out, as asked: {some_names([one.name for one in excluded])}.")
    found.files[:] = {one: None for one in found.files if one not in excluded}


def _is_named(path: Path, pattern: str) -> bool:
    return path.name == pattern or fnmatchcase(str(path), f"*/{pattern.lstrip('/')}")


def stem_of_file(path: Path) -> str:
    has_stem = _SUFFIXES.search(path.name) or path.name.startswith(_KONECT)
    return _SUFFIXES.sub("", path.name) if has_stem else path.stem


def may_be_read(name: str) -> bool:
    """By its name alone, whether a folder's file may be data, or an archive of it."""
    is_known = _SUFFIXES.search(name) or SUFFIX.search(name) or name.startswith(_KONECT)
    return bool(is_known) and not name.startswith("~$")


def some_names(names: Sequence[str]) -> str:
    more = f" and {len(names) - _SHOWN:,} more" if names[_SHOWN:] else ""
    return ", ".join(names[:_SHOWN]) + more


def _is_archive(path: Path) -> bool:
    return bool(SUFFIX.search(path.name)) and path.is_file()


def _is_one_more_table(archive: Path, stems: Collection[str]) -> bool:
    """Whether it is a zip of one data file, as `big.csv.zip`, that is not also there unpacked."""
    try:
        with ZipFile(archive) as opened:
            names = [one for one in opened.namelist() if not one.startswith("__MACOSX/")]
    except (BadZipFile, OSError):
        return False
    files = [Path(one) for one in names if not one.endswith("/")]
    suffix = _SUFFIXES.search(files[0].name) if len(files) == 1 else None
    return bool(suffix and suffix[1]) and stem_of_file(files[0]) not in stems


def _unpacked(archive: Path, scratch: Path, found: FoundFiles) -> Path:
    """The folder has the archive's name, which tables and graphs may be named after."""
    folder = next((one for one, packed in found.archives.items() if packed == archive), None)
    if folder is None:
        name = re.sub(r"[*?\[\]]|^\.+", "_", SUFFIX.sub("", archive.name))
        folder = Path(mkdtemp(dir=scratch), name or "data")
        unpack(archive, folder)
        found.archives[folder] = archive
    return folder


def _matches(path: Path) -> list[Path]:
    pattern = f"{glob.escape(str(path))}/**" if path.is_dir() else str(path)
    return sorted(filter(Path.is_file, map(Path, glob.glob(pattern, recursive=True))))  # noqa: PTH207


def _is_data(path: Path) -> bool:
    suffix = _SUFFIXES.search(path.name)
    if path.name.startswith("~$") or path.name in _ABOUT_DATA:  # the first is Excel's lock
        return False
    if suffix and suffix[1]:
        return True
    if not (suffix or path.name.startswith(_KONECT)) or _PROSE.match(path.name):
        return False
    try:
        return is_graphml(path) or (".xml" not in path.name.lower() and _is_table(path))
    except GraphFileError:
        return False


def _is_table(path: Path) -> bool:
    layout = text_layout(path)
    if not layout or not layout.is_regular:
        return False
    # Sentences may have as many commas as each other, but they do not name columns.
    is_brief = all(len(name.split()) <= 4 and not name.endswith(".") for name in layout.header)
    return is_brief and (bool(layout.rows) or not any(" " in name for name in layout.header))


def _is_empty(path: Path) -> bool:
    start = first_bytes(path)
    return len(start) < 16 and b"".join(start.removeprefix(BOM_UTF8).split()) in (b"", b"[]")
