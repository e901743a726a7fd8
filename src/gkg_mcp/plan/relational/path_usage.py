"""What a query needs of each relationship of variable length, which decides how it is searched."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from gkg_mcp.plan.relational.expressions import Call, Expression, Literal, Variable, variables
from gkg_mcp.plan.relational.operators import (
    Aggregate,
    Apply,
    Filter,
    Hop,
    Limit,
    Match,
    Operator,
    Steps,
    Union,
    Window,
    every_step,
    inputs,
)
from gkg_mcp.plan.relational.types import INTEGER


@dataclass(frozen=True)
class PathUsage:
    """Whether a path's `relationships` and `nodes` are read, and whether equal rows are `counted`.

    Without `every_length`, the least length between two nodes gives the answer that all would.
    """

    relationships: bool
    nodes: bool
    every_length: bool
    counted: bool

    @property
    def lists(self) -> bool:
        return self.relationships or self.nodes


def path_usage(plan: Steps, columns: Collection[Expression]) -> dict[Variable, PathUsage]:
    """By the variable of each hop."""
    hops = list(_hops(plan, counted=True))
    if not hops:
        return {}
    read = set(variables(*columns, *(one for step in every_step(plan) for one in _read(step))))
    bounded = {one for step in every_step(plan) for one in _least_wanted(step)}
    return {
        hop.variable: PathUsage(
            hop.variable in read,
            hop.path.nodes in read,
            hop.path.length in read or (counted and hop.path.length in bounded),
            counted,
        )
        for hop, counted in hops
        if hop.path
    }


def _hops(steps: Steps, counted: bool) -> Iterator[tuple[Hop, bool]]:
    """Each hop of variable length, and whether a second copy of a row could change the answer."""
    for step in reversed(steps):
        match step:
            case Match():
                yield from ((hop, counted) for hop in step.hops if hop.path)
            case Apply():
                yield from _hops(step.steps, counted and step.kind != "exists")
            case Union():
                yield from (one for arm, _ in step.arms for one in _hops(arm, counted))
            case Aggregate():
                calls = step.calls.values()
                counted = not all(one.distinct or one.function in ("min", "max") for one in calls)
            case Limit():
                counted = (step.skip, step.count) != (0, 1)
            case Window():
                counted = True


def _read(step: Operator) -> Iterator[Expression]:
    """The step's inputs, less the uses of a length for which the least one will do."""
    expressions = inputs(step)
    for one in _minimized(step):
        expressions.remove(one)
        yield from _beside_length(one)
    if isinstance(step, Aggregate):
        for call in step.calls.values():
            if call.function == "count" and call.arguments and not call.distinct:
                expressions.remove(call.arguments[0])
                yield from _beside_path(call.arguments[0])
    yield from expressions


def _least_wanted(step: Operator) -> list[Variable]:
    return variables(*_minimized(step))


def _minimized(step: Operator) -> Iterator[Expression]:
    if isinstance(step, Aggregate):
        yield from (one.arguments[0] for one in step.calls.values() if one.function == "min")
    elif isinstance(step, Match | Filter):
        for one in step.conditions if isinstance(step, Match) else [step.condition]:
            match one:
                case Call(_, "<" | "<=", (Variable(), Literal())):
                    yield one


def _beside_length(value: Expression) -> Iterator[Expression]:
    """What the value reads, apart from integers of which a smaller one is never worse."""
    match value:
        case Variable(type=of) if of == INTEGER:
            pass
        case Call(_, "<" | "<=", (length, Literal())):
            yield from _beside_length(length)
        case Call(of, "+", terms) if of == INTEGER:
            yield from (one for term in terms for one in _beside_length(term))
        case Call(_, "CASE", (found, length, Literal(_, None))):
            yield from (found, *_beside_length(length))
        case _:
            yield value


def _beside_path(value: Expression) -> Iterator[Expression]:
    """What decides whether the value is null. The parts of a path do not."""
    match value:
        case Call(_, "path"):
            pass
        case Call(_, "CASE", (found, Call(_, "path"), Literal(_, None))):
            yield found
        case _:
            yield value
