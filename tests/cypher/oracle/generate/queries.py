"""Random sequences of clauses: whole queries, unions and subqueries."""

from dataclasses import replace

from tests.cypher.oracle.generate import expressions, patterns, projections
from tests.cypher.oracle.generate.scope import BOOLEAN, INTEGER, SCALARS, TEXT, list_of
from tests.cypher.oracle.tree import CallClause, Name, Projection, Query, Subquery, Unwind


def random_query(scope, steps, start=()):
    """The query, the types of its columns, and whether the order of its rows is settled.

    Each of its parts begins with the clauses `start`, and has about `steps` more before `RETURN`.
    """
    dice, orders = scope.dice, projections.Order
    clauses, before, order = random_clauses(scope, steps)
    if dice.chance(0.88):
        last, after, final = projections.random_projection(before, order, "RETURN")
        columns = {name: after.names[name] for name, _ in last.items}
        can_sort = all(of.sortable for of in columns.values())
        by_columns = can_sort and order is orders.NONE
        settled = final in (orders.TOTAL, orders.ONE_ROW) or by_columns
        return Query(((*start, *clauses, last),)), columns, settled
    drawn = [expressions.anything(before, 1)[1] for _ in range(dice.randint(1, 2))]
    # Whether a decimal or a float is there at all decides how the other part's is read.
    kinds = {*SCALARS, "node"} - {"decimal"}
    columns = {scope.fresh("c"): of if of.kind in kinds else TEXT for of in drawn}
    parts = []
    for own, seen, known in [(clauses, before, order), random_clauses(scope, 1)]:
        items = [(name, expressions.expression(seen, of, 1), of) for name, of in columns.items()]
        parts.append((*start, *own, projections.random_projection(seen, known, "RETURN", items)[0]))
    return Query(tuple(parts), dice.chance(0.5)), columns, False


def random_clauses(scope, steps):
    """Clauses that a `RETURN` can follow, and the scope and order after them."""
    dice, orders = scope.dice, projections.Order
    clauses, order = [], orders.ONE_ROW
    for _ in range(steps):
        later = ["match"] * 2 + ["optional", "with"] * 3 + ["unwind"] + ["call"] * scope.subqueries
        kind = dice.pick(later if clauses else ["match"] * 10 + ["unwind", "optional"])
        if kind == "with":
            clause, scope, order = projections.random_projection(scope, order, "WITH")
        elif kind == "unwind":
            source, of = expressions.any_list(scope, 1)
            clause = Unwind(source, scope.fresh("x"))
            scope = scope.having({clause.name: of.of})
            order = orders.TOTAL if order in (orders.ONE_ROW, orders.TOTAL) else orders.PARTIAL
        elif kind == "call":
            (clause, scope), order = random_call(scope), orders.PARTIAL
        else:
            clause, scope = patterns.random_match(scope, optional=kind == "optional")
            order = orders.NONE if order in (orders.ONE_ROW, orders.NONE) else orders.PARTIAL
        clauses.append(clause)
        if kind == "optional" and scope.own and scope.of_kind("node") and dice.chance(0.15):
            clauses.append(projections.where_missing(scope))
        may_group = kind in ("match", "optional") and order is orders.NONE and dice.chance(0.25)
        if may_group and (items := projections.per_node(scope, kind == "optional")):
            clause, scope, order = projections.random_projection(scope, order, "WITH", items)
            clauses.append(clause)
    return clauses, scope, order


def random_call(scope):
    dice = scope.dice
    imports = tuple(dice.some(scope.names, 0 if dice.chance(0.2) else 1, 3))
    inner, start, listed = scope.inside(imports), (), dice.chance(0.6)
    if not listed:
        inner = replace(inner, outer=frozenset())
        start = [Projection("WITH", tuple((one, Name(one)) for one in imports))] * bool(imports)
    query, columns, _ = random_query(inner, dice.pick([1, 1, 2]), start)
    clause = CallClause(query, imports if listed else None, dice.chance(0.2))
    return clause, scope.having(columns)


def subquery(scope, kind):
    """`EXISTS`, `COUNT` or `COLLECT`, and the type that it gives."""
    dice, inner, orders = scope.dice, scope.inside(scope.names), projections.Order
    short = dice.chance(0.5)
    if kind != "COLLECT":
        if short:
            query = Query(((patterns.random_match(inner, single=True)[0],),))
        else:
            query = random_query(inner, dice.pick([1, 1, 2]))[0]
        return Subquery(kind, query, short), BOOLEAN if kind == "EXISTS" else INTEGER
    if short:
        match, seen = patterns.random_match(inner, single=True)
        clauses, order, short = [match], orders.NONE, len(match.paths[0].elements) > 1
    else:
        clauses, seen, order = random_clauses(inner, dice.pick([1, 1, 2]))
    (value, of), name = expressions.sortable(seen, 1), scope.fresh("c")
    last = Projection("RETURN", ((name, value),))
    if not short:
        last, _, order = projections.random_projection(seen, order, "RETURN", [(name, value, of)])
    if order is orders.PARTIAL:
        last = replace(last, order=(*last.order, *projections.sort_keys(dice, [Name(name)])))
    return Subquery(kind, Query(((*clauses, last),)), short), list_of(of)
