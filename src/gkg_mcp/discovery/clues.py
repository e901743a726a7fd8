"""What a column's name says about the table that it refers to."""

from enum import IntEnum

from gkg_mcp.discovery.profiles import Column, Profile
from gkg_mcp.discovery.words import (
    ANCESTORS,
    MEASURES,
    SUPERIORS,
    Words,
    alike,
    among,
    names_a_role,
    says_key,
    singular,
    stem_of,
)


class Clue(IntEnum):
    """From the weakest to the strongest."""

    NONE = 0
    SOME_KEY = 1
    ROLE = 2
    ANCESTOR = 3
    SHORT_NAME = 4
    KEY_NAME = 5
    PART_OF_NAME = 6
    ENDS_IN_NAME = 7
    WHOLE_NAME = 8


SAYINGS = {
    Clue.NONE: "its name says nothing",
    Clue.SOME_KEY: "named like a key",
    Clue.ROLE: "named like a person's role",
    Clue.ANCESTOR: "named like a link within its table",
    Clue.SHORT_NAME: "named much like the table",
    Clue.KEY_NAME: "named after the key",
    Clue.PART_OF_NAME: "named after the table",
    Clue.ENDS_IN_NAME: "named after the table",
    Clue.WHOLE_NAME: "named after the table",
}


def name_clue(stem: Words, subject: Words) -> Clue:
    """How well the words name a table of that subject."""
    stem = tuple(map(singular, stem))
    if not stem or not subject:
        return Clue.NONE
    whole = "".join(subject)
    if "".join(stem) == whole:
        return Clue.WHOLE_NAME
    if whole in _endings(stem):
        return Clue.ENDS_IN_NAME
    if set(_endings(stem)) & set(_endings(subject)):  # an application's prefix: `auth_user`
        return Clue.PART_OF_NAME
    if alike("".join(stem), whole) or any(alike(word, subject[-1]) for word in stem):
        return Clue.SHORT_NAME
    return Clue.NONE


def clue_for(column: Column, source: Profile, target: Profile, key: Column) -> Clue:
    stem, is_keyed = stem_of(column.words), says_key(column.words)
    is_measure = bool(MEASURES & set(column.words[-1:])) or column.words[:1] in (("num",), ("n",))
    named = name_clue(stem, target.subject)
    if column.span and not is_keyed:
        # `orders` and `order_count` are counts, where `order` may be a key.
        is_plural = bool(stem) and singular(stem[-1]) != stem[-1]
        if is_plural or MEASURES & set(stem) - set(target.subject) or is_measure:
            return Clue.NONE
    if source is target and named is Clue.SHORT_NAME and not _is_relative(stem):
        named = Clue.NONE  # `shipment.ship_mode` describes the row itself
    if named > Clue.KEY_NAME:
        return named
    if (stem_of(key.words) or key.words == ("uid",)) and _ends_with(column.words, key.words):
        return Clue.KEY_NAME
    if named:
        return named
    if source is target and _is_relative(stem):
        return Clue.ANCESTOR
    if target.holds_people and names_a_role(stem):
        return Clue.ROLE
    return Clue.SOME_KEY if is_keyed and stem and not is_measure else Clue.NONE


def _is_relative(stem: Words) -> bool:
    is_upward = len(stem) > 1 and stem[-1] == "to" and stem[-2].endswith("s")
    return is_upward or among(stem, ANCESTORS | SUPERIORS)


def _ends_with(words: Words, ending: Words) -> bool:
    return "".join(ending) in _endings(words)


def _endings(words: Words) -> list[str]:
    return ["".join(words[start:]) for start in range(len(words))]
