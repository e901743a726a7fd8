"""A graph as plain data, apart from any way of storing it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple


class Column(NamedTuple):
    kind: str
    clickhouse: str
    nullable: bool = False


class Ref(NamedTuple):
    type: str
    key: object


class Node(NamedTuple):
    """One that is not `live` is stored, but its mapping's filter leaves it out."""

    key: object
    properties: dict
    live: bool = True


class Edge(NamedTuple):
    """An end may be null, or a key that no node has. `id` is set if its variant is `numbered`."""

    source: object
    target: object
    properties: dict
    id: int | None = None
    live: bool = True


@dataclass(frozen=True)
class Entity:
    """`key_property` is the one of `properties` that is the key, if any is."""

    name: str
    key: Column
    key_property: str | None
    properties: dict[str, Column]
    default_columns: tuple[str, ...]
    nodes: tuple[Node, ...]


@dataclass(frozen=True)
class Variant:
    type: str
    source: str
    target: str
    properties: dict[str, Column]
    numbered: bool
    edges: tuple[Edge, ...]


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
