"""Which property names a node, which can be summed, and which sort nodes into groups."""

import re
from collections.abc import Iterator

from inflection import underscore

from gkg_mcp.catalog.ontology import Entity, Property
from gkg_mcp.catalog.types import NUMBERS, TIMES, Kind

# A type cannot tell an amount from an id, a year or a rating, so only these words are trusted.
_AMOUNTS = ("total", "amount", "revenue", "sales", "quantity", "qty", "population", "lines")
_NOT_AMOUNTS = frozenset({"id", "key", "code", "year", "unit", "per", "avg", "average", "mean"})
_NOT_AMOUNTS |= {"rate", "ratio", "percent", "pct", "rank", "min", "max", "density"}
_NAMES = ("name", "title", "label", "desc")
_PEOPLE = frozenset({"user", "person", "people", "customer", "client", "author", "member"})
_LONGEST_VALUE = 60


def words_of(name: str) -> list[str]:
    """`MergeRequest` and `merge_request` are both "merge" and "request"."""
    return re.findall(r"[^\W_]+", underscore(name))


def is_person(entity: Entity) -> bool:
    return not _PEOPLE.isdisjoint(words_of(entity.name)[-1:])


def name_of(entity: Entity) -> Property | None:
    """What a person would call a node by. A key of text will do, and a key of numbers will not."""
    texts = [one for one in usable(entity) if one.type.kind is Kind.STRING]
    found = [
        *(one for one in texts if one.name == entity.label_field),
        *(one for one in texts if one.name.lower().endswith(_NAMES) and not is_category(one)),
        *(one for one in texts if (one.name,) == entity.key_properties),
    ]
    return next(iter(found), None)


def amount_of(entity: Entity) -> Property | None:
    numbers = [
        (one, words)
        for one in usable(entity)
        if one.type.kind in NUMBERS and one.name not in entity.key_properties
        if _NOT_AMOUNTS.isdisjoint(words := words_of(one.name))
    ]
    return next((one for word in _AMOUNTS for one, words in numbers if word in words), None)


def time_of(entity: Entity) -> Property | None:
    """When a node came about, which for most is better told by any time than by a birthday."""
    times = (one for one in usable(entity) if one.type.kind in TIMES)
    return min(times, key=lambda one: bool(re.search("birth|born", one.name.lower())), default=None)


def category_of(entity: Entity) -> Property | None:
    found = (one for one in usable(entity) if is_category(one) and one.name != entity.label_field)
    return min(found, key=lambda one: not one.enum, default=None)


def is_category(prop: Property) -> bool:
    return prop.type.kind is Kind.STRING and len(prop.enum or prop.examples) > 1


def known_name(entity: Entity) -> str | None:
    """The name of a node that the graph file says there is."""
    name = name_of(entity)
    if name is None or not name.examples or not isinstance(value := name.examples[0], str):
        return None
    is_allowed = not name.enum or value in name.enum
    return value if is_allowed and len(value) <= _LONGEST_VALUE else None


def usable(entity: Entity) -> Iterator[Property]:
    """Without those whose name could be read as a part of the JSON language, or upset a shell."""
    for one in entity.properties.values():
        if one.name.isprintable() and "." not in one.name and one.name != "any_of":
            yield one
