"""The steps that depend on the order of rows: sorting, limits, `UNWIND` and windows."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import cast

from gkg_mcp.compiler.relational.expressions.aggregates import aggregated
from gkg_mcp.compiler.relational.expressions.conversion import chosen
from gkg_mcp.compiler.relational.expressions.lists import COUNT
from gkg_mcp.compiler.relational.expressions.values import (
    OPAQUE,
    Array,
    Value,
    identity,
    map_leaves,
    sort_columns,
    unpack,
)
from gkg_mcp.compiler.relational.rows import Rows, SortColumn, order_terms, over, varying
from gkg_mcp.compiler.sql import Name, Sql, call, sql, windowed
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.plan.relational.expressions import Literal, Variable
from gkg_mcp.plan.relational.operators import Limit, Sort, SortKey, Unwind, Window
from gkg_mcp.plan.relational.types import INTEGER

_ALL_ROWS = 2**62
_ITEMS_IN_A_LIST = 10
_WHOLE_PARTITION = " ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING"


def sorted_rows(rows: Rows, step: Sort) -> Rows:
    """Nothing is sorted yet. The order is kept for the limit, `collect` or answer that needs it."""
    return replace(rows, order=(*_sort_columns(rows, step.keys), *rows.order))


def limited(rows: Rows, step: Limit) -> Rows:
    order = rows.sorted_by(map(rows.evaluate, step.ties))
    count = _ALL_ROWS if step.count is None else step.count
    if rows.partition:
        rows, position = numbered(rows, rows.partition_columns(), order)
        return rows.having(
            sql(f"({{}} BETWEEN {step.skip + 1} AND {step.skip + count})", position.sql)
        )
    found = rows.subquery(order_by=tuple(order_terms(order)), limit=count, offset=step.skip)
    return replace(found, size=min(rows.size, count), single=rows.single or count <= 1)


def unwound(rows: Rows, step: Unwind) -> Rows:
    if not rows.single:
        rows, position = numbered(rows, (), rows.sorted_by(map(rows.evaluate, step.ties)))
        rows = replace(rows, order=(SortColumn(position),))
    source = cast(Array, rows.evaluate(step.source))
    rows, (items,) = rows.with_columns([Column(source.items, OPAQUE)])
    item, index = Name("item"), Name("index")
    template = "{} ARRAY JOIN {} AS {}, arrayEnumerate({}) AS {}"
    return replace(
        rows.holding({step.variable: unpack(item, source.shape)}),
        source=sql(template, rows.source, items.sql, item, items.sql, index),
        order=(*(() if rows.single else rows.order), SortColumn(Column(index, COUNT))),
        size=rows.size * _ITEMS_IN_A_LIST,
        single=False,
    ).subquery()


def with_window(rows: Rows, step: Window) -> Rows:
    position = Variable(INTEGER)
    if step.call.function == "row_number":
        # It needs no position but the one that it gives.
        rows, number = numbered(rows, _partition(rows, step), _with_ties(rows, step))
        return rows.holding({step.variable: number})
    if step.ties or step.call.function == "collect":
        rows, number = numbered(rows, (), _with_ties(rows, step))
        rows = rows.holding({position: number})
    partition = _partition(rows, step)
    positions = sort_columns(rows.values[position]) if position in rows.values else []
    by_position = positions and (step.rows or step.call.function != "collect")
    order = (
        list(map(SortColumn, positions)) if by_position else list(_sort_columns(rows, step.order))
    )
    rows, partition, order = _with_named_keys(rows, partition, order)
    positions = sort_columns(rows.values[position]) if positions else []
    arguments = [rows.evaluate(one) for one in step.call.arguments]
    match step.call.function:
        case "rank" | "dense_rank" as name:
            value: Value = Column(call("toInt64", (f"{name}()", over(partition, order))), COUNT)
        case "lag" | "lead":
            value = _shifted(step, arguments, over(partition, order, _WHOLE_PARTITION))
        case _:
            window = over(partition, order, _frame(step.rows))
            value = aggregated(step.call, arguments, step.variable.type, positions)
            value = map_leaves(value, lambda leaf: Column(windowed(leaf.sql, window), leaf.type))
    return rows.holding({step.variable: value}).subquery()


def _partition(rows: Rows, step: Window) -> list[Column]:
    own = (one for key in step.partition for one in identity(rows.evaluate(key)))
    return [*own, *rows.partition_columns()]


def _with_ties(rows: Rows, step: Window) -> list[SortColumn]:
    return [*_sort_columns(rows, step.order), *rows.sorted_by(map(rows.evaluate, step.ties))]


def numbered(
    rows: Rows, partition: Sequence[Column], order: Sequence[SortColumn]
) -> tuple[Rows, Column]:
    rows, partition, order = _with_named_keys(rows, partition, order)
    number = call("toInt64", ("row_number()", over(partition, order)))
    rows, (position,) = rows.with_columns([Column(number, COUNT)])
    return rows, position


def _with_named_keys(
    rows: Rows, partition: Sequence[Column], order: Sequence[SortColumn]
) -> tuple[Rows, list[Column], list[SortColumn]]:
    """ClickHouse 24.8 fills in no parameter within `OVER`, so a subquery computes the keys."""
    keys = [*partition, *(key.column for key in order)]
    if not all(isinstance(key.sql, Name) for key in varying(keys)):
        rows, keys = rows.with_columns(keys)
    named = zip(order, keys[len(partition) :], strict=True)
    return rows, keys[: len(partition)], [key._replace(column=one) for key, one in named]


def _sort_columns(rows: Rows, keys: Sequence[SortKey]) -> Iterator[SortColumn]:
    for key in keys:
        value = rows.evaluate(key.expression)
        columns = sort_columns(value)
        if isinstance(value, Column):
            yield SortColumn(columns[0], key.descending, key.nulls_first)
            continue
        if value.present:
            yield SortColumn(columns.pop(0), key.nulls_first)
        yield from (SortColumn(one, key.descending, key.descending) for one in columns)


def _shifted(step: Window, arguments: Sequence[Value], window: Sql) -> Value:
    offset = f"{cast(Literal, step.call.arguments[1]).value:d}"

    def shifted(leaf: Column) -> Column:
        moved = call(f"{step.call.function}InFrame", call("materialize", leaf.sql), offset)
        return Column((moved, window), leaf.type)

    exists = shifted(Column("1", COUNT)).sql
    return chosen([exists], [map_leaves(arguments[0], shifted), arguments[2]])


def _frame(rows: tuple[int | None, int | None] | None) -> str:
    def bound(offset: int | None, side: str) -> str:
        if not offset:
            return f"UNBOUNDED {side}" if offset is None else "CURRENT ROW"
        return f"{abs(offset)} {'PRECEDING' if offset < 0 else 'FOLLOWING'}"

    return (
        f" ROWS BETWEEN {bound(rows[0], 'PRECEDING')} AND {bound(rows[1], 'FOLLOWING')}"
        if rows
        else ""
    )
