"""Filters that may speak of added properties, which ClickHouse cannot see."""

from collections.abc import Callable, Mapping, Set

from gkg_mcp.languages.gfql.constant_folding import holds
from gkg_mcp.languages.gfql.plan import ADDED
from gkg_mcp.pipeline.gfql.subgraph import Added, Member
from gkg_mcp.plan.conditions import ALWAYS, AllOf, AnyOf, Condition, Not, conjuncts, fields
from gkg_mcp.plan.values.boolean_logic import all_of


def split(condition: Condition) -> tuple[Condition, Condition]:
    """The part that ClickHouse can test alone, and the rest."""
    parts = list(conjuncts(condition))
    return all_of(filter(_is_stored, parts)), all_of(one for one in parts if not _is_stored(one))


def passing(
    condition: Condition,
    members: Set[Member],
    added: Mapping[str, Added[Member]],
    stored: Callable[[Condition, Set[Member]], Set[Member]],
) -> Set[Member]:
    """`stored` gives those of some members that pass a condition on stored properties."""
    if condition == ALWAYS or not members:
        return members
    if _is_stored(condition):
        return stored(condition, members)
    match condition:
        case AllOf(parts):
            for part in sorted(parts, key=_is_stored):
                members = passing(part, members, added, stored)
            return members
        case AnyOf(parts):
            return {one for part in parts for one in passing(part, members, added, stored)}
        case Not(part):
            return members - passing(part, members, added, stored)

    def passes(member: Member) -> bool:
        return holds(condition, lambda field: added[str(field.name)].of(member))

    return set(filter(passes, members))


def _is_stored(condition: Condition) -> bool:
    return all(field.alias != ADDED for field in fields(condition))
