"""Tables' names, less what says nothing of their rows, as labels."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gkg_mcp.discovery.column_stats import Profile
from gkg_mcp.discovery.name_parsing import (
    PREPOSITIONS,
    Words,
    says_key,
    stem_of,
    without_noise,
    words_of,
)
from gkg_mcp.discovery.singulars import singular

# Any other shared ending says what the rows are: `book_ratings` and `film_ratings`.
_EMPTY_ENDINGS = {"data", "table", "list", "info", "raw", "clean", "cleaned", "final", "sample"}
# Consonants with which no English word starts, as the `sb` of `sbcustomer`.
_GLUED_PREFIX = re.compile(r"tbl|(?![bcfgps]l|[bcdfgptw]r|[cpstw]h|s[ckmnpqtw]|tw)[^\W\daeiouy]{2}")


@dataclass(frozen=True)
class TableName:
    """`row` is `words` in the singular."""

    words: Words
    row: Words


Names = Mapping[Profile, TableName]


def table_names(profiles: Sequence[Profile]) -> Names:
    short = _short_names([one for one in profiles if not one.alias])
    tables = set(short.values())
    names = {one.table: TableName(name, _row_name(name, tables)) for one, name in short.items()}
    return {one: _with_alias(names[one.table], one.alias) for one in profiles}


def _with_alias(name: TableName, alias: Words) -> TableName:
    return TableName(name.words, (*name.row, *(word for word in alias if word not in name.row)))


def _short_names(profiles: Sequence[Profile]) -> dict[Profile, Words]:
    """Each table's words, with no shard number, and no prefix or suffix that all of them have.

    Tables that would then have one name keep their own.
    """
    names = [without_noise(words_of(one.table.name)) for one in profiles]
    referred = {
        stem_of(column.words)
        for profile in profiles
        for column in profile.columns.values()
        if says_key(column.words)
    }
    while len(set(names)) > 1 and (shorter := _without_shared_part(names, referred)):
        names = shorter
    uses = Counter(tuple(map(singular, name)) for name in names)
    return {
        profile: name if uses[tuple(map(singular, name))] == 1 else words_of(profile.table.name)
        for profile, name in zip(profiles, names, strict=True)
    }


def _without_shared_part(names: list[Words], referred: set[Words]) -> list[Words] | None:
    firsts, lasts = {name[:1] for name in names}, {name[-1:] for name in names}
    glued = _GLUED_PREFIX.match("".join(names[0]))
    if len(lasts) == 1 and _EMPTY_ENDINGS.issuperset(*lasts):
        shorter = [name[:-1] for name in names]
    elif len(firsts) == 1 and tuple(map(singular, *firsts)) not in referred:
        shorter = [name[1:] for name in names]  # but `order_items` with an `order_id` stays whole
    elif glued and len(firsts) > 2 and all("".join(one).startswith(glued[0]) for one in firsts):
        shorter = [(name[0][glued.end() :], *name[1:]) for name in names]
    else:
        return None
    is_readable = all(
        name and name[0][:1].isalpha() and name[0] not in PREPOSITIONS and len("".join(name)) > 2
        for name in shorter
    )
    return shorter if is_readable else None


def _row_name(name: Words, tables: set[Words]) -> Words:
    """What one row is called.

    >>> _row_name(("sales", "orders"), set()), _row_name(("users", "roles"), {("users",)})
    (('sales', 'order'), ('user', 'role'))
    """
    nouns = [place for place, word in enumerate(name) if word.isalpha()]
    head = name.index("of") - 1 if "of" in name[1:] else max(nouns, default=0)
    return tuple(
        singular(word) if place == head or (word,) in tables else word
        for place, word in enumerate(name)
    )


def label_of(row: Words) -> str:
    label = "".join(word.capitalize() for word in row)
    return label if label[:1].isalpha() else f"Table{label}"
