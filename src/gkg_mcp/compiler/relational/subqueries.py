"""Decorrelating subqueries. ClickHouse cannot run one for each row, so each becomes a join.

A subquery runs once, for all the outer rows together. It starts from the distinct values of the
variables that it imports, carries them through every step, and is joined back on them. Where it
imports only nodes of its own first pattern, it needs no such start: its scans find those nodes.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from typing import cast

from gkg_mcp.compiler.relational.expressions.aggregates import over_no_rows
from gkg_mcp.compiler.relational.expressions.comparisons import join_keys
from gkg_mcp.compiler.relational.expressions.conversion import unified
from gkg_mcp.compiler.relational.expressions.values import (
    FLAG,
    OPAQUE,
    Constant,
    identity,
    nullable,
    sort_columns,
)
from gkg_mcp.compiler.relational.grouping import distinct
from gkg_mcp.compiler.relational.rows import Rows, SortColumn
from gkg_mcp.compiler.sql import Select, Sql, Within, call, row, sql
from gkg_mcp.compiler.typed_expressions import Column, blank
from gkg_mcp.plan.relational.expressions import (
    Call,
    Property,
    Variable,
    operands,
    subexpressions,
    test,
)
from gkg_mcp.plan.relational.operators import (
    Aggregate,
    Apply,
    Extend,
    Filter,
    Match,
    Steps,
    every_step,
    inputs,
)
from gkg_mcp.plan.relational.properties import NEED_ONLY_KEYS, Required, uses
from gkg_mcp.plan.relational.types import NodeType, RelationshipType

_Keys = list[tuple[Column, Column]]


def without_last_aggregate(step: Apply) -> tuple[Steps, Aggregate | None, Steps]:
    """The steps before a closing aggregate with no keys, that aggregate, and the steps after it.

    Such a subquery has a row even where it found nothing, which only the join back can supply.
    """
    end = len(step.steps)
    while end and isinstance(step.steps[end - 1], Extend):
        end -= 1
    last = step.steps[end - 1] if end else None
    if step.imports and step.kind != "exists" and isinstance(last, Aggregate) and not last.keys:
        return step.steps[: end - 1], last, step.steps[end:]
    return step.steps, None, ()


def with_anti_join(steps: Steps, outer: Set[Variable], required: Required) -> Steps:
    """`OPTIONAL MATCH (a)--(b) WITH a, b WHERE b IS NULL` at the start, as `NOT EXISTS`."""
    match steps[:2]:
        case (
            Apply("optional", (Match() as pattern,)) as step,
            Filter(Call(_, "IS NULL", (Variable() as missing,))) as condition,
        ) if missing in pattern.elements and missing not in outer:
            here = uses([pattern, condition])
            own = {*pattern.elements, step.found} - outer
            is_fixed = not any(hop.path for hop in pattern.hops)
            if is_fixed and all(here[one] == required.uses[one] for one in own):
                return replace(step, kind="exists"), Filter(test("NOT", step.found)), *steps[2:]
    return steps


def found_by_scans(step: Apply, required: Required) -> Mapping[Variable, Collection[str]] | None:
    """The properties read of each import, if the subquery's own scans can find the imports."""
    steps = without_last_aggregate(step)[0]
    first = steps[0] if steps else None
    if not isinstance(first, Match) or not first.nodes.keys() >= set(step.imports):
        return None
    for inner in every_step(steps):
        if isinstance(inner, Aggregate) and not inner.keys:
            return None
        for hop in inner.hops if isinstance(inner, Match) else ():
            if hop.path or required.ends(cast(RelationshipType, hop.variable.type)):
                return None
    if any(_leaves_whole(step, node) for node in step.imports):
        return None
    read = Required.by(step.steps)
    return {node: read.properties(cast(NodeType, node.type)) for node in step.imports}


def domain(outer: Rows, imports: Sequence[Variable]) -> Rows:
    """The rows that a subquery starts from."""
    if not imports:
        return Rows(single=True)
    found = distinct(outer.keeping(imports), imports)
    return replace(found, partition=tuple(imports), size=outer.size)


