"""An ontology's entities and relationships as lines of text, in more or less detail."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from gkg_mcp.catalog.ontology import Entity, Ontology, Property, Variant
from gkg_mcp.catalog.types import Kind, ValueType
from gkg_mcp.languages.cypher.quoting import quoted_name
from gkg_mcp.response.exact_json import write_json
from gkg_mcp.response.goon.values import escape, quote, write_value

T = TypeVar("T")

ALL = 10**9

_SHORT_KINDS = {Kind.INTEGER: "int", Kind.BOOLEAN: "bool"}


@dataclass(frozen=True)
class Detail:
    """The most that is shown of each list; `+N` stands for the N items left out.

    A property with at most `values` different ones shows them all, and any other its `examples`.
    """

    entities: int = ALL
    relationships: int = ALL
    ends: int = ALL
    properties: int = ALL
    enum_values: int = ALL
    values: int = ALL
    examples: int = ALL
    characters: int = ALL


def entity_lines(ontology: Ontology, detail: Detail, language: str) -> list[str]:
    """`User(120) "A person": id:int(key) login state=active|blocked bot:bool`"""
    if not detail.properties:
        return _on_one_line(_listed(list(ontology.entities), detail.entities, _name))
    entities = list(ontology.entities.values())
    return _listed(entities, detail.entities, lambda entity: _entity(entity, detail, language))


def relationship_lines(ontology: Ontology, detail: Detail) -> list[str]:
    """`(:User)-[:MEMBER_OF {level:int}]->(:Group|Project) "direct, not inherited"`"""
    if not detail.ends:
        return _on_one_line(_listed(list(ontology.relationships), detail.relationships, _name))
    types = list(ontology.relationships.values())
    entities = list(ontology.entities.values())[: detail.entities]
    return _listed(types, detail.relationships, lambda one: _relationship(one, entities, detail))


def query_line(query: Any) -> str:
    """Minified JSON whose keys stay in the order that is taught: a model copies what it sees."""
    if isinstance(query, dict):
        members = (f"{write_json(key)}:{query_line(value)}" for key, value in query.items())
        return f"{{{','.join(members)}}}"
    if isinstance(query, list):
        return f"[{','.join(map(query_line, query))}]"
    return write_json(query)


def description(text: str, characters: int) -> str:
    """Quoted, or empty where there is nothing to say or no room to say it."""
    text = " ".join(text.split())
    if not text or not characters:
        return ""
    return quote(text if len(text) <= characters else f"{text[:characters]}...")


def _entity(entity: Entity, detail: Detail, language: str) -> str:
    count = "" if entity.count is None else f"({entity.count})"
    head = _spaced(_name(entity.name) + count, description(entity.description, detail.characters))
    key = _key(entity)
    others = [one for name, one in entity.properties.items() if name not in key]
    # Only a JSON query has to ask for the properties that are not shown by default.
    by_default = entity.default_columns if language == "json" else entity.properties
    others.sort(key=lambda one: one.name not in by_default)
    shown = _listed(others, detail.properties, lambda one: _property(one, detail))
    defaults = sum(one.name in by_default for one in others)
    if defaults < min(len(others), detail.properties):
        shown.insert(defaults, ";")
    return _spaced(f"{head}:", *(_property(one, detail, "(key)") for one in key.values()), *shown)


def _key(entity: Entity) -> dict[str, Property]:
    """The parts of the key, under names that a query can use."""
    names = entity.key_properties or entity.key_columns
    if not entity.key_properties and (not names or not entity.properties.keys().isdisjoint(names)):
        names = () if "id" in entity.properties or len(entity.key) > 1 else ("id",)
    return {
        name: entity.properties.get(name) or Property(name, part)
        for name, part in zip(names, entity.key, strict=False)
    }


def _relationship(variants: Sequence[Variant], entities: Sequence[Entity], detail: Detail) -> str:
    targets: dict[tuple[str, tuple[str, str]], list[str]] = {}
    for variant in variants:
        targets.setdefault((variant.source, _about(variant, entities, detail)), []).append(
            variant.target
        )
    # Sources merge only when all else is equal, so `(:A|B)-->(:C|D)` always means all four.
    sources: dict[tuple[tuple[str, ...], tuple[str, str]], list[str]] = {}
    for (source, about), reached in targets.items():
        sources.setdefault((tuple(sorted(reached)), about), []).append(source)
    patterns = [
        _spaced(f"(:{_choice(starts, detail)})-[:{inside}]->(:{_choice(ends, detail)})", after)
        for (ends, (inside, after)), starts in sources.items()
    ]
    return ", ".join(_listed(patterns, detail.ends, str))


def _about(variant: Variant, entities: Sequence[Entity], detail: Detail) -> tuple[str, str]:
    """What stands in a pattern's square brackets, and what follows the pattern."""
    properties = list(variant.properties.values()) if detail.properties else []
    shown = _listed(properties, detail.properties, lambda one: _property(one, detail))
    same = _same_as(variant, entities, detail) if shown else ()
    listed = min((" ".join(shown), *same), key=len)
    inside = _spaced(_name(variant.type), f"{{{listed}}}" if listed else "")
    coupled = f"coupled={_choice(variant.coupled_with, detail)}" if variant.coupled_with else ""
    return inside, _spaced(coupled, description(variant.description, detail.characters))


