"""Equality and order between two values of any type, in the logic of true, false and null."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, cast

from gkg_mcp.catalog.types import NUMBERS, TIMES, Kind, ValueType
from gkg_mcp.compiler.relational.expressions.conversion import constant, unified
from gkg_mcp.compiler.relational.expressions.values import (
    BOOLEAN,
    Array,
    Constant,
    Field,
    Record,
    Role,
    Value,
    all_present,
    each,
    sort_columns,
    when,
)
from gkg_mcp.compiler.sql import Sql, call, separated, sql
from gkg_mcp.compiler.typed_expressions import Column, bound_list
from gkg_mcp.errors import QueryError
from gkg_mcp.plan.values.constants import STEPPED, at_step, read_constant

_COMPARED = (Role.LABEL, Role.KEY, Role.SOURCE, Role.TARGET, Role.ENTRY, Role.IDENTITY)
_DAY = 86_400


def truth(test: Sql) -> Column:
    return Column(test, BOOLEAN)


def joined(operator: str, tests: Iterable[Sql]) -> Column:
    """Tests joined by `AND` or `OR`. There may be none."""
    listed = list(tests) or ["true" if operator == "AND" else "false"]
    return truth(sql("({})", separated(f" {operator} ", listed)))


def equal(one: Value, other: Value) -> Column:
    if isinstance(one, Column) and isinstance(other, Column):
        return _scalars("=", one, other)
    left, right = unified([one, other])
    if isinstance(left, Array) and isinstance(right, Array):
        same_size = sql("length({}) = length({})", left.items, right.items)
        items = quantified("all", lambda a, b: equal(a, b).sql, *_common_prefix(left, right))
        test = joined("AND", [same_size, items.sql])
    else:
        assert isinstance(left, Record)
        assert isinstance(right, Record)
        fields = left.having(*_COMPARED)
        test = joined("AND", (equal(value, right.fields[at]).sql for at, value in fields.items()))
    return _where_present(test, left, right)


def ordered(operator: str, one: Value, other: Value) -> Column:
    """`<`, `<=`, `>` or `>=`. Lists are ordered by their first items that differ."""
    if isinstance(one, Column) and isinstance(other, Column):
        return _scalars(operator, one, other)
    left, right = unified([one, other])
    if isinstance(left, Array) and isinstance(right, Array):
        pair = _common_prefix(left, right)
        differs = each(
            "arrayMap", lambda a, b: sql("NOT ifNull({}, false)", equal(a, b).sql), *pair
        )
        tests = each(
            "arrayMap", lambda a, b: call("toNullable", ordered(operator, a, b).sql), *pair
        )
        by_size = sql(f"length({{}}) {operator} length({{}})", left.items, right.items)
        deciding = sql("arrayFilter((_t, _d) -> _d, {}, {})", tests, differs)
        test = sql("arrayPushBack({}, {})[1]", deciding, by_size)
    elif (
        isinstance(left, Record)
        and isinstance(right, Record)
        and Field(Role.LABEL) not in left.fields
    ):
        test = "true" if "=" in operator else "false"
        for at, value in reversed(list(left.fields.items())):
            same, decided = (
                equal(value, right.fields[at]),
                ordered(operator, value, right.fields[at]),
            )
            test = call("if", same.sql, test, decided.sql)
    else:
        keys = (call("tuple", *(key.sql for key in sort_columns(side))) for side in (left, right))
        test = sql(f"({{}} {operator} {{}})", *keys)
    return _where_present(truth(test), left, right)


def among_constants(value: Column, constants: Sequence[Value]) -> Column:
    """`value IN […]`, as one test that an index can serve."""
    given = [one for one in constants if isinstance(one, Constant)]
    fitted = [_in_type_of(value, one) for one in given]
    if isinstance(value, Constant) or (value.type.kind not in STEPPED and not all(fitted)):
        tests = [equal(value, one).sql for one in given]
    else:
        # What an exact type cannot hold is equal to none of its values.
        members = bound_list((cast(Any, one.value) for one in fitted if one), value.type)
        tests = [sql("{} IN {}", value.sql, members)]
    if len(given) < len(constants):
        tests.append("NULL")
    elif value.type.nullable:
        tests.append(sql("(isNull({}) AND NULL)", value.sql))
    return joined("OR", tests)


def quantified(kind: str, test: Callable[..., Sql], *arrays: Array) -> Column:
    """`all`, `any`, `none` or `single`. Each item counts as 0, 1 or 2: false, null or true."""
    levels = each("arrayMap", lambda *items: sql("ifNull(2 * ({}), 1)", test(*items)), *arrays)
    template = {
        "all": "[false, NULL, true][arrayMin(arrayPushBack({}, 2)) + 1]",
        "any": "[false, NULL, true][arrayMax(arrayPushBack({}, 0)) + 1]",
        "none": "[true, NULL, false][arrayMax(arrayPushBack({}, 0)) + 1]",
        "single": "arrayMap(_l -> if(countEqual(_l, 2) < 2 AND has(_l, 1), NULL, "
        "countEqual(_l, 2) = 1), [{}])[1]",
    }[kind]
    return truth(sql(template, levels))


def join_keys(one: Value, other: Value) -> Iterator[tuple[Column, Column]]:
    """Pairs of columns of one type. Two scalars or graph elements are equal if each pair is."""
    if isinstance(one, Record) and isinstance(other, Record):
        # A part of a key that only one side has is blank wherever the labels are equal.
        for at, value in one.having(*_COMPARED).items():
            if at in other.fields:
                yield from join_keys(value, other.fields[at])
    else:
        left, right = unified([one, other])
        assert isinstance(left, Column)
        assert isinstance(right, Column)
        yield left, right


def _where_present(test: Column, *values: Value) -> Column:
    return cast(Column, when(all_present(*values), test))


def _common_prefix(one: Array, other: Array) -> tuple[Array, Array]:
    size = sql("least(length({}), length({}))", one.items, other.items)
    return (
        replace(one, items=call("arrayResize", one.items, size)),
        replace(other, items=call("arrayResize", other.items, size)),
    )


def _scalars(operator: str, left: Column, right: Column) -> Column:
    if isinstance(left, Constant) and isinstance(right, Constant) and operator == "=":
        if left.type.kind is right.type.kind is Kind.STRING:
            return truth("true" if left.value == right.value else "false")
    elif isinstance(right, Constant):
        right = _in_type_of(left, right, operator) or right
    elif isinstance(left, Constant):
        left = _in_type_of(right, left, operator) or left
    kinds = {left.type.kind, right.type.kind}
    if left.type.clickhouse == right.type.clickhouse:
        sides = [side.sql if operator == "=" else side.sortable().sql for side in (left, right)]
    elif kinds <= TIMES:
        sides = [_nanoseconds(side) for side in (left, right)]
    elif kinds <= NUMBERS - {Kind.DECIMAL}:
        # ClickHouse compares integers and floats of any two types by value.
        sides = [left.sql, right.sql]
    else:
        sides = [cast(Column, side).sql for side in unified([left, right])]
    return truth(sql(f"({{}} {operator} {{}})", *sides))


def _nanoseconds(moment: Column) -> Sql:
    return sql(f"(toInt128({{}}) * {10**9 * _step(moment.type)})", moment.exported())


def _step(of: ValueType) -> Fraction:
    """The size of a type's smallest step. That of a time is in seconds."""
    return Fraction(_DAY) if of.kind is Kind.DATE else Fraction(1, 10**of.scale)


def _in_type_of(column: Column, given: Constant, operator: str = "=") -> Constant | None:
    """The constant in the column's own type, if that holds it exactly. An index needs it so."""
    of, value = replace(column.type, range=None), given.value
    if (
        of.kind in STEPPED
        and isinstance(value, int | float | Decimal)
        and abs(value) != float("inf")
    ):
        steps = Fraction(value) * (_step(given.type) if of.kind in TIMES else 1) / _step(of)
        if steps.denominator == 1 and of.bounds[0] <= steps <= of.bounds[1]:
            return constant(at_step(int(steps), of), of)
    elif of.kind is Kind.FLOAT and isinstance(value, int | float):
        return constant(float(value), of) if float(value) == value else None
    elif of.kind in (Kind.UUID, Kind.IP) and operator == "=":
        try:
            return constant(str(read_constant(value, of)), of)
        except QueryError:
            return None
    elif of.clickhouse == given.type.clickhouse:
        return given
    return None
