"""What a column's name says about the table that it refers to."""

from enum import IntEnum

from gkg_mcp.discovery.column_stats import Column, Profile
from gkg_mcp.discovery.name_parsing import (
    ANCESTORS,
    GOALS,
    MEASURES,
    ORIGINS,
    PREPOSITIONS,
    SUPERIORS,
    Words,
    alike,
    among,
    names_a_role,
    says_key,
    shortens,
    singular,
    stem_of,
)


class Hint(IntEnum):
    """From the weakest to the strongest."""

    NONE = 0
    SOME_KEY = 1
    LINK_END = 2
    ROLE = 3
    ANCESTOR = 4
    SHORT_NAME = 5
    KEY_NAME = 6
    PART_OF_NAME = 7
    ENDS_IN_NAME = 8
    WHOLE_NAME = 9


SAYINGS = {
    Hint.NONE: "its name says nothing",
    Hint.SOME_KEY: "named like a key",
    Hint.LINK_END: "named like an end of a link",
    Hint.ROLE: "named like a person's role",
    Hint.ANCESTOR: "named like a link within its table",
    Hint.SHORT_NAME: "named much like the table",
    Hint.KEY_NAME: "named after the key",
    Hint.PART_OF_NAME: "named after the table",
    Hint.ENDS_IN_NAME: "named after the table",
    Hint.WHOLE_NAME: "named after the table",
}


_QUALIFIERS = PREPOSITIONS | ORIGINS | GOALS | {"one", "two", "home", "away", "parent", "child"}


def name_hint(stem: Words, subject: Words) -> Hint:
    """How well the words name a table of that subject."""
    stem = tuple(map(singular, stem))
    if not stem or not subject:
        return Hint.NONE
    whole = "".join(subject)
    if "".join(stem) == whole:
        return Hint.WHOLE_NAME
    if whole in _endings(stem):
        return Hint.ENDS_IN_NAME
    if set(_endings(stem)) & set(_endings(subject)):  # an application's prefix: `auth_user`
        return Hint.PART_OF_NAME
    # `team_a` is a team, but `team_colour` is not.
    nouns = [word for word in stem if len(word) > 1 and word not in _QUALIFIERS]
    if shortens("".join(stem), whole) or any(alike(word, subject[-1]) for word in nouns[-1:]):
        return Hint.SHORT_NAME
    return Hint.NONE


def hint_for(column: Column, source: Profile, target: Profile, key: Column) -> Hint:
    stem, is_keyed = stem_of(column.words), says_key(column.words)
    if column.span and not is_keyed and _counts_something(column.words, target.subject):
        return Hint.NONE
    named = name_hint(stem, target.subject)
    if named > Hint.KEY_NAME:
        return named
    if (stem_of(key.words) or key.words == ("uid",)) and _ends_with(column.words, key.words):
        return Hint.KEY_NAME
    if named:
        return named
    if source is target and is_relative(column, source):
        return Hint.ANCESTOR
    is_upward = source is target and among(stem[-1:], SUPERIORS)
    if is_upward or (target.likeness_to_people and names_a_role(stem)):
        return Hint.ROLE
    if source is not target and _is_link_end(column, source):
        return Hint.LINK_END
    is_measure = MEASURES.intersection(stem[-1:])
    return Hint.SOME_KEY if is_keyed and stem and not is_measure else Hint.NONE


def is_relative(column: Column, source: Profile) -> bool:
    """Whether it names another row of its table: `parent_id`, `belongs_to`, a worker's `boss`."""
    stem = stem_of(column.words)
    if source.likeness_to_people and among(stem[-1:], SUPERIORS):
        return True
    if stem[-1:] == ("to",) and "".join(stem[-2:-1]).endswith("s"):
        return True
    # `previous_balance` is no row.
    rest = [word for word in stem if word not in ANCESTORS | PREPOSITIONS]
    is_of_kind = all(any(alike(word, one) for one in source.subject) for word in rest)
    is_keyed_parent = stem[:1] == ("parent",) and says_key(column.words)
    return is_keyed_parent or (is_of_kind and bool(ANCESTORS.intersection(stem)))


def _counts_something(words: Words, subject: Words) -> bool:
    """`orders` and `order_count` are counts, where `order` may be a key."""
    is_plural = any(singular(word) != word for word in words[-1:])
    is_measure = MEASURES.intersection(words) - set(subject[:-1])
    return is_plural or bool(is_measure) or words[:1] in (("num",), ("n",))


def _is_link_end(column: Column, source: Profile) -> bool:
    stems = [stem_of(one.words) for one in source.columns.values()]
    lone = {stem[0] for stem in stems if len(stem) == 1}
    is_position = column.words in (("start",), ("end",))
    is_end = "".join(stem_of(column.words)) in ORIGINS | GOALS and not is_position
    return is_end and bool(lone & ORIGINS and lone & GOALS)


def _ends_with(words: Words, ending: Words) -> bool:
    return "".join(ending) in _endings(words)


def _endings(words: Words) -> list[str]:
    return ["".join(words[start:]) for start in range(len(words))]
