"""Joining conditions without needless layers."""

from collections.abc import Iterable

from gkg_mcp.plan.conditions import AllOf, AnyOf, Condition, Not, conjuncts


def all_of(conditions: Iterable[Condition]) -> Condition:
    parts = tuple(part for condition in conditions for part in conjuncts(condition))
    return parts[0] if len(parts) == 1 else AllOf(parts)


def any_of(conditions: Iterable[Condition]) -> Condition:
    parts = tuple(conditions)
    return parts[0] if len(parts) == 1 else AnyOf(parts)


def negated(condition: Condition) -> Condition:
    return condition.part if isinstance(condition, Not) else Not(condition)
