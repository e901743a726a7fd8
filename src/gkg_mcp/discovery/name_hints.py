"""What a column's name says about the table that it refers to."""

from enum import IntEnum
from functools import lru_cache

from gkg_mcp.catalog.types import Kind
from gkg_mcp.discovery.column_stats import Column, Profile
from gkg_mcp.discovery.name_parsing import (
    ANCESTORS,
    GOALS,
    MEASURES,
    ORIGINS,
    PEOPLE,
    PREPOSITIONS,
    SUPERIORS,
    Words,
    alike,
    among,
    names_a_role,
    shortens,
    singular,
    stem_of,
    unnumbered,
    words_of,
)


class Hint(IntEnum):
    """From the weakest to the strongest."""

    NONE = 0
    SOME_KEY = 1
    LINK_END = 2
    ROLE = 3
    ANCESTOR = 4
    SHORT_NAME = 5
    SHARED_NAME = 6
    KEY_NAME = 7
    PART_OF_NAME = 8
    ENDS_IN_NAME = 9
    SAME_KEY = 10
    WHOLE_NAME = 11


SAYINGS = {
    Hint.NONE: "its name says nothing",
    Hint.SOME_KEY: "named like a key",
    Hint.LINK_END: "named like an end of a link",
    Hint.ROLE: "named like a person's role",
    Hint.ANCESTOR: "named like a link within its table",
    Hint.SHORT_NAME: "named much like the table",
    Hint.SHARED_NAME: "named as that unique column is",
    Hint.SAME_KEY: "named as the key is",
    Hint.KEY_NAME: "named after the key",
    Hint.PART_OF_NAME: "named after the table",
    Hint.ENDS_IN_NAME: "named after the table",
    Hint.WHOLE_NAME: "named after the table",
}


_QUALIFIERS = PREPOSITIONS | ORIGINS | GOALS | {"one", "two", "home", "away", "parent", "child"}


_ROW_WORDS = {"row", "record", "rec", "object", "serial", "s", "sr", "sl", "auto", "index", "idx"}
_SHORTEST_GLUED = 4
_KIN = {"father", "mother", "spouse", "sire"}
_FIRMS = {"supplier", "vendor", "manufacturer", "publisher", "carrier", "provider", "employer"}
_TEACHERS = {"instructor", "teacher", "professor", "faculty", "lecturer"}
_STAFF = {"employee", "staff", "worker", "emp"}
_ROLE_HOLDERS = (
    (SUPERIORS | {"rep", "agent", "head", "lead", "salesperson", "cashier", "clerk"}, _STAFF),
    ({"by", "author", "owner", "creator", "assignee", "editor", "friend"}, {"user", "member"}),
    ({"buyer", "client", "customer", "guest"}, {"customer", "client"}),
    (_TEACHERS | {"advisor", "tutor"}, _TEACHERS),
    ({"doctor", "physician", "surgeon"}, {"doctor", "physician"}),
    ({"captain", "scorer"}, {"player"}),
    ({"pilot", "captain", "participant", "resident", "applicant", "assistant"}, {"person"}),
    ({"citing", "cited"}, {"paper", "publication", "article", "patent", "work", "document"}),
)


@lru_cache(maxsize=2**16)
def name_hint(stem: Words, subject: Words) -> Hint:
    """How well the words name a table of that subject."""
    stem = tuple(map(singular, stem))
    subject = tuple(word for word in subject if not word.isdigit())
    if not stem or not subject:
        return Hint.NONE
    whole, joined = "".join(subject), "".join(stem)
    if joined == whole:
        return Hint.WHOLE_NAME
    if whole in _endings(stem):
        return Hint.ENDS_IN_NAME
    if set(_endings(stem)) & set(_endings(subject)):  # an application's prefix: `auth_user`
        return Hint.PART_OF_NAME
    # `team_a` is a team, but `team_colour` is not.
    nouns = [word for word in stem if len(word) > 1 and word not in _QUALIFIERS]
    if shortens(joined, whole) or any(alike(word, subject[-1]) for word in nouns[-1:]):
        return Hint.SHORT_NAME
    # Names with no breaks between their words: `hometeam` and `team`, `order` and `salesorder`.
    short, long = sorted((joined, whole), key=len)
    is_glued = _SHORTEST_GLUED <= len(short) <= len(long) - 2 and long.endswith(short)
    is_initials = len(subject) > 1 and joined == initials(subject)
    return Hint.SHORT_NAME if is_glued or is_initials else Hint.NONE


def hint_for(column: Column, source: Profile, target: Profile, key: Column) -> Hint:
    """What the column's name says for its holding `key`, a unique column of the target."""
    stem, is_same = column.stem, is_same_name(column, key) and source is not target
    is_count = not column.is_keyed and _counts_something(column.words, target.subject)
    if column.span and is_count and not _is_listed_in(column, target, key):
        return Hint.SHARED_NAME if is_same else Hint.NONE
    named = name_hint(stem, target.subject)
    if named < Hint.WHOLE_NAME and _spells_out(column, target, key):
        named = Hint.WHOLE_NAME
    if is_same and not is_generic(key):
        shared = Hint.SAME_KEY if column.is_keyed else Hint.SHARED_NAME
        return max(named, shared)
    if named > Hint.KEY_NAME:
        return named
    if _has_key_name(column, source, key):
        return Hint.KEY_NAME
    if is_same and not column.span:
        return Hint.SHARED_NAME
    if named:
        return named
    if source is target and is_relative(column, source):
        return Hint.ANCESTOR
    is_upward = source is target and _is_superior(stem)
    # An order has its buyer's email address, but its `customer_id` is not another order.
    holds_people = target.likeness_to_people > (source is target)
    if is_upward or (_is_role(stem) and (holds_people or suits_role(column, target))):
        return Hint.ROLE
    if source is not target and _is_link_end(column, source):
        return Hint.LINK_END
    is_measure = MEASURES.intersection(stem[-1:])
    return Hint.SOME_KEY if column.is_keyed and stem and not is_measure else Hint.NONE


