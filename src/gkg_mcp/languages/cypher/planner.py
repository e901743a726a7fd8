"""From a query's text to its plan: the clauses in order, with their unions and subqueries."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.languages.cypher import limits, syntax
from gkg_mcp.languages.cypher.clauses.match import plan_match
from gkg_mcp.languages.cypher.clauses.projection import plan_projection
from gkg_mcp.languages.cypher.environment import Context, Environment
from gkg_mcp.languages.cypher.errors import CypherError, invalid, too_large
from gkg_mcp.languages.cypher.expressions.functions import alternatives
from gkg_mcp.languages.cypher.expressions.literals import list_of
from gkg_mcp.languages.cypher.expressions.resolve_expression import resolve
from gkg_mcp.languages.cypher.expressions.subscripts import item_type
from gkg_mcp.languages.cypher.parsing.parser import parse
from gkg_mcp.plan.problems import clip, listing
from gkg_mcp.plan.relational.expressions import Expression, Variable
from gkg_mcp.plan.relational.operators import (
    Aggregate,
    AggregateCall,
    Limit,
    Operator,
    TableQuery,
    Union,
    Unwind,
    applied,
)
from gkg_mcp.plan.relational.types import INTEGER, NULL, ListType

_Columns = Mapping[str, Expression]


def plan_cypher(
    text: str, parameters: Mapping[str, object], ontology: Ontology, now: datetime
) -> TableQuery:
    """Raises `QueryError`, whose place is a line and a column."""
    try:
        query = parse(text)
        env = Environment(Context(text, ontology, parameters, now, _subquery), steps=[])
        columns = _returned(query, env)
        notes = tuple(dict.fromkeys(env.context.notes))
        last = query.parts[0][-1]
        assert isinstance(last, syntax.Projection)
        if len(query.parts) > 1 or not (last.skip or last.limit):
            return TableQuery(tuple(env.steps), columns, notes=notes)
        page = env.steps.pop()
        assert isinstance(page, Limit)
        if (page.count or 0) > limits.ROWS:
            raise too_large(
                f"LIMIT is at most {limits.ROWS:,}. Page with SKIP.", last.limit or last
            )
        return TableQuery(tuple(env.steps), columns, page.skip, page.count, notes)
    except CypherError as error:
        raise error.located(text) from None


def _returned(query: syntax.Query, env: Environment, *, importing: bool = False) -> _Columns:
    for clauses in query.parts:
        if not _is_return(clauses[-1]):
            raise invalid(
                "A query ends with RETURN. Add one, such as RETURN count(*).", clauses[-1].end
            )
    return _query(query, env, importing)


def _query(query: syntax.Query, env: Environment, importing: bool = False) -> _Columns:
    """Adds the query's steps to `env`, which has none yet.

    With `importing`, a part sees outer variables only if it starts with a `WITH` of them.
    """
    arms: list[tuple[list[Operator], _Columns]] = []
    for clauses in query.parts:
        arm = replace(env, steps=[]) if len(query.parts) > 1 else env
        if importing and not isinstance(clauses[0], syntax.Projection):
            arm = replace(arm, names={}, dropped=frozenset(env.names), coupled=())
        arms.append((arm.steps, _clauses(clauses, arm)))
    if len(arms) == 1:
        return arms[0][1]
    names = list(arms[0][1])
    for clauses, (_, columns) in zip(query.parts, arms, strict=True):
        if set(columns) != set(names):
            message = f"Each part of a UNION returns the same columns: {listing(names)}. Use AS."
            raise invalid(message, clauses[-1])
    merged = [
        alternatives([found[name] for _, found in arms], query.parts[-1][-1]) for name in names
    ]
    results = {name: Variable(of, name) for name, (of, _) in zip(names, merged, strict=True)}
    rows = (
        (tuple(steps), tuple(one[at] for _, one in merged)) for at, (steps, _) in enumerate(arms)
    )
    env.steps.append(Union(tuple(rows), tuple(results.values())))
    if query.distinct:
        env.steps.append(Aggregate(tuple(results.values()), {}))
    return results


def _clauses(clauses: Sequence[syntax.Clause], env: Environment) -> _Columns:
    for at, clause in enumerate(clauses, start=1):
        match clause:
            case syntax.Match():
                env = plan_match(clause, env)
            case syntax.Unwind():
                env = _unwind(clause, env)
            case syntax.CallSubquery():
                env = _call(clause, env)
            case syntax.Projection(final=True) if at < len(clauses):
                raise invalid("RETURN ends a query. To go on, write WITH in its place.", clause)
            case syntax.Projection(final=True):
                return plan_projection(clause, env).columns
            case syntax.Projection():
                env = plan_projection(clause, env).env
    return {}


def _unwind(clause: syntax.Unwind, env: Environment) -> Environment:
    source = resolve(clause.source, env)
    item = Variable(item_type(source, clause.source), clause.variable.text)
    ties = tuple(value for name, value in env.names.items() if name not in env.outer)
    env.steps.append(Unwind(list_of([]) if source.type == NULL else source, item, ties))
    return _with_new({item.name: item}, env, clause.variable)


def _call(clause: syntax.CallSubquery, env: Environment) -> Environment:
    inner = replace(env, steps=[], outer=frozenset())
    if clause.imports is not None:
        listed = (
            env.names
            if clause.imports == "*"
            else {name.text: resolve(name, env) for name in clause.imports}
        )
        inner = replace(inner, names=listed, outer=frozenset(listed), dropped=frozenset(env.names))
    columns = _returned(clause.query, inner, importing=clause.imports is None)
    for part in clause.query.parts:
        for item in getattr(part[-1], "items", ()):
            if not item.aliased and not isinstance(item.expression, syntax.Name):
                raise invalid(f"What a CALL returns needs a name: {clip(item.name)} AS x.", item)
    # Each is copied, since one that is only an import must be null too where there is no row.
    new = {
        name: inner.copied(value, name)
        for name, value in columns.items()
        if env.names.get(name) is not value
    }
    env.steps.append(applied("optional" if clause.optional else "inner", inner.steps, env.visible))
    return _with_new(new, env, clause)


def _subquery(written: syntax.Subquery, env: Environment) -> Expression:
    """`COUNT { }` and `COLLECT { }` are planned as a `CALL { }` that returns one aggregate."""
    inner = replace(env, steps=[], outer=frozenset(env.names), computed={}, allows_windows=False)
    columns = _query(written.query, inner)
    if written.kind == "EXISTS":
        env.steps.append(step := applied("exists", inner.steps, env.visible))
        return step.found
    result, call = Variable(INTEGER), AggregateCall("count")
    if written.kind == "COLLECT":
        if len(columns) != 1:
            raise invalid("COLLECT { } ends with a RETURN of one column.", written)
        (value,) = columns.values()
        result, call = (
            Variable(ListType(value.type)),
            AggregateCall("collect", (value,), with_nulls=True),
        )
    inner.steps.append(Aggregate((), {result: call}))
    env.steps.append(applied("inner", inner.steps, env.visible))
    return result


def _with_new(names: Mapping[str, Expression], env: Environment, at: syntax.Syntax) -> Environment:
    if taken := [name for name in names if name in env.names]:
        raise invalid(f"{clip(taken[0])} is defined already. Use a new name.", at)
    return env.binding(names)


def _is_return(clause: syntax.Clause) -> bool:
    return isinstance(clause, syntax.Projection) and clause.final
