"""Random expressions of a wanted type."""

from dataclasses import replace

from tests.cypher.oracle.generate import queries
from tests.cypher.oracle.generate.scope import (
    BOOLEAN,
    DATE,
    DECIMAL,
    FLOAT,
    INTEGER,
    SCALARS,
    TEXT,
    TIMESTAMP,
    Type,
    list_of,
)
from tests.cypher.oracle.tree import Call, Constant, Each, HasLabel, Name, Reduce

COMPARISONS = [f"({{}} {sign} {{}})" for sign in ("=", "=", "<>", "<>", "<", "<=", ">", ">=")]
# For each type, the forms that give it, with the types of their arguments.
FORMS = {
    INTEGER: [
        *((f"({{}} {sign} {{}})", INTEGER, INTEGER) for sign in "+-/%"),
        ("({} * 3)", INTEGER),
        ("(-{})", INTEGER),
        ("abs({})", INTEGER),
        ("size({})", TEXT),
        ("{}.year", DATE),
        ("{}.hour", TIMESTAMP),
    ],
    FLOAT: [
        *((f"({{}} {sign} {{}})", FLOAT, FLOAT) for sign in "+-*/"),
        ("({} + {})", FLOAT, INTEGER),
        ("toFloat({})", INTEGER),
    ],
    DECIMAL: [("({} + {})", DECIMAL, DECIMAL), ("({} * {})", DECIMAL, INTEGER)],
    TEXT: [
        ("({} + {})", TEXT, TEXT),
        ("toLower({})", TEXT),
        ("toString({})", INTEGER),
        ("substring({}, 1, 2)", TEXT),
    ],
    BOOLEAN: [
        *((f"({{}} {word} {{}})", BOOLEAN, BOOLEAN) for word in ("AND", "OR", "OR", "XOR")),
        ("(NOT {})", BOOLEAN),
        *((f"({{}} {word} {{}})", TEXT, TEXT) for word in ("CONTAINS", "STARTS WITH", "ENDS WITH")),
        ("({} < {} <= {})", INTEGER, INTEGER, INTEGER),
        ("({} < {})", INTEGER, FLOAT),
    ],
    DATE: [("date({})", TIMESTAMP)],
    list_of(INTEGER): [("range(0, {} % 3)", INTEGER)],
}
CASE = "CASE WHEN {} THEN {} ELSE {} END"
CASE_WITHOUT_ELSE = "CASE WHEN {} THEN {} END"


def call(form, *arguments):
    return Call(form, arguments)


def anything(scope, depth):
    """An expression, and its type."""
    dice = scope.dice
    if scope.subqueries and depth and dice.chance(0.08):
        return queries.subquery(scope, dice.pick(["COUNT", "COLLECT", "COLLECT", "EXISTS"]))
    if not (known := list(leaves(scope))) or dice.chance(0.08):
        of = dice.pick([INTEGER, TEXT, BOOLEAN, list_of(INTEGER)])
        return expression(scope, of, depth), of
    variables = [(Name(name), of) for name, of in scope.names.items()]
    value, of = dice.pick(variables if dice.chance(0.3) else known)
    if of.kind == "shortest path":
        return call("length({})", value), INTEGER
    if depth and dice.chance(0.1):
        if of.kind == "list":
            return call(dice.pick(["head({})", "last({})", "{}[1]"]), value), of.of
        if of.kind != "path":
            return call("[{}, {}]", value, expression(scope, of, 0)), list_of(of)
    return (expression(scope, of, depth) if dice.chance(0.35) else value), of


def such_that(scope, depth, wanted):
    """An expression whose type is `wanted`, or else an integer."""
    for _ in range(8):
        value, of = anything(scope, depth)
        if wanted(of):
            return value, of
    return expression(scope, INTEGER, depth), INTEGER


def sortable(scope, depth):
    return such_that(scope, depth, lambda of: of.sortable)


def scalar(scope, depth):
    return such_that(scope, depth, lambda of: of.kind in SCALARS)


def any_list(scope, depth):
    for _ in range(6):
        value, of = anything(scope, depth)
        if of.kind == "list":
            return value, of
    of = list_of(scope.dice.pick([INTEGER, TEXT]))
    return expression(scope, of, depth), of


def leaves(scope):
    """The variables, their properties, and what the functions of graph elements give."""
    yield from scope.leaves()
    for name, of in scope.names.items():
        found = {}
        if of.kind == "node":
            found = {"labels({})": list_of(TEXT)}
        elif of.kind == "relationship":
            variant = scope.graph.variants[of.of]
            found = {"type({})": TEXT, "startNode({})": Type("node", variant.source)}
            found["endNode({})"] = Type("node", variant.target)
        elif of.kind == "path":
            node, relationship = map(list_of, of.of)
            found = {"length({})": INTEGER, "nodes({})": node, "relationships({})": relationship}
        yield from ((call(form, Name(name)), result) for form, result in found.items())


