"""An ontology's entities and relationships as lines of text, in more or less detail."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from gkg_mcp.catalog.ontology import Entity, Ontology, Property, Variant
from gkg_mcp.catalog.types import Kind, ValueType
from gkg_mcp.response.exact_json import write_json
from gkg_mcp.response.goon.values import quote, write_name, write_value

T = TypeVar("T")

ALL = 10**9

_SHORT_KINDS = {Kind.INTEGER: "int", Kind.BOOLEAN: "bool"}


@dataclass(frozen=True)
class Detail:
    """The most that is shown of each list; `+N` stands for the N items left out."""

    entities: int = ALL
    relationships: int = ALL
    ends: int = ALL
    properties: int = ALL
    enum_values: int = ALL
    examples: int = ALL
    characters: int = ALL


def entity_lines(ontology: Ontology, detail: Detail) -> list[str]:
    """`User "A person" key=login: login:string state:enum(active|blocked) ; bot:bool`"""
    if not detail.properties:
        return _on_one_line(_listed(list(ontology.entities), detail.entities, write_name))
    entities = list(ontology.entities.values())
    return _listed(entities, detail.entities, lambda entity: _entity(entity, detail))


def relationship_lines(ontology: Ontology, detail: Detail) -> list[str]:
    """`CONTAINS: Group --> Group|Project, Project|Directory --> File`"""
    if not detail.ends:
        return _on_one_line(_listed(list(ontology.relationships), detail.relationships, write_name))
    types = list(ontology.relationships.values())
    return _listed(types, detail.relationships, lambda variants: _relationship(variants, detail))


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


def _entity(entity: Entity, detail: Detail) -> str:
    key = "|".join(map(write_name, entity.key_properties))
    head = _spaced(
        write_name(entity.name),
        description(entity.description, detail.characters),
        f"key={key}" if key not in ("", "id") else "",
    )
    by_default = {*entity.default_columns, *entity.key_properties}
    properties = sorted(entity.properties.values(), key=lambda one: one.name not in by_default)
    shown = _listed(properties, detail.properties, lambda one: _property(one, detail))
    defaults = sum(one.name in by_default for one in properties)
    if defaults < min(len(properties), detail.properties):
        shown.insert(defaults, ";")
    return _spaced(f"{head}:", *shown)


def _relationship(variants: Sequence[Variant], detail: Detail) -> str:
    targets: dict[tuple[str, str], list[str]] = {}
    for variant in variants:
        targets.setdefault((variant.source, _about(variant, detail)), []).append(variant.target)
    # Sources merge only when all else is equal, so `A|B --> C|D` always means all four.
    sources: dict[tuple[tuple[str, ...], str], list[str]] = {}
    for (source, about), reached in targets.items():
        sources.setdefault((tuple(sorted(reached)), about), []).append(source)
    arrows = [
        _spaced(_choice(starts, detail.ends), "-->", _choice(ends, detail.ends), about)
        for (ends, about), starts in sources.items()
    ]
    return f"{write_name(variants[0].type)}: {', '.join(_listed(arrows, detail.ends, str))}"


def _about(variant: Variant, detail: Detail) -> str:
    properties = list(variant.properties.values())
    shown = _listed(properties, detail.properties, lambda one: _property(one, detail))
    return _spaced(
        f"coupled={_choice(variant.coupled_with, detail.ends)}" if variant.coupled_with else "",
        description(variant.description, detail.characters),
        *(shown if detail.properties else ()),
    )


def _property(prop: Property, detail: Detail) -> str:
    kind = _type(prop.type)
    if prop.enum:
        kind = f"{kind.replace('string', 'enum')}({_choice(prop.enum, detail.enum_values)})"
    values = [_example(value, detail) for value in prop.examples[: detail.examples]]
    return _spaced(
        f"{write_name(prop.name)}:{kind}",
        description(prop.description, detail.characters),
        f"(e.g. {', '.join(values)})" if values and not prop.enum else "",
    )


def _example(value: str | float, detail: Detail) -> str:
    if isinstance(value, str) and len(value) > detail.characters:
        return description(value, detail.characters)
    return write_value(value)


def _type(value_type: ValueType) -> str:
    if value_type.element:
        return f"list<{_type(value_type.element)}>"
    return _SHORT_KINDS.get(value_type.kind, value_type.kind.value)


def _choice(names: Sequence[str], most: int) -> str:
    return "|".join(_listed(names, most, write_name))


def _listed(items: Sequence[T], most: int, show: Callable[[T], str]) -> list[str]:
    shown = [show(item) for item in items[:most]]
    return [*shown, f"+{len(items) - most}"] if len(items) > most else shown


def _on_one_line(names: Iterable[str]) -> list[str]:
    line = " ".join(names)
    return [line] if line else []


def _spaced(*parts: str) -> str:
    return " ".join(filter(None, parts))
