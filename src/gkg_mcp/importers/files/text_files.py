"""A file of delimited text as a table, with what its header declares."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from gkg_mcp.discovery.name_parsing import without_noise, words_of
from gkg_mcp.discovery.table_metadata import EdgeList, ForeignKey, NodeList
from gkg_mcp.importers.files.edge_lists import edge_column_names, edge_list, end_columns
from gkg_mcp.importers.files.find_files import some_names, stem_of_file
from gkg_mcp.importers.files.found_table import FoundTable
from gkg_mcp.importers.files.text_layouts import TextLayout
from gkg_mcp.importers.files.tpch_columns import tpch_columns
from gkg_mcp.readers.column_names import column_names
from gkg_mcp.readers.formats.typed_header import typed_fields

_HEADER_FILE = re.compile(r"[-_.]?headers?(?![a-z])[-_.]?", re.I)
_QUALIFIED = re.compile(r"(\w+)\.id(?:_\d)?")
_PART = re.compile(r"[-_.]*(?:part|data)?[-_.0-9]*", re.I)


def text_tables(
    layouts: Mapping[Path, TextLayout], notes: list[str]
) -> dict[Path, list[FoundTable]]:
    """A file that only holds the header of others has no table."""
    headers = _header_files(layouts)
    tables: dict[Path, list[FoundTable]] = {path: [] for path in headers.values()}
    for path, layout in layouts.items():
        if header := headers.get(path):
            name = _HEADER_FILE.sub("", header.name.partition(".")[0]) or header.parent.name
            tables[path] = [_table(name, path, layout, layouts[header].header)]
        elif _is_parent_of_shards(path, layouts):
            tables[path] = []
            notes.append(f"Left out {path.name}: it has no rows, and its numbered files have.")
        elif path not in tables:
            tables[path] = [_table(stem_of_file(path) or "data", path, layout)]
    guessed = [path.name for path in layouts if not layouts[path].header and path not in headers]
    if guessed:
        notes.append(
            f"Read with no header, as the first row looks like data: {some_names(guessed)}. "
            "`header_line` and `columns` under `source_options` change that."
        )
    return tables


def _table(name: str, path: Path, layout: TextLayout, given: Sequence[str] = ()) -> FoundTable:
    """`given` is the header, where a file of its own holds that."""
    options = dict(layout.options)
    header = given or layout.header or _guessed_header(path, layout)
    if header and (not layout.header or (given and given != layout.header)):
        options |= {"header_line": 0, "columns": list(header)}
    table = FoundTable(name, str(path), options=options)
    return _with_typed_header(table, header) or replace(
        table, role=edge_list(column_names(header), layout.comments)
    )


def _header_files(layouts: Mapping[Path, TextLayout]) -> dict[Path, Path]:
    """For each file of rows, the file that holds its header, as `movies-header.csv` does."""
    found: dict[Path, Path] = {}
    for path, layout in layouts.items():
        stem = path.name.partition(".")[0]
        if layout.rows or not _HEADER_FILE.search(path.name):
            continue
        shared = _HEADER_FILE.sub("", stem)
        for other, rows in layouts.items():
            rest = other.name.partition(".")[0]
            is_part = rest.startswith(shared) and _PART.fullmatch(rest.removeprefix(shared))
            fits = other.parent == path.parent and rows.width == layout.width
            if is_part and fits and not _HEADER_FILE.search(other.name):
                found[other] = path
    return found


def _is_parent_of_shards(path: Path, layouts: Mapping[Path, TextLayout]) -> bool:
    """A partitioned table is exported as an empty `sales.csv` beside `sales_2024.csv`."""
    return not layouts[path].rows and any(
        layout.rows
        and (other.parent, layout.header) == (path.parent, layouts[path].header)
        and without_noise(words_of(stem_of_file(other))) == words_of(stem_of_file(path))
        for other, layout in layouts.items()
    )


def _guessed_header(path: Path, layout: TextLayout) -> Sequence[str]:
    """SNAP names the columns in its last comment."""
    for comment in layout.comments[-1:]:
        names = [one.strip() for one in comment.strip().split(layout.delimiter)]
        if len(names) != layout.width and end_columns(comment.split()):
            names = comment.split()
        if len(names) == layout.width and all(re.fullmatch(r"[^\W\d][\w ]*", one) for one in names):
            return names
    names_known = tpch_columns(path.name, layout.rows[0])
    return names_known or edge_column_names(layout.rows, path.name) or ()


def _with_typed_header(table: FoundTable, header: Sequence[str]) -> FoundTable | None:
    fields = typed_fields(header)
    roles = {one.type: one for one in reversed(fields)}
    named = {kind: one.name for kind, one in roles.items()}
    role: NodeList | EdgeList
    if "start_id" in roles and "end_id" in roles:
        start, end = roles["start_id"], roles["end_id"]
        kind = named.get("type") or named.get("label", "")
        role = EdgeList(start.name, end.name, (start.space, end.space), kind)
    elif key := roles.get("id"):
        label = key.label or re.sub(r"(?i)[-_ ]id$", "", key.space)
        role = NodeList(key.name, key.space, label, named.get("label", ""))
    else:
        return None
    ignored = tuple(one.name for one in fields if one.type == "ignore")
    options = {**table.options, "typed_header": True}
    return replace(table, options=options, role=role, unmapped=ignored)


def with_qualified_references(
    tables: Sequence[FoundTable], layouts: Mapping[Path, TextLayout]
) -> list[FoundTable]:
    """A column such as LDBC's `Person.id` names the table and the column that it refers to."""
    headers = {
        one.source: column_names(layout.header)
        for one in tables
        if (layout := layouts.get(Path((*one.shards, one)[0].source)))
    }
    keyed = {
        re.sub(r"[-_0-9]", "", one.name.lower()): one.name
        for one in tables
        if headers.get(one.source, [])[:1] == ["id"]
    }
    declared = []
    for table in tables:
        qualified = (_QUALIFIED.fullmatch(name) for name in headers.get(table.source, ()))
        references = tuple(
            ForeignKey((one[0],), target, ("id",))
            for one in qualified
            if one and (target := keyed.get(one[1].lower().replace("_", "")))
        )
        declared.append(replace(table, foreign_keys=references) if references else table)
    return declared
