"""Evaluates conditions on values already known: a type's name, or a computed property."""

import operator
from collections.abc import Callable
from typing import Any

from gkg_mcp.catalog.types import STRING
from gkg_mcp.plan.case_folding import folded
from gkg_mcp.plan.conditions import (
    ALWAYS,
    NEVER,
    AllOf,
    AnyOf,
    Compare,
    Condition,
    Field,
    IsNull,
    NameMatches,
    Not,
    OneOf,
    Text,
    TextTest,
    all_of,
    any_of,
    negated,
)

TYPE = Field("type", "type", STRING)

_TESTS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    TextTest.CONTAINS: operator.contains,
    TextTest.STARTS_WITH: str.startswith,
    TextTest.ENDS_WITH: str.endswith,
    TextTest.EQUALS: operator.eq,
}


def holds(test: Condition, value_of: Callable[[Field], Any]) -> bool:
    """For one null check, equality, ordering or literal test of text."""
    match test:
        case IsNull(field):
            return value_of(field) is None
        case OneOf(field, values):
            return value_of(field) in values
        case Compare(field, comparison, other):
            sides = value_of(field), value_of(other) if isinstance(other, Field) else other
            return None not in sides and _TESTS[comparison](*sides)
        case Text(field, kind, str(text), exact):
            fold = str if exact else folded
            return _TESTS[kind](fold(value_of(field)), fold(text))
    raise TypeError(test)


def for_type(condition: Condition, name: str) -> Condition:
    """What is left to test on a node or edge of this type: `NEVER` if none can pass."""
    match condition:
        case AllOf(parts):
            left = [for_type(part, name) for part in parts]
            return NEVER if NEVER in left else all_of(left)
        case AnyOf(parts):
            left = [for_type(part, name) for part in parts]
            return ALWAYS if ALWAYS in left else any_of(one for one in left if one != NEVER)
        case Not(part):
            inner = for_type(part, name)
            return NEVER if inner == ALWAYS else ALWAYS if inner == NEVER else negated(inner)
        case OneOf(values=()):
            return NEVER
        case Text(field, TextTest.REGEX, str(pattern)) if field == TYPE:
            # Python's own engine can be made to run for ever.
            return NameMatches(name, pattern)
        case IsNull(field) | OneOf(field) | Compare(field) | Text(field) if field == TYPE:
            return ALWAYS if holds(condition, lambda _: name) else NEVER
    return condition
