"""Foreign keys: declared ones, and those that a column's name and its values both suggest."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from gkg_mcp.catalog.types import TIMES, Kind
from gkg_mcp.discovery.column_stats import Column, Profile
from gkg_mcp.discovery.name_hints import SAYINGS, Hint, hint_for, is_relative
from gkg_mcp.discovery.name_parsing import MEASURES, says_key, stem_of
from gkg_mcp.discovery.primary_keys import FoundKey
from gkg_mcp.discovery.table_metadata import Key
from gkg_mcp.discovery.value_overlap import Overlap, decoys, overlap_with, values_of
from gkg_mcp.engine.protocol import Engine

Keys = Mapping[Profile, FoundKey]

_NEARLY_ALL = 0.9
_BEYOND_CHANCE = 10
_UNMISTAKABLE_LENGTH = 16


@dataclass(frozen=True)
class Reference:
    """With `when`, only in the rows where that column has that value."""

    source: Profile
    columns: Key
    target: Profile
    target_columns: Key
    evidence: str
    when: tuple[str, str] | None = None


@dataclass(frozen=True)
class _Guess:
    source: Profile
    column: Column
    target: Profile
    key: Column
    hint: Hint


def declared_references(profiles: Sequence[Profile]) -> Iterator[Reference]:
    by_name = {one.table.name: one for one in profiles}
    for source in profiles:
        for foreign in source.table.foreign_keys:
            if target := by_name.get(foreign.target):
                key = foreign.target_columns or target.table.primary_key
                if len(key) == len(foreign.columns) and set(key) <= set(target.columns):
                    yield Reference(source, foreign.columns, target, key, "declared")


def guessed_references(
    profiles: Sequence[Profile], keys: Keys, taken: Collection[tuple[Profile, str]], engine: Engine
) -> Iterator[Reference]:
    """At most one for each column that is not `taken`."""
    targets = [(one, key) for one in profiles for key in _referable(one, keys.get(one))]
    choices = [
        _guesses(source, column, targets, keys)
        for source in profiles
        for column in source.columns.values()
        if column.may_be_key and (source, column.name) not in taken
    ]
    asked: dict[tuple[Profile, str], set[str]] = {}
    for guess in (one for guesses in choices for one in guesses):
        values = asked.setdefault((guess.target, guess.key.name), set())
        values.update(guess.column.values, decoys(guess.column))
    held = {
        (target, name): overlap_with(target.table, (name,), values, engine)
        for (target, name), values in asked.items()
    }
    for guesses in choices:
        measured = [(one, held[one.target, one.key.name]) for one in guesses]
        if borne_out := [pair for pair in measured if _is_borne_out(*pair)]:
            (best, found), *others = sorted(borne_out, key=lambda pair: _rank(*pair), reverse=True)
            evidence = f"{SAYINGS[best.hint]}; {found.describe(best.column.values)}"
            if rivals := [one.target.table.name for one, _ in others if one.hint == best.hint]:
                evidence += f"; also fits {', '.join(rivals[:3])}"
            columns, key = (best.column.name,), (best.key.name,)
            yield Reference(best.source, columns, best.target, key, evidence)


def composite_references(keys: Keys, known: Sequence[Reference], engine: Engine) -> list[Reference]:
    """To a key of several parts, from a table that has columns of all their names."""
    referring = {(one.source, name) for one in known for name in one.columns}
    settled = {(one.source, one.target) for one in known}
    found = []
    for target, key in keys.items():
        if len(key.columns) == 1 or all((target, part) in referring for part in key.columns):
            continue
        parts = [target.columns[part].words for part in key.columns]
        for source in keys:
            names = {column.words: column.name for column in source.columns.values()}
            if source is target or (source, target) in settled or not set(parts) <= set(names):
                continue
            columns = tuple(names[part] for part in parts)
            if set(columns) == set(keys[source].columns):
                continue
            values = values_of(source.table, columns, engine)
            held = overlap_with(target.table, key.columns, values, engine)
            if held.share(values) >= _NEARLY_ALL:
                evidence = f"{SAYINGS[Hint.KEY_NAME]}; {held.describe(values)}"
                found.append(Reference(source, columns, target, key.columns, evidence))
    return found


def _referable(profile: Profile, key: FoundKey | None) -> list[Column]:
    """The key, and other columns of unique text, such as a code beside a serial number."""
    if key is None or len(key.columns) > 1:
        return []
    others = (
        one
        for one in profile.columns.values()
        if one.kind in (Kind.STRING, Kind.UUID) and one.may_be_key and not one.span
        if one.filled and profile.is_unique(one) and one.name not in key.columns
    )
    return [profile.columns[key.columns[0]], *others]


def _guesses(
    source: Profile, column: Column, targets: Sequence[tuple[Profile, Column]], keys: Keys
) -> list[_Guess]:
    own = keys.get(source)
    if own and own.is_own and own.columns == (column.name,):
        return []
    guesses = []
    for target, key in targets:
        hint = hint_for(column, source, target, key)
        is_primary = keys[target].columns == (key.name,) and keys[target].is_own
        is_named = hint > Hint.KEY_NAME and column.filled and target is not source
        if key is not column and _may_hold(column, key) and (is_primary or is_named):
            guesses.append(_Guess(source, column, target, key, hint))
    # A column that names its table is no other's, even if its values are not found there.
    if any(one.hint >= Hint.ENDS_IN_NAME for one in guesses):
        return [one for one in guesses if one.hint >= Hint.ANCESTOR]
    return [one for one in guesses if one.hint or _is_worth_asking(column, one.key)]


def _may_hold(column: Column, key: Column) -> bool:
    if not column.filled or not key.filled:
        return says_key(column.words)
    if column.kind in TIMES or key.kind in TIMES:
        return column.kind is key.kind
    return not column.span or bool(key.span) or key.kind is Kind.STRING


def _is_worth_asking(column: Column, key: Column) -> bool:
    if not column.span:
        return not key.span and column.kind not in TIMES and column.longest <= key.longest
    is_measure = MEASURES & set(column.words) or column.kind is Kind.DECIMAL
    return bool(key.span and key.span[0] <= column.span[0] and not is_measure)


def _is_borne_out(guess: _Guess, held: Overlap) -> bool:
    """The less that the name says, the more the values must."""
    column, hint = guess.column, guess.hint
    share, is_keyed = held.share(column.values), says_key(column.words)
    if not column.filled or not guess.target.rows:
        return hint >= Hint.KEY_NAME or hint is Hint.ANCESTOR
    if hint >= Hint.KEY_NAME:
        return (is_keyed and held.in_part) or share >= (0.2 if is_keyed else 0.7)
    if share < (0.7 if hint >= Hint.ANCESTOR and is_keyed else _NEARLY_ALL - 0.1 * is_keyed):
        return False
    if hint >= Hint.LINK_END:
        return is_keyed or not column.span or hint is Hint.ANCESTOR or _reach(guess) >= 0.3
    if not column.span:
        return column.distinct >= (2 if hint else 3) or column.longest >= _UNMISTAKABLE_LENGTH
    if held.surprise(column) >= _BEYOND_CHANCE or _is_far_from_zero(guess):
        return True
    is_serial = column.distinct == column.filled
    ends_alike = column.distinct >= 10 and 1 - 3 / column.distinct - 0.02 <= _reach(guess) <= 1
    return hint is Hint.SOME_KEY and ends_alike and not is_serial and guess.source != guess.target


def _reach(guess: _Guess) -> float:
    """How far up the key's range the column's numbers go, from 0 to 1."""
    if not guess.column.span or not guess.key.span:
        return 0
    low, high = guess.key.span
    return (guess.column.span[1] - low + 1) / (high - low + 1)


def _is_far_from_zero(guess: _Guess) -> bool:
    """Few numbers fall between 7001 and 7050 by chance."""
    low, high = guess.key.span or (0, 0)
    return low >= max(100, 2 * (high - low)) and guess.column.distinct >= 3


def _rank(guess: _Guess, held: Overlap) -> tuple[object, ...]:
    """Among equals, the smallest table: the same values are likelier drawn from it."""
    source, target = guess.source, guess.target
    share = round(held.share(guess.column.values), 1)
    if guess.hint < Hint.SHORT_NAME:
        people = target.likeness_to_people * (guess.hint is Hint.ROLE)
        return guess.hint, share, min(people, 1), -target.rows
    # In `shop_order`, `status_id` means `shop_order_status` before `ticket_status`.
    context = {*stem_of(guess.column.words), *source.subject}
    fit = sum(1 if word in context else -1 for word in target.subject)
    is_placed = (source is target) == is_relative(guess.column, source)
    return guess.hint, is_placed, share >= 0.7, fit, share, -target.rows
