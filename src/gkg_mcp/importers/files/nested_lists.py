"""A list within JSON records as a table of its own, whose rows refer to those records."""

from collections.abc import Iterator
from dataclasses import replace

from gkg_mcp.catalog.graph_file.entries import RECORD_KEY
from gkg_mcp.discovery.column_stats import profile_of
from gkg_mcp.discovery.name_parsing import says_key, unused, words_of
from gkg_mcp.discovery.primary_keys import find_keys
from gkg_mcp.discovery.singulars import singular
from gkg_mcp.discovery.table_metadata import ForeignKey, Key, Table
from gkg_mcp.engine.protocol import Engine
from gkg_mcp.importers.files.found_table import FoundTable, NestedList


def record_key(found: FoundTable, table: Table, engine: Engine) -> Key:
    """The fields by which a list's members can name their record. Empty if none will do."""
    if added := found.options.get("record_key"):
        return (str(added),)
    profile = profile_of(table, engine)
    key = find_keys([profile], engine).get(profile)
    inherited = {name for one in found.foreign_keys for name in one.columns}
    return key.columns if key and not key.flawed and inherited.isdisjoint(key.columns) else ()


def numbered(found: FoundTable, table: Table) -> FoundTable:
    name = unused("position", table.columns)
    return replace(found, options={**found.options, "record_key": name})


def child_tables(found: FoundTable, parent: Table) -> Iterator[FoundTable]:
    """`parent` is the table as it was read, with its `primary_key`."""
    row = "_".join([*words_of(parent.name)[:-1], *map(singular, words_of(parent.name)[-1:])])
    held = {
        _referring_name(name, row): RECORD_KEY if name == found.options.get("record_key") else name
        for name in parent.primary_key
    }
    above = found.options.get("records", [])
    assert isinstance(above, list)
    for nested in found.lists:
        options: dict[str, object] = {"records": [*above, *nested.keys], "parent_columns": held}
        if nested.of_values:
            options["columns"] = [unused(_member_name(nested), held)]
        yield FoundTable(
            name="_".join(filter(None, [row, *words_of(nested.keys[-1])])) or "list",
            source=found.source,
            foreign_keys=(ForeignKey(tuple(held), parent.name, parent.primary_key),),
            options=options,
            lists=nested.lists,
            # A member that names its record too has that field twice.
            unmapped=tuple(f"{name}_2" for name in held if name in nested.columns),
            only_as_edges=nested.of_values,
        )


def _referring_name(key: str, row: str) -> str:
    words = words_of(key)
    return key if words[1:] and says_key(words) else "_".join([row, *words])


def _member_name(nested: NestedList) -> str:
    """`tagIds` holds a `tag_id` in each place."""
    *first, last = words_of(nested.keys[-1]) or ("value",)
    return "_".join([*first, "id" if last == "ids" else singular(last)])
