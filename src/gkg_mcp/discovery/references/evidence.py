"""Weigh a column's name and values: a reference, a doubtful one, or none."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import log

from gkg_mcp.catalog.types import TIMES
from gkg_mcp.discovery.column_stats import FEW_ROWS, Column, Profile
from gkg_mcp.discovery.name_hints import (
    Hint,
    is_relative,
    is_same_name,
    may_have_role,
    qualifiers,
    suits_role,
)
from gkg_mcp.discovery.name_parsing import singular
from gkg_mcp.discovery.primary_keys import ownership_of
from gkg_mcp.discovery.references.value_overlap import Overlap

NEARLY_ALL = 0.9
_BEYOND_CHANCE = 10
_CLEARLY_LIKELIER = log(20)
_UNMISTAKABLE_LENGTH = 16
_LOW_END = 0.3
# Many tables end in these words, so only the word before tells which is meant.
_CLASSIFIERS = {"type", "status", "category", "class", "kind", "group", "method", "level", "state"}

# `product_master` holds products, but `customer_orders` no customers.
_FILLERS = {"master", "info", "data", "dim", "table", "list", "detail", "header", "profile", "main"}

_SURE = ""
_FEW_FOUND = "too few of its values are found"
_BY_CHANCE = "so few values, or such small numbers, may match by chance"
_ANOTHER_THING = "its name may mean another thing than that table holds"


@dataclass(frozen=True)
class Target:
    """A unique column. `table_has_id`: its table's key is declared, or named as a key."""

    profile: Profile
    column: Column
    is_key: bool
    table_has_id: bool


@dataclass(frozen=True)
class Guess:
    source: Profile
    column: Column
    target: Target
    hint: Hint
    is_own_key: bool


@dataclass(frozen=True)
class Verdict:
    """`doubt` is empty if the guess is borne out."""

    guess: Guess
    held: Overlap
    doubt: str

    @property
    def share(self) -> float:
        return self.held.share(self.guess.column.values)


def verdict_on(guess: Guess, held: Overlap) -> Verdict | None:
    """None if it is no reference. The less that the name says, the more the values must."""
    share = held.share(guess.column.values)
    if not guess.column.filled or not guess.target.profile.rows:
        doubt = _without_values(guess)
    elif guess.hint is Hint.SHARED_NAME or not guess.target.is_key:
        doubt = _as_join(guess, share)
    elif guess.hint >= Hint.KEY_NAME:
        doubt = _as_named(guess, 1 if held.in_part and guess.column.is_keyed else share)
    elif guess.hint >= Hint.LINK_END:
        doubt = _as_hinted(guess, share)
    else:
        doubt = _by_values(guess, held) if share >= NEARLY_ALL else None
    is_weak = guess.hint < Hint.ANCESTOR or guess.hint is Hint.SHARED_NAME
    if doubt == _SURE and is_weak and guess.source.table.declares_references:
        doubt = "its table declares other references, and not this one"
    return None if doubt is None else Verdict(guess, held, doubt)


def best_of(verdicts: Sequence[Verdict]) -> Verdict:
    """Of those on one column. It is in doubt if neither names nor values rule out another."""
    best, *others = sorted(
        verdicts, key=lambda one: (_rank(one), -_size(one), not one.doubt), reverse=True
    )
    rivals = [
        one.guess.target.profile.table.name
        for one in others
        if _rank(one) == _rank(best) and one.guess.target.profile is not best.guess.target.profile
        # How much likelier it is that all the values fall in the smaller table, if it is the one.
        if best.guess.column.distinct * log(_size(one) / _size(best)) < _CLEARLY_LIKELIER
    ]
    if rivals and not best.doubt:
        return replace(best, doubt=f"it fits {', '.join(rivals[:3])} as well")
    return best


def _without_values(guess: Guess) -> str | None:
    """A table with no rows has only its names to go by. An empty column among rows is unused."""
    if guess.is_own_key or (guess.hint < Hint.KEY_NAME and guess.hint is not Hint.ANCESTOR):
        return None
    if not guess.source.rows and guess.hint >= Hint.SAME_KEY:
        return _SURE
    return "the table that it names is empty" if guess.column.filled else "it is empty"


def _as_named(guess: Guess, share: float) -> str | None:
    column, key = guess.column, guess.target.column
    is_plain = guess.hint >= Hint.SAME_KEY
    if share < (0.7 if not column.is_keyed else 0.2 if is_plain else 0.5):
        return _FEW_FOUND if column.is_keyed and (share >= 0.2 or (share and is_plain)) else None
    if is_plain:
        return _SURE
    if guess.is_own_key and share < NEARLY_ALL:
        return None
    if column.kind in TIMES and guess.hint is Hint.KEY_NAME:
        return "a table with a row for each day has any date"
    if column.span and not column.is_keyed and (share < NEARLY_ALL or _reach(guess) < _LOW_END):
        return _BY_CHANCE
    is_own_number = guess.source is guess.target.profile and column.distinct == guess.source.rows
    if is_own_number and not is_relative(column, guess.source):
        return None
    return _ANOTHER_THING if key.span and _may_mean_another(guess) else _SURE


def _may_mean_another(guess: Guess) -> bool:
    column, target = guess.column, guess.target.profile
    extra = qualifiers(column, target)
    context = {*map(singular, column.stem), *guess.source.subject}
    lacking = [word for word in target.subject[:-1] if word not in context]
    is_classifier = guess.hint is Hint.PART_OF_NAME and target.subject[-1] in _CLASSIFIERS
    is_bare = len(column.stem) == 1 and column.distinct < target.rows
    if is_classifier and lacking and (extra or is_bare):
        return True  # `payment_type_id` and `room_types`
    # Many rows that hold only 1 to 5, of a key that runs to 20, count something else.
    is_crowded = column.is_dense and column.filled >= 10 * column.distinct
    is_low = column.distinct < _LOW_END * target.rows and _reach(guess) < _LOW_END
    return bool(extra) and is_crowded and is_low and not target.likeness_to_people


