"""Planning `WITH` and `RETURN`: grouping, `DISTINCT`, `ORDER BY`, `SKIP`, `LIMIT` and `WHERE`."""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.clauses.corrections import for_aliases, for_grouping, for_order
from gkg_mcp.languages.cypher.clauses.match import plan_where
from gkg_mcp.languages.cypher.environment import Environment
from gkg_mcp.languages.cypher.errors import invalid, unsupported, wrong_type
from gkg_mcp.languages.cypher.expressions.aggregates import (
    aggregate_call,
    aggregates_in,
    has_window,
)
from gkg_mcp.languages.cypher.expressions.resolve_expression import invocation, resolve, sort_keys
from gkg_mcp.plan.problems import clip
from gkg_mcp.plan.relational.expressions import (
    Call,
    Construct,
    Expression,
    Literal,
    Variable,
    subexpressions,
    variables,
)
from gkg_mcp.plan.relational.operators import (
    Aggregate,
    AggregateCall,
    Limit,
    Sort,
    same_in_every_row,
)
from gkg_mcp.plan.relational.types import INTEGER, PathType

_ARITHMETIC: Mapping[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
}
_MOST_ROWS = 2**62


@dataclass(frozen=True)
class Projected:
    """The columns by name, and what the next clause sees."""

    columns: Mapping[str, Expression]
    env: Environment


def plan_projection(clause: syntax.Projection, before: Environment) -> Projected:
    items = _items(clause, before)
    env = replace(before, corrections=for_aliases(clause, before))
    calls = [call for item in items for call in aggregates_in(item)]
    if calls:
        ordered_by = [call for item in clause.order for call in aggregates_in(item)]
        env = _grouped(items, [*calls, *ordered_by], env)
    columns = {}
    for item in items:
        told = {**env.corrections, **for_grouping(item, before)}
        columns[item.name] = _column(item, replace(env, allows_windows=True, corrections=told))
    if clause.distinct:
        columns = {name: env.stored(value, name) for name, value in columns.items()}
        env = _only([], _aggregated(list(columns.values()), {}, env), env)
    computed = {item.expression: columns[item.name] for item in items}
    env = replace(env.binding(columns), computed={**env.binding(columns).computed, **computed})
    if clause.order:
        env.steps.append(
            Sort(sort_keys(clause.order, replace(env, corrections=for_order(clause, before))))
        )
    if clause.skip or clause.limit:
        skip, count = (_row_count(one, before) for one in (clause.skip, clause.limit))
        env.steps.append(Limit(skip or 0, count, tuple(columns.values())))
    if clause.condition:
        # `WITH x + 1 AS x WHERE x + 1 > 2` speaks of the new x.
        fresh = {
            key: one for key, one in env.computed.items() if not _mentions(key, before, columns)
        }
        plan_where(clause.condition, replace(env, computed=fresh))
    names = {**{name: before.names[name] for name in before.outer}, **columns}
    dropped = before.dropped | before.names.keys()
    return Projected(columns, replace(before, names=names, dropped=dropped, coupled=()))


def _items(clause: syntax.Projection, env: Environment) -> list[syntax.Item]:
    starred = sorted(filter(None, env.names)) if clause.star else []
    if clause.star and clause.final and not starred:
        raise invalid("RETURN * needs a variable. Name a node, as in MATCH (n).", clause)
    items = [syntax.Item(syntax.Name(name), name, False, start=clause.start) for name in starred]
    for item in clause.items:
        if not clause.final and not item.aliased and not isinstance(item.expression, syntax.Name):
            raise invalid(f"An expression in WITH needs a name: {clip(item.name)} AS x.", item)
        if any(item.name == other.name for other in items):
            raise invalid(f"Two columns are called {clip(item.name)}. Rename one with AS.", item)
        items.append(item)
    return items


def _column(item: syntax.Item, env: Environment) -> Expression:
    value = resolve(item.expression, env)
    # A constant stays in sight of the planner, and a path's lists are built only if they are read.
    if _is_constant(value):
        return value
    if isinstance(item.expression, syntax.Name) and isinstance(value.type, PathType):
        return value
    return env.stored(value, item.name)


