"""The tables' keys and references, and which tables are only links between others."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from gkg_mcp.catalog.types import TIMES, Kind
from gkg_mcp.discovery.column_stats import FEW_ROWS, Profile
from gkg_mcp.discovery.name_parsing import alike
from gkg_mcp.discovery.primary_keys import FoundKey, Keys, find_keys, unique_key
from gkg_mcp.discovery.references.composite import composite_references
from gkg_mcp.discovery.references.foreign_keys import (
    Reference,
    declared_references,
    guessed_references,
    with_borrowed,
)
from gkg_mcp.discovery.references.polymorphic import polymorphic_references
from gkg_mcp.discovery.table_metadata import Key
from gkg_mcp.engine.protocol import Engine

# The references of one set of columns: several if another column chooses the table.
End = list[Reference]

_LOG_WORDS = {"log", "event", "history", "activity"}
_ALIAS_EVIDENCE = "other tables refer to rows by this column too, so it is a node that leads to one"


@dataclass(frozen=True)
class Structure:
    """`unmapped` are references to columns that cannot be a key, which no edge can hold.

    The `doubtful` ones have too little evidence to be edges, and too much to be passed over.
    """

    profiles: Sequence[Profile]
    keys: Keys
    references: Sequence[Reference]
    unmapped: Sequence[Reference]
    doubtful: Sequence[Reference] = ()

    def ends(self, profile: Profile) -> list[End]:
        """In the order of the table's columns."""
        ends: dict[tuple[Key, Profile | None], End] = {}
        for one in self.references:
            if one.source is profile:
                ends.setdefault((one.columns, None if one.when else one.target), []).append(one)
        order = list(profile.columns)
        return sorted(ends.values(), key=lambda end: order.index(end[0].columns[0]))

    def has_own_key(self, profile: Profile) -> bool:
        return profile in self.keys and self.keys[profile].is_own

    def is_log(self, profile: Profile) -> bool:
        timed = [one.kind in TIMES for one in profile.columns.values()]
        is_named = any(timed) and bool(_LOG_WORDS.intersection(profile.subject))
        return profile not in self.keys and (timed[0] or is_named)

    def is_junction(self, profile: Profile) -> bool:
        """Whether each row is an edge and no more, so that nothing is lost without its node."""
        ends = self.ends(profile)
        if len(ends) != 2 or any(one.target is profile for one in self.references):
            return False
        if not all(_is_always_there(profile, end) for end in ends):
            return False
        # If one end is only part of the other, the row does not join two things.
        fewer, more = sorted((set(end[0].columns) for end in ends), key=len)
        if fewer < more:
            return False
        key = self.keys.get(profile)
        linking = {name for end in ends for one in end for name in used_by(one)}
        if key is None or len(key.columns) > 1:
            return True
        rest = [one for one in profile.columns.values() if one.name not in {*linking, *key.columns}]
        named = sum(mention(profile, end[0].target) is not None for end in ends)
        if key.borrowed:
            return len(rest) <= 2 or named == 2
        if all(one.kind in TIMES for one in rest):
            return bool(named) or not rest or ends[0][0].target is ends[1][0].target
        has_text = any(one.kind is Kind.STRING for one in rest)
        return len(rest) <= 4 and named >= 1 + has_text


def used_by(reference: Reference) -> Key:
    return *reference.columns, *(reference.when or ())[:1]


def mention(junction: Profile, target: Profile) -> int | None:
    """Where the junction's name has the target's."""
    last = "".join(target.subject[-1:])
    return next((place for place, word in enumerate(junction.subject) if alike(word, last)), None)


