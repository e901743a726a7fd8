"""The functions that a query can call on a row: what each takes, and the type that it gives."""

from collections.abc import Mapping, Sequence

from gkg_mcp.errors import nearest
from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.elements import ELEMENT_FUNCTIONS, path_part
from gkg_mcp.languages.cypher.errors import invalid, unsupported
from gkg_mcp.languages.cypher.literals import beside_decimals
from gkg_mcp.languages.cypher.signatures import (
    ANYTHING,
    INTEGER,
    LIST,
    NUMBER,
    TEXT,
    Function,
    Invocation,
    Takes,
    signature,
)
from gkg_mcp.languages.cypher.temporal import TEMPORAL_FUNCTIONS
from gkg_mcp.languages.cypher.times import as_time
from gkg_mcp.plan.problems import listing, shown
from gkg_mcp.plan.relational import types
from gkg_mcp.plan.relational.expressions import NOTHING, Call, Expression, Literal, integer
from gkg_mcp.plan.relational.types import ListType, NoCommonType, PathType, TupleType, Type, common

_SIZED = Takes("a list or text", (ListType, TupleType, PathType, types.TEXT))


def function_call(invocation: Invocation) -> Expression:
    call = invocation.call
    if call.name not in FUNCTIONS:
        close = nearest(call.name, FUNCTIONS)
        told = f"Did you mean {listing(close, ' or ')}?" if close else "It is not in openCypher."
        raise unsupported(f"There is no function {shown(invocation.name)}. {told}", call)
    if call.distinct or call.star or call.over:
        raise invalid(f"DISTINCT, * and OVER are for aggregates, and {call.name} is none.", call)
    return FUNCTIONS[call.name](invocation)


def alternatives(values: Sequence[Expression], at: syntax.Syntax) -> tuple[Type, list[Expression]]:
    """Values of which any may be the result, and the type that holds them all."""
    found = beside_decimals(values)
    if any(value.type in types.TIMES for value in found):
        found = [as_time(one, at) if isinstance(one, Literal) else one for one in found]
    try:
        return common(value.type for value in found), found
    except NoCommonType as error:
        message = (
            f"One column cannot hold both {error}. Convert them, for instance with toString()."
        )
        raise unsupported(message, at) from None


def _coalesce(invocation: Invocation) -> Expression:
    if not invocation.arguments:
        invocation.checked(ANYTHING)
    result, values = alternatives(invocation.arguments, invocation.call)
    return Call(result, "coalesce", tuple(values))


def _size(invocation: Invocation) -> Expression:
    (value,) = invocation.checked(_SIZED)
    if isinstance(value.type, PathType):
        return path_part(value, "length")
    return NOTHING if invocation.has_null else Call(types.INTEGER, "size", (value,))


def _item(position: int) -> Function:
    def resolve(invocation: Invocation) -> Expression:
        (items,) = invocation.checked(LIST)
        if not isinstance(items.type, ListType):
            return NOTHING
        return Call(items.type.element, "[]", (items, integer(position)))

    return resolve


FUNCTIONS: Mapping[str, Function] = {
    "coalesce": _coalesce,
    "size": _size,
    "length": _size,
    "head": _item(0),
    "last": _item(-1),
    "range": signature(ListType(types.INTEGER), INTEGER, INTEGER, INTEGER, optional=1),
    "tolower": signature(types.TEXT, TEXT),
    "tofloat": signature(types.FLOAT, NUMBER),
    **ELEMENT_FUNCTIONS,
    **TEMPORAL_FUNCTIONS,
}
