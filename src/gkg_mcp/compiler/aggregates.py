"""Aggregate functions and date buckets: exact, in UTC, and null over no values."""

from dataclasses import replace
from fractions import Fraction

from gkg_mcp.catalog.types import Kind, ValueType
from gkg_mcp.compiler.exact_aggregates import Result, mean, quantile, total
from gkg_mcp.compiler.sql import Sql, call, sql
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.plan.keywords import Bucket, Function

MOST_COLLECTED = 100
COUNT = ValueType(Kind.INTEGER, "UInt64")

# Those whose result changes when a value is given twice.
COUNTING_REPEATS = frozenset({Function.SUM, Function.AVG, Function.MEDIAN, Function.P95})

_QUANTILES = {Function.MEDIAN: Fraction(1, 2), Function.P95: Fraction(19, 20)}
_SECONDS = {Bucket.MINUTE: 60, Bucket.HOUR: 3600}
# ClickHouse's own `toStartOf…` functions wrap before 1970, unless a setting says otherwise.
_FIRST_DAYS = {
    Bucket.DAY: "{}",
    Bucket.WEEK: "subtractDays({}, toDayOfWeek({}) - 1)",
    Bucket.MONTH: "makeDate32(toYear({}), toMonth({}), 1)",
    Bucket.QUARTER: "makeDate32(toYear({}), 3 * toQuarter({}) - 2, 1)",
    Bucket.YEAR: "makeDate32(toYear({}), 1, 1)",
}


def aggregated(function: Function, values: Column, result: ValueType) -> Result:
    """Any function but `count`, over the values that are not null."""
    if function is Function.COUNT_DISTINCT:
        return Result(count_of("uniqExact", values.sql))
    if function is Function.COLLECT:
        members = values.sortable()
        first = sql(
            f"arraySlice(arraySort(groupUniqArray({{}})), 1, {MOST_COLLECTED})", members.sql
        )
        return Result(Column(first, replace(result, element=members.type, nullable=True)))
    values = values.sortable().nullable()
    if function in (Function.MIN, Function.MAX):
        return Result(Column(call(function.value, values.sql), values.type))
    if function in _QUANTILES:
        return quantile(values, _QUANTILES[function])
    return mean(values) if function is Function.AVG else total(values, result)


def count_of(function: str, *arguments: Sql) -> Column:
    return Column(call("ifNull", call(function, *arguments), "0"), COUNT)


def truncated(moment: Column, bucket: Bucket, result: ValueType) -> Column:
    if bucket in _SECONDS:
        size = _SECONDS[bucket] * 10**moment.type.scale
        steps = call("toInt64", moment.exported())
        template = f"intDiv({{}} - positiveModulo({{}}, {size}), {10**moment.type.scale})"
        return Column(sql("toDateTime64({}, 0, 'UTC')", sql(template, steps, steps)), result)
    return Column(of_day(_FIRST_DAYS[bucket], moment), result)


def of_day(template: str, moment: Column) -> Sql:
    """`template`, with the moment's day in UTC in the place of each `{}`."""
    if moment.type.kind is Kind.DATE:
        day = call("toDate32", moment.sql)
    else:
        day = call("toDate32", call("toTimeZone", moment.sql, "'UTC'"))
    return sql(template, *[day] * template.count("{}"))