def _same_as(variant: Variant, entities: Sequence[Entity], detail: Detail) -> Iterator[str]:
    """`properties of Flight except origin dest`, for an edge that repeats an entity's."""
    ours = variant.properties
    for entity in entities:
        theirs = entity.properties
        is_listed = ours.keys() <= theirs.keys() and 0 < len(theirs) <= detail.properties
        if is_listed and all(
            _property(ours[n], detail) == _property(theirs[n], detail) for n in ours
        ):
            lacking = [_name(name) for name in {**_key(entity), **theirs} if name not in ours]
            yield _spaced("properties of", _name(entity.name), "except" * bool(lacking), *lacking)


def _property(prop: Property, detail: Detail, mark: str = "") -> str:
    kind = "" if prop.type.kind is Kind.STRING else f":{_type(prop.type)}"
    values = "|".join(_values(prop, detail))
    typed = f"{_name(prop.name)}{kind}{mark}{'=' * bool(values)}{values}"
    return _spaced(typed, description(prop.description, detail.characters))


def _values(prop: Property, detail: Detail) -> list[str]:
    """Every value, or else some and a last item that says so."""
    if prop.enum:
        return _listed(prop.enum, detail.enum_values, _value)
    if prop.values and detail.examples:
        most = detail.values if len(prop.values) <= detail.values else detail.examples
        return _listed(prop.values, most, _value)
    examples = [_example(value, detail) for value in prop.examples[: detail.examples]]
    return [*examples, "..."] if examples else []


def _example(value: str | float, detail: Detail) -> str:
    if isinstance(value, str) and len(value) > detail.characters:
        return description(value, detail.characters)
    return _value(value)


def _value(value: str | float) -> str:
    """Text is quoted where it could pass for a mark, or where GOON would write it otherwise."""
    written = write_value(value)
    if isinstance(value, str) and (written != value or value.startswith(("+", "..."))):
        return quote(value)
    return written


def _type(value_type: ValueType) -> str:
    if value_type.element:
        return f"list<{_type(value_type.element)}>"
    return _SHORT_KINDS.get(value_type.kind, value_type.kind.value)


def _name(name: str) -> str:
    return escape(quoted_name(name))


def _choice(names: Sequence[str], detail: Detail) -> str:
    return "|".join(_listed(names, detail.ends, _name))


def _listed(items: Sequence[T], most: int, show: Callable[[T], str]) -> list[str]:
    shown = [show(item) for item in items[:most]]
    return [*shown, f"+{len(items) - most}"] if len(items) > most else shown


def _on_one_line(names: Iterable[str]) -> list[str]:
    line = " ".join(names)
    return [line] if line else []


def _spaced(*parts: str) -> str:
    return " ".join(filter(None, parts))
