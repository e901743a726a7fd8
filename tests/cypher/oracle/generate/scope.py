"""What the generator knows at one point of a query: the variables, and their types."""

from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

from tests.cypher.oracle.tree import Constant, Name, Property
from tests.oracle.generate.graphs import VALUES

SCALARS = ("integer", "text", "boolean", "float", "decimal", "date", "timestamp")
SPARE_VALUES = {
    "integer": [-1, 0, 1, 2, 3],
    "text": ["", "a", "b", "É"],
    "boolean": [False, True],
    "float": VALUES["Float64"],
    "date": VALUES["Date32"],
    "timestamp": VALUES["DateTime64(3, 'UTC')"],
}


class Type(NamedTuple):
    """`of` is the type of a list's items, or a path's first node and first relationship.

    For a node or a relationship it is an entity or a variant that fits the pattern, whose
    properties may therefore be read. `only` says that no other can.
    """

    kind: str
    of: object = None
    only: bool = False

    @property
    def sortable(self):
        return self.of.sortable if self.kind == "list" else self.kind in (*SCALARS, "node")


INTEGER, TEXT, BOOLEAN, FLOAT, DECIMAL, DATE, TIMESTAMP = map(Type, SCALARS)


def list_of(item):
    return Type("list", item)


def column_type(column):
    if column.kind == "list":
        return list_of(TEXT if "String" in column.clickhouse else INTEGER)
    return TEXT if column.parts else Type(column.kind)


@dataclass(frozen=True)
class Scope:
    """`outer` names outlast a `WITH`. `subqueries` is how many more may be nested."""

    dice: object
    graph: object
    names: dict = field(default_factory=dict)
    outer: frozenset = frozenset()
    subqueries: int = 2
    parameters: dict = field(default_factory=dict)
    numbers: count = field(default_factory=count)

    def fresh(self, stem):
        return f"{stem}{next(self.numbers)}"

    def having(self, names):
        return replace(self, names=self.names | names)

    def inside(self, names):
        """That of a subquery which sees these names."""
        seen = {name: self.names[name] for name in names}
        return replace(self, names=seen, outer=frozenset(seen), subqueries=self.subqueries - 1)

    @property
    def flat(self):
        return replace(self, subqueries=0)

    @property
    def own(self):
        return {name: of for name, of in self.names.items() if name not in self.outer}

    def of_kind(self, kind):
        return [name for name, of in self.names.items() if of.kind == kind]

    def properties(self, of):
        if of.kind == "relationship":
            columns = self.graph.variants[of.of].properties
        elif of.kind == "node":
            entity = self.graph.entities[of.of]
            columns = {"id": entity.key} | entity.properties
        else:
            return {}
        # Keys have other types in other entities, and one column cannot hold both.
        return {
            name: column_type(column)
            for name, column in columns.items()
            if of.only or not name.startswith(("id", "code"))
        }

    def leaves(self):
        """Each variable and each property, with its type."""
        for variable, of in self.names.items():
            yield Name(variable), of
            yield from ((Property(Name(variable), n), t) for n, t in self.properties(of).items())

    def constant(self, of, like=None):
        """Mostly a value that the property `like` has somewhere, so that a comparison holds."""
        holders = [*self.graph.nodes.values(), *(link.properties for link in self.graph.links)]
        stored = [one[like] for one in holders if one.get(like) is not None]
        spare = SPARE_VALUES.get(of.kind, [1])
        if of.kind != "decimal":
            stored = [one for one in stored if type(one) is type(spare[0])]
        value = self.dice.pick(stored if stored and self.dice.chance(0.85) else spare)
        if type(value) is int and value >= 2**63:
            value = 2**63 - 1
        if of in (INTEGER, TEXT, BOOLEAN) and self.dice.chance(0.15):
            self.parameters[name := self.fresh("given")] = value
            return Constant(value, name)
        return Constant(value)
