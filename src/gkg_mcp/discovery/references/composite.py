"""References to a key of several columns, from a table that has columns of all their names."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from gkg_mcp.catalog.types import TIMES
from gkg_mcp.discovery.column_stats import Column, Profile
from gkg_mcp.discovery.name_hints import SAYINGS, Hint, is_same_name, name_hint
from gkg_mcp.discovery.name_parsing import singular
from gkg_mcp.discovery.primary_keys import Keys, unique_key
from gkg_mcp.discovery.references.evidence import NEARLY_ALL
from gkg_mcp.discovery.references.foreign_keys import Reference
from gkg_mcp.discovery.references.value_overlap import overlap_with, values_of
from gkg_mcp.discovery.table_metadata import Key
from gkg_mcp.engine.protocol import Engine

_MOST_PARTS = 4
_PERIODS = {"year", "season", "month", "week", "day", "hour", "date"}
_SIBLINGS = "the two tables share other columns too, and may only be about the same things"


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
                for columns in _holders(source, target, parts)
                if not _is_same_grain(source, columns, target, keys)
            ]
            if not holders or (target not in keys and not unique_key(target, key, engine)):
                continue
            for source, columns in holders:
                if reference := _measured(source, columns, target, key, engine):
                    doubt = _SIBLINGS if _are_siblings(reference, referring) else ""
                    found.setdefault((source, frozenset(columns)), replace(reference, doubt=doubt))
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


def _names_table(column: Column, profile: Profile) -> bool:
    return name_hint(column.stem, profile.subject) is Hint.WHOLE_NAME


def _holders(source: Profile, target: Profile, parts: Sequence[Column]) -> Iterator[Key]:
    """The source's columns for the parts, once for each role that it gives the target."""
    return product(*([one.name for one in _holders_of(part, source, target)] for part in parts))


def _holders_of(part: Column, source: Profile, target: Profile) -> list[Column]:
    """Of the part's name after the target's, of its name, or keys of the same thing."""
    columns, size = source.columns.values(), len(part.words)
    prefixed = [
        one
        for one in columns
        if one.words[-size:] == part.words
        and name_hint(one.words[:-size], target.subject) >= Hint.SHORT_NAME
    ]
    same = [one for one in columns if is_same_name(one, part)]
    keyed = [one for one in columns if one.is_keyed and part.is_keyed and part.stem]
    if _names_table(part, target):  # `home_team_id` and `away_team_id`
        roles = [one for one in keyed if set(part.stem) <= set(one.stem) and one not in same]
        return prefixed[:1] or [*same[:1], *roles]
    return (prefixed or same or [one for one in keyed if one.stem == part.stem])[:1]


def _is_same_grain(source: Profile, columns: Key, target: Profile, keys: Keys) -> bool:
    """Of two tables with one key, neither refers to the other, unless the key names just one."""
    if source not in keys or set(columns) != set(keys[source].columns):
        return False
    stems = [source.columns[name].stem for name in columns]
    names_target, names_source = (
        any(set(one.subject) <= set(map(singular, stem)) for stem in stems)
        for one in (target, source)
    )
    return names_source or not names_target


def _are_siblings(reference: Reference, referring: set[tuple[Profile, str]]) -> bool:
    """Whether the key is some third table's with more, and the other columns are alike too."""
    source, target = reference.source, reference.target
    parts = [target.columns[name] for name in reference.target_columns]
    if any(_names_table(one, target) for one in parts):
        return False
    shared = [
        one
        for one in target.columns.values()
        if one not in parts and one.kind not in TIMES and one.name in source.columns
    ]
    return len(shared) >= 3 and any((target, one.name) in referring for one in parts)


def _measured(
    source: Profile, columns: Key, target: Profile, key: Key, engine: Engine
) -> Reference | None:
    values = values_of(source.table, columns, engine)
    held = overlap_with(target.table, key, values, engine)
    if held.share(values) < NEARLY_ALL:
        return None
    evidence = f"{SAYINGS[Hint.KEY_NAME]}; {held.describe(values)}"
    return Reference(source, columns, target, key, evidence)
