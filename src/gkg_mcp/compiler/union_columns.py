"""The columns of a union whose branches differ in type, such as the keys of several entities.

A union of different types would fail or become a `Variant`, so each type has a column of its own.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from gkg_mcp.catalog.ontology import Entity
from gkg_mcp.catalog.types import ValueType
from gkg_mcp.compiler.typed_expressions import Column, blank, number


@dataclass(frozen=True)
class UnionColumns:
    """`places` pairs a position in a row with a type. Sorting by them keeps the order of a row."""

    places: tuple[tuple[int, ValueType], ...]

    @classmethod
    def holding(cls, rows: Iterable[Sequence[ValueType]]) -> Self:
        places = dict.fromkeys(place for types in rows for place in enumerate(types))
        return cls(tuple(sorted(places, key=lambda place: place[0])))

    def positions(self, types: Sequence[ValueType]) -> list[int]:
        return [self.places.index(place) for place in enumerate(types)]

    def filled(
        self, values: Sequence[Column], filler: Callable[[ValueType], Column]
    ) -> list[Column]:
        given = dict(zip(self.positions([value.type for value in values]), values, strict=True))
        return [given.get(at) or filler(place[1]) for at, place in enumerate(self.places)]


class NodeColumns:
    """Columns for a node of any of some entities. They sort by the entity's name, then by key."""

    def __init__(self, entities: Iterable[Entity]) -> None:
        self.entities = sorted(set(entities), key=lambda entity: entity.name)
        self._numbers = {entity.name: at for at, entity in enumerate(self.entities)}
        self._layout = UnionColumns.holding(entity.key for entity in self.entities)

    def __len__(self) -> int:
        return 1 + len(self._layout.places)

    def number(self, entity: str) -> Column:
        return number(self._numbers[entity])

    def positions(self, entity: str) -> list[int]:
        """Where the parts of this entity's key stand."""
        key = self.entities[self._numbers[entity]].key
        return [1 + at for at in self._layout.positions(key)]

    def filled(self, owner: Hashable, entity: str, key: Sequence[Column]) -> dict[Hashable, Column]:
        columns = [self.number(entity), *self._layout.filled(key, blank)]
        return {(owner, at): column for at, column in enumerate(columns)}
