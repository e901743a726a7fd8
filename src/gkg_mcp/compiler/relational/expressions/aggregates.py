"""The SQL for each aggregate function, in a group or in a window."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import cast

from gkg_mcp.catalog.types import FLOAT, Kind, ValueType
from gkg_mcp.compiler.exact_aggregates import mean, quantile, total
from gkg_mcp.compiler.relational.expressions.conversion import (
    DURATION_FIELDS,
    literal_value,
    null_of,
)
from gkg_mcp.compiler.relational.expressions.lists import COUNT
from gkg_mcp.compiler.relational.expressions.numbers import (
    as_float,
    as_number,
    decimal_function,
    exact_type,
    narrowest,
)
from gkg_mcp.compiler.relational.expressions.temporal import computed, with_names
from gkg_mcp.compiler.relational.expressions.values import (
    UNTYPED,
    Array,
    Record,
    Value,
    identity,
    is_present,
    mapped,
    may_be_null,
    nullable,
    pack,
    packed,
    sort_columns,
    unpack,
)
from gkg_mcp.compiler.sql import Name, Sql, aggregate, call, sql
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.plan.relational.durations import Duration, Ratio, divided, duration
from gkg_mcp.plan.relational.expressions import Literal, integer
from gkg_mcp.plan.relational.operators import TOTAL_COUNT, AggregateCall
from gkg_mcp.plan.relational.types import DURATION, Type

# With no limit given, a shard could not send more than 16 million values.
_MOST_GATHERED = 2**32 - 1


def aggregated(
    function: AggregateCall, arguments: Sequence[Value], result: Type, order: Sequence[Column]
) -> Value:
    """`order` is that of a `collect`. Only `count` minds `DISTINCT`: the caller masks repeats."""
    if not arguments:
        return _count("count")
    value = arguments[0]
    match function.function:
        case "count" if function.distinct:
            keys = [one.sql for one in identity(value)]
            return _count("uniqExactIf", packed(keys), is_present(value))
        case "count":
            return _count("countIf", is_present(value)) if may_be_null(value) else _count("count")
        case "collect":
            return _collected(value, order, "true" if function.with_nulls else is_present(value))
        case "min" | "max":
            return _extreme(function.function, value)
    if function.function == TOTAL_COUNT:
        return _count("sum", cast(Column, value).sql)
    if not isinstance(value, Column):
        return _of_durations(function, value)
    if value.type == UNTYPED.type:
        return literal_value(integer(0)) if function.function == "sum" else null_of(result)
    return _of_numbers(function, value)


def over_no_rows(function: AggregateCall, joined: Value) -> Value:
    """The aggregate where an outer join found no group, and so gave null."""
    if isinstance(joined, Array) and function.function == "collect":
        return replace(joined, present=None)
    if isinstance(joined, Column) and function.function in ("count", "sum", TOTAL_COUNT):
        return _or_zero(joined)
    if isinstance(joined, Record) and function.function == "sum":
        return Record({at: _or_zero(cast(Column, one)) for at, one in joined.fields.items()})
    return joined


def _count(function: str, *arguments: Sql) -> Column:
    return Column(sql("toInt64(ifNull({}, 0))", aggregate(function, *arguments)), COUNT)


def _or_zero(number: Column) -> Column:
    zero = f"defaultValueOfTypeName('{number.type.clickhouse}')"
    return Column(call("ifNull", number.sql, zero), replace(number.type, nullable=False))


def _gathered(value: Sql, condition: Sql) -> Sql:
    """After some joins, ClickHouse 24.8 fails to find a condition that is a constant."""
    if condition == "true":
        return aggregate(f"groupArray({_MOST_GATHERED})", value)
    return aggregate(f"groupArrayIf({_MOST_GATHERED})", value, condition)


def _collected(value: Value, order: Sequence[Column], wanted: Sql) -> Array:
    keys = [one.sql for one in order]
    pairs = _gathered(call("tuple", "0", packed(keys), pack(value)), wanted)
    return Array(sql("arrayMap(_t -> _t.3, arraySort(_t -> _t.2, {}))", pairs), value)


def _extreme(function: str, value: Value) -> Value:
    if isinstance(value, Column):
        sortable = cast(Column, nullable(value.sortable()))
        return Column(aggregate(function, sortable.sql), sortable.type)
    items = mapped(_collected(value, sort_columns(value), is_present(value)), nullable)
    return unpack(sql("{}[1]" if function == "min" else "{}[-1]", items.items), items.shape)


def _of_numbers(function: AggregateCall, number: Column) -> Value:
    if function.function == "sum":
        return _sum(number)
    if function.function == "avg":
        return mean(number).value
    if function.function in ("stdev", "stdevp"):
        # Sorted first, so that the last digits do not depend on the order of the rows.
        name = "stddevSampStable" if function.function == "stdev" else "stddevPopStable"
        values = call("arraySort", _numbers(as_float(number)))
        template = f"arrayMap(_v -> if(length(_v) < 2, 0, arrayReduce('{name}', _v)), [{{}}])[1]"
        return Column(sql(template, values), FLOAT)
    share = Fraction(cast(Decimal, cast(Literal, function.arguments[1]).value)).limit_denominator(
        10**6
    )
    if function.function == "percentilecont":
        return quantile(cast(Column, nullable(number)), share).value
    part, whole = share.as_integer_ratio()
    place = f"greatest(intDiv(length(_v) * {part} + {whole - 1}, {whole}), 1)"
    template = f"arrayMap(_v -> if(empty(_v), NULL, _v[{place}]), [arraySort({{}})])[1]"
    return Column(sql(template, _numbers(number)), replace(number.type, nullable=True))


def _numbers(number: Column) -> Sql:
    return _gathered(call("assumeNotNull", number.sql), call("isNotNull", number.sql))


def _sum(number: Column) -> Column:
    if number.type.kind is Kind.FLOAT:
        return _or_zero(total(cast(Column, nullable(number)), FLOAT).value)
    held = narrowest(number)
    of, needed = _type_of_sum(number), _type_of_sum(held)
    # ClickHouse adds decimals of up to 18 digits in 38, which no count of rows can overflow.
    if held.type.kind is not Kind.DECIMAL or decimal_function(held.type) != "toDecimal64":
        held = as_number(held, needed)
    added = aggregate("sum", call("ifNull", held.sql, "0"))
    return _or_zero(Column(call("CAST", added, f"'{of.clickhouse}'"), of))


def _type_of_sum(number: Column) -> ValueType:
    most = max(map(abs, number.type.bounds)) * COUNT.bounds[1]
    return exact_type(number.type.kind, -most, most, number.type.scale)


def _of_durations(function: AggregateCall, spans: Value) -> Value:
    """Each field is summed. The mean of no durations divides by zero, and so is null."""
    sums = [_sum(cast(Column, field)) for field in cast(Record, spans).fields.values()]
    totals = {Name("t"): one for one in (*sums, _count("countIf", is_present(spans)))}
    *fields, count = (Column(name, one.type) for name, one in totals.items())

    def result(span: Duration, rows: Ratio) -> Duration:
        whole = duration(span.months, span.days, span.seconds, span.nanoseconds)
        return whole if function.function == "sum" else divided(whole, rows)

    value = computed(
        result, [Record(dict(zip(DURATION_FIELDS, fields, strict=True))), count], DURATION
    )
    return with_names({name: one.sql for name, one in totals.items()}, value)
