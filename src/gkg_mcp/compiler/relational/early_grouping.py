"""Moving an aggregate before a join, so that the join meets its groups and not their rows."""

from collections.abc import Collection, Iterable, Sequence, Set
from dataclasses import replace

from gkg_mcp.plan.relational.expressions import (
    Call,
    Expression,
    Property,
    Variable,
    operands,
    subexpressions,
    variables,
)
from gkg_mcp.plan.relational.operators import (
    TOTAL_COUNT,
    Aggregate,
    AggregateCall,
    Apply,
    Extend,
    Filter,
    Limit,
    Match,
    Operator,
    Sort,
    Steps,
    inputs,
)
from gkg_mcp.plan.relational.properties import NEED_ONLY_KEYS, identified_node, is_key


def next_aggregate(steps: Steps) -> tuple[int, Aggregate | None]:
    """Its position, and the aggregate itself if the steps before it only compute and filter."""
    for at, step in enumerate(steps):
        if not isinstance(step, Extend | Filter):
            return at, step if isinstance(step, Aggregate) else None
    return len(steps), None


def counted_within(step: Apply, following: Steps, outer: Set[Variable]) -> Steps | None:
    """`OPTIONAL MATCH` and a count of what it found, as a subquery that counts, and a total."""
    at, grouping = next_aggregate(following)
    is_pattern = all(isinstance(one, Match | Filter | Extend) for one in step.steps)
    if not (grouping and is_pattern and step.kind == "optional" and step.imports):
        return None
    known = set(outer)
    for one in following[:at]:
        known |= one.values.keys() if isinstance(one, Extend) else set()
        if not known.issuperset(variables(*inputs(one))):
            return None
    if not (grouping.calls and known.issuperset(grouping.keys)):
        return None
    found = {v for one in step.steps if isinstance(one, Match) for v in _bound_by(one)} - known
    if not all(_counted(call) in found for call in grouping.calls.values()):
        return None
    counts = {result: Variable(result.type) for result in grouping.calls}
    partial = {count: grouping.calls[result] for result, count in counts.items()}
    totals = {result: AggregateCall(TOTAL_COUNT, (count,)) for result, count in counts.items()}
    return (
        replace(step, kind="inner", steps=(*step.steps, Aggregate((), partial))),
        *following[:at],
        replace(grouping, calls=totals),
        *following[at + 1 :],
    )


def grouped_by_keys(
    match: Match, following: Steps, candidates: Iterable[Variable]
) -> tuple[Steps, list[Variable]]:
    """Steps that do as `following` do, and the nodes that these need only as keys of their groups.

    `RETURN u.id, u.name, count(*)` has a group for each `u`, so it may group by `u` and then read.
    """
    at, grouping = next_aggregate(following)
    if not grouping:
        return following, []
    before, moved, late = list(following[:at]), dict[Variable, Expression](), []
    for node in candidates:
        values = {k: v for one in before if isinstance(one, Extend) for k, v in one.values.items()}
        own = {key: values[key] for key in grouping.keys if variables(*_of(key, values)) == [node]}
        rest = [_without(own, step) for step in before]
        read = [*match.conditions, *(one for step in rest for one in inputs(step))]
        read += inputs(replace(grouping, keys=()))
        is_grouped = node in grouping.keys or node in map(identified_node, own.values())
        if is_grouped and _need_only_key(read, node) and own.keys().isdisjoint(variables(*read)):
            keys = dict.fromkeys(node if key in own else key for key in grouping.keys)
            before, grouping = rest, replace(grouping, keys=tuple(keys))
            moved |= own
            late.append(node)
    return (*before, grouping, *[Extend(moved)] * bool(moved), *following[at + 1 :]), late


def can_wait(step: Operator, nodes: Collection[Variable]) -> bool:
    """Whether the step may run while these nodes have only their keys. It adds no rows."""
    if not isinstance(step, Filter | Extend | Sort | Limit):
        return False
    # Nodes sort by their keys.
    read = [one for one in inputs(step) if isinstance(step, Extend) or one not in nodes]
    return all(_need_only_key(read, node) for node in nodes)


def _counted(call: AggregateCall) -> Expression | None:
    """The element without which a row adds nothing to this count."""
    if call.function != "count" or call.distinct or not call.arguments:
        return None
    (value,) = call.arguments
    return value.target if isinstance(value, Property) else value


def _bound_by(match: Match) -> list[Variable]:
    return [*match.nodes, *(hop.variable for hop in match.hops if not hop.path)]


def _of(key: Variable, values: dict[Variable, Expression]) -> list[Expression]:
    return [values[key]] if key in values else []


def _without(moved: Collection[Variable], step: Operator) -> Operator:
    if isinstance(step, Extend):
        return Extend({one: value for one, value in step.values.items() if one not in moved})
    return step


def _need_only_key(roots: Sequence[Expression], node: Variable) -> bool:
    if any(root is node for root in roots):
        return False
    for part in (part for root in roots for part in subexpressions(root)):
        if any(one is node for one in operands(part)):
            reads_key = isinstance(part, Property) and is_key(node.type, str(part.name))
            if not reads_key and not (isinstance(part, Call) and part.function in NEED_ONLY_KEYS):
                return False
    return True
