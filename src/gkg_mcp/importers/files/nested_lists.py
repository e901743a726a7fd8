"""A list within JSON records as a table of its own, whose rows refer to those records."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from gkg_mcp.catalog.graph_file.entries import RECORD_KEY
from gkg_mcp.discovery.column_stats import profile_of, text_of
from gkg_mcp.discovery.name_parsing import says_key, subject_of, unused, vocabulary, words_of
from gkg_mcp.discovery.primary_keys import find_keys
from gkg_mcp.discovery.singulars import singular
from gkg_mcp.discovery.table_metadata import ForeignKey, Key, Table
from gkg_mcp.engine.protocol import Engine, Statement
from gkg_mcp.importers.files.found_table import FoundTable, NestedList

_NEARLY_ALL = 0.9
_HOLDER = "the record that holds the list"
_SAME_KIND = vocabulary(
    "friend follower following follow child kid parent sibling spouse neighbor neighbour border "
    "related similar dependency prerequisite reference citation cite know peer"
)


def record_key(found: FoundTable, table: Table, engine: Engine) -> Key:
    """The fields by which a list's members can name their record. Empty if none will do."""
    if added := found.options.get("record_key"):
        return (str(added),)
    profile = profile_of(table, engine)
    key = find_keys([profile], engine).get(profile)
    added = {*found.flattened, *(name for one in found.foreign_keys for name in one.columns)}
    return key.columns if key and not key.flawed and added.isdisjoint(key.columns) else ()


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
        if nested.flatten:
            options["flatten"] = list(nested.flatten)
        if nested.of_values:
            options["columns"] = [unused(_member_name(nested), held)]
        yield FoundTable(
            name="_".join(filter(None, [row, *words_of(nested.keys[-1])])) or "list",
            source=found.source,
            foreign_keys=(ForeignKey(tuple(held), parent.name, parent.primary_key, _HOLDER),),
            options=options,
            lists=nested.lists,
            # A member that names its record too has that field twice.
            unmapped=tuple(f"{name}_2" for name in held if name in nested.columns),
            only_as_edges=nested.of_values,
            list_name=nested.keys[-1],
            flattened=nested.flattened,
        )


def with_member_reference(
    found: FoundTable, child: Table, tables: Sequence[Table], engine: Engine
) -> Table:
    """The ids under `products` may be those of that table, and under `friends` of the record's.

    The columns' own names do not say so, and discovery would not look.
    """
    if not found.list_name:
        return child
    [to_parent], words = child.foreign_keys, words_of(found.list_name)
    member = [name for name in child.columns if name not in to_parent.columns]
    column = member[0] if found.only_as_edges else "id"
    is_kin = bool(_SAME_KIND.intersection(map(singular, words)))
    for target in tables:
        is_named = subject_of(target.name) == subject_of(found.list_name)
        key = target.primary_key or ("id",)
        if not (is_named or (is_kin and target.name == to_parent.target)) or target is child:
            continue
        if column in member and len(key) == 1 and key[0] in target.columns:
            held = f"{text_of((column,))} IN (SELECT {text_of(key)} FROM {target.relation})"
            [[share]] = engine.select(Statement(f"SELECT avg({held}) FROM {child.relation}"))
            if (share or 0) >= _NEARLY_ALL:
                evidence = f"its list is named like such rows; {share:.0%} of its values found"
                reference = ForeignKey((column,), target.name, key, evidence)
                return replace(child, foreign_keys=(to_parent, reference))
    return child


def _referring_name(key: str, row: str) -> str:
    words = words_of(key)
    return key if words[1:] and says_key(words) else "_".join([row, *words])


def _member_name(nested: NestedList) -> str:
    """`tagIds` holds a `tag_id` in each place."""
    *first, last = words_of(nested.keys[-1]) or ("value",)
    return "_".join([*first, "id" if last == "ids" else singular(last)])
