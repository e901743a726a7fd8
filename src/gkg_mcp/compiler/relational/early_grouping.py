"""Moving an aggregate before a join, so that the join meets its groups and not their rows."""

from collections import Counter
from collections.abc import Collection, Sequence, Set
from dataclasses import dataclass, replace
from functools import partial
from itertools import takewhile

from gkg_mcp.compiler.relational.patterns import PatternScans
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
    found = {v for one in step.steps if isinstance(one, Match) for v in one.elements} - known
    if not all(_counted(call) in found for call in grouping.calls.values()):
        return None
    counts = {result: Variable(result.type) for result in grouping.calls}
    within = {count: grouping.calls[result] for result, count in counts.items()}
    totals = {result: AggregateCall(TOTAL_COUNT, (count,)) for result, count in counts.items()}
    return (
        replace(step, kind="inner", steps=(*step.steps, Aggregate((), within))),
        *following[:at],
        replace(grouping, calls=totals),
        *following[at + 1 :],
    )


@dataclass(frozen=True)
class Grouping:
    """A match, the steps up to its aggregate, and those after it.

    The `late` nodes are needed only as keys of the groups, so their tables can be joined to those.
    """

    match: Match
    before: Steps
    aggregate: Aggregate
    after: Steps
    late: tuple[Variable, ...] = ()

    def keys_about(self, node: Variable) -> dict[Variable, Expression]:
        """The keys that are computed from this node alone."""
        return {
            key: value
            for step in self.before
            if isinstance(step, Extend)
            for key, value in step.values.items()
            if key in self.aggregate.keys and variables(value) == [node]
        }

    def is_by(self, node: Variable) -> bool:
        """Whether the rows of a group all have the same node here."""
        keys = self.keys_about(node).values()
        return node in self.aggregate.keys or node in map(identified_node, keys)

    def read_besides(self, keys: Collection[Variable]) -> list[Expression]:
        """What is evaluated for each row, apart from the definitions of these keys."""
        steps = (*_without(keys, self.before), replace(self.aggregate, keys=()))
        return [*self.match.conditions, *(one for step in steps for one in inputs(step))]

    def by_node(self, node: Variable, replaced: Collection[Variable]) -> "Grouping":
        """With the node in the place of keys that it determines."""
        keys = dict.fromkeys(
            node if key in replaced else key for key in (*self.aggregate.keys, node)
        )
        aggregate = replace(self.aggregate, keys=tuple(keys))
        return replace(self, before=_without(replaced, self.before), aggregate=aggregate)


def grouped_early(pattern: PatternScans, following: Steps) -> Grouping | None:
    """The same rows by a plan with late nodes, if there is one.

    `RETURN u.id, u.name, count(*)` has a group for each `u`, so it may group by `u` and then read.
    """
    at, aggregate = next_aggregate(following)
    if not aggregate:
        return None
    given = Grouping(pattern.match, following[:at], aggregate, following[at + 1 :])
    shorter, owners = _without_foreign_keys(given, pattern)
    found = _with_late_nodes(shorter, pattern)
    # Where a foreign key's own row is read before the aggregate anyway, it is free to follow.
    if not owners.intersection(shorter.match.nodes).issubset(found.late):
        found = _with_late_nodes(given, pattern)
    return found if found.late else None


def _with_late_nodes(plan: Grouping, pattern: PatternScans) -> Grouping:
    for node in replace(pattern, match=plan.match).joined_nodes():
        keys = plan.keys_about(node)
        read = plan.read_besides(keys)
        if (
            plan.is_by(node)
            and _need_only_key(read, node)
            and keys.keys().isdisjoint(variables(*read))
        ):
            after = (*[Extend(keys)] * bool(keys), *plan.after)
            plan = replace(plan.by_node(node, keys), after=after, late=(*plan.late, node))
    return plan


def _without_foreign_keys(plan: Grouping, pattern: PatternScans) -> tuple[Grouping, set[Variable]]:
    """Follow a foreign key after the aggregate, where the groups are by the node that owns it.

    It also gives those owners.
    """
    match = plan.match
    ends = Counter(end for hop in match.hops for end in (hop.start, hop.end))
    for hop in (hop for hop in match.hops if not hop.path):
        owner = pattern.owner(hop)
        target = hop.end if owner is hop.start else hop.start
        if not (owner and plan.is_by(owner) and ends[target] == 1 and target in pattern.new_nodes):
            continue
        keys = plan.keys_about(target)
        read = variables(*plan.read_besides(keys))
        if hop.variable in plan.aggregate.keys or {hop.variable, target, *keys}.intersection(read):
            continue
        plan = plan.by_node(owner, {target, *keys})
        known = {*plan.aggregate.keys, *plan.aggregate.calls}
        tests = tuple(takewhile(partial(_tests_only, known), plan.after))
        link = Match({node: match.nodes[node] for node in (owner, target)}, (hop,), ())
        nodes = {node: entities for node, entities in match.nodes.items() if node is not target}
        shorter = replace(
            plan,
            match=Match(
                nodes, tuple(one for one in match.hops if one is not hop), match.conditions
            ),
            after=(*tests, link, *[Extend(keys)] * bool(keys), *plan.after[len(tests) :]),
        )
        shortest, owners = _without_foreign_keys(shorter, pattern)
        return shortest, owners | {owner}
    return plan, set()


def _tests_only(known: Set[Variable], step: Operator) -> bool:
    return isinstance(step, Filter) and known >= set(variables(step.condition))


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


def _without(moved: Collection[Variable], steps: Steps) -> Steps:
    return tuple(
        Extend({one: value for one, value in step.values.items() if one not in moved})
        if isinstance(step, Extend)
        else step
        for step in steps
    )


def _need_only_key(roots: Sequence[Expression], node: Variable) -> bool:
    if any(root is node for root in roots):
        return False
    for part in (part for root in roots for part in subexpressions(root)):
        if any(one is node for one in operands(part)):
            reads_key = isinstance(part, Property) and is_key(node.type, str(part.name))
            if not reads_key and not (isinstance(part, Call) and part.function in NEED_ONLY_KEYS):
                return False
    return True