def _is_constant(value: Expression) -> bool:
    return all(isinstance(part, Literal | Construct) for part in subexpressions(value))


def _grouped(
    items: Sequence[syntax.Item], calls: Sequence[syntax.Call], env: Environment
) -> Environment:
    """Group by the items that hold no aggregate. Only they and the aggregates are then in sight."""
    plain = (item for item in items if not any(aggregates_in(item)) and not has_window(item))
    keys: dict[syntax.Expression, Expression] = {}
    for item in plain:
        key = resolve(item.expression, env)
        keys[item.expression] = key if _is_constant(key) else env.stored(key, item.name)
    results: dict[syntax.Expression, Expression] = {}
    resolved: dict[Variable, AggregateCall] = {}
    for call in dict.fromkeys(calls):
        function, result = aggregate_call(invocation(call, env))
        results[call] = variable = Variable(result, env.written(call))
        resolved[variable] = function
    kept = [(key.text, one) for key, one in keys.items() if isinstance(key, syntax.Name)]
    # In `count(*) / total`, a total that is the same in every row need not be listed as a key.
    constant = same_in_every_row(env.steps)
    for name in (one for item in items for one in _names_outside(item, [*keys, *results])):
        value = env.names.get(name.text)
        if value and name.text not in env.outer and constant.issuperset(variables(value)):
            kept.append((name.text, copy := Variable(value.type, name.text)))
            resolved[copy] = AggregateCall("min", (value,))
    names = _aggregated(list(keys.values()), resolved, env)
    return replace(_only(kept, names, env), computed=keys | results)


def _names_outside(tree: syntax.Syntax, parts: Sequence[syntax.Syntax]) -> Iterator[syntax.Name]:
    if tree in parts:
        return
    if isinstance(tree, syntax.Name):
        yield tree
    for child in [tree.target] if isinstance(tree, syntax.Lookup) else tree.children():
        yield from _names_outside(child, parts)


def _aggregated(
    keys: Sequence[Expression], calls: Mapping[Variable, AggregateCall], env: Environment
) -> dict[str, Expression]:
    """Add the step, and give the names of an enclosing query, which outlast it."""
    env.steps.append(Aggregate(tuple(dict.fromkeys(map(env.stored, keys))), calls))
    return {name: env.names[name] for name in env.outer}


def _only(
    kept: Sequence[tuple[str, Expression]], outer: Mapping[str, Expression], env: Environment
) -> Environment:
    dropped = env.dropped | env.names.keys()
    return replace(env, names={**outer, **dict(kept)}, computed={}, dropped=dropped, coupled=())


def _mentions(
    written: syntax.Expression, before: Environment, columns: Mapping[str, Expression]
) -> bool:
    """Whether the expression uses a name that the projection gave another value."""
    return any(
        isinstance(one, syntax.Name)
        and one.text in columns
        and before.names.get(one.text, columns[one.text]) is not columns[one.text]
        for one in syntax.descendants(written)
    )


def _row_count(written: syntax.Expression | None, env: Environment) -> int | None:
    if written is None:
        return None
    value = resolve(written, replace(env, steps=[]))
    if variables(value):
        message = "SKIP and LIMIT take a constant. To cut by a computed number, filter on a rank()."
        raise invalid(message, written)
    count = _constant(value, written) if value.type == INTEGER else -1
    if count < 0:
        raise wrong_type("SKIP and LIMIT take a whole number from 0 on.", written)
    return min(count, _MOST_ROWS)


def _constant(value: Expression, at: syntax.Syntax) -> int:
    match value:
        case Literal(_, int(number)):
            return number
        case Call(_, function, (left, right)) if function in _ARITHMETIC:
            return int(_ARITHMETIC[function](_constant(left, at), _constant(right, at)))
    raise unsupported("SKIP and LIMIT take a number or a parameter.", at)
