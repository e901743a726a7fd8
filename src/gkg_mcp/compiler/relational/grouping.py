"""Grouping rows, for aggregates and for `DISTINCT`."""

from collections.abc import Sequence
from dataclasses import replace

from gkg_mcp.compiler.relational.expressions.aggregates import aggregated
from gkg_mcp.compiler.relational.expressions.lists import COUNT
from gkg_mcp.compiler.relational.expressions.values import (
    Constant,
    Value,
    identity,
    map_leaves,
    sort_columns,
    when,
)
from gkg_mcp.compiler.relational.rows import Rows, SortColumn, group_terms, over
from gkg_mcp.compiler.sql import aggregate, sql
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.plan.relational.expressions import Variable
from gkg_mcp.plan.relational.operators import Aggregate
from gkg_mcp.plan.relational.types import INTEGER

_UNMOVED_BY_REPEATS = ("count", "min", "max")
_SHARE_OF_GROUPS = 0.1


def grouped(rows: Rows, step: Aggregate) -> Rows:
    """A group takes the place of its first row. In a subquery, each outer row has its own."""
    keys = list(dict.fromkeys([*rows.partition, *step.keys]))
    held = {}
    for result, call in step.calls.items():
        if call.arguments:
            held[result] = Variable(call.arguments[0].type)
            rows = rows.computing(held[result], call.arguments[0])
    # Lists that are collected side by side are in one order, so that their items belong together.
    collected = [held[one] for one, call in step.calls.items() if call.function == "collect"]
    aligned = [held[one] for one, call in step.calls.items() if not call.distinct and one in held]
    aligned = [one for one in aligned if one in collected]
    rank = Variable(INTEGER) if rows.order and (collected or step.keys) else None
    if rank:
        # ClickHouse 24.8 fills in no parameter within `OVER`.
        rows = rows.subquery()
        ties = (rows.values[one] for one in dict.fromkeys([*keys, *aligned, *collected]))
        position = "row_number()", over((), rows.sorted_by(ties))
        rows = rows.holding({rank: Column(position, COUNT)}).subquery()
    for result, call in step.calls.items():
        if call.distinct and call.function not in _UNMOVED_BY_REPEATS:
            rows = _first_only(rows, held[result], keys, rank)

    def order_of(value: Variable | None) -> list[Column]:
        by = [rank] if rank else aligned if value in aligned else [value] if value else []
        return [column for one in by for column in sort_columns(rows.values[one])]

    results = {
        one: aggregated(
            call, [rows.values[held[one]]] if one in held else [], one.type, order_of(held.get(one))
        )
        for one, call in step.calls.items()
    }
    return _groups(rows, keys, results, rank if step.keys else None)


def distinct(rows: Rows, keys: Sequence[Variable]) -> Rows:
    return _groups(rows, keys, {}, None)


def _groups(
    rows: Rows, keys: Sequence[Variable], results: dict[Variable, Value], rank: Variable | None
) -> Rows:
    terms = group_terms(column for key in keys for column in identity(rows.values[key]))

    def of_group(leaf: Column) -> Column:
        if isinstance(leaf, Constant):
            return leaf
        return Column(leaf.sql if leaf.sql in terms else aggregate("any", leaf.sql), leaf.type)

    values = {key: map_leaves(rows.values[key], of_group) for key in keys} | results
    first = (
        [Column(aggregate("min", one.sql), COUNT) for one in identity(rows.values[rank])]
        if rank
        else []
    )
    if not keys:
        # Were no aggregate read, the subquery would give each row instead of one.
        values[Variable(INTEGER)] = Column(aggregate("count"), COUNT)
    found = replace(rows, values=values, order=tuple(map(SortColumn, first)))
    # With only constants for keys, no rows must still give no group.
    group_by = tuple(terms or ["materialize(0)"] * bool(keys))
    size = max(1, rows.size * _SHARE_OF_GROUPS) if keys else 1
    return replace(found.subquery(group_by=group_by), size=size, single=rows.single or not keys)


def _first_only(
    rows: Rows, value: Variable, keys: Sequence[Variable], rank: Variable | None
) -> Rows:
    """The value becomes null in each row of a group but the first that has it."""
    rows = rows.subquery()
    same = [column for one in (*keys, value) for column in identity(rows.values[one])]
    order = map(SortColumn, sort_columns(rows.values[rank]) if rank else ())
    rows, (copy,) = rows.with_columns([Column(("row_number()", over(same, order)), COUNT)])
    return rows.holding({value: when(sql("{} = 1", copy.sql), rows.values[value])})
