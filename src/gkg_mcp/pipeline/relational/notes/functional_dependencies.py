"""Whether a node can stand in several rows of a group, going by the plan and the foreign keys."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from gkg_mcp.compiler.edge_scans import scans_of
from gkg_mcp.compiler.scans import Scans
from gkg_mcp.plan.relational.expressions import Call, Property, Variable, variables
from gkg_mcp.plan.relational.operators import (
    Aggregate,
    Apply,
    Extend,
    Match,
    Steps,
    Union,
    Unwind,
    every_step,
)
from gkg_mcp.plan.relational.properties import key_parts
from gkg_mcp.plan.relational.types import NULL, NodeType

# Rows that agree on the first variables agree on the second.
_Dependency: TypeAlias = tuple[set[Variable], set[Variable]]


def fix_the_row(scans: Scans, steps: Steps, given: Iterable[Variable]) -> bool:
    """Whether it is certain that no two of the steps' rows agree on all these variables."""
    known = set(given)
    dependencies = [one for step in every_step(steps) for one in _dependencies(scans, step)]
    while more := {one for some, fixed in dependencies if some <= known for one in fixed} - known:
        known |= more
    return _row_key(steps) <= known


def _row_key(steps: Steps) -> set[Variable]:
    """Variables that together tell the rows apart. One that nothing fixes stands for a position."""
    key: set[Variable] = set()
    for step in steps:
        match step:
            case Match():
                key |= {*step.nodes, *(hop.variable for hop in step.hops)}
            case Aggregate():
                key = set(step.keys)
            case Unwind() | Union():
                key.add(Variable(NULL))
            case Apply(kind="inner" | "optional"):
                key |= _row_key(step.steps)
    return key


def _dependencies(scans: Scans, step: object) -> Iterator[_Dependency]:
    if isinstance(step, Extend):
        yield from ((set(variables(value)), {one}) for one, value in step.values.items())
    if not isinstance(step, Match):
        return
    for hop in step.hops:
        scan, *others = scans_of(scans, hop.steps)
        if hop.path or others:
            continue
        for node, end in ((hop.start, scan.start), (hop.end, scan.end)):
            if end.on_node_row:
                yield {node}, {hop.variable, hop.start, hop.end}
        if scan.edge.simple:
            yield {hop.start, hop.end}, {hop.variable}
    yield from _joins_on_keys(step)


def _joins_on_keys(match: Match) -> Iterator[_Dependency]:
    """`a.x = b.id` fixes `b`, as do several such conditions that cover a composite key."""
    parts: dict[Variable, dict[int, list[Variable]]] = {}
    equalities = (one for one in match.conditions if isinstance(one, Call) and one.function == "=")
    for side, other in (
        pair for one in equalities for pair in (one.arguments, one.arguments[::-1])
    ):
        if isinstance(side, Property) and isinstance(node := side.target, Variable):
            entities = list(node.type.entities) if isinstance(node.type, NodeType) else []
            for at in key_parts(entities[0], str(side.name)) if len(entities) == 1 else ():
                parts.setdefault(node, {})[at] = variables(other)
    for node, found in parts.items():
        assert isinstance(node.type, NodeType)
        if all(len(found) == len(entity.key) for entity in node.type.entities):
            yield {one for read in found.values() for one in read}, {node}
