"""`x IN list` as a semi-join, where the list was collected before a step that multiplies rows.

Searching the list would copy it onto each of those rows. Instead the rows are looked up in a hash
set of each group's keys and items. The list's own column is then pruned, unless more reads it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import cast

from gkg_mcp.compiler.relational.expressions.comparisons import equal, joined
from gkg_mcp.compiler.relational.expressions.compile_expression import CompiledCall, is_larger
from gkg_mcp.compiler.relational.expressions.values import (
    OPAQUE,
    Array,
    Value,
    each,
    is_present,
    may_be_null,
    unpack,
)
from gkg_mcp.compiler.relational.rows import Rows
from gkg_mcp.compiler.relational.subqueries import among
from gkg_mcp.compiler.sql import Sql, call, sql
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.plan.relational.expressions import Call, Expression, Iterate, Variable, variables
from gkg_mcp.plan.relational.operators import (
    Aggregate,
    Apply,
    Extend,
    Filter,
    Match,
    Operator,
    applied,
)
from gkg_mcp.plan.relational.types import (
    BOOLEAN,
    DURATION,
    NULL,
    ListType,
    NodeType,
    Primitive,
    RelationshipType,
)

# Pieces of SQL. Each semi-join repeats its groups, so a chain of them would grow without bound.
_LARGEST_REPEATED = 10_000


@dataclass(frozen=True)
class Groups:
    """Rows of which no two have the same `keys`."""

    rows: Rows
    keys: tuple[Variable, ...]

    def determine(self, source: Expression) -> bool:
        """Whether the list is made of these rows' aggregates alone."""
        read = variables(source)
        is_collected = any(isinstance(one.type, ListType) and one not in self.keys for one in read)
        return is_collected and all(one in self.rows.values for one in read)


def with_semi_joins(step: Operator, earlier: Sequence[Groups], rows: Rows) -> Operator:
    """The same step, to run on `rows`, which descend from each of the `earlier` groups."""
    usable = [
        groups
        for groups in earlier
        if all(key in rows.values for key in groups.keys)
        and not is_larger(groups.rows.source, _LARGEST_REPEATED)
    ]
    return _step(step, usable) if usable else step


def _step(step: Operator, earlier: Sequence[Groups]) -> Operator:
    changed = partial(_expression, earlier=earlier)
    match step:
        case Match():
            return replace(step, conditions=tuple(map(changed, step.conditions)))
        case Filter():
            return Filter(changed(step.condition))
        case Extend():
            return Extend({one: changed(value) for one, value in step.values.items()})
        case Aggregate():
            calls = {
                one: replace(function, arguments=tuple(map(changed, function.arguments)))
                for one, function in step.calls.items()
            }
            return replace(step, calls=calls)
        case Apply():
            steps = tuple(_step(one, earlier) for one in step.steps)
            if steps != step.steps:
                outer = {*step.imports, *(key for groups in earlier for key in groups.keys)}
                return replace(applied(step.kind, steps, outer), found=step.found)
    return step


def _expression(expression: Expression, earlier: Sequence[Groups]) -> Expression:
    match expression:
        case Iterate(kind="any", item=item, source=source, body=Call(_, "=", sides)):
            value, other = sides if sides[1] is item else sides[::-1]
            groups = next((one for one in earlier if one.determine(source)), None)
            if groups and other is item and item not in variables(value) and _is_hashable(value):
                test = partial(_is_member, groups, source)
                return CompiledCall(BOOLEAN, "semi_join", (value, *groups.keys), test)
        case Call():
            arguments = tuple(_expression(one, earlier) for one in expression.arguments)
            if any(a is not b for a, b in zip(arguments, expression.arguments, strict=True)):
                return replace(expression, arguments=arguments)
    return expression


def _is_hashable(value: Expression) -> bool:
    of = value.type
    return isinstance(of, Primitive | NodeType | RelationshipType) and of not in (DURATION, NULL)


def _is_member(groups: Groups, source: Expression, arguments: Sequence[Value]) -> Column:
    """Null where nothing is equal, but a null on either side might have been."""
    value, *keys = arguments
    item, items = Variable(NULL), cast(Array, groups.rows.evaluate(source))
    row = Rows(values={item: value, **dict(zip(groups.keys, keys, strict=True))})

    def has(condition: Sql) -> Sql:
        return among(row, groups.rows.having(condition), groups.keys, nodes=False)

    members, (packed,) = groups.rows.with_columns([Column(call("arrayJoin", items.items), OPAQUE)])
    members = members.holding({item: unpack(packed.sql, items.shape)})
    # A set would find a null or a NaN, which is not equal to itself.
    is_comparable = call("ifNull", equal(value, value).sql, "false")
    found = joined("AND", [is_comparable, among(row, members, [*groups.keys, item], nodes=False)])
    unknown = [has(call("not", is_present(items)))] if may_be_null(items) else []
    if may_be_null(items.shape):
        unknown.append(has(each("arrayExists", lambda one: call("not", is_present(one)), items)))
    if may_be_null(value):
        unknown.append(sql("NOT {} AND {}", is_present(value), has(call("notEmpty", items.items))))
    return joined("OR", [found.sql, *(sql("({} AND NULL)", one) for one in unknown)])
