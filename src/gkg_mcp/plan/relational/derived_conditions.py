"""A pattern's conditions in forms that a scan can test. The same rows meet them."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from gkg_mcp.plan.relational.calendar import BILLION, DAY
from gkg_mcp.plan.relational.expressions import (
    MIRRORED,
    Call,
    Expression,
    Literal,
    Property,
    Variable,
    conjuncts,
    subexpressions,
    test,
    variables,
)
from gkg_mcp.plan.relational.types import DATE, INTEGER

_EPOCH = date(1970, 1, 1)
# Every type of time holds the first moment of these years and of the next.
_YEARS = range(1971, 2105)
# Parts of an expression. An implied condition repeats it, and is tested on more rows.
_LARGEST_REPEATED = 200


def derived(conditions: Iterable[Expression]) -> Iterator[Expression]:
    for condition in (one for whole in conditions for one in conjuncts(whole)):
        yield from _year_as_range(condition) or [condition]
        yield from _implied_by_alternatives(condition)


def _year_as_range(condition: Expression) -> Sequence[Expression]:
    """`d.year = 1994` as two comparisons of `d`, which need no arithmetic and can use an index."""
    match condition:
        case Call(_, sign, (Literal() as year, Call() as part)) if sign in MIRRORED:
            return _year_as_range(test(MIRRORED[sign], part, year))
        case Call(_, sign, (Call(_, "time.year", (Property() as time,)), Literal(of, int(year)))):
            if of == INTEGER and year in _YEARS and sign in MIRRORED:
                start, end = (_first_moment(time, one) for one in (year, year + 1))
                return {
                    "=": [test(">=", time, start), test("<", time, end)],
                    "<": [test("<", time, start)],
                    "<=": [test("<", time, end)],
                    ">": [test(">=", time, end)],
                    ">=": [test(">=", time, start)],
                }[sign]
    return []


def _first_moment(time: Expression, year: int) -> Literal:
    days = (date(year, 1, 1) - _EPOCH).days
    return Literal(time.type, days if time.type == DATE else days * DAY * BILLION)


def _implied_by_alternatives(condition: Expression) -> Iterator[Expression]:
    """`a.x AND b.x OR a.y AND b.y` waits for a join. `a.x OR a.y` follows from it, and need not."""
    if not isinstance(condition, Call) or condition.function != "OR":
        return
    read = variables(condition)
    if len(read) < 2 or sum(1 for _ in subexpressions(condition)) > _LARGEST_REPEATED:
        return
    for variable in read:
        arms = [_about(variable, arm) for arm in condition.arguments]
        if all(arms):
            yield test("OR", *(test("AND", *arm) for arm in arms))


def _about(variable: Variable, condition: Expression) -> list[Expression]:
    return [one for one in conjuncts(condition) if variables(one) == [variable]]
