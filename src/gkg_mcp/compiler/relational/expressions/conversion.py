"""Constants, nulls and text for each type, and bringing several values to one type."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import cast

from gkg_mcp.catalog.types import FLOAT, NUMBERS, STRING, TIMES, Kind, ValueType, common_type
from gkg_mcp.compiler.relational.expressions.numbers import as_number, common_number, exact_type
from gkg_mcp.compiler.relational.expressions.values import (
    BOOLEAN,
    FLAG,
    UNTYPED,
    Array,
    Constant,
    Field,
    Record,
    Role,
    Value,
    is_present,
    leaves,
    mapped,
    may_be_null,
    nullable,
    pack,
    rebuilt,
    when,
)
from gkg_mcp.compiler.sql import Sql, call, separated, sql
from gkg_mcp.compiler.typed_expressions import Column, blank, bound, null
from gkg_mcp.engine.protocol import literal
from gkg_mcp.plan.relational import types
from gkg_mcp.plan.relational.expressions import Literal
from gkg_mcp.plan.relational.types import Type

DATE = ValueType(Kind.DATE, "Date32")
# Its length in whole seconds and a fraction, by which it sorts, and the months and days in that.
DURATION_FIELDS = tuple(Field(Role.ENTRY, at) for at in range(4))

_NULLS = {
    types.BOOLEAN: BOOLEAN,
    types.INTEGER: exact_type(Kind.INTEGER, 0, 0),
    types.DECIMAL: exact_type(Kind.DECIMAL, 0, 0),
    types.FLOAT: FLOAT,
    types.TEXT: STRING,
    types.DATE: DATE,
    types.DATETIME: ValueType(Kind.DATETIME, "DateTime64(0, 'UTC')"),
}


def datetime_type(scale: int, nullable: bool = False) -> ValueType:
    return ValueType(Kind.DATETIME, f"DateTime64({scale}, 'UTC')", nullable, scale)


def constant(value: bool | int | float | Decimal | str, of: ValueType) -> Constant:
    """A caller's value, bound as a parameter. A time is given in the steps of its type."""
    return Constant(bound(value, of), replace(of, nullable=False), value)