def leaf(scope, of):
    dice = scope.dice
    known = [value for value, its in leaves(scope) if its == of]
    if of.kind in SCALARS and of != DECIMAL and (not known or dice.chance(0.2)):
        return Constant(None) if dice.chance(0.05) else scope.constant(of)
    if of.kind == "list" and of.of.kind in SCALARS and (not known or dice.chance(0.2)):
        items = [leaf(scope, of.of) for _ in range(dice.randint(1, 3))]
        return call(f"[{', '.join(['{}'] * len(items))}]", *items)
    return dice.pick(known) if known else Constant(None)


def expression(scope, of, depth):
    dice = scope.dice
    if not depth or dice.chance(0.2):
        return leaf(scope, of)

    def smaller(wanted):
        return expression(scope, wanted, depth - 1)

    if of == BOOLEAN and dice.chance(0.6):
        return condition(scope, depth)
    if of == INTEGER and dice.chance(0.3):
        return counted(scope, depth)
    if of.kind == "list" and dice.chance(0.7):
        return listed(scope, of, depth)
    if of in FORMS and dice.chance(0.7):
        form, *arguments = dice.pick(FORMS[of])
        return call(form, *map(smaller, arguments))
    form, *arguments = dice.pick(
        [
            (CASE, BOOLEAN, of, of),
            (CASE_WITHOUT_ELSE, BOOLEAN, of),
            ("coalesce({}, {})", of, of),
            ("{{k: {}}}.k", of),
            *[("{}[{}]", list_of(of), INTEGER)] * (of.kind in SCALARS),
        ]
    )
    return call(form, *map(smaller, arguments))


def counted(scope, depth):
    dice = scope.dice
    if scope.subqueries and dice.chance(0.4):
        return queries.subquery(scope, "COUNT")[0]
    source, of = any_list(scope, depth - 1)
    if dice.chance(0.6):
        return call("size({})", source)
    total, item = scope.fresh("t"), scope.fresh("x")
    added = expression(scope.having({item: of.of}).flat, INTEGER, depth - 1)
    return Reduce(total, Constant(0), item, source, call("({} + {})", Name(total), added))


def listed(scope, of, depth):
    dice = scope.dice
    if dice.chance(0.4):
        form = dice.pick(["{}[1..]", "{}[..-1]", "reverse({})", "({} + {})"])
        return call(form, *(expression(scope, of, depth - 1) for _ in range(form.count("{}"))))
    (source, given), item = any_list(scope, depth - 1), scope.fresh("x")
    inner = scope.having({item: given.of})
    where = condition(inner, depth - 1) if dice.chance(0.5) else None
    return Each(None, item, source, where, expression(inner, of.of, depth - 1))


def condition(scope, depth):
    dice, below = scope.dice, max(depth - 1, 0)
    if scope.subqueries and dice.chance(0.15):
        found = queries.subquery(scope, "EXISTS")[0]
        return call("(NOT {})", found) if dice.chance(0.4) else found
    if depth and dice.chance(0.25):
        form, *arguments = dice.pick(FORMS[BOOLEAN])
        return call(form, *(expression(scope, one, below) for one in arguments))
    if depth and dice.chance(0.12):
        (source, of), item = any_list(scope, below), scope.fresh("x")
        where = condition(scope.having({item: of.of}), below)
        return Each(dice.pick(["all", "any", "none", "single"]), item, source, where)
    return comparison(scope, *anything(scope, below))


def alternatives(scope, names):
    """`a AND b OR c AND d`, where `a` and `c` are about one variable, and the others about any."""
    dice, first = scope.dice, scope.dice.pick(names)

    def about(name):
        alone = replace(scope.flat, names={name: scope.names[name]})
        return comparison(alone, *scalar(alone, 0))

    pairs = (call("({} AND {})", about(first), about(dice.pick(names))) for _ in range(2))
    return call("({} OR {})", *pairs)


def comparison(scope, value, of):
    dice = scope.dice
    if dice.chance(0.15):
        return call(dice.pick(["({} IS NULL)", "({} IS NOT NULL)", "({} IS NOT NULL)"]), value)
    if of.kind == "node" and dice.chance(0.3):
        return HasLabel(value, dice.pick(scope.graph.entities))
    if of.kind not in SCALARS:
        alike = [one for one, its in leaves(scope) if its.kind == of.kind == "node" or its == of]
        return call(dice.pick(COMPARISONS[:4]), value, dice.pick(alike or [value]))
    like = getattr(value, "name", None)
    if of == DATE and dice.chance(0.4):
        year = Constant(scope.constant(of, like).value.year)
        return call(dice.pick(COMPARISONS), call("{}.year", value), year)
    if dice.chance(0.12):
        given = [scope.constant(of, like) for _ in range(2)]
        return call("({} IN [{}, {}])", value, *given)
    if dice.chance(0.1):
        return call("({} IN {})", value, leaf(scope, list_of(of)))
    other = scope.constant(of, like) if dice.chance(0.5) else leaf(scope, of)
    return call(dice.pick(COMPARISONS), value, other)
