"""Resolving an expression: its names become variables, and each part gets its type."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from gkg_mcp.errors import Code
from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.environment import Environment
from gkg_mcp.languages.cypher.errors import CypherError, invalid, unsupported, wrong_type
from gkg_mcp.languages.cypher.expressions.aggregates import (
    AGGREGATES,
    OFFSETS,
    RANKS,
    aggregate_call,
)
from gkg_mcp.languages.cypher.expressions.arithmetic import arithmetic, signed
from gkg_mcp.languages.cypher.expressions.comparisons import (
    UNKNOWN,
    comparison,
    membership,
    text_test,
)
from gkg_mcp.languages.cypher.expressions.elements import entries, label_test, unless_null
from gkg_mcp.languages.cypher.expressions.functions import NORMAL_FORMS, alternatives, function_call
from gkg_mcp.languages.cypher.expressions.literals import list_of, literal, map_of, parameter
from gkg_mcp.languages.cypher.expressions.signatures import Invocation
from gkg_mcp.languages.cypher.expressions.subscripts import index, item_type, lookup, sliced
from gkg_mcp.plan.problems import advice, clip
from gkg_mcp.plan.relational.expressions import (
    NOTHING,
    TRUE,
    Call,
    Expression,
    Iterate,
    Property,
    Variable,
    test,
)
from gkg_mcp.plan.relational.operators import SortKey, Window
from gkg_mcp.plan.relational.types import BOOLEAN, NULL, ListType, Primitive, TupleType


def resolve(written: syntax.Expression, env: Environment) -> Expression:
    value = _resolved(written, env)
    env.context.expansion.count(value, written)
    return value


def _resolved(written: syntax.Expression, env: Environment) -> Expression:  # noqa: C901
    if isinstance(written, syntax.Name):
        return _variable(written, env)
    if env.computed and written in env.computed:
        return env.computed[written]
    match written:
        case syntax.Constant(value):
            return literal(value, written)
        case syntax.Parameter():
            return parameter(written, env.context.parameters)
        case syntax.Operation():
            return _operation(written, env)
        case syntax.Lookup(target, name):
            return lookup(resolve(target, env), name)
        case syntax.Index(target, position):
            return index(written, resolve(target, env), resolve(position, env), env)
        case syntax.Slice(target, first, last):
            ends = [resolve(one, env) if one else None for one in (first, last)]
            return sliced(written, resolve(target, env), *ends)
        case syntax.HasLabels(target):
            return label_test(written, resolve(target, env), env)
        case syntax.Call():
            return _call(written, env)
        case syntax.Case():
            return _case(written, env)
        case syntax.ListOf(items):
            return list_of([resolve(item, env) for item in items])
        case syntax.MapOf(pairs):
            return map_of({key.text: resolve(value, env) for key, value in pairs})
        case syntax.MapProjection():
            return _map_projection(written, env)
        case syntax.Comprehension():
            return _comprehension(written, env)
        case syntax.Reduce():
            return _reduce(written, env)
        case syntax.Subquery():
            return env.context.subquery(written, env)
        case syntax.PathPattern():
            text = env.written(written)
            message = f"A pattern is not a value. Write EXISTS {{ {text} }} or COUNT {{ {text} }}."
            raise invalid(message, written)


def condition(written: syntax.Expression, env: Environment) -> Expression:
    if isinstance(written, syntax.PathPattern):
        return _pattern_subquery("EXISTS", written, env)
    value = resolve(written, env)
    if value.type not in (BOOLEAN, NULL):
        name = env.written(written)
        message = f"A condition is true or false, not {value.type}. Write {name} IS NOT NULL."
        raise wrong_type(message, written)
    return UNKNOWN if value.type == NULL else value


def sort_keys(items: Sequence[syntax.SortItem], env: Environment) -> tuple[SortKey, ...]:
    return tuple(
        SortKey(resolve(item.expression, env), item.descending, item.nulls_first) for item in items
    )


def invocation(call: syntax.Call, env: Environment) -> Invocation:
    return Invocation(call, [resolve(argument, env) for argument in call.arguments], env)


def _variable(name: syntax.Name, env: Environment) -> Expression:
    if name.text in env.names:
        return env.names[name.text]
    if name.text in env.corrections:
        told = env.corrections[name.text]
    elif name.text in env.dropped:
        told = "Carry it in each WITH. Past an aggregate or DISTINCT, only the listed items exist."
    else:
        told = advice(name.text, env.names, "Defined")
    message = f"The variable {clip(name.text)} is not defined here. {told}"
    raise CypherError(Code.UNKNOWN_ALIAS, message, name)


def _operation(written: syntax.Operation, env: Environment) -> Expression:
    if written.operator in ("AND", "OR", "XOR", "NOT"):
        return test(written.operator, *(condition(one, env) for one in written.operands))
    left, *others = (resolve(one, env) for one in written.operands)
    match written.operator, others:
        case "IS NULL", _:
            return test("IS NULL", left)
        case _, []:
            return signed(written, left, env)
        case "IN", [right]:
            return membership(written, left, right, env)
        case (("=" | "<>" | "<" | "<=" | ">" | ">="), [right]):
            return comparison(written, left, right, env)
        case (("CONTAINS" | "STARTS WITH" | "ENDS WITH" | "=~"), [right]):
            return text_test(written, left, right, env)
    return arithmetic(written, left, others[0], env)


def _case(written: syntax.Case, env: Environment) -> Expression:
    tests = [condition(when, env) for when, _ in written.branches]
    values = [resolve(then, env) for _, then in written.branches]
    values.append(resolve(written.otherwise, env) if written.otherwise else NOTHING)
    result, values = alternatives(values, written)
    pairs = (one for pair in zip(tests, values, strict=False) for one in pair)
    return Call(result, "CASE", (*pairs, values[-1]))


def _call(call: syntax.Call, env: Environment) -> Expression:
    match call.name, call.arguments:
        case (("exists" | "size"), [syntax.PathPattern() as pattern]):
            return _pattern_subquery("COUNT" if call.name == "size" else "EXISTS", pattern, env)
        case "normalize", [text, syntax.Name(form) as place] if form.upper() in NORMAL_FORMS:
            named = syntax.Constant(form, "STRING", start=place.start, end=place.end)
            call = replace(call, arguments=(text, named))
        case "exists", [value]:
            return test("NOT", test("IS NULL", resolve(value, env)))
    if call.name not in AGGREGATES | RANKS | OFFSETS:
        return function_call(invocation(call, env))
    if call.over:
        return _window(call, call.over, env)
    if call.name not in AGGREGATES:
        raise invalid(f"{call.name}() needs a window. Add OVER (ORDER BY ...).", call)
    name = env.written(call)
    message = f"An aggregate cannot stand here. Compute it first, as in WITH x, {name} AS n."
    raise invalid(message, call)


def _window(call: syntax.Call, over: syntax.Over, env: Environment) -> Expression:
    if not env.allows_windows:
        raise invalid("A window cannot stand here. Compute it first, in WITH ... AS r.", call)
    inner = replace(env, allows_windows=False)
    function, result = aggregate_call(invocation(call, inner))
    if function.distinct and function.function != "count":
        raise unsupported("In a window, only count() takes DISTINCT.", call)
    partition = tuple(resolve(one, inner) for one in over.partition)
    order = sort_keys(over.order, inner)
    by_position = over.rows or function.function in {"row_number", "collect", *OFFSETS}
    own = (value for name, value in env.names.items() if name not in env.outer)
    ties = (*own, *env.computed.values()) if by_position else ()
    variable = Variable(result)
    env.steps.append(Window(variable, function, partition, order, over.rows, ties))
    return variable


def _pattern_subquery(kind: str, pattern: syntax.PathPattern, env: Environment) -> Expression:
    written_names = [one.variable for one in pattern.nodes]
    for variable in written_names + [one.variable for one in pattern.relationships]:
        if variable and variable.text not in env.names:
            name = clip(variable.text)
            message = f"A bare pattern cannot define {name}. Put it in {kind} {{ ... WHERE ... }}."
            raise CypherError(Code.UNKNOWN_ALIAS, message, variable)
    match = syntax.Match((pattern,), None, start=pattern.start)
    query = syntax.Query(((match,),), start=pattern.start)
    written = syntax.Subquery("COUNT" if kind == "COUNT" else "EXISTS", query, start=pattern.start)
    return env.context.subquery(written, env)


def _map_projection(written: syntax.MapProjection, env: Environment) -> Expression:
    target = resolve(written.target, env)
    if target.type == NULL:
        return NOTHING
    every = entries(target, written) if written.every_property else {}
    listed = {key.text: resolve(value, env) for key, value in written.entries}
    return unless_null(target, map_of(every | listed, sparse=written.every_property))


def _comprehension(written: syntax.Comprehension, env: Environment) -> Expression:
    source = resolve(written.source, env)
    if isinstance(source.type, TupleType) and (written.kind != "list" or not written.condition):
        return _unrolled(written, source, source.type, env)
    item = Variable(item_type(source, written.source), written.variable.text)
    inner = _for_each_item(env, {item.name: item})
    wanted = condition(written.condition, inner) if written.condition else TRUE
    result = resolve(written.result, inner) if written.result else item
    if inner.steps:
        return _as_subquery(written, source, env)
    if source.type == NULL:
        return NOTHING
    if written.kind != "list":
        return Iterate(BOOLEAN, written.kind, item, source, wanted)
    if written.condition:
        source = Iterate(source.type, "filter", item, source, wanted)
    return Iterate(ListType(result.type), "map", item, source, result) if written.result else source


def _unrolled(
    written: syntax.Comprehension, source: Expression, of: TupleType, env: Environment
) -> Expression:
    """Over a list of mixed types, the body is resolved once for each item's type."""
    results = []
    for at, kind in enumerate(of.items):
        inner = _for_each_item(env, {written.variable.text: Property(kind, source, at)})
        if written.condition:
            results.append(condition(written.condition, inner))
        else:
            results.append(resolve(written.result or written.variable, inner))
        if inner.steps:
            raise unsupported("A subquery needs a list whose items have one type.", written)
    listed, item = unless_null(source, list_of(results)), Variable(BOOLEAN)
    return listed if written.kind == "list" else Iterate(BOOLEAN, written.kind, item, listed, item)


