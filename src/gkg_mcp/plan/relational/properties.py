"""What a property's name means on each entity, and which properties each scan must read."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from gkg_mcp.catalog.ontology import Entity
from gkg_mcp.plan.relational.expressions import (
    Call,
    Expression,
    Literal,
    Property,
    Variable,
    subexpressions,
    variables,
)
from gkg_mcp.plan.relational.operators import (
    Aggregate,
    Apply,
    Operator,
    Steps,
    Window,
    every_step,
    inputs,
)
from gkg_mcp.plan.relational.path_usage import PathUsage, path_usage
from gkg_mcp.plan.relational.types import (
    INTEGER,
    TEXT,
    NodeType,
    Origin,
    RelationshipType,
    Type,
    parts,
)

# The functions whose result depends on which of two equal rows a relationship is.
_TELL_APART = frozenset({"=", "IN", "elementid"})
# The functions that read nothing of a node but its label and its key.
NEED_ONLY_KEYS = frozenset(
    {"=", "<", "<=", ">", ">=", "IS NULL", "has_label", "id", "elementid", "semi_join"}
)


def key_parts(entity: Entity, name: str) -> tuple[int, ...]:
    """The parts of the key that a name stands for. `id` is all, unless a property has that name."""
    if name in entity.key_properties:
        return (entity.key_properties.index(name),)
    if name in entity.properties:
        return ()
    if name in entity.key_columns:
        return (entity.key_columns.index(name),)
    return tuple(range(len(entity.key))) if name == "id" else ()


def is_key(of: Type, name: str) -> bool:
    """Whether the name stands for the key of such a node, or for a part of it."""
    return isinstance(of, NodeType) and all(key_parts(entity, name) for entity in of.entities)


def identified_node(value: Expression) -> Variable | None:
    """The node that this is, or is the whole key of. Nodes of two labels may have the same key."""
    match value:
        case Variable(NodeType()):
            return value
        case Property(_, Variable(NodeType(entities)) as node, str(name)) if len(entities) == 1:
            (entity,) = entities
            return node if len(key_parts(entity, name)) == len(entity.key) == 1 else None
        case Call(_, "id", (Variable(NodeType(entities)) as node,)):
            return node if [len(entity.key) for entity in entities] == [1] else None
    return None


def named_node(condition: Expression) -> Variable | None:
    """The node of which only one can meet this condition, since it gives the whole key."""
    match condition:
        case Call(_, "=", (key, Literal(of))) if of == key.type and of in (INTEGER, TEXT):
            return identified_node(key)
    return None


@dataclass(frozen=True)
class Required:
    """What the scans of a query must read. `uses` counts the expressions that read a variable."""

    _properties: Mapping[Origin, Mapping[str, None]]
    _identified: frozenset[Origin]
    _with_ends: frozenset[Origin]
    paths: Mapping[Variable, PathUsage]
    _roots: Sequence[Expression]

    @classmethod
    def by(cls, plan: Steps, columns: Collection[Expression] = ()) -> Self:
        steps = list(every_step(plan))
        roots = [*(one for step in steps for one in inputs(step)), *columns]
        followed = list[Type]()
        properties: dict[Origin, dict[str, None]] = defaultdict(dict)
        compared = [one.type for step in steps for one in _compared(step)]
        for part in (part for root in roots for part in subexpressions(root)):
            if isinstance(part, Property):
                for origin in getattr(part.target.type, "origins", ()):
                    properties[origin][str(part.name)] = None
            elif isinstance(part, Call) and part.function in _TELL_APART:
                compared += (one.type for one in part.arguments)
            elif isinstance(part, Call) and part.function in ("startnode", "endnode"):
                followed.append(part.arguments[0].type)
        # A node that is returned is hydrated by its key. A relationship has no key to do that by.
        for returned in _relationships(one.type for one in columns):
            names = sorted({name for one in returned.variants for name in one.properties})
            for origin in returned.origins:
                properties[origin] |= dict.fromkeys(names)
        paths = path_usage(plan, columns)
        return cls(properties, _origins(compared), _origins(followed), paths, roots)

    @cached_property
    def uses(self) -> Counter[Variable]:
        return Counter(one for root in self._roots for one in variables(root))

    def properties(self, of: NodeType | RelationshipType) -> list[str]:
        return sorted({name for one in of.origins for name in self._properties.get(one, ())})

    def identity(self, of: RelationshipType) -> bool:
        """Whether it must be told apart from a relationship whose row is equal to its own."""
        return not self._identified.isdisjoint(of.origins)

    def ends(self, of: RelationshipType) -> bool:
        """Whether `startNode` or `endNode` is called on it."""
        return not self._with_ends.isdisjoint(of.origins)


def uses(steps: Iterable[Operator]) -> Counter[Variable]:
    return Counter(one for step in steps for root in inputs(step) for one in variables(root))


def _origins(types: Iterable[Type]) -> frozenset[Origin]:
    return frozenset(origin for one in _relationships(types) for origin in one.origins)


def _compared(step: Operator) -> Iterator[Expression]:
    if isinstance(step, Apply):
        yield from step.imports
    elif isinstance(step, Aggregate):
        yield from step.keys
        yield from (one for call in step.calls.values() if call.distinct for one in call.arguments)
    elif isinstance(step, Window):
        yield from step.partition
        yield from step.call.arguments if step.call.distinct else ()


def _relationships(types: Iterable[Type]) -> Iterator[RelationshipType]:
    return (part for one in types for part in parts(one) if isinstance(part, RelationshipType))
