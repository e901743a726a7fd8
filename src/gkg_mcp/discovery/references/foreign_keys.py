"""Foreign keys: declared ones, and those that a column's name and its values both suggest."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from gkg_mcp.catalog.types import TIMES, Kind
from gkg_mcp.discovery.column_stats import (
    FEW_ROWS,
    SAMPLE_ROWS,
    Column,
    Profile,
    first_rows,
    text_of,
)
from gkg_mcp.discovery.name_hints import SAYINGS, Hint, hint_for, is_same_name, name_hint
from gkg_mcp.discovery.name_parsing import MEASURES
from gkg_mcp.discovery.primary_keys import FoundKey, Keys, may_borrow, ownership_of
from gkg_mcp.discovery.references.evidence import Guess, Target, Verdict, best_of, verdict_on
from gkg_mcp.discovery.references.value_overlap import VALUES_AT_ONCE, decoys, overlap_with_column
from gkg_mcp.discovery.table_metadata import Key
from gkg_mcp.engine.protocol import Engine, Statement

_VALUES_PROBED = 4
_LONGEST_CODE = 40


@dataclass(frozen=True)
class Reference:
    """With `when`, only in the rows where that column has that value.

    A `doubt` says why it may be none.
    """

    source: Profile
    columns: Key
    target: Profile
    target_columns: Key
    evidence: str
    when: tuple[str, str] | None = None
    doubt: str = ""


def declared_references(profiles: Sequence[Profile]) -> list[Reference]:
    """Each once, however often it is declared."""
    by_name = {one.table.name: one for one in profiles}
    found: dict[object, Reference] = {}
    for source in profiles:
        for foreign in source.table.foreign_keys:
            if target := by_name.get(foreign.target):
                key = foreign.target_columns or target.table.primary_key
                is_whole = len(key) == len(foreign.columns) and set(key) <= set(target.columns)
                if is_whole and (source, foreign.columns) != (target, key):
                    pairs = frozenset(zip(foreign.columns, key, strict=True))
                    reference = Reference(source, foreign.columns, target, key, foreign.evidence)
                    found.setdefault((source, target, pairs), reference)
    return list(found.values())


def guessed_references(
    profiles: Sequence[Profile], keys: Keys, declared: Sequence[Reference], engine: Engine
) -> list[Reference]:
    """At most one for each column that has none declared."""
    taken = {(one.source, name) for one in declared for name in one.columns}
    targets = [one for profile in profiles for one in _targets(profile, keys.get(profile))]
    guesses = [
        guess
        for source in profiles
        for column in source.columns.values()
        if column.may_be_key and (source, column.name) not in taken
        for guess in _guesses(source, column, targets, keys.get(source))
    ]
    verdicts = [one for one in _verdicts(guesses, engine) if not _is_own_row(one.guess, engine)]
    # A unique column that is itself a reference must not draw the references of its parent.
    borrowed = taken | {
        (one.guess.source, one.guess.column.name)
        for one in verdicts
        if one.guess.target.is_key and not one.doubt
    }
    choices = defaultdict(list)
    for one in verdicts:
        guess, target = one.guess, one.guess.target
        is_named = name_hint(guess.column.stem, target.profile.subject) >= Hint.ENDS_IN_NAME
        if (target.profile, target.column.name) not in borrowed or (is_named and target.is_key):
            choices[guess.source, guess.column.name].append(one)
    best = [best_of(rivals) for rivals in choices.values()]
    linked = {(one.source, one.target) for one in declared}
    linked |= {_tables(one) for one in best if one.guess.target.is_key and not one.doubt}
    return [_reference(one) for one in best if not _is_copy(one, linked)]


def with_borrowed(keys: Keys, references: Iterable[Reference]) -> dict[Profile, FoundKey]:
    referring = {(one.source, one.columns) for one in references if not one.doubt}
    return {
        profile: replace(key, borrowed=(profile, key.columns) in referring)
        for profile, key in keys.items()
    }


def _targets(profile: Profile, key: FoundKey | None) -> Iterator[Target]:
    """The key, and other unique columns, such as a code beside a serial number."""
    single = profile.columns[key.columns[0]] if key and len(key.columns) == 1 else None
    has_id = bool(single and (single.is_keyed or profile.table.primary_key))
    if single:
        yield Target(profile, single, is_key=True, table_has_id=has_id)
    first = next(iter(profile.columns.values()))
    for one in profile.columns.values():
        is_unique = one.filled and not one.repeats and 2 * one.filled > profile.rows
        is_code = one.is_keyed or not (one.span or one.kind in TIMES) or one is first
        if one is not single and one.may_be_key and is_unique and is_code:
            yield Target(profile, one, is_key=False, table_has_id=has_id)


def _guesses(
    source: Profile, column: Column, targets: Sequence[Target], own: FoundKey | None
) -> list[Guess]:
    is_own_key = own is not None and own.columns == (column.name,)
    guesses = []
    for target in targets:
        profile, key = target.profile, target.column
        if key is column or not _may_hold(column, key):
            continue
        guess = Guess(source, column, target, hint_for(column, source, profile, key), is_own_key)
        if not _is_worth_asking(guess):
            continue
        if not is_own_key or may_borrow(source, column, profile, key, guess.hint):
            guesses.append(guess)
    # A column that names its table is no other's, even if its values are not found there.
    if any(one.hint >= Hint.ENDS_IN_NAME and one.target.is_key for one in guesses):
        return [one for one in guesses if one.hint >= Hint.ANCESTOR]
    return guesses


def _may_hold(column: Column, key: Column) -> bool:
    if not column.filled or not key.filled:
        return column.is_keyed
    if column.kind in TIMES or key.kind in TIMES:
        return column.kind is key.kind
    return not column.span or bool(key.span) or key.kind is Kind.STRING


def _is_worth_asking(guess: Guess) -> bool:
    """Whether names, lengths and ranges leave room for it, before any value is looked up."""
    column, key, hint, target = guess.column, guess.target.column, guess.hint, guess.target.profile
    if target is guess.source:
        # In `stops`, `stop_code` is the row's own code.
        is_own_code = name_hint(column.stem, target.subject) >= Hint.SHORT_NAME and (
            len(column.stem) == 1 or set(column.stem) <= set(target.subject)
        )
        if is_own_code or not guess.target.is_key:
            return False
    if column.span == (0, 1) and not column.is_keyed and key.span and key.span[0] > 0:
        return False  # `home_team` may say yes or no
    is_own_number = name_hint(column.stem, guess.source.subject) is Hint.WHOLE_NAME
    if is_own_number and column.span and not column.repeats and hint < Hint.KEY_NAME:
        return False
    if not guess.target.is_key:
        return bool(column.filled) and _may_join(guess)
    if hint >= Hint.ANCESTOR:
        # `order_id` is not the `row_id` of a table that has an `order_id` too.
        twins = (one for one in target.columns.values() if is_same_name(one, column))
        return target is guess.source or all(one is key for one in twins)
    if not column.filled or column.kind in TIMES:
        return False
    if not column.span:
        return not key.span and key.shortest <= column.longest <= key.longest
    if not key.span or (not hint and MEASURES & set(column.words)):
        return False
    is_within = key.span[0] <= column.span[0] and (
        column.span[1] <= key.span[1] or target.rows == SAMPLE_ROWS
    )
    return hint > Hint.SOME_KEY or (is_within and (bool(hint) or column.kind is not Kind.DECIMAL))


def _may_join(guess: Guess) -> bool:
    """To a column that is not the key: numbers by their names alone, and text by its values too."""
    column, other, target = guess.column, guess.target.column, guess.target.profile
    if guess.hint >= Hint.PART_OF_NAME and not is_same_name(column, other):
        return not other.span or (column.is_keyed and bool(ownership_of(target, other)))
    if guess.hint >= Hint.SHARED_NAME:
        # Two unique columns of one name: the one in the table that it is named after is the target.
        mine, theirs = ownership_of(guess.source, column), ownership_of(target, other)
        is_lesser = column.is_keyed and (mine, column.distinct) < (theirs, other.distinct)
        return column.repeats or is_lesser
    is_text = not (column.span or other.span or column.kind in TIMES)
    is_telling = guess.hint >= Hint.LINK_END or (column.distinct >= FEW_ROWS and column.repeats)
    is_telling = is_telling and other.longest <= _LONGEST_CODE
    return is_text and is_telling and other.shortest <= column.longest <= other.longest


def _verdicts(guesses: Sequence[Guess], engine: Engine) -> Iterator[Verdict]:
    """A target is read once or twice, however many columns may refer to it."""
    asking: Mapping[tuple[Profile, str], list[Guess]] = defaultdict(list)
    for guess in guesses:
        asking[guess.target.profile, guess.target.column.name].append(guess)
    for (profile, name), asked in asking.items():
        key = profile.columns[name]
        likely = _probed(asked, engine)
        values = {value for one in likely for value in one.column.values}
        for weak in (one for one in likely if one.hint < Hint.LINK_END):
            values.update(*decoys(weak.column))
        held = overlap_with_column(profile, key, values, engine)
        yield from filter(None, (verdict_on(one, held) for one in likely))


def _probed(guesses: Sequence[Guess], engine: Engine) -> Sequence[Guess]:
    """Where many columns with no telling name may refer to a key, a few values rule most out."""
    weak = [one for one in guesses if one.hint < Hint.SHORT_NAME]
    if sum(len(one.column.values) for one in weak) <= VALUES_AT_ONCE:
        return guesses
    target = guesses[0].target
    probes = {value for one in weak for value in one.column.values[:_VALUES_PROBED]}
    held = overlap_with_column(target.profile, target.column, probes, engine)
    return [
        one
        for one in guesses
        if one.hint >= Hint.SHORT_NAME or held.share(one.column.values[:_VALUES_PROBED]) >= 0.5
    ]


def _is_own_row(guess: Guess, engine: Engine) -> bool:
    """Whether the column mostly repeats its row's key, as an id in another system may."""
    source, column = guess.source, guess.column
    if source is not guess.target.profile or 2 * column.distinct <= column.filled:
        return False
    texts = [text_of((one.name,)) for one in (column, guess.target.column)]
    same = f"SELECT countIf(v0 = v1) FROM {first_rows(source.table, texts, SAMPLE_ROWS)}"
    return bool(2 * engine.select(Statement(same))[0][0] > column.filled)


def _tables(verdict: Verdict) -> tuple[Profile, Profile]:
    return verdict.guess.source, verdict.guess.target.profile


def _is_copy(verdict: Verdict, linked: set[tuple[Profile, Profile]]) -> bool:
    """`customer_name` beside `customer_id` is copied from the row that the id refers to."""
    tables = _tables(verdict)
    return not verdict.guess.target.is_key and (tables in linked or tables[::-1] in linked)


def _reference(verdict: Verdict) -> Reference:
    guess = verdict.guess
    evidence = f"{SAYINGS[guess.hint]}; {verdict.held.describe(guess.column.values)}"
    key = (guess.target.column.name,)
    return Reference(
        guess.source, (guess.column.name,), guess.target.profile, key, evidence, doubt=verdict.doubt
    )