def literal_value(written: Literal) -> Value:
    match written.value:
        case None:
            return null_of(written.type)
        case bool(value):
            return Constant("true" if value else "false", FLAG, value)
        case str(value):
            return constant(value, STRING)
        case int(value) if written.type == types.DATE:
            return constant(value, DATE)
        case int(value) if written.type == types.DATETIME:
            scale = next(scale for scale in (0, 3, 6, 9) if value % 10 ** (9 - scale) == 0)
            return constant(value // 10 ** (9 - scale), datetime_type(scale))
        case int(value):
            return constant(value, exact_type(Kind.INTEGER, value, value))
        case value if written.type == types.FLOAT:
            return constant(float(value), FLOAT)
        case value:
            whole, _, fraction = f"{value:f}".partition(".")
            steps = int(whole + fraction)
            of = exact_type(Kind.DECIMAL, steps, steps, len(fraction))
            return constant(Decimal(f"{value:f}"), of)


def null_of(of: Type) -> Value:
    """A record has none of its fields but those of a duration. A missing field is read as null."""
    absent = Column("false", FLAG)
    if isinstance(of, types.ListType):
        return Array(empty_array(shape := null_of(of.element)), shape, absent)
    if of == types.DURATION:
        return Record(dict.fromkeys(DURATION_FIELDS, null_of(types.INTEGER)), absent)
    if isinstance(of, types.Primitive):
        return null(replace(_NULLS[of], nullable=True)) if of in _NULLS else UNTYPED
    return Record({}, absent)


def empty_array(shape: Value) -> Sql:
    return sql("CAST([], {})", literal(f"Array({type_name(shape)})"))


def type_name(shape: Value) -> str:
    """The ClickHouse type that holds a value like this one, packed."""
    names = _leaf_types(shape)
    return names[0] if len(names) == 1 else f"Tuple({', '.join(['UInt8', *names])})"


def stored_value(column: Column) -> Value:
    """A property as a scan gives it. A stored list may be empty, but is never null."""
    if column.type.element:
        return Array(column.sql, Column("", column.type.element))
    return column


def as_text(column: Column) -> Column:
    """The text that a response shows for the value."""
    match column.type.kind:
        case Kind.STRING | Kind.JSON:
            return column
        case Kind.BOOLEAN:
            text = sql("['false', 'true'][toUInt8({}) + 1]", column.sql)
            return cast(Column, when(is_present(column), Column(text, STRING)))
        case Kind.DATETIME:
            clock = sql("replaceOne(toString({}, 'UTC'), ' ', 'T')", column.sql)
            trimmed = sql(r"replaceRegexpOne({}, '\\.?0+$', '')", clock)
            text = call("concat", trimmed if column.type.scale else clock, "'Z'")
        case Kind.FLOAT:
            text = sql(r"replaceRegexpOne(toString({}), '^-?\\d+$', '\\0.0')", column.sql)
        case _:
            text = call("toString", column.sql)
    return Column(text, replace(STRING, nullable=column.type.nullable))


def unified(values: Sequence[Value]) -> list[Value]:
    """The same values, all of one shape and one type in each column."""
    typed = [value for value in values if not _is_untyped(value)]
    if not typed:
        return list(values)
    if len(typed) < len(values):
        waiting = iter(same := [nullable(value) for value in unified(typed)])
        nothing = null_like(same[0])
        return [nothing if _is_untyped(value) else next(waiting) for value in values]
    if isinstance(values[0], Column):
        return list(_unified_columns(cast(Sequence[Column], values)))
    if any(map(may_be_null, values)):
        values = [nullable(value) for value in values]
    if isinstance(values[0], Array):
        return list(_unified_arrays(cast(Sequence[Array], values)))
    return list(_unified_records(cast(Sequence[Record], values)))


def null_like(shape: Value) -> Value:
    absent = Column("false", FLAG)
    if isinstance(shape, Column):
        return null(replace(shape.type, nullable=True))
    if isinstance(shape, Array):
        return Array(empty_array(shape.shape), shape.shape, absent)
    return Record({at: null_like(one) for at, one in shape.fields.items()}, absent)


def chosen(conditions: Sequence[Sql], values: Sequence[Value]) -> Value:
    """The value beside the first condition that is true, or else the last value."""
    same = unified(values)
    columns = (
        call(
            "multiIf",
            *(one for pair in zip(conditions, row, strict=False) for one in pair),
            row[-1],
        )
        for row in zip(*([leaf.sql for leaf in leaves(value)] for value in same), strict=True)
    )
    return rebuilt(same[0], columns) if conditions else same[0]


def array_of(items: Sequence[Value], element: Type) -> Array:
    if not items:
        return Array(empty_array(shape := null_of(element)), shape)
    same = unified(items)
    return Array(("[", separated(", ", map(pack, same)), "]"), same[0])


def _is_untyped(value: Value) -> bool:
    return isinstance(value, Column) and value.type == UNTYPED.type


def _unified_columns(columns: Sequence[Column]) -> Iterable[Column]:
    kinds = {column.type.kind for column in columns}
    if kinds <= NUMBERS:
        of = common_number([column.type for column in columns])
        same = [as_number(column, of) for column in columns]
    else:
        of = common_type([column.type for column in columns])
        same = [_as_common(column, of) for column in columns]
    return (
        Constant(one.sql, of, one.value) if isinstance(one, Constant) else Column(one.sql, of)
        for one in same
    )


def _as_common(column: Column, of: ValueType) -> Column:
    if column.type.clickhouse == of.clickhouse:
        return column
    if of.kind is Kind.DATE:
        return Column(call("toDate32", column.sql), of)
    if of.kind in TIMES:
        return Column(sql(f"toDateTime64({{}}, {of.scale}, 'UTC')", column.sql), of)
    return as_text(column)


def _unified_arrays(arrays: Sequence[Array]) -> Iterable[Array]:
    shapes = [array.shape for array in arrays]

    def among_shapes(at: int, item: Value) -> Value:
        return unified([*shapes[:at], item, *shapes[at + 1 :]])[at]

    return [mapped(array, partial(among_shapes, at)) for at, array in enumerate(arrays)]


def _unified_records(records: Sequence[Record]) -> Iterable[Record]:
    fields: list[dict[Field, Value]] = [{} for _ in records]
    for field in dict.fromkeys(field for record in records for field in record.fields):
        model = next(record.fields[field] for record in records if field in record.fields)
        given = [record.fields.get(field) or _filler(record, field, model) for record in records]
        for found, value in zip(fields, unified(given), strict=True):
            found[field] = value
    return (Record(found, record.present) for found, record in zip(fields, records, strict=True))


def _filler(record: Record, field: Field, model: Value) -> Value:
    """For a key's part that only another entity has, a value that equals itself in a join."""
    if field.role in (Role.KEY, Role.IDENTITY) and isinstance(model, Column):
        return when(is_present(record), blank(replace(model.type, nullable=False)))
    return UNTYPED


def _leaf_types(shape: Value) -> list[str]:
    if isinstance(shape, Column):
        name = shape.type.clickhouse
        return [f"Nullable({name})" if shape.type.nullable else name]
    own = ["Bool"] if shape.present else []
    if isinstance(shape, Array):
        return [*own, f"Array({type_name(shape.shape)})"]
    return [*own, *(name for one in shape.fields.values() for name in _leaf_types(one))]
