"""Split table and column names into words, and compare them."""

import re
from collections.abc import Collection, Sequence
from functools import cache

from gkg_mcp.discovery.singulars import singular as singular

Words = tuple[str, ...]


def vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


KEY_WORDS = vocabulary("id key uuid guid uid pk fk sk ref code cd no nr num nbr number")
PREPOSITIONS = vocabulary("by to of from for in on with via at into")
ORIGINS = vocabulary("from source src origin start")
GOALS = vocabulary("to target dst dest destination end")
ANCESTORS = vocabulary("parent previous prev next root predecessor successor reply duplicate")
SUPERIORS = vocabulary("manager supervisor boss mentor")
PEOPLE = vocabulary("user person people staff member account worker")
MEASURES = vocabulary(
    "count cnt qty quantity amount amt total price cost size length width height weight age year "
    "month day hour minute second week quarter semester rank rating score level position priority "
    "percent pct rate duration version index seq sequence line zip postal phone"
)
_ROLES = vocabulary("by rep agent admin lead head contact recipient host guest client") | PEOPLE
_NO_AGENTS = vocabulary(
    "number order counter tier meter liter chapter gender filter header layer power cluster "
    "folder register buffer parameter diameter quarter semester other after transfer offer center "
    "floor color colour error factor major minor sector indicator door vector sensor "
    "fee free degree tree three"
)
_TABLE_NOISE = vocabulary("tbl tb t dim fact fct dbo stg raw")
_FILE_NOISE = vocabulary("tbl dim fact dataset csv export dump")
_SHARD = re.compile(
    r"(_(part|shard|chunk)_?\d+(_[\da-f]+)*(_c\d+)?|_\d+_of_\d+|(_(p?\d{4}|q[1-4]|\d+))+)(_snappy)?$"
)
_NO_SHARD = re.compile(r"_(?!0|19\d\d|20\d\d)\d{2,5}")  # `covid_19`, `top_100`, `iso_3166`
_BREAK = re.compile(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_INNER_ID = re.compile(r"(?<=[a-z])ID(?=[a-z]{2})")  # `shopIDold`
_GLUED = re.compile(r"(.{3,}?)(uuid|id|key|code|num|no)")


@cache
def words_of(name: str) -> Words:
    """
    >>> words_of("billingAddressID"), words_of("Unit Price (€)")
    (('billing', 'address', 'id'), ('unit', 'price'))
    """
    return tuple(re.findall(r"[^\W_]+", _BREAK.sub(" ", _INNER_ID.sub("ID ", name)).lower()))


def without_noise(words: Words) -> Words:
    """A table's name, less what only says how it was stored.

    >>> without_noise(words_of("tbl_orders_0_0")), without_noise(words_of("top_100"))
    (('orders',), ('top', '100'))
    """
    name = "_".join(words)
    if (shard := _SHARD.search(name)) and not _NO_SHARD.fullmatch(shard[0]):
        words = tuple(name[: shard.start()].split("_"))
    if len(words) > 1 and words[0] in _TABLE_NOISE and words[1] not in ("shirts", "materials"):
        words = words[1:]
    return words[:-1] if len(words) > 1 and words[-1] in _FILE_NOISE else words


def subject_of(table: str) -> Words:
    """What one row of the table is."""
    return tuple(map(singular, without_noise(words_of(table))))


def column_words(names: Collection[str]) -> dict[str, Words]:
    """Each column's words, less a short prefix that all of them have, as `o_` or `ps_`."""
    split = {name: words_of(name) for name in names}
    firsts = {words[0] if len(words) > 1 else "" for words in split.values()}
    if len(split) > 1 and len(firsts) == 1 and 0 < len(min(firsts)) <= 3:
        return {name: words[1:] for name, words in split.items()}
    return split


def stem_of(words: Words) -> Words:
    """The words less those that only say "key".

    >>> stem_of(("id", "shop")), stem_of(("shopkey",)), stem_of(("address2", "id"))
    (('shop',), ('shop',), ('address',))
    """
    kept = [word for word in unnumbered(words) if word not in KEY_WORDS]
    if kept and len(kept) == len(unnumbered(words)) and (glued := _GLUED.fullmatch(kept[-1])):
        kept[-1] = glued[1]
    return tuple(kept)


def unnumbered(words: Words) -> Words:
    return tuple(filter(None, (word.rstrip("0123456789") for word in words)))


def says_key(words: Words) -> bool:
    if words[1:2] == ("of",) or (words[:1] in (("num",), ("no",), ("number",)) and words[1:]):
        return False  # `num_orders` counts them
    return stem_of(words) != unnumbered(words) or bool(re.fullmatch(r"\w\w?id", "".join(words)))


def shortens(short: str, long: str) -> bool:
    """
    >>> shortens("org", "organization"), shortens("pkg", "package"), shortens("rate", "restaurant")
    (True, True, False)
    """
    if len(short) < 3 or short[0] != long[:1]:
        return False
    letters = iter(long)
    is_skeleton = not set(short[1:]) & set("aeiou") or (
        len(short) > 3 and long.startswith(short[:-1])
    )
    return long.startswith(short) or (is_skeleton and all(one in letters for one in short))


def alike(one: str, other: str) -> bool:
    return one == other or shortens(one, other) or shortens(other, one)


def among(words: Sequence[str], known_words: Collection[str]) -> bool:
    """Whether a word is a known one, in full or with its vowels left out."""
    return any(
        word == known or (not set(word[1:]) & set("aeiou") and shortens(word, known))
        for word in words
        for known in known_words
    )


def names_a_role(stem: Words) -> bool:
    """Whether it sounds like somebody: `approver`, `payee`, `closed_by`, `handed_to`."""
    last = stem[-1] if stem else ""
    is_agent = len(last) > 4 and last.endswith(("er", "or", "ee")) and last not in _NO_AGENTS
    is_recipient = last == "to" and len(stem) > 1 and stem[-2].endswith(("ed", "s"))
    return is_agent or is_recipient or last in _ROLES or among([last] if last else [], SUPERIORS)


def unused(name: str, taken: Collection[str], joint: str = "_") -> str:
    candidates = (name, *(f"{name}{joint}{number}" for number in range(2, len(taken) + 3)))
    return next(one for one in candidates if one not in taken)
