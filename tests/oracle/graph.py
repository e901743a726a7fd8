"""A graph as plain data, apart from any way of storing it."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple


class Column(NamedTuple):
    """Only a composite key has `parts`. Its values are tuples."""

    kind: str
    clickhouse: str
    nullable: bool = False
    parts: tuple["Column", ...] = ()


def composite(*parts):
    names = ", ".join(part.clickhouse for part in parts)
    return Column("_".join(part.kind for part in parts), f"Tuple({names})", parts=parts)


def key_parts(key):
    return key if isinstance(key, tuple) else (key,)


def written_id(key):
    """A key as a query writes it."""
    if not isinstance(key, tuple):
        return key
    return "|".join(re.sub(r"[|\\]", r"\\\g<0>", str(part)) for part in key)


def key_properties(key, name):
    """A composite key that is named `code` is the properties `code1`, `code2` and so on."""
    if name is None:
        return {}
    return {f"{name}{at}": part for at, part in enumerate(key.parts, 1)} or {name: key}


class Ref(NamedTuple):
    type: str
    key: object


class Node(NamedTuple):
    """One that is not `live` is stored, but its mapping's filter leaves it out."""

    key: object
    properties: dict
    live: bool = True


class Edge(NamedTuple):
    """An end may be null, wholly or in part, or no node's key. A `numbered` variant sets `id`."""

    source: object
    target: object
    properties: dict
    id: int | None = None
    live: bool = True


@dataclass(frozen=True)
class Entity:
    """`key_property` names the key among the `properties`, if it is there."""

    name: str
    key: Column
    key_property: str | None
    properties: dict[str, Column]
    default_columns: tuple[str, ...]
    nodes: tuple[Node, ...]

    @property
    def key_properties(self):
        return tuple(key_properties(self.key, self.key_property))


@dataclass(frozen=True)
class Variant:
    type: str
    source: str
    target: str
    properties: dict[str, Column]
    numbered: bool
    edges: tuple[Edge, ...]

    @property
    def signature(self):
        return self.type, self.source, self.target


class Link(NamedTuple):
    """An edge that exists: it is live, and so are both its ends."""

    type: str
    source: Ref
    target: Ref
    identity: tuple
    properties: dict


@dataclass(frozen=True)
class Graph:
    entities: dict[str, Entity]
    variants: tuple[Variant, ...]

    @cached_property
    def nodes(self):
        """The properties of each node that exists."""
        return {
            Ref(entity.name, node.key): node.properties
            for entity in self.entities.values()
            for node in entity.nodes
            if node.live
        }

    @cached_property
    def links(self):
        links = []
        for variant in self.variants:
            for edge in variant.edges:
                ends = Ref(variant.source, edge.source), Ref(variant.target, edge.target)
                identity = (edge.id,) if variant.numbered else tuple(edge.properties.values())
                if edge.live and all(end in self.nodes for end in ends):
                    links.append(Link(variant.type, *ends, identity, edge.properties))
        return links

    def value(self, node, name):
        properties = self.nodes[node]
        return node.key if name == "id" and name not in properties else properties[name]

    def without(self, gone):
        """A copy with the nodes `gone` deleted, which leaves their edges dangling."""
        entities = {
            name: replace(
                entity, nodes=tuple(n for n in entity.nodes if Ref(name, n.key) not in gone)
            )
            for name, entity in self.entities.items()
        }
        return Graph(entities, self.variants)
