"""Aggregate functions and window functions: what each takes, and the type that it gives."""

from collections.abc import Iterator
from decimal import Decimal

from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.errors import invalid, wrong_type
from gkg_mcp.languages.cypher.expressions.functions import alternatives
from gkg_mcp.languages.cypher.expressions.signatures import (
    ANYTHING,
    INTEGER,
    NUMBER,
    Invocation,
    Takes,
)
from gkg_mcp.plan.relational import types
from gkg_mcp.plan.relational.expressions import NOTHING, Expression, Literal, integer
from gkg_mcp.plan.relational.operators import AggregateCall
from gkg_mcp.plan.relational.types import ListType, Type

_SUMMABLE = Takes("a number", (*types.NUMBERS, types.DURATION), "toFloat")
_PARAMETERS = {
    "count": [ANYTHING],
    "collect": [ANYTHING],
    "min": [ANYTHING],
    "max": [ANYTHING],
    "sum": [_SUMMABLE],
    "avg": [_SUMMABLE],
    "stdev": [NUMBER],
    "stdevp": [NUMBER],
    "median": [NUMBER],
    "percentilecont": [NUMBER, NUMBER],
    "percentiledisc": [NUMBER, NUMBER],
}
AGGREGATES = frozenset(_PARAMETERS)
RANKS = frozenset({"rank", "dense_rank", "row_number"})
OFFSETS = frozenset({"lag", "lead"})

_HALF = Literal(types.FLOAT, Decimal("0.5"))
_LONGEST_OFFSET = 10**6


def aggregates_in(tree: syntax.Syntax) -> Iterator[syntax.Call]:
    """The outermost calls that aggregate the rows of a group. Those of a subquery are its own."""
    if isinstance(tree, syntax.Call) and tree.name in AGGREGATES and not tree.over:
        yield tree
    elif not isinstance(tree, syntax.Subquery):
        for child in tree.children():
            yield from aggregates_in(child)


def has_window(tree: syntax.Syntax) -> bool:
    if isinstance(tree, syntax.Subquery):
        return False
    return isinstance(tree, syntax.Over) or any(map(has_window, tree.children()))


def aggregate_call(invocation: Invocation) -> tuple[AggregateCall, Type]:
    call, name = invocation.call, invocation.call.name
    if name in RANKS | OFFSETS:
        return _window_call(invocation)
    if call.star and name == "count":
        return AggregateCall(name), types.INTEGER
    value, *rest = invocation.checked(*_PARAMETERS[name])
    if name == "median":
        name, rest = "percentilecont", [_HALF]
    if rest:
        share = rest[0].value if isinstance(rest[0], Literal) else None
        if not isinstance(share, int | Decimal) or not 0 <= share <= 1:
            raise wrong_type("A percentile is a constant from 0.0 to 1.0.", call.arguments[1])
    return AggregateCall(name, (value, *rest), call.distinct), _result(name, value.type)


def _result(name: str, given: Type) -> Type:
    if name == "count" or (name == "sum" and given == types.NULL):
        return types.INTEGER
    if name == "collect":
        return ListType(given)
    if name in ("min", "max", "sum", "percentiledisc") or given == types.DURATION:
        return given
    return types.FLOAT


def _window_call(invocation: Invocation) -> tuple[AggregateCall, Type]:
    call = invocation.call
    if call.distinct or call.star or (call.over and call.over.rows):
        raise invalid(f"{call.name}() takes no DISTINCT, * or ROWS.", call)
    if call.name in RANKS:
        invocation.checked()
        return AggregateCall(call.name), types.INTEGER
    given = invocation.checked(ANYTHING, INTEGER, ANYTHING, optional=2)
    defaults: list[Expression] = [NOTHING, integer(1), NOTHING]
    value, offset, default = list(given) + defaults[len(given) :]
    rows = offset.value if isinstance(offset, Literal) else None
    if not isinstance(rows, int) or not 0 <= rows <= _LONGEST_OFFSET:
        raise wrong_type(f"The offset of {call.name}() is a constant such as 1.", call.arguments[1])
    result, (value, default) = alternatives([value, default], call)
    return AggregateCall(call.name, (value, offset, default)), result
