"""Reads `filters` and `having` into conditions."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from gkg_mcp.catalog.ontology import Entity
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json import common_mistakes
from gkg_mcp.languages.json.property_lookup import Attribute
from gkg_mcp.plan.conditions import Condition, IsNull, OneOf, all_of, any_of, negated
from gkg_mcp.plan.keywords import Operator
from gkg_mcp.plan.problems import AlreadyReported, Problems, advice, inside, shown
from gkg_mcp.plan.values.filter_operators import (
    EQUALITIES,
    NEGATIONS,
    NULL_TESTS,
    ORDERINGS,
    field_condition,
    operands,
    value_condition,
)
from gkg_mcp.plan.values.node_ids import read_id, readings

_OPERATORS = {operator.value: operator for operator in Operator}


@dataclass(frozen=True)
class FilterReader:
    """`attribute` finds what a filter's key names, and `referent` what a `ref` names."""

    attribute: Callable[[str], Attribute]
    referent: Callable[[str], Attribute]
    problems: Problems
    now: datetime

    def read(self, filters: dict[str, Any], at: str) -> Condition:
        conditions = []
        for name, written in filters.items():
            with self.problems.at(place := inside(at, name)):
                if name == "any_of" and not self._tests_property_any_of(written):
                    conditions += [] if written is None else [self._either(written, place)]
                    continue
                attribute = self.attribute(name)
                for operator, value in _tests(written):
                    with self.problems.at(place):
                        conditions.append(self._test(attribute, _operator(operator), value))
        return all_of(conditions)

    def _tests_property_any_of(self, written: Any) -> bool:
        """A list of filters is an OR even where a property has the name `any_of`."""
        if not self._has("any_of"):
            return False
        if not isinstance(written, list) or not all(isinstance(one, dict) for one in written):
            return True
        names = [name for one in written for name in one]
        return bool(names) and all(name in _OPERATORS and not self._has(name) for name in names)

    def _has(self, name: str) -> bool:
        try:
            self.attribute(name)
        except (QueryError, AlreadyReported):
            return False
        return True

    def _either(self, branches: Any, at: str) -> Condition:
        if not isinstance(branches, list) or not all(isinstance(one, dict) for one in branches):
            message = 'any_of is a list of filters: [{"a": 1}, {"b": {"gt": 2}}].'
            raise QueryError.of(Code.INVALID_QUERY, message)
        return any_of([self.read(one, inside(at, index)) for index, one in enumerate(branches)])

    def _test(self, attribute: Attribute, operator: Operator, value: Any) -> Condition:
        match value:
            case {"ref": str(path)} if len(value) == 1:
                return _compared(attribute, operator, self.referent(path))
            case dict():
                message = (
                    f'{operator} takes a value or {{"ref": "alias.property"}}, no other object.'
                )
                raise QueryError.of(Code.INVALID_VALUE, message)
        if attribute.id_of:
            return id_condition(attribute, attribute.id_of, operator, value, self.now)
        return value_condition(attribute.fields[0], operator, value, self.now, attribute.enum)


def id_condition(
    key: Attribute, entity: Entity, operator: Operator, value: Any, now: datetime
) -> Condition:
    first, *others = key.fields
    if operator in NULL_TESTS or not others:
        if operator in EQUALITIES:
            value = [one for id_ in operands(operator, value) for one in readings(id_, entity)]
            operator = Operator.NOT_IN if operator in NEGATIONS else Operator.IN
        elif operator in ORDERINGS:
            value = readings(value, entity)[0]
        return value_condition(first, operator, value, now)
    if operator not in EQUALITIES:
        raise _composite(operator)
    ids = [value] if operator in (Operator.EQ, Operator.NE) or isinstance(value, str) else value
    matches: list[Condition] = []
    for one in operands(Operator.IN, ids):
        if one is None:
            matches.append(IsNull(first))
            continue
        for parts in read_id(one, entity, now):
            matches.append(all_of(map(OneOf, key.fields, zip(parts, strict=True))))
    return negated(any_of(matches)) if operator in NEGATIONS else any_of(matches)


def _compared(attribute: Attribute, operator: Operator, other: Attribute) -> Condition:
    if len(attribute.fields) != len(other.fields):
        message = "These two have different numbers of key parts. Compare single properties."
        raise QueryError.of(Code.INVALID_VALUE, message)
    pairs = list(zip(attribute.fields, other.fields, strict=True))
    if len(pairs) == 1:
        return field_condition(attribute.fields[0], operator, other.fields[0])
    if operator not in (Operator.EQ, Operator.NE):
        raise _composite(operator)
    same = all_of(field_condition(mine, Operator.EQ, theirs) for mine, theirs in pairs)
    return negated(same) if operator is Operator.NE else same


def _tests(written: Any) -> Iterator[tuple[str, Any]]:
    """The operators and values in what stands beside a property's name."""
    if isinstance(written, dict):
        if not written:
            message = 'This holds no test. Write a value, or an operator such as {"gte": 1}.'
            raise QueryError.of(Code.INVALID_QUERY, message)
        for name, value in written.items():
            yield ("eq", {"ref": value}) if name == "ref" else (name, value)
    elif not isinstance(written, list):
        yield "eq", written
    elif written and all(isinstance(one, dict) and "ref" not in one for one in written):
        for one in written:
            yield from _tests(one)
    elif any(isinstance(one, dict) for one in written):
        message = "A list holds plain values, or operators that must all hold. For OR, use any_of."
        raise QueryError.of(Code.INVALID_VALUE, message)
    else:
        yield "in", written


def _operator(name: str) -> Operator:
    if operator := _OPERATORS.get(name.lower()):
        return operator
    if name.lstrip("$_") in _OPERATORS:
        told = f'Did you mean "{name.lstrip("$_")}"?'
    else:
        told = common_mistakes.correction(name, common_mistakes.OPERATORS) or advice(
            name, _OPERATORS
        )
    raise QueryError.of(Code.UNKNOWN_OPERATOR, f"There is no operator {shown(name)}. {told}")


def _composite(operator: Operator) -> QueryError:
    message = f"This id has several parts, so it takes eq, ne, in or not_in, and not {operator}."
    return QueryError.of(Code.INVALID_VALUE, f"{message} Filter on one of its properties.")
