"""The types of expressions. Widths and nulls are left to the compiler."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from gkg_mcp.catalog.ontology import Entity, Variant
from gkg_mcp.catalog.types import Kind, ValueType


@dataclass(frozen=True)
class Primitive:
    """`enum` lists the values that the ontology allows, where the expression is such a property."""

    name: str
    enum: tuple[str, ...] = field(default=(), compare=False)

    def __str__(self) -> str:
        return self.name


NULL = Primitive("null")
BOOLEAN = Primitive("a boolean")
INTEGER = Primitive("an integer")
DECIMAL = Primitive("a decimal")
FLOAT = Primitive("a float")
TEXT = Primitive("text")
DATE = Primitive("a date")
DATETIME = Primitive("a datetime")
DURATION = Primitive("a duration")

# In each, a later type holds the values of an earlier one.
NUMBERS = (INTEGER, DECIMAL, FLOAT)
TIMES = (DATE, DATETIME)

PATH_PARTS = ("nodes", "relationships", "length")


@dataclass(frozen=True)
class ListType:
    element: "Type"

    def __str__(self) -> str:
        return "a list"


@dataclass(frozen=True)
class TupleType:
    """A list that was written out with items of different types, such as `[n.name, n.age]`."""

    items: tuple["Type", ...]

    def __str__(self) -> str:
        return "a list of mixed types"


@dataclass(frozen=True)
class MapType:
    """In a `sparse` map, such as `properties(n)`, a key whose value is null does not exist."""

    entries: tuple[tuple[str, "Type"], ...]
    sparse: bool = False

    def __str__(self) -> str:
        return "a map"


class Origin:
    """One node or relationship of a pattern.

    A type lists the origins that its values can come from. So wherever a property is used, it is
    known which scans must read it, and no table is joined a second time to fetch it.
    """


@dataclass(frozen=True)
class NodeType:
    entities: frozenset[Entity]
    origins: frozenset[Origin]

    def __str__(self) -> str:
        return "a node"


@dataclass(frozen=True)
class RelationshipType:
    variants: frozenset[Variant]
    origins: frozenset[Origin]
    source: NodeType
    target: NodeType

    def __str__(self) -> str:
        return "a relationship"


@dataclass(frozen=True)
class PathType:
    """`relationship` is `NULL` for a path that is one node."""

    node: NodeType
    relationship: "Type"

    def __str__(self) -> str:
        return "a path"


Type: TypeAlias = (
    Primitive | ListType | TupleType | MapType | NodeType | RelationshipType | PathType
)

_STORED = {
    Kind.INTEGER: INTEGER,
    Kind.FLOAT: FLOAT,
    Kind.DECIMAL: DECIMAL,
    Kind.BOOLEAN: BOOLEAN,
    Kind.DATE: DATE,
    Kind.DATETIME: DATETIME,
}


class NoCommonType(Exception):
    def __init__(self, one: Type, other: Type) -> None:
        super().__init__(f"{one} and {other}")


def type_of(stored: ValueType, enum: tuple[str, ...] = ()) -> Type:
    """A UUID, an IP address and JSON are text."""
    if stored.element:
        return ListType(type_of(stored.element, enum))
    return _STORED.get(stored.kind) or Primitive(TEXT.name, enum)


def common(types: Iterable[Type]) -> Type:
    """The type that holds the values of all of `types`. Raises `NoCommonType`."""
    found: Type = NULL
    for one in types:
        found = _common(found, one)
    return found


def parts(whole: Type) -> Iterator[Type]:
    """The type, and all that its values contain."""
    yield whole
    match whole:
        case ListType(element):
            yield from parts(element)
        case TupleType(items):
            yield from (part for item in items for part in parts(item))
        case MapType(entries):
            yield from (part for _, entry in entries for part in parts(entry))
        case PathType(node, relationship):
            yield from (node, relationship)


def _common(one: Type, other: Type) -> Type:
    match one, other:
        case _ if NULL in (one, other):
            return other if one == NULL else one
        case Primitive(), Primitive():
            return _common_primitive(one, other)
        case ListType(), ListType():
            return ListType(_common(one.element, other.element))
        case TupleType(), TupleType() if len(one.items) == len(other.items):
            return TupleType(tuple(map(_common, one.items, other.items)))
        case MapType(), MapType():
            return _common_map(one, other)
        case NodeType(), NodeType():
            return _common_node(one, other)
        case RelationshipType(), RelationshipType():
            ends = _common_node(one.source, other.source), _common_node(one.target, other.target)
            return RelationshipType(
                one.variants | other.variants, one.origins | other.origins, *ends
            )
        case PathType(), PathType():
            relationship = _common(one.relationship, other.relationship)
            return PathType(_common_node(one.node, other.node), relationship)
    raise NoCommonType(one, other)


def _common_primitive(one: Primitive, other: Primitive) -> Primitive:
    if one == other:
        return one if one.enum == other.enum else Primitive(one.name)
    for family in (NUMBERS, TIMES):
        if one in family and other in family:
            return max(one, other, key=family.index)
    raise NoCommonType(one, other)


def _common_map(one: MapType, other: MapType) -> MapType:
    first, second = dict(one.entries), dict(other.entries)
    if one.sparse != other.sparse or (first.keys() != second.keys() and not one.sparse):
        raise NoCommonType(one, other)
    merged = {key: _common(first.get(key, NULL), second.get(key, NULL)) for key in first | second}
    return MapType(tuple(merged.items()), one.sparse)


def _common_node(one: NodeType, other: NodeType) -> NodeType:
    return NodeType(one.entities | other.entities, one.origins | other.origins)
