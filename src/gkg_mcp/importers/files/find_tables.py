"""The tables in some files and folders, with what their formats declare about them."""

import glob
import re
import sqlite3
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from gkg_mcp.catalog.graph_file.problems import Findings
from gkg_mcp.discovery.table_metadata import EdgeList, NodeList
from gkg_mcp.importers.files.find_files import stem_of_file
from gkg_mcp.importers.files.found_table import FoundTable
from gkg_mcp.importers.files.json_tables import json_tables
from gkg_mcp.importers.files.sqlite_keys import declared_keys, table_kinds
from gkg_mcp.importers.files.text_files import text_tables, with_qualified_references
from gkg_mcp.importers.files.text_layouts import TextLayout, text_layout
from gkg_mcp.readers import sheet_names
from gkg_mcp.readers.format_detection import is_delimited, is_json
from gkg_mcp.readers.formats.graphml import is_graphml, is_undirected
from gkg_mcp.readers.reader_arguments import invalid
from gkg_mcp.readers.text_decoding import first_bytes, unpacked

Sampler = Callable[[Path], object]

_SHARD_NUMBER = re.compile(r"(?:^|[-_. ])[0-9][-_.0-9]*$")


def find_tables(
    files: Sequence[Path], scratch: Path, notes: list[str], sample: Sampler, findings: Findings
) -> list[FoundTable]:
    """What is wrong with a file goes to `findings`, so that all can be told at once."""
    found: list[FoundTable] = []
    plain: dict[Path, list[FoundTable]] = {}
    layouts: dict[Path, TextLayout] = {}
    for path in files:
        if re.search("[\udc80-\udcff]", str(path)):
            raise invalid("Its path is not UTF-8, so no graph file can name it. Rename it.", path)
        with findings.collecting():
            start, file = first_bytes(path), FoundTable(stem_of_file(path) or "data", str(path))
            if start.startswith(b"SQLite format 3\0"):
                found += _sqlite_tables(path, scratch, notes)
            elif start.startswith(b"PK\x03\x04"):
                found += _sheets(path, notes)
            elif is_graphml(path):
                found += _graphml_tables(file, is_alone=len(files) == 1)
            elif is_json(path):
                plain[path] = json_tables(file, sample(path), notes)
            else:
                plain[path] = [file]
                if is_delimited(path) and (layout := text_layout(path)):
                    layouts[path] = layout
    plain |= text_tables(layouts, notes)
    found += with_qualified_references(list(_joined(plain)), layouts)
    return sorted(found, key=lambda one: not one.fixed)  # the others can give way to their names


def _joined(tables: Mapping[Path, Sequence[FoundTable]]) -> Iterator[FoundTable]:
    series: dict[tuple[Path, str, str, str], dict[Path, FoundTable]] = {}
    for path, some in tables.items():
        stem = stem_of_file(path)
        for one in some:
            key = (
                _SHARD_NUMBER.sub("", stem),
                path.name[len(stem) :],
                str(one.options.get("records")),
            )
            series.setdefault((path.parent, *key), {})[path] = one
    for (folder, shared, suffix, _), members in series.items():
        yield from _series(folder, shared, suffix, members)


def _series(
    folder: Path, shared: str, suffix: str, members: Mapping[Path, FoundTable]
) -> list[FoundTable]:
    """Files that differ only in a number or date are one table, if a glob finds just them."""
    each = list(members.values())
    start = glob.escape(f"{folder}/{shared}") + ("?" if shared else "")
    pattern = f"{start}[0-9]*{glob.escape(suffix)}"
    if len(members) == 1 or set(glob.glob(pattern)) != set(map(str, members)):  # noqa: PTH207
        return each
    path, first = next(iter(members.items()))
    if any(one.options != first.options or one.role != first.role for one in each):
        return each
    name = folder.name if shared in ("", "part", "data") else shared
    name = name if first.name in (stem_of_file(path), "data") else first.name
    lists = tuple({one.keys: one for table in each for one in table.lists}.values())
    return [replace(first, name=name or "data", source=pattern, shards=tuple(each), lists=lists)]


def _graphml_tables(file: FoundTable, *, is_alone: bool) -> list[FoundTable]:
    """Which columns hold labels is known only when the rows have been read."""
    space, prefix = file.source, "" if is_alone else f"{file.name}_"
    edges = EdgeList("source", "target", (space, space), undirected=is_undirected(Path(space)))
    return [
        replace(file, name=prefix + name, options={"records": [name]}, role=role)
        for name, role in (("nodes", NodeList("id", space)), ("edges", edges))
    ]


def _sheets(path: Path, notes: list[str]) -> list[FoundTable]:
    sheets = sheet_names(path)
    if not sheets:
        notes.append(f"Left out {path.name}: it is empty.")
    if len(sheets) == 1:  # any name reads it, and its own may be no more than "Sheet1"
        is_unnamed = sheets[0][-1:].isdigit()
        return [FoundTable(stem_of_file(path) if is_unnamed else sheets[0], str(path))]
    return [FoundTable(sheet, str(path), fixed=True) for sheet in sheets]


def _sqlite_tables(path: Path, scratch: Path, notes: list[str]) -> Iterator[FoundTable]:
    uri = unpacked(path, scratch / "unpacked.sqlite").resolve().as_uri()
    try:
        with closing(sqlite3.connect(f"{uri}?mode=ro", uri=True)) as database:
            kinds = table_kinds(database)
            for name, kind in kinds.items():
                if kind != "table":
                    notes.append(f"Left out {name}: it is a view or a virtual table.")
                    continue
                key, foreign = declared_keys(database, name, list(kinds))
                yield FoundTable(name, str(path), fixed=True, primary_key=key, foreign_keys=foreign)
    except sqlite3.Error as error:
        message = f"SQLite cannot read the file ({error}). Check it, or export it again."
        raise invalid(message, path) from error
