"""Looks up a property by name on a pattern's element, which is a node or an edge."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from gkg_mcp.catalog.ontology import Entity, Property, Variant
from gkg_mcp.catalog.types import common_type
from gkg_mcp.errors import Code, QueryError, nearest
from gkg_mcp.languages.json import common_mistakes
from gkg_mcp.plan.conditions import Field
from gkg_mcp.plan.problems import advice, clip, fitting, listing, shown


@dataclass(frozen=True)
class Attribute:
    """Something to test, sort, group or sum. Only a composite key has several fields.

    `id_of` is set when it is a node's id, which may be written as `User:42`.
    """

    name: str
    fields: tuple[Field, ...]
    enum: tuple[str, ...] = ()
    id_of: Entity | None = None


@dataclass(frozen=True)
class NodeElement:
    alias: str
    entity: Entity

    @property
    def names(self) -> Collection[str]:
        properties = self.entity.properties
        return properties if "id" in properties else ("id", *properties)

    @property
    def key(self) -> Attribute:
        parts = tuple(Field(self.alias, index, of) for index, of in enumerate(self.entity.key))
        return Attribute("id", parts, id_of=self.entity)

    def attribute(self, written: str) -> Attribute:
        entity = self.entity
        name = fitting(written, entity.properties)
        if written == "id" != name or (name is None and written.lower() == "id"):
            return self.key
        if name is None and (column := fitting(written, entity.key_columns)):
            return Attribute(column, (self.key.fields[entity.key_columns.index(column)],))
        if name is None:
            known = list(entity.properties.values())
            raise _unknown_property(clip(entity.name), self.alias, written, known)
        found = entity.properties[name]
        if name not in entity.key_properties:
            return Attribute(name, (Field(self.alias, name, found.type),), found.enum)
        if entity.key_properties == ("id",):
            return self.key
        return Attribute(name, (self.key.fields[entity.key_properties.index(name)],), found.enum)


@dataclass(frozen=True)
class EdgeElement:
    """`walked` is for a relationship of several hops, which has no one edge to look at."""

    alias: str
    variants: tuple[Variant, ...]
    walked: bool = False

    @property
    def names(self) -> Collection[str]:
        return {name: None for variant in self.variants for name in variant.properties}

    def attribute(self, written: str) -> Attribute:
        if (name := fitting(written, self.names)) is None:
            known = [one for variant in self.variants for one in variant.properties.values()]
            types = listing(dict.fromkeys(variant.type for variant in self.variants), "|", 60)
            raise _unknown_property(f"The relationship {types}", self.alias, written, known)
        held = [one.properties[name] for one in self.variants if name in one.properties]
        of = common_type([one.type for one in held])
        if len(held) < len(self.variants):
            of = replace(of, nullable=True)
        values = dict.fromkeys(value for one in held for value in one.enum)
        enum = tuple(values) if all(one.enum for one in held) else ()
        return Attribute(name, (Field(self.alias, name, of),), enum)


Element: TypeAlias = NodeElement | EdgeElement


def _unknown_property(owner: str, alias: str, name: str, known: Sequence[Property]) -> QueryError:
    properties = {one.name: one for one in known}
    prefix, dot, rest = name.partition(".")
    close = nearest(name, properties)
    if correction := common_mistakes.correction(name, common_mistakes.FILTER_KEYS):
        told = correction
    elif dot and prefix == alias:
        told = f"Leave out the alias here: {shown(rest)}."
    elif dot:
        told = "Name a property on the node that has it, joining that node by a relationship."
    elif close and (enum := properties[close[0]].enum):
        told = f"Did you mean {shown(close[0])} ({listing(enum, '|', 100)})?"
    else:
        told = advice(name, properties, "It has")
    return QueryError.of(Code.UNKNOWN_PROPERTY, f"{owner} has no property {shown(name)}. {told}")
