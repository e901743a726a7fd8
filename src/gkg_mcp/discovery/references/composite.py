"""References to a key of several columns, from a table that has columns of all their names."""

from collections.abc import Iterator, Sequence

from gkg_mcp.catalog.types import TIMES
from gkg_mcp.discovery.column_stats import Column, Profile
from gkg_mcp.discovery.name_hints import SAYINGS, Hint, is_same_name, name_hint
from gkg_mcp.discovery.primary_keys import Keys, unique_key
from gkg_mcp.discovery.references.evidence import NEARLY_ALL
from gkg_mcp.discovery.references.foreign_keys import Reference
from gkg_mcp.discovery.references.value_overlap import overlap_with, values_of
from gkg_mcp.discovery.table_metadata import Key
from gkg_mcp.engine.protocol import Engine

_MOST_PARTS = 4
_PERIODS = {"year", "season", "month", "week", "day", "hour", "date"}


def composite_references(
    profiles: Sequence[Profile], keys: Keys, known: Sequence[Reference], engine: Engine
) -> list[Reference]:
    """For each set of columns, the one to the smallest table that has their values."""
    sure = [one for one in known if not one.doubt]
    referring = {(one.source, name) for one in sure for name in one.columns}
    linked = {pair for one in sure for pair in ((one.source, one.target), (one.target, one.source))}
    found = {(one.source, frozenset(one.columns)): one for one in sure}
    settled = len(found)
    for target in sorted(profiles, key=lambda one: one.rows):
        for key in _keys_of(target, keys):
            # Two tables of facts about a player and a year do not refer to each other.
            parts = [target.columns[name] for name in key]
            if all((target, one.name) in referring or _is_period(one) for one in parts):
                continue
            holders = [
                (source, columns)
                for source in profiles
                if source is not target and (source, target) not in linked
                if (columns := _holders(source, target, parts))
                if source not in keys or set(columns) != set(keys[source].columns)
            ]
            if not holders or (target not in keys and not unique_key(target, key, engine)):
                continue
            for source, columns in holders:
                if reference := _measured(source, columns, target, key, engine):
                    found.setdefault((source, frozenset(columns)), reference)
                    linked.add((target, source))
            break
    return list(found.values())[settled:]


def _keys_of(profile: Profile, keys: Keys) -> Iterator[Key]:
    """In a table with no key, the first few columns may be one."""
    if profile in keys:
        if len(keys[profile].columns) > 1:
            yield keys[profile].columns
        return
    names = list(profile.columns)
    for count in range(2, min(_MOST_PARTS + 1, len(names))):
        if all(profile.columns[name].may_be_key for name in names[:count]):
            yield tuple(names[:count])


def _is_period(column: Column) -> bool:
    return column.kind in TIMES or bool(_PERIODS.intersection(column.stem))


def _holders(source: Profile, target: Profile, parts: Sequence[Column]) -> Key:
    """The source's column for each part: of its name, or of that name after the target's."""
    columns = []
    for part in parts:
        size = len(part.words)
        prefixed = (
            one
            for one in source.columns.values()
            if one.words[-size:] == part.words
            and name_hint(one.words[:-size], target.subject) >= Hint.SHORT_NAME
        )
        same = (one for one in source.columns.values() if is_same_name(one, part))
        if not (column := next(prefixed, None) or next(same, None)):
            return ()
        columns.append(column.name)
    return tuple(columns)


def _measured(
    source: Profile, columns: Key, target: Profile, key: Key, engine: Engine
) -> Reference | None:
    values = values_of(source.table, columns, engine)
    held = overlap_with(target.table, key, values, engine)
    if held.share(values) < NEARLY_ALL:
        return None
    evidence = f"{SAYINGS[Hint.KEY_NAME]}; {held.describe(values)}"
    return Reference(source, columns, target, key, evidence)