def is_same_name(column: Column, other: Column) -> bool:
    return not column.spellings.isdisjoint(other.spellings)


def is_generic(column: Column) -> bool:
    """Whether any table might call its key so: `id`, `code`, `row_id`, but not `uid`."""
    return _is_generic(words_of(column.name))


def is_relative(column: Column, source: Profile) -> bool:
    """Whether it names another row of its table: `parent_id`, `belongs_to`, a worker's `boss`."""
    stem = column.stem
    if source.likeness_to_people and _is_superior(stem):
        return True
    if stem[-1:] == ("to",) and "".join(stem[-2:-1]).endswith("s"):
        return True
    if _KIN.intersection(stem[-1:]):
        return True
    # `previous_balance` is no row.
    rest = [word for word in stem if word not in ANCESTORS | PREPOSITIONS]
    is_of_kind = all(any(alike(word, one) for one in source.subject) for word in rest)
    is_keyed_parent = stem[:1] == ("parent",) and column.is_keyed
    return is_keyed_parent or (is_of_kind and bool(ANCESTORS.intersection(stem)))


def qualifiers(column: Column, target: Profile) -> list[str]:
    """The words of its name that are not the table's, and that may make it another thing.

    A `contest_type` need not be a `type`, but a `home_team` or a `changed_type` is what it says.
    """
    return [
        word
        for word in map(singular, column.stem)
        if word not in _QUALIFIERS | ANCESTORS and not word.endswith(("ed", "ing"))
        if not any(alike(word, one) for one in target.subject)
    ]


def suits_role(column: Column, target: Profile) -> bool:
    """Whether the table holds the people who usually have that role: a `buyer` is a customer."""
    return any(
        roles.intersection(column.stem[-1:]) and holders.intersection(target.subject[-1:])
        for roles, holders in _ROLE_HOLDERS
    )


def may_have_role(column: Column, target: Profile) -> bool:
    """Users may have any role but a firm's, and `closed_by` may be anybody. A `winner` may not."""
    role = column.stem[-1:]
    is_anybody = bool((PEOPLE | _STAFF).intersection(target.subject[-1:]))
    is_open = _is_superior(role) or bool((PREPOSITIONS | PEOPLE).intersection(role))
    return suits_role(column, target) or is_open or (is_anybody and _FIRMS.isdisjoint(role))


def initials(words: Words) -> str:
    return "".join(word[0] for word in words)


@lru_cache(maxsize=2**12)
def _is_generic(words: Words) -> bool:
    return _ROW_WORDS.issuperset(stem_of(words)) and words != ("uid",)


def _spells_out(column: Column, target: Profile, key: Column) -> bool:
    """Whether the name is the table's and then the column's, as `airport_iata` is."""
    return not column.spellings.isdisjoint(_after_table(target.subject, key.spellings))


@lru_cache(maxsize=2**12)
def _after_table(subject: Words, names: frozenset[str]) -> frozenset[str]:
    table = "".join(word for word in subject if not word.isdigit())
    return frozenset(table + name for name in names)


def _has_key_name(column: Column, source: Profile, key: Column) -> bool:
    """`home_player_id` for `player_id`, and `sbtxcustid` beside `sbtxid` for `sbcustid`."""
    if is_generic(key) or not (key.is_keyed or column.is_keyed or not column.span):
        return False
    name = min(key.spellings, key=len)
    if not key.spellings.isdisjoint(_endings(unnumbered(column.words))):
        return True
    if not column.is_keyed or not key.is_keyed:
        return bool(key.stem) and column.stem == key.stem
    rest = "".join(column.words).removeprefix(source.column_prefix)
    is_prefixed = bool(source.column_prefix) and len(rest) > _SHORTEST_GLUED and name.endswith(rest)
    return is_prefixed or (len(name) > _SHORTEST_GLUED and rest.endswith(name))


def _counts_something(words: Words, subject: Words) -> bool:
    """`orders` and `order_count` are counts, where `order` may be a key."""
    is_plural = any(singular(word) != word for word in words[-1:])
    is_measure = MEASURES.intersection(words) - set(subject[:-1])
    return is_plural or bool(is_measure) or words[:1] in (("num",), ("n",), ("is",), ("has",))


def _is_listed_in(column: Column, target: Profile, key: Column) -> bool:
    """A `priority` may be a row of `priorities`. A `rating` is not one of a log of `ratings`."""
    twins = (one for one in target.columns.values() if one is not key and is_same_name(one, column))
    is_measured_there = any(one.kind is not Kind.STRING for one in twins)
    is_small = 2 * column.distinct >= target.rows
    return column.words == target.subject and is_small and not is_measured_there


@lru_cache(maxsize=2**12)
def _is_role(stem: Words) -> bool:
    return names_a_role(stem) or any(roles.intersection(stem[-1:]) for roles, _ in _ROLE_HOLDERS)


@lru_cache(maxsize=2**12)
def _is_superior(stem: Words) -> bool:
    return among(stem[-1:], SUPERIORS)


def _is_link_end(column: Column, source: Profile) -> bool:
    is_position = column.words in (("start",), ("end",))
    if is_position or "".join(column.stem) not in ORIGINS | GOALS:
        return False
    lone = {one.stem[0] for one in source.columns.values() if len(one.stem) == 1}
    return bool(lone & ORIGINS and lone & GOALS)


@lru_cache(maxsize=2**14)
def _endings(words: Words) -> list[str]:
    return ["".join(words[start:]) for start in range(len(words))]
