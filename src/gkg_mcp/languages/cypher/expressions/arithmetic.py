"""The arithmetic operators, and `+` on text and lists: the type that each gives."""

from decimal import Decimal

from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.environment import Environment
from gkg_mcp.languages.cypher.errors import unsupported, wrong_type
from gkg_mcp.languages.cypher.expressions.literals import beside_decimals, list_of
from gkg_mcp.languages.cypher.expressions.temporal import temporal_arithmetic
from gkg_mcp.plan.relational.expressions import (
    NOTHING,
    Call,
    Construct,
    Expression,
    Literal,
    integer,
)
from gkg_mcp.plan.relational.types import (
    DECIMAL,
    DURATION,
    FLOAT,
    NULL,
    NUMBERS,
    TEXT,
    TIMES,
    ListType,
    NoCommonType,
    Primitive,
    TupleType,
    common,
)


def signed(written: syntax.Operation, value: Expression, env: Environment) -> Expression:
    if value.type not in (*NUMBERS, DURATION, NULL):
        raise wrong_type(f"A sign needs a number, not {value.type}.", written)
    if written.operator == "+" or value.type == NULL:
        return value
    if isinstance(value, Literal) and isinstance(number := value.value, int | Decimal):
        return Literal(value.type, number.copy_negate() if isinstance(number, Decimal) else -number)
    return arithmetic(syntax.Operation("*", (written, written)), value, integer(-1), env)


def arithmetic(
    written: syntax.Operation, left: Expression, right: Expression, env: Environment
) -> Expression:
    operator, both = written.operator, (left.type, right.type)
    if NULL in both:
        return NOTHING
    if operator in ("+", "||"):
        if any(isinstance(one, ListType | TupleType) for one in both):
            return _joined_lists(left, right, written)
        if TEXT in both and all(isinstance(one, Primitive) for one in both):
            texts = (
                one if one.type == TEXT else Call(TEXT, "tostring", (one,)) for one in (left, right)
            )
            return Call(TEXT, "concat", tuple(texts))
    if operator != "||" and any(one in (*TIMES, DURATION) for one in both):
        return temporal_arithmetic(written, left, right)
    for value, place in zip((left, right), written.operands, strict=True):
        if value.type not in NUMBERS or operator == "||":
            told = f" Write toFloat({env.written(place)})." if value.type == TEXT else ""
            raise wrong_type(f"{operator} does not apply to {value.type}.{told}", place)
    operands = beside_decimals([left, right])
    result = common(one.type for one in operands)
    # A quotient of decimals seldom ends, so it cannot be exact.
    inexact = operator == "^" or (operator == "/" and result == DECIMAL)
    return Call(FLOAT if inexact else result, operator, tuple(operands))


def _joined_lists(left: Expression, right: Expression, at: syntax.Syntax) -> Expression:
    """A value that is no list is joined as a list of itself."""
    one, other = (
        side if isinstance(side.type, ListType | TupleType) else list_of([side])
        for side in (left, right)
    )
    if isinstance(one, Construct) and isinstance(other, Construct):
        return list_of([*one.items, *other.items])
    try:
        if isinstance(joined := common([one.type, other.type]), ListType):
            return Call(joined, "append", (one, other))
    except NoCommonType:
        pass
    raise unsupported("Lists can be joined only if their items have one type.", at)
