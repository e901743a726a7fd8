"""Random `WITH` and `RETURN` clauses, with aggregates and windows."""

from dataclasses import replace
from enum import Enum, auto

from tests.cypher.oracle.generate import expressions
from tests.cypher.oracle.generate.scope import DECIMAL, FLOAT, INTEGER, list_of
from tests.cypher.oracle.tree import (
    Aggregate,
    Call,
    Constant,
    Name,
    Projection,
    Property,
    SortKey,
    Window,
)


class Order(Enum):
    """What is known of the order of the rows. Nothing may depend on one that is `PARTIAL`."""

    ONE_ROW = auto()
    NONE = auto()
    PARTIAL = auto()
    TOTAL = auto()


def random_projection(scope, order, keyword, items=None):
    """The clause, and the scope and order after it. `items` are `(name, expression, type)`."""
    dice, grouping = scope.dice, not items and scope.dice.chance(0.4)
    if items and any(isinstance(value, Aggregate) for _, value, _ in items):
        grouping = True
    elif grouping:
        keys = plain_items(scope, keyword, dice.pick([0, 1, 1, 2]))
        calls = [aggregated(scope, order) for _ in range(dice.randint(1, 3))]
        items = keys + [(scope.fresh("c"), *call) for call in calls]
        order = order if keys else Order.ONE_ROW
    elif not items:
        items = plain_items(scope, keyword, dice.randint(1, 4))
        if dice.chance(0.2):
            items.append((scope.fresh("c"), *window(scope, order)))
            order = Order.PARTIAL if order is Order.TOTAL else order
    outer = {name: scope.names[name] for name in scope.names if name in scope.outer}
    after = replace(scope, names=outer | {name: of for name, _, of in items})
    distinct = dice.chance(0.05 if grouping else 0.25)
    clause = Projection(keyword, tuple((name, value) for name, value, _ in items), distinct)
    if dice.chance(0.4):
        seen = after if grouping or distinct else scope.having(after.names)
        clause, order = sorted_and_cut(clause, seen, order)
    if keyword == "WITH" and dice.chance(0.25):
        clause = replace(clause, where=expressions.condition(after, 1))
    return clause, after, order


def where_missing(scope):
    """A `WITH` that keeps the rows in which the last node is null."""
    items = tuple((name, Name(name)) for name in scope.own)
    return Projection("WITH", items, where=Call("({} IS NULL)", (Name(scope.of_kind("node")[-1]),)))


def per_node(scope, optional):
    """Items with a group for each node, which the compiler may form before it joins."""
    dice = scope.dice
    elements = [name for name, of in scope.own.items() if of.kind in ("node", "relationship")]
    if not (nodes := [name for name in elements if scope.names[name].kind == "node"]):
        return None
    node = nodes[0] if optional else dice.pick(nodes)
    properties = scope.properties(of := scope.names[node])
    shown = dice.some(properties, 0, 2) if properties else []
    keys = [(node, Name(node), of)]
    if "id" in properties and dice.chance(0.4):
        keys, shown = [], dict.fromkeys(["id", *shown])
    keys += [(scope.fresh("c"), Property(Name(node), one), properties[one]) for one in shown]
    if len(nodes) > 1 and not optional and dice.chance(0.4):
        other = dice.pick([name for name in nodes if name != node])
        keys.append((other, Name(other), scope.names[other]))
    count = dice.pick([Aggregate("count", Name(elements[-1]))] * 2 + [Aggregate("count")]), INTEGER
    call = count if dice.chance(0.6) else aggregate(scope.flat, collects=True)
    return [*keys, (scope.fresh("c"), *call)]


def plain_items(scope, keyword, count):
    """A `WITH` mostly carries variables on, so that later patterns have nodes to start from."""
    dice, items = scope.dice, {}
    for _ in range(count):
        if keyword == "WITH" and scope.own and dice.chance(0.6):
            name = dice.pick(scope.own)
            if scope.names[name].kind != "shortest path":
                items[name] = name, Name(name), scope.names[name]
                continue
        value, of = expressions.anything(scope, 2)
        name = scope.fresh("c")
        items[name] = name, value, of
    return list(items.values())


