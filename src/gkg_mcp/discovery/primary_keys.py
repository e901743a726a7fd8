"""Find the columns that tell a table's rows apart."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from gkg_mcp.catalog.types import TIMES, Kind
from gkg_mcp.discovery.column_stats import KEY_ROWS, SAMPLE_ROWS, Column, Profile, count_distinct
from gkg_mcp.discovery.name_hints import Hint, name_hint
from gkg_mcp.discovery.name_parsing import MEASURES, ORIGINS, names_a_role, says_key, stem_of
from gkg_mcp.discovery.table_metadata import Key
from gkg_mcp.engine.protocol import Engine

_NEARLY_ALL = 0.9
_PARTS_TRIED = 6
_FEW_ROWS = 20
_POSITIONS = {"line", "linenumber", "seq", "sequence", "position", "version", "index", "year"}


@dataclass(frozen=True)
class FoundKey:
    """A `borrowed` key is another table's, of which this one has at most one row for each.

    A `flawed` one is repeated or missing in some rows, or may be in those that were not read.
    """

    columns: Key
    evidence: str
    borrowed: bool = False
    flawed: bool = False

    @property
    def is_own(self) -> bool:
        return len(self.columns) == 1 and not self.borrowed


def find_keys(profiles: Sequence[Profile], engine: Engine) -> dict[Profile, FoundKey]:
    """A table with no key is not among them."""
    keys = {}
    for profile in profiles:
        if declared := profile.table.primary_key:
            keys[profile] = FoundKey(declared, "declared")
        elif key := _single(profile, profiles, engine) or _composite(profile, engine):
            keys[profile] = key
    return {one: replace(key, borrowed=_is_borrowed(one, keys)) for one, key in keys.items()}


def unique_key(profile: Profile, key: Key, engine: Engine) -> FoundKey | None:
    rows, distinct = _counted(profile, key, engine)
    found = FoundKey(key, f"unique in {_rows(rows)}", flawed=rows == KEY_ROWS)
    return found if rows == distinct else None


def _counted(profile: Profile, key: Key, engine: Engine) -> tuple[int, int]:
    if len(key) == 1 and profile.rows < SAMPLE_ROWS:
        return profile.rows, profile.columns[key[0]].distinct
    rows, (distinct,) = count_distinct(profile, [key], engine)
    return rows, distinct


def _rows(count: int) -> str:
    return f"{'the first ' * (count == KEY_ROWS)}{count:,} row{'s' * (count != 1)}"


def _ownership(profile: Profile, column: Column) -> int:
    """How surely the column's name says that it is this table's key."""
    if not says_key(column.words):
        return 0
    stem = stem_of(column.words)
    if not stem:
        return 4 if column.words[-1] in ("id", "pk") else 3
    if name_hint(stem, profile.subject) is Hint.WHOLE_NAME:
        return 4
    initials = "".join(word[0] for word in profile.subject)
    short = "".join(stem) in (initials, f"{initials}id") or "".join(profile.subject).startswith(
        "".join(stem).removesuffix("id") or "?"
    )
    return 2 if short or name_hint(stem, profile.subject) >= Hint.SHORT_NAME else 0


def _single(profile: Profile, profiles: Sequence[Profile], engine: Engine) -> FoundKey | None:
    columns = [one for one in profile.columns.values() if one.may_be_key]
    first = next(iter(profile.columns.values()))
    named = [one for one in columns if _is_named_key(profile, one, profiles, first)]
    named.sort(key=lambda one: -_ownership(profile, one))
    unnamed = [first] if first in columns and _may_lead(profile, first) else []
    for column in (*named, *unnamed):
        if profile.is_unique(column) and (key := unique_key(profile, (column.name,), engine)):
            return key
        if _ownership(profile, column) == 4 and column is first:
            rows, distinct = _counted(profile, (column.name,), engine)
            if distinct >= _NEARLY_ALL * rows or distinct == rows - 1 > 1:
                repeats = f"{distinct:,} values in {_rows(rows)}. Rows that share one are one node"
                return FoundKey((column.name,), f"named as the key, with {repeats}", flawed=True)
    return None


def _is_named_key(
    profile: Profile, column: Column, profiles: Sequence[Profile], first: Column
) -> bool:
    ownership, stem = _ownership(profile, column), stem_of(column.words)
    if ownership == 2:  # in `shop_orders`, `order_id` is the key unless there are `orders` too
        others = (one for one in profiles if one is not profile)
        return all(name_hint(stem, one.subject) < Hint.WHOLE_NAME for one in others)
    is_counter = column.words[-1:] in (("no",), ("num",), ("number",), ("nr",))
    return ownership > 2 and (column is first or not is_counter or bool(stem))


def _may_lead(profile: Profile, first: Column) -> bool:
    """A first column may be the key whatever its name, but not a time or a measure."""
    if first.kind is Kind.DATETIME or MEASURES & set(first.words):
        return False
    if any(first is key for _, key in profile.typed_keys):
        return False
    if first.kind is Kind.DATE:
        return not any(says_key(one.words) for one in profile.columns.values())
    return first.kind is not Kind.DECIMAL


def _composite(profile: Profile, engine: Engine) -> FoundKey | None:
    full = [
        one for one in profile.columns.values() if one.may_be_key and one.filled == profile.rows
    ]
    ids = [one.name for one in full if says_key(one.words) or names_a_role(one.words)]
    counters = [one.name for one in full if one.kind is Kind.DATE or _POSITIONS & set(one.words)]
    parts = [one.name for one in full if one.name in (*ids, *counters)][:_PARTS_TRIED]
    tried = [one for size in (2, 3) for one in combinations(parts, size) if set(one) & set(ids)]
    is_log = any(one.kind in TIMES for one in full) and profile.rows < _FEW_ROWS
    if not tried or not profile.rows or is_log:  # a few events are unique by chance
        return None
    rows, counts = count_distinct(profile, tried, engine)
    unique = (key for key, distinct in zip(tried, counts, strict=True) if distinct == rows)
    return next(filter(None, (unique_key(profile, key, engine) for key in unique)), None)


def _is_borrowed(profile: Profile, keys: dict[Profile, FoundKey]) -> bool:
    name, *more = keys[profile].columns
    column = profile.columns[name]
    if any(one.columns == (name,) for one in profile.table.foreign_keys):
        return True
    stem, ownership = stem_of(column.words), _ownership(profile, column)
    if more or ownership > 2:
        return False
    for other, key in keys.items():
        if other is profile or len(key.columns) > 1:
            continue
        theirs = other.columns[key.columns[0]]
        if theirs.words == column.words and column.words != ("name",):
            claim = _ownership(other, theirs)
            if claim > ownership or (not claim and not ownership and other.rows > profile.rows):
                return True
        if name_hint(stem, other.subject) > max(name_hint(stem, profile.subject), Hint.KEY_NAME):
            return True
    if ownership or name_hint(stem, profile.subject):
        return False
    has_people = any(one.likeness_to_people for one in keys if one is not profile)
    return (has_people and names_a_role(stem)) or bool(ORIGINS.intersection(stem[:1]))