def _as_subquery(written: syntax.Comprehension, source: Expression, env: Environment) -> Expression:
    """A subquery runs for each row, so a list whose items need one is unwound into rows."""
    name, start = written.variable, written.start
    tested = written.kind != "list"
    result = (written.condition if tested else written.result) or name
    if isinstance(result, syntax.PathPattern):
        result = syntax.Operation("AND", (result,), start=start)
    clauses = (
        syntax.Unwind(syntax.Name(""), name, start=start),
        syntax.Projection((), False, star=True, condition=None if tested else written.condition),
        syntax.Projection((syntax.Item(result, "item", True),), final=True, start=start),
    )
    inner = env.binding({"": source})
    inner = replace(inner, names={key: one for key, one in inner.names.items() if key != name.text})
    subquery = syntax.Subquery("COLLECT", syntax.Query((clauses,)), start=start)
    results = unless_null(source, env.context.subquery(subquery, inner))
    item = Variable(BOOLEAN)
    return (
        results if written.kind == "list" else Iterate(BOOLEAN, written.kind, item, results, item)
    )


def _reduce(written: syntax.Reduce, env: Environment) -> Expression:
    source, initial = resolve(written.source, env), resolve(written.initial, env)
    item = Variable(item_type(source, written.source), written.variable.text)
    held = Primitive(initial.type.name) if isinstance(initial.type, Primitive) else initial.type
    # `reduce(sum = 0, …)` over floats has a float accumulator, which only its step can tell.
    for _ in range(3):
        accumulator = Variable(held, written.accumulator.text)
        inner = _for_each_item(env, {accumulator.name: accumulator, item.name: item})
        step = resolve(written.step, inner)
        if inner.steps:
            raise unsupported("reduce() cannot hold a subquery. Use UNWIND and sum().", written)
        held, (_, step) = alternatives([accumulator, step], written)
        if held == accumulator.type:
            reduced = Iterate(held, "reduce", item, source, step, accumulator, initial)
            return NOTHING if source.type == NULL else reduced
    raise unsupported("The accumulator of reduce() must keep one type.", written)


def _for_each_item(env: Environment, names: Mapping[str, Expression]) -> Environment:
    return replace(env.binding(names), steps=[], allows_windows=False)