def sorted_and_cut(clause, scope, order):
    dice, columns = scope.dice, [name for name, _ in clause.items]
    keys = [expressions.sortable(scope, 1)[0] for _ in range(dice.randint(0, 2))]
    can_sort = all(scope.names[name].sortable for name in columns)
    is_total = order in (Order.TOTAL, Order.ONE_ROW)
    if can_sort and not is_total and (order is Order.PARTIAL or dice.chance(0.5)):
        keys, is_total = [*keys, *map(Name, dice.shuffled(columns))], True
    clause = replace(clause, order=sort_keys(dice, keys))
    if (is_total or (can_sort and order is Order.NONE)) and dice.chance(0.6):
        skip, limit = dice.pick([None, None, 1, 2]), dice.pick([None, 0, 1, 1, 2, 2, 3, 5, 5, 8])
        clause = replace(clause, skip=skip, limit=limit)
    if order is Order.ONE_ROW and not keys:
        return clause, order
    return clause, Order.TOTAL if is_total else Order.PARTIAL if keys else order


def sort_keys(dice, values):
    return tuple(SortKey(value, dice.chance(0.4)) for value in values)


def aggregate(scope, collects):
    dice = scope.dice
    function = dice.pick(
        ["count", "count", "count", "sum", "sum", "min", "max", "avg", "median", "percentileDisc"]
        + ["collect"] * 4 * collects
    )
    if function == "count" and dice.chance(0.4):
        return Aggregate(function), INTEGER
    if function in ("count", "collect", "min", "max"):
        draw = {"count": expressions.anything, "collect": expressions.sortable}
        value, of = draw.get(function, expressions.scalar)(scope, 1)
    else:
        # The last digits of a sum of floats depend on how it is worked out.
        exact = (INTEGER, DECIMAL) if function in ("sum", "percentileDisc") else (INTEGER,)
        value, of = expressions.such_that(scope, 1, lambda its: its in exact)
    results = {"count": INTEGER, "collect": list_of(of), "avg": FLOAT, "median": FLOAT}
    return Aggregate(function, value, dice.chance(0.3)), results.get(function, of)


def aggregated(scope, order):
    """An aggregate, which may stand inside a larger expression."""
    value, of = aggregate(scope, collects=order is not Order.PARTIAL)
    if of.kind == "list" and scope.dice.chance(0.3):
        return Call("{}[{}]", (value, Constant(0))), of.of
    if of == INTEGER and scope.dice.chance(0.15):
        return Call("({} - {})", (value, Aggregate("count"))), of
    return value, of


def window(scope, order):
    dice, scope = scope.dice, scope.flat
    partition = [expressions.sortable(scope, 0)[0] for _ in range(dice.randint(0, 1))]
    keys = [expressions.sortable(scope, 0)[0] for _ in range(dice.randint(0, 2))]
    can_sort = all(of.sortable for of in scope.own.values())
    by_position, frame = (can_sort or order is Order.TOTAL) and dice.chance(0.6), None
    if by_position and order is not Order.TOTAL:
        keys += map(Name, scope.own)
    if dice.chance(0.5):
        function, of = aggregate(scope, collects=False)
        function = replace(function, distinct=function.distinct and function.function == "count")
        frame = (dice.randint(0, 2), dice.randint(0, 1)) if by_position else None
    elif by_position and dice.chance(0.6):
        value, of = expressions.sortable(scope, 0)
        function = Call(dice.pick(["lag({})", "lead({})"]), (value,))
    else:
        ranks = ["row_number()"] if by_position else ["rank()", "dense_rank()"]
        function, of = Call(dice.pick(ranks), ()), INTEGER
    return Window(function, tuple(partition), sort_keys(dice, keys), frame), of