def _as_hinted(guess: Guess, share: float) -> str | None:
    column = guess.column
    if guess.is_own_key or not column.is_keyed:
        needed = NEARLY_ALL
    else:
        needed = 0.7 if guess.hint >= Hint.ANCESTOR else 0.8
    if share < needed:
        return None
    if not column.span or guess.hint is Hint.ANCESTOR:
        return _SURE
    is_flag = guess.hint is Hint.ROLE and column.span == (0, 1)  # `smoker` says yes or no
    if not column.is_keyed and (is_flag or _reach(guess) < _LOW_END):
        return None
    is_ample = column.distinct >= 10 and _reach(guess) >= 0.7
    is_any_number = guess.target.column.is_dense and not _is_far_from_zero(guess)
    return _ANOTHER_THING if is_any_number and not is_ample and _is_loose(guess) else _SURE


def _is_loose(guess: Guess) -> bool:
    column, target = guess.column, guess.target.profile
    if guess.hint is Hint.ROLE:
        return not may_have_role(column, target)
    start, rest = target.subject[: len(column.stem)], target.subject[len(column.stem) :]
    return start == column.stem and not all(one in _FILLERS or one.isdigit() for one in rest)


def _as_join(guess: Guess, share: float) -> str | None:
    """To a column that is unique, but that nothing names as its table's key."""
    column, target = guess.column, guess.target
    is_text_key = target.is_key and not column.span
    if share < (0.7 if is_text_key or guess.hint > Hint.KEY_NAME else NEARLY_ALL):
        return None
    if guess.hint < Hint.SHARED_NAME:
        return _SURE if column.distinct >= 3 else None
    if not is_same_name(column, target.column) and guess.hint > Hint.KEY_NAME:
        return _SURE
    if column.span and not column.is_keyed and not column.repeats and target.column.is_dense:
        return None  # two tables that both number their rows
    is_owned = target.is_key or ownership_of(target.profile, target.column)
    if is_owned or guess.hint is Hint.WHOLE_NAME:
        return _SURE if column.repeats or column.is_keyed or column.distinct >= 3 else _BY_CHANCE
    if target.profile.rows >= FEW_ROWS and column.distinct >= 3:
        return _SURE
    covers_it = column.distinct == target.column.distinct > 1 and column.repeats
    if covers_it and not target.table_has_id:
        return _SURE
    return "in so few rows, that column may be unique by chance" if column.is_keyed else None


def _by_values(guess: Guess, held: Overlap) -> str | None:
    column = guess.column
    if not column.span:
        if column.longest >= _UNMISTAKABLE_LENGTH and guess.target.table_has_id:
            return _SURE
        if column.distinct < (2 if guess.hint else 3):
            return None
        # Most pairs of letters are some country's code.
        is_whole = held.share(column.values) == 1 and column.distinct >= 10
        is_covering = 2 * column.distinct > guess.target.column.distinct
        return _SURE if column.longest > 2 or is_whole or is_covering else _BY_CHANCE
    if held.surprise(column) >= _BEYOND_CHANCE:
        return _SURE
    if guess.is_own_key:
        return None
    if _is_far_from_zero(guess):
        return _SURE if column.is_keyed or column.repeats else _BY_CHANCE
    if not guess.hint or not column.repeats or guess.source is guess.target.profile:
        return None
    # Of n numbers drawn from a key, the greatest is within about 1/n of the key's greatest.
    if column.distinct < 10 or not 1 - 3 / column.distinct - 0.02 <= _reach(guess) <= 1:
        return None
    is_exact = column.distinct >= FEW_ROWS and _reach(guess) == 1
    return _SURE if is_exact else "only the range of its numbers suggests it"


def _reach(guess: Guess) -> float:
    """How far up the key's range the column's numbers go, from 0 to 1."""
    if not guess.column.span or not guess.target.column.span:
        return 0
    low, high = guess.target.column.span
    return (guess.column.span[1] - low + 1) / (high - low + 1)


def _is_far_from_zero(guess: Guess) -> bool:
    """Few numbers fall between 7001 and 7050 by chance."""
    low, high = guess.target.column.span or (0, 0)
    return low >= max(100, 2 * (high - low)) and guess.column.distinct >= 3


def _size(verdict: Verdict) -> int:
    return max(verdict.guess.target.column.distinct, 1)


def _rank(verdict: Verdict) -> tuple[object, ...]:
    guess, share = verdict.guess, round(verdict.share, 1)
    source, column, target = guess.source, guess.column, guess.target.profile
    if guess.hint < Hint.SHORT_NAME:
        is_suited = guess.hint is Hint.ROLE and suits_role(column, target)
        is_found = verdict.doubt in (_SURE, _ANOTHER_THING)
        return False, is_found, guess.hint, share, is_suited, guess.target.is_key
    # In `shop_order`, `status_id` means `shop_order_status` before `ticket_status`.
    context = {*map(singular, column.stem), *source.subject}
    fit = sum(1 if word in context else -1 for word in target.subject)
    is_placed = (source is target) == is_relative(column, source)
    key = guess.target.column
    ownership = ownership_of(target, key) if is_same_name(column, key) else 0
    # `room_number` means a room's `number` before its `id`.
    ends_alike = column.words[-1:] == key.words[-1:]
    is_found = share >= 0.7 and verdict.doubt in (_SURE, _ANOTHER_THING)
    names = guess.hint, is_placed, ownership, fit
    return True, not verdict.doubt or is_found, *names, share, ends_alike, guess.target.is_key
