"""Expressions with their names resolved and their types checked.

An aggregate, a window or a subquery is no expression here. It is an operator of the plan, which
gives its result to a variable.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal as OneOf
from typing import TypeAlias

from gkg_mcp.plan.relational.types import BOOLEAN, INTEGER, NULL, Type


@dataclass(frozen=True, eq=False)
class Variable:
    """It gets its value in one place, and is like no other. `name` is only for messages."""

    type: Type
    name: str = ""


@dataclass(frozen=True)
class Literal:
    """A float keeps the digits that were written, as a `Decimal`, for use beside a decimal.

    A date counts days from 1970, and a datetime counts nanoseconds. None is null, of any type.
    """

    type: Type
    value: bool | int | Decimal | str | None


@dataclass(frozen=True)
class Property:
    """A property of a node or a relationship, an entry of a map, or an item of a tuple."""

    type: Type
    target: "Expression"
    name: str | int


@dataclass(frozen=True)
class Call:
    """An operator or a function. `compiler/relational/expressions/functions.py` has its SQL."""

    type: Type
    function: str
    arguments: tuple["Expression", ...]


@dataclass(frozen=True)
class Construct:
    """A list, a tuple or a map, from its items in the order of its type."""

    type: Type
    items: tuple["Expression", ...]


@dataclass(frozen=True)
class Iterate:
    """`body`, for each item of the list `source`, as `item`.

    A `reduce` also has an `accumulator`, which starts as `initial`.
    """

    type: Type
    kind: OneOf["map", "filter", "all", "any", "none", "single", "reduce"]
    item: Variable
    source: "Expression"
    body: "Expression"
    accumulator: Variable | None = None
    initial: "Expression | None" = None


Expression: TypeAlias = Variable | Literal | Property | Call | Construct | Iterate

LONGEST_RANGE = 1_000_000
# Each comparison, with its sides exchanged.
MIRRORED = {"=": "=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}

NOTHING = Literal(NULL, None)
TRUE, FALSE = Literal(BOOLEAN, True), Literal(BOOLEAN, False)


def integer(value: int) -> Literal:
    return Literal(INTEGER, value)


def test(function: str, *arguments: Expression) -> Call:
    return Call(BOOLEAN, function, arguments)


def operands(expression: Expression) -> tuple[Expression, ...]:
    match expression:
        case Property():
            return (expression.target,)
        case Call():
            return expression.arguments
        case Construct():
            return expression.items
        case Iterate():
            return tuple(filter(None, (expression.source, expression.body, expression.initial)))
    return ()


def subexpressions(expression: Expression) -> Iterator[Expression]:
    """The expression and all that is in it. A part that stands in it twice comes once."""
    waiting, seen = [expression], set[int]()
    while waiting:
        if id(part := waiting.pop()) not in seen:
            seen.add(id(part))
            yield part
            waiting.extend(reversed(operands(part)))


def variables(*expressions: Expression) -> list[Variable]:
    """The variables that the expressions read from a row, in the order of their first use."""
    parts = [part for expression in expressions for part in subexpressions(expression)]
    own = {
        one for part in parts if isinstance(part, Iterate) for one in (part.item, part.accumulator)
    }
    return list(dict.fromkeys(one for one in parts if isinstance(one, Variable) and one not in own))


def conjuncts(condition: Expression) -> Iterator[Expression]:
    if isinstance(condition, Call) and condition.function == "AND":
        for argument in condition.arguments:
            yield from conjuncts(argument)
    else:
        yield condition
