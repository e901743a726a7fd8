"""What agents see of a graph: its entities, relationships and properties. No tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from gkg_mcp.catalog.types import ValueType


@dataclass(frozen=True)
class Property:
    """`values` are all that its rows hold. They are known only if few, and fit to be shown."""

    name: str
    type: ValueType
    description: str = ""
    enum: tuple[str, ...] = ()
    examples: tuple[str | int | float | bool, ...] = ()
    admin_only: bool = False
    values: tuple[str, ...] = ()


@dataclass(frozen=True)
class Style:
    color: str | None = None
    size: int | None = None


@dataclass(frozen=True, eq=False)
class Entity:
    """A node type. `key` has one type for each part of the key, and none is nullable.

    `key_properties` names the properties that are the key's parts, when all the parts are mapped.
    `key_columns` are what the graph file calls those parts, when they are plain names.
    `ability` is what an authorizer is asked about each node; with none, it has no say.
    `count` is the number of its nodes, where that is known and every caller sees them all.
    """

    name: str
    key: tuple[ValueType, ...]
    properties: Mapping[str, Property]
    default_columns: tuple[str, ...]
    key_properties: tuple[str, ...] = ()
    label_field: str | None = None
    domain: str = ""
    description: str = ""
    style: Style = Style()
    ability: str | None = None
    key_columns: tuple[str, ...] = ()
    count: int | None = None


@dataclass(frozen=True, eq=False)
class Variant:
    """A relationship type between one pair of entities: `type::source::target`.

    `coupled_with` names the types whose edges come from this edge's row, where the two meet.
    `one_per_source`: the graph file makes the edge a column of its source's row, as a foreign key.
    `one_per_target` says the same of the target.
    """

    type: str
    source: str
    target: str
    properties: Mapping[str, Property] = field(default_factory=dict)
    description: str = ""
    coupled_with: tuple[str, ...] = ()
    one_per_source: bool = False
    one_per_target: bool = False

    @property
    def signature(self) -> tuple[str, str, str]:
        return self.type, self.source, self.target


@dataclass(frozen=True, eq=False)
class Ontology:
    """No two variants have the same signature."""

    name: str
    entities: Mapping[str, Entity]
    variants: tuple[Variant, ...]
    description: str = ""
    version: str = "1.0.0"
    secured: bool = False

    @cached_property
    def relationships(self) -> Mapping[str, tuple[Variant, ...]]:
        """The variants of each relationship type."""
        grouped: dict[str, tuple[Variant, ...]] = {}
        for variant in self.variants:
            grouped[variant.type] = (*grouped.get(variant.type, ()), variant)
        return grouped
