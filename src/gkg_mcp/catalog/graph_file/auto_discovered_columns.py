"""`auto_discover_columns`: a table's columns as properties, without listing them."""

import re
from collections.abc import Collection
from typing import TypeVar

from gkg_mcp.catalog.graph_file.entries import Entry
from gkg_mcp.catalog.graph_file.problems import Findings, problem, suggestion

AnEntry = TypeVar("AnEntry", bound=Entry)

_WORD_BREAK = re.compile(r"(?<=[^_])_+([^_])")
_HUMP = re.compile(r"(?<=.)[A-Z]")


def with_discovered(entry: AnEntry, columns: Collection[str], findings: Findings) -> AnEntry:
    """`entry`, as if it had listed every column that it does not map or exclude."""
    if not entry.auto_discover_columns:
        return entry
    excluded: set[str] = set()
    for position, name in enumerate(entry.exclude_columns):
        excluded |= (meant := _columns_meant(name, columns))
        if not meant:
            message = f"There is no column `{name}` to exclude. {suggestion(name, columns)}"
            findings.warnings.append(problem(message, entry.at("exclude_columns", position)))
    # A second name for a mapped column would get round its `admin_only`.
    mapped = {text.strip('`"') for one in entry.readings for text in one.property_mappings.values()}
    mappings, types = dict(entry.property_mappings), dict(entry.property_types)
    written = set(entry.property_names)
    for column in columns:
        name = _property_name(column, entry)
        if column in mapped or column in excluded or name in written:
            continue
        if name != column and (name in columns or name in mappings):
            name = column
        mappings.setdefault(name, column)
        if column in types and column not in written:
            types[name] = types[column] if column in entry.key_parts else types.pop(column)
    found = {"property_mappings": mappings, "property_types": types}
    return entry.model_copy(update=found | {"auto_discover_columns": False})


def column_behind(entry: Entry, name: str) -> str:
    """What a property is read from, as far as can be told without the table."""
    if name in entry.property_mappings or not _renames(entry):
        return entry.mapped(name)
    return _HUMP.sub(lambda hump: f"_{hump[0].lower()}", name)


def _columns_meant(name: str, columns: Collection[str]) -> set[str]:
    """Generous, since a column that is missed would be shown: `passwordHash` is `password_hash`."""
    if name in columns:
        return {name}
    letters = name.replace("_", "").casefold()
    return {column for column in columns if column.replace("_", "").casefold() == letters}


def _property_name(column: str, entry: Entry) -> str:
    return _WORD_BREAK.sub(lambda found: found[1].upper(), column) if _renames(entry) else column


def _renames(entry: Entry) -> bool:
    return entry.auto_discover_columns and entry.naming_convention == "camelCase"
