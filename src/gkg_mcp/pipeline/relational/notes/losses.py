"""The calls that drop part of a value without a sign, and the conditions under which they do."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TypeAlias

from gkg_mcp.pipeline.relational.notes import wording
from gkg_mcp.plan.relational.expressions import (
    FALSE,
    Call,
    Expression,
    Iterate,
    integer,
    operands,
    subexpressions,
    test,
    variables,
)
from gkg_mcp.plan.relational.operators import Steps, every_step, inputs
from gkg_mcp.plan.relational.types import BOOLEAN, INTEGER

# What a call drops, as an integer that is 0 where it drops nothing. None for any other call.
Loss: TypeAlias = Callable[[Call], Expression | None]

_MONTH_PARTS = ("duration.months", "duration.monthsOfYear", "duration.monthsOfQuarter")
_WITHOUT_MONTHS = ("duration.indays", "duration.inseconds", "time -")


def losses_to_note(steps: Steps) -> Mapping[str, Loss]:
    """By their notes. A query that reads a duration's months knows that its days are the rest."""
    calls = [
        part
        for step in every_step(steps)
        for root in inputs(step)
        for part in subexpressions(root)
        if isinstance(part, Call)
    ]
    losses: dict[str, Loss] = {wording.REMAINDER: _remainder}
    if not any(call.function in _MONTH_PARTS for call in calls):
        losses[wording.WHOLE_MONTHS] = _months
    return {note: loss for note, loss in losses.items() if any(map(loss, calls))}


def loses(loss: Loss, expression: Expression) -> Expression | None:
    """The condition that evaluating this drops something. None if it has no such call."""
    within = partial(loses, loss)
    match expression:
        case Call(_, "CASE", arguments):
            results = [within(one) for one in (*arguments[1::2], arguments[-1])]
            pairs = zip(arguments[:-1:2], results, strict=False)
            branches = (part for when, then in pairs for part in (when, then or FALSE))
            taken = test("CASE", *branches, results[-1] or FALSE) if any(results) else None
            return any_of([*map(within, arguments[:-1:2]), taken])
        case Iterate(item=item, source=source, body=body):
            inner = within(body)
            usable = inner and expression.accumulator not in variables(inner)
            in_items = Iterate(BOOLEAN, "any", item, source, inner) if inner and usable else None
            return any_of([within(source), in_items])
    found = list(map(within, operands(expression)))
    if isinstance(expression, Call) and (dropped := loss(expression)):
        found.append(test("NOT", test("=", dropped, integer(0))))
    return any_of(found)


def any_of(conditions: Iterable[Expression | None]) -> Expression | None:
    found = [one for one in conditions if one]
    return test("OR", *found) if len(found) > 1 else next(iter(found), None)


def _remainder(call: Call) -> Expression | None:
    divides_integers = (call.function, call.type) == ("/", INTEGER)
    return Call(INTEGER, "%", call.arguments) if divides_integers else None


def _months(call: Call) -> Expression | None:
    match call:
        case Call(_, "duration.days", (Call(_, source),)) if source in _WITHOUT_MONTHS:
            return None
        case Call(_, "duration.days", span):
            return Call(INTEGER, "duration.months", span)
    return None
