"""Turns a GFQL step's filters into a condition for each type of node or edge."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Generic, TypeAlias, TypeVar

from gkg_mcp.catalog.ontology import Ontology, Variant
from gkg_mcp.catalog.types import ValueType
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.gfql.constant_folding import TYPE, for_type
from gkg_mcp.languages.gfql.plan import ADDED
from gkg_mcp.languages.gfql.predicate_lowering import compared, equal, lowered
from gkg_mcp.languages.gfql.query_strings import Expression, Name, Term, parse_expression
from gkg_mcp.languages.gfql.wire_operations import Tests
from gkg_mcp.languages.gfql.wire_predicates import Comparison, IsIn, Test
from gkg_mcp.languages.json.property_lookup import Attribute, EdgeElement, Element, NodeElement
from gkg_mcp.plan.conditions import ALWAYS, NEVER, Condition, Field, all_of, any_of, negated
from gkg_mcp.plan.keywords import Operator
from gkg_mcp.plan.problems import Problems, advice, fitting, inside, listing, shown
from gkg_mcp.plan.values.filter_operators import EQUALITIES, NEGATIONS, field_condition, operands
from gkg_mcp.response.raw.reserved_names import field_name, property_name

T = TypeVar("T", str, Variant)
Filter: TypeAlias = dict[T, Condition]


@dataclass(frozen=True)
class Filters(Generic[T]):
    """For nodes or for edges. `added` grows with the properties that operations add."""

    elements: Mapping[T, Element]
    problems: Problems
    now: datetime
    unknown: Code
    added: dict[str, ValueType] = field(default_factory=dict)

    @staticmethod
    def on_nodes(ontology: Ontology, problems: Problems, now: datetime) -> "Filters[str]":
        elements = {name: NodeElement("", one) for name, one in ontology.entities.items()}
        return Filters(elements, problems, now, Code.UNKNOWN_ENTITY)

    @staticmethod
    def on_edges(ontology: Ontology, problems: Problems, now: datetime) -> "Filters[Variant]":
        elements = {variant: EdgeElement("", (variant,)) for variant in ontology.variants}
        return Filters(elements, problems, now, Code.UNKNOWN_RELATIONSHIP)

    @property
    def everything(self) -> Filter[T]:
        return dict.fromkeys(self.elements, ALWAYS)

    def read(
        self, tests: Tests | None, at: str, query: str | None = None, query_at: str = ""
    ) -> Filter[T]:
        tests = dict(tests or {})
        found = self.everything
        if "type" in tests:
            with self.problems.at(inside(at, "type")):
                test, found = tests.pop("type"), {}
                found = both(self.everything, self._test(self.elements, "type", self._named(test)))
        types = list(found)
        for name, test in tests.items():
            with self.problems.at(inside(at, name)):
                found = both(found, self._test(types, name, test))
        if query and query.strip():
            with self.problems.at(query_at):
                found = both(found, self._expression(types, parse_expression(query)))
        return found

    def _test(self, types: Collection[T], name: str, test: Test) -> Filter[T]:
        return self._each(types, [name], lambda attribute: lowered(attribute, test, self.now))

    def _expression(self, types: Collection[T], expression: Expression) -> Filter[T]:
        if isinstance(expression, Term):
            return self._term(types, expression)
        parts = [self._expression(types, part) for part in expression.parts]
        join = any_of if expression.word == "or" else all_of
        shared = [one for one in types if all(one in part for part in parts)]
        found = {one: join(part[one] for part in parts) for one in shared}
        return {one: negated(found[one]) for one in shared} if expression.word == "not" else found

    def _term(self, types: Collection[T], term: Term) -> Filter[T]:
        name, operator, value, now = term.name, term.operator, term.value, self.now
        if isinstance(value, Name):
            return self._each(types, [name, value.text], lambda *two: _related(operator, *two))
        if operator not in EQUALITIES:
            return self._each(types, [name], lambda one: compared(one, operator, value, now))
        values = operands(operator, value)
        values = list(map(self._type_name, values)) if name == "type" else values
        found = self._each(types, [name], lambda one: equal(one, values, now))
        return {one: negated(found[one]) for one in found} if operator in NEGATIONS else found

    def _each(
        self, types: Collection[T], names: Sequence[str], test: Callable[..., Condition]
    ) -> Filter[T]:
        """A type is left out if it lacks a property or cannot hold the value, unless all do."""
        found: Filter[T] = {}
        errors = []
        for one in types:
            attributes = [self._attribute(self.elements[one], name) for name in names]
            try:
                if all(attributes):
                    found[one] = test(*attributes)
            except QueryError as error:
                errors.append(error)
        if types and not found:
            raise errors[0] if errors else self._unknown_property(types, names)
        return found

    def _attribute(self, element: Element, name: str) -> Attribute | None:
        if name == "type":
            return Attribute(name, (TYPE,))
        if name in self.added:
            return Attribute(name, (Field(ADDED, name, self.added[name]),))
        if name == "id" and isinstance(element, NodeElement):
            return element.key
        found = fitting(property_name(name), element.names)
        return None if found is None else element.attribute(found)

    def _unknown_property(self, types: Collection[T], names: Sequence[str]) -> QueryError:
        elements = [self.elements[one] for one in types]
        lacking = (name for name in names if not any(self._attribute(s, name) for s in elements))
        name = next(lacking, names[-1])
        stored: list[str] = [
            n if n == "id" else field_name(n) for one in elements for n in one.names
        ]
        owners = dict.fromkeys(map(_name, types))
        cause = "None of these types has a" if len(owners) > 1 else f"{listing(owners)} has no"
        told = advice(name, dict.fromkeys([*self.added, *stored]))
        return QueryError.of(Code.UNKNOWN_PROPERTY, f"{cause} property {shown(name)}. {told}")

    def _named(self, test: Test) -> Test:
        """A test of `type`, with the names in it checked and in their own letter case."""
        if isinstance(test, IsIn):
            return test.model_copy(update={"options": list(map(self._type_name, test.options))})
        if isinstance(test, Comparison) and test.type in ("EQ", "NE"):
            return test.model_copy(update={"val": self._type_name(test.val)})
        return str(self._type_name(test)) if isinstance(test, str) else test

    def _type_name(self, written: object) -> object:
        known = {_name(one): None for one in self.elements}
        if not isinstance(written, str):
            return written
        if (found := fitting(written, known)) is not None:
            return found
        told = advice(written, known)
        if any("type" in element.names for element in self.elements.values()):
            told += ' The property called type is "type_".'
        noun = self.unknown.removeprefix("unknown_")
        raise QueryError.of(self.unknown, f"There is no {noun} {shown(written)}. {told}")


def both(one: Mapping[T, Condition], other: Mapping[T, Condition]) -> Filter[T]:
    shared = (key for key in one if key in other)
    joined = {key: for_type(all_of([one[key], other[key]]), _name(key)) for key in shared}
    return {key: condition for key, condition in joined.items() if condition != NEVER}


def _name(of: str | Variant) -> str:
    return of if isinstance(of, str) else of.type


def _related(operator: Operator, one: Attribute, other: Attribute) -> Condition:
    first, second, *others = *one.fields, *other.fields
    if others or first.alias != second.alias:
        message = "These two cannot be compared. Compare two stored properties, or two added ones."
        raise QueryError.of(Code.INVALID_VALUE, message)
    return field_condition(first, operator, second)
