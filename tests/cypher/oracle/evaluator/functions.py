"""The operators, functions and aggregates, on plain values. A node is a `Ref`, and null is None."""

import operator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from math import ceil
from statistics import median


def hashable(value):
    return tuple(map(hashable, value)) if isinstance(value, list) else value


def ascending(value):
    """A sort key that puts nulls last, at any depth."""
    if value is None:
        return (1,)
    return 0, tuple(map(ascending, value)) if isinstance(value, list) else value


def once_each(values, key=lambda value: value):
    firsts = {}
    for value in values:
        firsts.setdefault(hashable(key(value)), value)
    return list(firsts.values())


def every(truths):
    truths = list(truths)
    return False if False in truths else None if None in truths else True


def some(truths):
    truths = list(truths)
    return True if True in truths else None if None in truths else False


def negated(truth):
    return None if truth is None else not truth


def single(truths):
    found = truths.count(True)
    return None if found < 2 and None in truths else found == 1


def equal(one, other):
    if one is None or other is None:
        return None
    if isinstance(one, list):
        return len(one) == len(other) and every(map(equal, one, other))
    return one == other


def strict(function):
    return lambda *values: None if None in values else function(*values)


def quotient(one, other):
    if not other:
        return None
    return one / other if isinstance(one, float) else int(Fraction(one, other))


def remainder(one, other):
    return one - other * quotient(one, other) if other else None


def item(items, at):
    return items[at] if -len(items) <= at < len(items) else None


def member(value, items):
    return None if items is None else some(equal(value, one) for one in items)


QUANTIFIERS = {
    "all": every,
    "any": some,
    "none": lambda truths: negated(some(truths)),
    "single": single,
}
# These give null if any argument is null.
STRICT = {
    "({} + {})": operator.add,
    "({} - {})": operator.sub,
    "({} * {})": operator.mul,
    "({} / {})": quotient,
    "({} % {})": remainder,
    "({} * 3)": lambda number: number * 3,
    "(-{})": operator.neg,
    "({} < {})": operator.lt,
    "({} <= {})": operator.le,
    "({} > {})": operator.gt,
    "({} >= {})": operator.ge,
    "({} XOR {})": operator.ne,
    "({} CONTAINS {})": operator.contains,
    "({} STARTS WITH {})": str.startswith,
    "({} ENDS WITH {})": str.endswith,
    "abs({})": abs,
    "size({})": len,
    "toFloat({})": float,
    "toString({})": str,
    "toLower({})": str.lower,
    "substring({}, 1, 2)": lambda text: text[1:3],
    "{}.year": lambda day: day.year,
    "{}.hour": lambda moment: moment.hour,
    "date({})": lambda moment: date(moment.year, moment.month, moment.day),
    "range(0, {} % 3)": lambda number: list(range(remainder(number, 3) + 1)),
    "{}[{}]": item,
    "{}[1]": lambda items: item(items, 1),
    "head({})": lambda items: item(items, 0),
    "last({})": lambda items: item(items, -1),
    "{}[1..]": lambda items: items[1:],
    "{}[..-1]": lambda items: items[:-1],
    "reverse({})": lambda items: items[::-1],
    "labels({})": lambda node: [node.type],
    "type({})": lambda relationship: relationship.type,
    "startNode({})": lambda relationship: relationship.source,
    "endNode({})": lambda relationship: relationship.target,
    "length({})": lambda path: len(path.relationships),
    "nodes({})": lambda path: list(path.nodes),
    "relationships({})": lambda path: list(path.relationships),
}
FUNCTIONS = {form: strict(function) for form, function in STRICT.items()} | {
    "({} = {})": equal,
    "({} <> {})": lambda one, other: negated(equal(one, other)),
    "({} < {} <= {})": lambda a, b, c: every(
        [strict(operator.lt)(a, b), strict(operator.le)(b, c)]
    ),
    "({} AND {})": lambda *truths: every(truths),
    "({} OR {})": lambda *truths: some(truths),
    "(NOT {})": negated,
    "({} IS NULL)": lambda value: value is None,
    "({} IS NOT NULL)": lambda value: value is not None,
    "({} IN {})": member,
    "({} IN [{}, {}])": lambda value, *items: member(value, items),
    "CASE WHEN {} THEN {} ELSE {} END": lambda truth, one, other: one if truth else other,
    "CASE WHEN {} THEN {} END": lambda truth, value: value if truth else None,
    "coalesce({}, {})": lambda one, other: other if one is None else one,
    "{{k: {}}}.k": lambda value: value,
    **dict.fromkeys(["[{}]", "[{}, {}]", "[{}, {}, {}]"], lambda *items: list(items)),
}


def unless_empty(function):
    return lambda values: function(values) if values else None


# Each gets the values that are not null.
AGGREGATES = {
    "count": len,
    "collect": list,
    "sum": lambda numbers: reduce(operator.add, numbers, 0),
    "min": unless_empty(min),
    "max": unless_empty(max),
    "avg": unless_empty(lambda numbers: float(Fraction(sum(numbers), len(numbers)))),
    "median": unless_empty(lambda numbers: float(median(map(Fraction, numbers)))),
    "percentileDisc": unless_empty(lambda ns: sorted(ns)[ceil(len(ns) * Decimal("0.25")) - 1]),
}
