"""Find the columns that tell a table's rows apart."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import combinations

from gkg_mcp.catalog.types import TIMES, Kind
from gkg_mcp.discovery.column_stats import (
    FEW_ROWS,
    KEY_ROWS,
    SAMPLE_ROWS,
    Column,
    Profile,
    count_distinct,
)
from gkg_mcp.discovery.name_hints import Hint, initials, is_generic, is_same_name, name_hint
from gkg_mcp.discovery.name_parsing import MEASURES, names_a_role, says_key
from gkg_mcp.discovery.table_metadata import Key
from gkg_mcp.engine.protocol import Engine

_NEARLY_ALL = 0.9
_PARTS_TRIED = 6
_POSITIONS = {"line", "linenumber", "seq", "sequence", "position", "version", "index", "year"}


class Ownership(IntEnum):
    """How surely a column's name says that it is its table's key."""

    NONE = 0
    PARTIAL = 1  # `oid` or `order_id` in `shop_orders`
    GENERIC = 2  # `code`, `row_id`, `key_id`
    PLAIN = 3  # `id`, or `order_id` in `orders`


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


Keys = Mapping[Profile, FoundKey]


def find_keys(profiles: Sequence[Profile], engine: Engine) -> dict[Profile, FoundKey]:
    """A table with no key is not among them. Which are borrowed shows only in the references."""
    keys = {}
    for profile in profiles:
        if declared := profile.table.primary_key:
            keys[profile] = FoundKey(declared, profile.table.key_evidence)
        elif key := _single(profile, profiles, engine) or _composite(profile, engine):
            keys[profile] = key
    return keys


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


def ownership_of(profile: Profile, column: Column) -> Ownership:
    if not column.is_keyed:
        return Ownership.NONE
    if not column.stem and column.words[-1] in ("id", "pk"):
        return Ownership.GENERIC if column.words[1:] else Ownership.PLAIN
    named = name_hint(column.stem, profile.subject)
    if named is Hint.WHOLE_NAME:
        return Ownership.PLAIN
    if not column.stem or is_generic(column):
        return Ownership.GENERIC
    letters = "".join(column.stem).removesuffix("id") or "?"
    is_short = letters == initials(profile.subject) or "".join(profile.subject).startswith(letters)
    return Ownership.PARTIAL if is_short or named else Ownership.NONE


def may_borrow(profile: Profile, column: Column, other: Profile, key: Column, hint: Hint) -> bool:
    """Whether the table's key, `column`, may be the other table's `key`. Never both ways."""
    if other is profile:
        return False
    mine, theirs = ownership_of(profile, column), ownership_of(other, key)
    if is_same_name(column, key) and not is_generic(key):
        if mine is not theirs:
            return theirs > mine
        if mine:  # `pid` in both `paper` and `paper_topic`, but not in `paper` and `person`
            return set(other.subject) < set(profile.subject)
        return _standing(other) > _standing(profile)
    if mine is Ownership.PARTIAL:
        # `emp_id` in `emp_details` only starts the table's name.
        is_prefix = not name_hint(column.stem, profile.subject) and len(column.words) > 1
        return hint is Hint.WHOLE_NAME or (is_prefix and hint >= Hint.SHORT_NAME)
    if mine and not is_same_name(column, key):
        return False
    if mine or hint < Hint.LINK_END:
        # Only the values can tell, and two tables may well number their rows alike.
        adds_to_it = set(other.subject) < set(profile.subject) and not column.is_dense
        is_lesser = (mine, _standing(profile)) < (theirs, _standing(other))
        return is_lesser and (adds_to_it or not column.span)
    # `teacher_id` counts the rows of `faculty`, but `follower_id` has `followee_id` beside it.
    ends = [one for one in profile.columns.values() if one.is_keyed or one.span]
    is_link = len(ends) >= max(2, len(profile.columns) - 1)
    return hint >= Hint.SHORT_NAME or not column.is_dense or is_link


def _standing(profile: Profile) -> tuple[int, int, int, int, str]:
    """Of tables with one key, the greatest is the one that the others add to."""
    simplicity = -len(profile.subject)
    people = profile.likeness_to_people
    return profile.rows, simplicity, people, len(profile.columns), profile.table.name


def _single(profile: Profile, profiles: Sequence[Profile], engine: Engine) -> FoundKey | None:
    columns = [one for one in profile.columns.values() if one.may_be_key]
    first = next(iter(profile.columns.values()))
    named = [one for one in columns if _is_named_key(profile, one, profiles, first)]
    named.sort(key=lambda one: _precedence(profile, one, first))
    unnamed = [first] if first in columns and _may_lead(profile, first) else []
    for column in (*named, *unnamed):
        if profile.is_unique(column) and (key := unique_key(profile, (column.name,), engine)):
            return key
        if ownership_of(profile, column) is Ownership.PLAIN and column is first:
            rows, distinct = _counted(profile, (column.name,), engine)
            if distinct >= _NEARLY_ALL * rows or distinct == rows - 1 > 1:
                repeats = f"{distinct:,} values in {_rows(rows)}. Rows that share one are one node"
                return FoundKey((column.name,), f"named as the key, with {repeats}", flawed=True)
    return None


def _precedence(profile: Profile, column: Column, first: Column) -> tuple[bool, bool, int]:
    """In `coupons`, a leading `cid` comes before `code`."""
    ownership = ownership_of(profile, column)
    return ownership is not Ownership.PLAIN, column is not first, -ownership


def _is_named_key(
    profile: Profile, column: Column, profiles: Sequence[Profile], first: Column
) -> bool:
    ownership, stem = ownership_of(profile, column), column.stem
    # In `shop_orders`, `order_id` is the key unless there are `orders` too.
    if ownership is Ownership.PARTIAL:
        others = (one for one in profiles if one is not profile)
        return all(name_hint(stem, one.subject) < Hint.WHOLE_NAME for one in others)
    is_counter = column.words[-1:] in (("no",), ("num",), ("number",), ("nr",))
    return bool(ownership) and (column is first or not is_counter or bool(stem))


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
    is_log = any(one.kind in TIMES for one in full) and profile.rows < FEW_ROWS
    if not tried or not profile.rows or is_log:  # a few events are unique by chance
        return None
    rows, counts = count_distinct(profile, tried, engine)
    unique = (key for key, distinct in zip(tried, counts, strict=True) if distinct == rows)
    return next(filter(None, (unique_key(profile, key, engine) for key in unique)), None)
