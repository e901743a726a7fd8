"""Lists: their items and slices, comprehensions, and `reduce`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import cast

from gkg_mcp.catalog.types import NUMBERS, Kind
from gkg_mcp.compiler.relational.expressions.conversion import as_text, type_name, unified
from gkg_mcp.compiler.relational.expressions.numbers import clamped, exact_type, within_limit
from gkg_mcp.compiler.relational.expressions.values import (
    Array,
    Record,
    Role,
    Value,
    all_present,
    each,
    is_present,
    map_leaves,
    mapped,
    may_be_null,
    nullable,
    pack,
    unpack,
    when,
)
from gkg_mcp.compiler.sql import Name, Sql, call, sql
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.engine.protocol import literal
from gkg_mcp.plan.relational.expressions import LONGEST_RANGE, Call

# More rows than any table has, and more items than any list.
COUNT = exact_type(Kind.INTEGER, 0, 2**40)

_PAST_ANY_LIST = 2**31 - 1


def item(_: Call, arguments: Sequence[Value]) -> Value:
    """Items count from 0, or from -1 at the end. Past either end there is null."""
    items, position = mapped(cast(Array, arguments[0]), nullable), _position(arguments[1])
    index = sql("({} + ({} >= 0))", position, position)
    if may_be_null(arguments[1]):
        index = call("if", is_present(arguments[1]), index, "0")
    # ClickHouse refuses a constant index of 0.
    return unpack(call("arrayElement", items.items, call("materialize", index)), items.shape)


def sliced(_: Call, arguments: Sequence[Value]) -> Value:
    items, *ends = cast(Array, arguments[0]), *arguments[1:]
    template = "if({} < 0, greatest({} + toInt64(length({})), 0), {})"
    positions = map(_position, ends)
    first, last = (sql(template, at, at, items.items, at) for at in positions)
    cut = sql("arraySlice({}, {} + 1, greatest({} - {}, 0))", items.items, first, last, first)
    return when(all_present(*ends), replace(items, items=cut))


def tail(_: Call, arguments: Sequence[Value]) -> Value:
    items = cast(Array, arguments[0])
    return replace(items, items=call("arrayPopFront", items.items))


def reverse(_: Call, arguments: Sequence[Value]) -> Value:
    items = cast(Array, arguments[0])
    return replace(items, items=call("arrayReverse", items.items))


def appended(_: Call, arguments: Sequence[Value]) -> Value:
    one, other = cast(Sequence[Array], unified(arguments))
    return when(
        all_present(*arguments), Array(call("arrayConcat", one.items, other.items), one.shape)
    )


def size(_: Call, arguments: Sequence[Value]) -> Value:
    match value := arguments[0]:
        case Array():
            length: Sql = call("length", value.items)
        case Record():
            length = str(len(value.having(Role.ENTRY)))
        case Column():
            length = call("lengthUTF8", call("toValidUTF8", as_text(value).sql))
    return when(all_present(value), Column(call("toInt64", length), COUNT))


def integer_range(_: Call, arguments: Sequence[Value]) -> Value:
    """With a step of 0, or more than `LONGEST_RANGE` items, it is null."""
    ends = [within_limit(cast(Column, one)) for one in arguments]
    first, last, step = [
        *(sql("toInt256(ifNull({}, 0))", one.sql) for one in ends),
        "toInt256(1)",
    ][:3]
    span = sql("({} - {}) * sign({})", last, first, step)
    count = sql("if({} < 0, 0, intDiv({}, greatest(toInt256(abs({})), 1)) + 1)", span, span, step)
    valid = sql(
        f"({{}} AND {{}} != 0 AND {{}} <= {LONGEST_RANGE})", all_present(*ends), step, count
    )
    bounds = [end for one in ends[:2] for end in one.type.bounds]
    of = exact_type(Kind.INTEGER, min(bounds), max(bounds))
    template = (
        f"arrayMap(_i -> to{of.clickhouse}({{}} + _i * {{}}), range(toUInt32(if({{}}, {{}}, 0))))"
    )
    return when(valid, Array(sql(template, first, step, valid, count), Column("", of)))


def filtered(items: Array, test: Callable[[Value], Sql]) -> Array:
    return replace(
        items, items=each("arrayFilter", lambda one: call("ifNull", test(one), "false"), items)
    )


def reduced(items: Array, initial: Value, step: Callable[[Value, Value], Value]) -> Value:
    """ClickHouse needs one type for the accumulator throughout, so its numbers get the widest."""
    held, each_item = Name("held"), Name("x")
    shape = _widest(initial)
    for _ in range(2):
        following = step(unpack(held, shape), unpack(each_item, items.shape))
        shape = _widest(unified([shape, following])[0])
    following = step(unpack(held, shape), unpack(each_item, items.shape))
    first, later = (
        call("CAST", pack(unified([one, shape])[0]), literal(type_name(shape)))
        for one in (initial, following)
    )
    folded = sql("arrayFold(({}, {}) -> {}, {}, {})", held, each_item, later, items.items, first)
    result = unpack(folded, shape)
    return when(all_present(items), result)


def _widest(shape: Value) -> Value:
    def widened(leaf: Column) -> Column:
        if leaf.type.kind not in NUMBERS - {Kind.FLOAT}:
            return leaf
        return Column(
            leaf.sql, exact_type(leaf.type.kind, -(10**76), 10**76, leaf.type.scale, True)
        )

    match shape := nullable(shape):
        case Array():
            return replace(shape, shape=_widest(shape.shape))
        case Record():
            return replace(shape, fields={at: _widest(one) for at, one in shape.fields.items()})
    return map_leaves(shape, widened)


def _position(index: Value) -> Sql:
    return clamped(cast(Column, index), -_PAST_ANY_LIST, _PAST_ANY_LIST)