def among(rows: Rows, other: Rows, variables: Sequence[Variable], *, nodes: bool) -> Sql:
    """Whether the row has the values of some row of `other`. It is never null."""
    keys = [
        pair
        for pair in _keys(rows, other, variables, nodes)
        if pair[0].sql != pair[1].sql or not isinstance(pair[0], Constant)
    ]
    ours = [one.sql for one, _ in keys] or ["1"]
    select = Select(tuple(one.sql for _, one in keys) or ("1",), other.source, other.where)
    found = Within(row(ours), select)
    return (
        sql("ifNull({}, false)", found)
        if any(one.type.nullable for one, _ in keys)
        else ("(", found, ")")
    )


def joined_back(outer: Rows, inner: Rows, step: Apply, *, nodes: bool) -> Rows:
    """`nodes` says that the subquery's own scans found its imports."""
    if step.kind == "exists":
        exists = Column(among(outer, inner, step.imports, nodes=nodes), FLAG)
        build = max(outer.largest_build, inner.largest_build)
        return replace(outer.extended(step.found, exists), largest_build=build)
    keys = _keys(outer, inner, step.imports, nodes)
    new = {one: value for one, value in inner.values.items() if one not in outer.values}
    inner = replace(
        inner, values={**new, step.found: Column("materialize(true)", FLAG)}, partition=()
    )
    if inner.order:
        # The rows of one outer row stay together.
        ties = (
            SortColumn(one) for name in step.imports for one in sort_columns(outer.values[name])
        )
        outer = replace(outer, order=(*outer.order, *ties))
    if step.kind == "optional":
        inner = inner.holding({one: nullable(value) for one, value in new.items()})
        inner = replace(
            inner, order=tuple(key for key in inner.order if not isinstance(key.column, Constant))
        )
    found = outer.join(inner, keys, "LEFT" if step.kind == "optional" else "INNER")
    return replace(found, size=max(outer.size, inner.size))


def with_every_group(
    outer: Rows, groups: Rows, step: Apply, last: Aggregate, *, nodes: bool
) -> Rows:
    """Each outer row with its aggregates, which are those of no rows where it has no group."""
    found = joined_back(outer, groups, replace(step, kind="optional"), nodes=nodes)
    filled = {
        one: over_no_rows(function, found.values[one]) for one, function in last.calls.items()
    }
    return replace(found.holding(filled), size=outer.size, single=outer.single)


def _keys(outer: Rows, inner: Rows, variables: Sequence[Variable], nodes: bool) -> _Keys:
    """A null node matches no pattern. Any other null must find the rows that it gave."""
    pairs = [(outer.values[one], inner.values[one]) for one in variables]
    if nodes:
        return [key for pair in pairs for key in join_keys(*pair)]
    columns = (zip(*map(identity, unified(pair)), strict=True) for pair in pairs)
    return [key for both in columns for one, other in both for key in _null_safe(one, other)]


def _null_safe(one: Column, other: Column) -> Iterator[tuple[Column, Column]]:
    if one.type == OPAQUE:
        # `IN` cannot compare arrays that hold nulls.
        yield (Column(call("toString", one.sql), FLAG), Column(call("toString", other.sql), FLAG))
    elif not one.type.nullable:
        yield one, other
    else:
        of = replace(one.type, nullable=False)
        yield Column(call("isNull", one.sql), FLAG), Column(call("isNull", other.sql), FLAG)
        filled = [Column(call("ifNull", side.sql, blank(of).sql), of) for side in (one, other)]
        yield filled[0], filled[1]


def _leaves_whole(step: Apply, node: Variable) -> bool:
    """Whether the node may become part of another value, whose properties could be read later."""
    for inner in every_step(step.steps):
        roots = inputs(inner)
        if not isinstance(inner, Match | Apply) and any(root is node for root in roots):
            return True
        for part in (part for root in roots for part in subexpressions(root)):
            reads = isinstance(part, Property) or (
                isinstance(part, Call) and part.function in NEED_ONLY_KEYS
            )
            if not reads and any(one is node for one in operands(part)):
                return True
    return False
