"""Dates, datetimes and durations in SQL: into the integers of a formula, and back out of them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import cast

from gkg_mcp.catalog.types import STRING, Kind
from gkg_mcp.compiler.relational.expressions.comparisons import ordered
from gkg_mcp.compiler.relational.expressions.conversion import (
    DATE,
    DURATION_FIELDS,
    as_text,
    constant,
    datetime_type,
    null_of,
)
from gkg_mcp.compiler.relational.expressions.integer_terms import input_term, integer_column
from gkg_mcp.compiler.relational.expressions.numbers import as_float, exact_type
from gkg_mcp.compiler.relational.expressions.values import (
    Constant,
    Function,
    Record,
    Value,
    all_present,
    map_leaves,
    named_in,
    when,
)
from gkg_mcp.compiler.sql import Name, Sql, call, sql
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.engine.protocol import literal
from gkg_mcp.plan.relational import durations, iso_8601, types
from gkg_mcp.plan.relational.calendar import BILLION, DAY, Moment
from gkg_mcp.plan.relational.durations import LARGEST_NUMBER, MOST_PLACES, Duration, Ratio
from gkg_mcp.plan.relational.expressions import Call
from gkg_mcp.plan.relational.integer_terms import (
    Integer,
    OutOfRange,
    step,
    within,
)
from gkg_mcp.plan.relational.temporal import OPERATIONS, Operand, Result


def computed(
    formula: Callable[..., Result], arguments: Sequence[Value], result: types.Type
) -> Value:
    """Null if any argument is, or if the formula leaves its range."""
    try:
        value = _value(formula(*map(_operand, arguments)), result)
    except OutOfRange:
        return null_of(result)
    return when(all_present(*arguments), value)


def with_names(names: Mapping[Name, Sql], value: Value) -> Value:
    return map_leaves(value, lambda leaf: Column(named_in(names, leaf.sql), leaf.type))


def _operand(value: Value) -> Operand:
    if isinstance(value, Record):
        length, fraction, months, days = (
            _ratio(cast(Column, value.fields[field])) for field in DURATION_FIELDS
        )
        nanoseconds = fraction.numerator * (BILLION // fraction.denominator)
        return durations.with_length(
            length.numerator, nanoseconds, months.numerator, days.numerator
        )
    assert isinstance(value, Column)
    if value.type.kind is Kind.DATE:
        return Moment(_steps(value, Column.exported))
    if value.type.kind is not Kind.DATETIME:
        return _ratio(value)
    steps, ticks = _steps(value, Column.exported), 10**value.type.scale
    seconds = steps // ticks
    return Moment(seconds // DAY, seconds % DAY, steps % ticks * (BILLION // ticks))


def _steps(column: Column, read: Callable[[Column], Sql]) -> Integer:
    """The value in the smallest steps of its type. For a null, it is any number."""
    low, high = column.type.bounds
    held = call("assumeNotNull", column.sql) if column.type.nullable else column.sql
    return input_term(read(Column(held, column.type)), low, high, abs(low) if low == high else 1)


def _ratio(number: Column) -> Ratio:
    of = number.type
    if isinstance(number, Constant):
        exact = durations.ratio(Decimal(str(number.value)))
        value = cast(int, exact.numerator)
        given = constant(value, exact_type(Kind.INTEGER, value, value))
        return Ratio(_steps(given, lambda one: one.sql), exact.denominator)
    if of.kind is Kind.FLOAT or of.scale > MOST_PLACES:
        # Infinity cannot be cast, so what is too large is first brought to just past the limit.
        most = LARGEST_NUMBER * BILLION
        limited = f"greatest(least(ifNull({{}}, 0) * 1e9, {2 * most:e}), -{2 * most:e})"
        steps = input_term(sql(f"round({limited})", as_float(number).sql), -3 * most, 3 * most)
        return Ratio(within(steps, -most, most), BILLION)
    template = f"reinterpretAsInt256(toDecimal256({{}}, {of.scale}))"
    if of.kind is Kind.INTEGER or of.clickhouse.startswith("Decimal(18,"):
        template = "reinterpretAsInt64({})" if of.kind is Kind.DECIMAL else "{}"
    most = LARGEST_NUMBER * 10**of.scale
    steps = _steps(number, lambda one: sql(template, one.sql))
    return Ratio(within(steps, -most, most), 10**of.scale)


def _value(result: Result, of: types.Type) -> Value:
    if isinstance(result, Duration):
        return _duration(result)
    if not isinstance(result, Moment):
        return integer_column(result)
    if of == types.DATE:
        days = integer_column(result.day)
        date = sql("(toDate32('1970-01-01') + toInt32({}))", days.sql)
        return Column(date, replace(DATE, nullable=days.type.nullable))
    scale = _scale(result.nanosecond)
    ticks = result.epoch_second * 10**scale + result.nanosecond // 10 ** (9 - scale)
    steps = integer_column(within(ticks, 1 - 2**63, 2**63 - 1))
    held = datetime_type(scale, steps.type.nullable)
    # Every cast to `DateTime64` clamps the year on some version.
    return Column(call("reinterpret", steps.sql, literal(held.clickhouse)), held)


def _scale(nanoseconds: Integer) -> int:
    """The fewest places that hold a fraction of a second. With 9, a time ends in the year 2262."""
    return next(scale for scale in range(10) if step(nanoseconds) % 10 ** (9 - scale) == 0)


def _duration(span: Duration) -> Value:
    scale = _scale(span.nanoseconds)
    ticks = integer_column(span.nanoseconds // 10 ** (9 - scale))
    fraction = Column(
        sql(f"(toDecimal64({{}}, {scale}) / {10**scale})", ticks.sql),
        exact_type(Kind.DECIMAL, *ticks.type.bounds, scale, ticks.type.nullable),
    )
    length = integer_column(span.length)
    parts = length, fraction, integer_column(span.months), integer_column(span.days)
    record = Record(dict(zip(DURATION_FIELDS, parts, strict=True)))
    if not length.type.nullable:
        return record
    # Where any part is null, so is the length. Its SQL is long, so it is given a name.
    name = Name("l")
    named = Record({**record.fields, DURATION_FIELDS[0]: Column(name, length.type)})
    return with_names({name: length.sql}, when(call("isNotNull", name), named))


def _operation(function: Call, arguments: Sequence[Value]) -> Value:
    return computed(OPERATIONS[function.function], arguments, function.type)


def _constant_duration(_: Call, arguments: Sequence[Value]) -> Value:
    span = Duration(*(cast(int, cast(Constant, one).value) for one in arguments))
    length, scale = cast(int, span.length), _scale(span.nanoseconds)
    ticks = cast(int, span.nanoseconds) // 10 ** (9 - scale)
    parts = (
        constant(length, exact_type(Kind.INTEGER, length, length)),
        constant(Decimal(ticks).scaleb(-scale), exact_type(Kind.DECIMAL, ticks, ticks, scale)),
        *arguments[:2],
    )
    return Record(dict(zip(DURATION_FIELDS, parts, strict=True)))


def _groups(text: Value, pattern: str) -> Sql:
    """Empty where the text is null or does not match."""
    held = call("ifNull", as_text(cast(Column, text)).sql, "''")
    return call("extractGroups", call("CAST", held, "'String'"), literal(pattern))


def _time_from_text(function: Call, arguments: Sequence[Value]) -> Value:
    """To the microsecond, since nanoseconds would not hold every year. No match has the year 0."""
    groups = Name("g")

    def number(at: int) -> Integer:
        group = sql(f"{{}}[{at + 1}]", groups)
        if at == iso_8601.SIGN:
            return input_term(sql("if({} = '-', -1, 1)", group), -1, 1)
        if at == iso_8601.FRACTION:
            padded = sql("toInt64OrZero(substring(concat({}, '000000'), 1, 6))", group)
            return input_term(padded, 0, 10**6 - 1) * 1000
        return input_term(call("toInt64OrZero", group), 0, 9999)

    time = _value(iso_8601.written_moment(*map(number, range(iso_8601.GROUPS))), function.type)
    return with_names({groups: _groups(arguments[0], iso_8601.TIME)}, time)


def _duration_from_text(_: Call, arguments: Sequence[Value]) -> Value:
    groups, most = Name("g"), 10**19 * BILLION
    amounts = dict.fromkeys(durations.UNITS, Ratio(0))
    for at, unit in enumerate(iso_8601.DURATION_UNITS, 2):
        number = f"toDecimal128OrZero(replaceOne({{}}[{at}], ',', '.'), 9)"
        template = f"reinterpretAsInt128({number}) * if({{}}[1] = '-', -1, 1)"
        amounts[unit] = Ratio(input_term(sql(template, groups, groups), -most, most), BILLION)
    has_amount = sql("arrayStringConcat(arrayPopFront({})) != ''", groups)
    span = when(has_amount, _duration(durations.of_units(*amounts.values())))
    return with_names({groups: _groups(arguments[0], iso_8601.DURATION)}, span)


def _duration_text(_: Call, arguments: Sequence[Value]) -> Value:
    names = [Name("d") for _ in range(6)]
    amounts = iso_8601.shown_amounts(cast(Duration, _operand(arguments[0])))
    numbers = [call("toInt64", integer_column(amount).sql) for amount in amounts]
    numbers[-1] = sql("toDecimal128({}, 9) / 1000000000", numbers[-1])
    parts = [
        sql(f"if({{}} = 0, '', concat(toString({{}}), '{unit}'))", name, name)
        for name, unit in zip(names, "YMDHMS", strict=True)
    ]
    whole = call("concat", "'P'", *parts[:3], "'T'", *parts[3:])
    text = sql("replaceRegexpOne(replaceRegexpOne({}, '^PT$', 'PT0S'), 'T$', '')", whole)
    named = named_in(dict(zip(names, numbers, strict=True)), text)
    return when(all_present(*arguments), Column(call("assumeNotNull", named), STRING))


def _by_length(function: Call, arguments: Sequence[Value]) -> Value:
    def nanoseconds(span: Duration) -> Integer:
        return span.length * BILLION + span.nanoseconds

    lengths = (computed(nanoseconds, [one], types.INTEGER) for one in arguments)
    return ordered(function.function.removeprefix("duration "), *lengths)


TEMPORAL_FUNCTIONS: Mapping[str, Function] = {
    **dict.fromkeys(OPERATIONS, _operation),
    **dict.fromkeys(("duration <", "duration <=", "duration >", "duration >="), _by_length),
    "duration": _constant_duration,
    "time from text": _time_from_text,
    "duration from text": _duration_from_text,
    "duration as text": _duration_text,
}
