"""The part of an ontology that a caller asked about, as a smaller ontology."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

from gkg_mcp.catalog.ontology import Entity, Ontology, Property, Variant

_LONGEST_SEARCH = 200


def names_like(name: str, known: Collection[str]) -> list[str]:
    """`name` itself, or else the names that differ from it only in letter case. `*` is all."""
    if name in known:
        return [name]
    if name == "*":
        return list(known)
    folded = name.strip().casefold()
    return [other for other in known if other.casefold() == folded]


def around(ontology: Ontology, names: Collection[str]) -> Ontology:
    """The named entities and relationships, and the relationships of those entities."""
    return replace(
        ontology,
        entities={name: ontology.entities[name] for name in names if name in ontology.entities},
        variants=tuple(
            one for one in ontology.variants if any(part in names for part in one.signature)
        ),
    )


def matching(ontology: Ontology, search: str) -> Ontology:
    """What holds the whole phrase; failing that, what holds any of its words."""
    search = search[:_LONGEST_SEARCH]
    found = _holding(ontology, [_stem(search)])
    if found.entities or found.variants:
        return found
    return _holding(ontology, [_stem(word) for word in search.split() if len(word) > 2])


def _holding(ontology: Ontology, words: list[str]) -> Ontology:
    """Entities that match by name come first, so that a cut for length keeps them."""
    named = [one for one in ontology.entities.values() if _mentions(words, one.name)]
    entities = {one.name: one for one in named}
    variants = tuple(
        one
        for one in ontology.variants
        if one.source in entities or one.target in entities or _variant_matches(one, words)
    )
    for entity in ontology.entities.values():
        if entity.name not in entities and (part := _matching_part(entity, words)):
            entities[entity.name] = part
    return replace(ontology, entities=entities, variants=variants)


def _matching_part(entity: Entity, words: list[str]) -> Entity | None:
    if properties := _matching_properties(entity.properties, words):
        key = {name: entity.properties[name] for name in entity.key_properties}
        return replace(entity, properties=key | properties)
    return entity if _mentions(words, entity.description, entity.domain) else None


def _variant_matches(variant: Variant, words: list[str]) -> bool:
    return _mentions(words, variant.type, variant.description) or bool(
        _matching_properties(variant.properties, words)
    )


def _matching_properties(
    properties: Mapping[str, Property], words: list[str]
) -> dict[str, Property]:
    """Matching values move to the front, where no cut for length loses them."""

    def matches_first(values: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(sorted(values, key=lambda value: not _mentions(words, value)))

    return {
        name: replace(one, enum=matches_first(one.enum), values=matches_first(one.values))
        for name, one in properties.items()
        if _mentions(words, name, one.description, *one.enum, *one.values, *map(str, one.examples))
    }


def _mentions(words: list[str], *texts: str) -> bool:
    return any(word in text for text in map(_fold, texts) for word in words if word)


def _stem(search: str) -> str:
    """Makes "merge requests" find `MergeRequest`, and "countries" find `Country`."""
    return re.sub(r"(?<=...)(ies|es|s)$", "", _fold(search))


def _fold(text: str) -> str:
    return re.sub(r"[\s_-]+", "", text.casefold())