def find_structure(
    profiles: Sequence[Profile], engine: Engine, progress: Callable[[str], None]
) -> Structure:
    progress("Looking for keys")
    keys = find_keys(profiles, engine)
    progress("Looking for references")
    found = _references(profiles, keys, engine)
    sure = [one for one in found if not one.doubt]
    for profile in profiles:
        if key := _referred_key(profile, keys.get(profile), sure, engine):
            keys[profile] = key
    keys = with_borrowed(keys, sure)
    aliases = _aliases(sure, keys)
    keys |= {one: FoundKey(key, _ALIAS_EVIDENCE) for (_, key), one in aliases.items()}
    mapped = [_to_row(one, target, keys[target].columns) for (target, _), one in aliases.items()]
    unmapped, doubtful = [], []
    for one in found:
        target = aliases.get((one.target, one.target_columns), one.target)
        aligned = _aligned(replace(one, target=target), keys.get(target))
        if one.doubt:
            doubtful.append(aligned or one)
        elif aligned:
            mapped.append(aligned)
        else:
            unmapped.append(one)
    structure = Structure([*profiles, *aliases.values()], keys, mapped, unmapped, doubtful)
    return replace(structure, keys={one: _widened(one, structure) for one in keys})


def _widened(profile: Profile, structure: Structure) -> FoundKey:
    """In a few rows, one end of a link is unique by chance. The key is all its ends."""
    key, ends = structure.keys[profile], structure.ends(profile)
    if not key.borrowed or profile.table.primary_key or profile.rows >= FEW_ROWS or len(ends) < 2:
        return key
    named = [end[0].columns for end in ends if mention(profile, end[0].target) is not None]
    is_referred_to = any(one.target is profile for one in structure.references)
    is_link = all(_is_always_there(profile, end) for end in ends) and named != [key.columns]
    if is_referred_to or not is_link:
        return key
    columns = dict.fromkeys(name for end in ends for name in used_by(end[0]))
    return FoundKey(tuple(columns), f"its references, {key.evidence}")


def _references(profiles: Sequence[Profile], keys: Keys, engine: Engine) -> list[Reference]:
    declared = declared_references(profiles)
    guessed = guessed_references(profiles, keys, declared, engine)
    keys = with_borrowed(keys, [*declared, *guessed])
    settled = {(one.source, one.columns) for one in declared}
    typed = [
        one
        for profile in profiles
        for one in polymorphic_references(profile, keys, engine)
        if (profile, one.columns) not in settled
    ]
    taken = {(one.source, name) for one in typed for name in used_by(one)}
    plain = [one for one in guessed if (one.source, one.columns[0]) not in taken]
    found = [*declared, *typed, *plain]
    return found + composite_references(profiles, keys, found, engine)


def _referred_key(
    profile: Profile, key: FoundKey | None, references: Sequence[Reference], engine: Engine
) -> FoundKey | None:
    """An edge can only hold a node's key, so that is the one that most references hold."""
    counts = Counter(one.target_columns for one in references if one.target is profile)
    for columns, count in counts.most_common(1):
        if key is None or (set(columns) != set(key.columns) and count > counts[key.columns]):
            found = unique_key(profile, columns, engine)
            return found and FoundKey(columns, f"{found.evidence}, and other tables refer to it")
    return None


def _aliases(references: Sequence[Reference], keys: Keys) -> dict[tuple[Profile, Key], Profile]:
    """A node for each other unique column that is referred to, between its row and the referrer."""
    aliases = {}
    for one in references:
        target, (name, *more) = one.target, one.target_columns
        if not more and target in keys and keys[target].columns != (name,):
            columns = {part: target.columns[part] for part in (name, *keys[target].columns)}
            alias = replace(target, columns=columns, alias=columns[name].words)
            aliases[target, one.target_columns] = alias
    return aliases


def _to_row(alias: Profile, target: Profile, key: Key) -> Reference:
    return Reference(alias, key, target, key, "the same row")


def _aligned(reference: Reference, key: FoundKey | None) -> Reference | None:
    """With its columns in the order of the key's."""
    if key is None or set(key.columns) != set(reference.target_columns):
        return None
    holders = dict(zip(reference.target_columns, reference.columns, strict=True))
    columns = tuple(holders[part] for part in key.columns)
    return replace(reference, columns=columns, target_columns=key.columns)


def _is_always_there(profile: Profile, end: End) -> bool:
    if end[0].when and len(end) < profile.columns[end[0].when[0]].distinct:
        return False
    return all(profile.columns[name].filled == profile.rows for name in used_by(end[0]))
