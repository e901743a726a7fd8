"""Conditions as SQL. Null stands for false until a `NOT` needs to know."""

from collections.abc import Callable
from typing import TypeAlias

from gkg_mcp.catalog.types import INTEGER, NUMBERS, STRING, Kind, common_type
from gkg_mcp.compiler.columns import Column, bound, bound_list
from gkg_mcp.compiler.functions import of_day
from gkg_mcp.compiler.sql import Sql, call, separated, sql
from gkg_mcp.query.conditions import (
    AllOf,
    AnyOf,
    Calendar,
    Compare,
    Condition,
    Field,
    IsNull,
    NameMatches,
    Not,
    OnCalendar,
    OneOf,
    Text,
    TextTest,
    TimeOfDay,
    conjuncts,
)
from gkg_mcp.query.words import phrase_pattern

Resolve: TypeAlias = Callable[[Field], Column]

# The only other letters whose lower case holds an ASCII one: the Kelvin sign and a dotted I.
_LOWER_TO_ASCII = {"k": "\u212a", "i": "\u0130"}
_TEXT_TESTS = {
    TextTest.CONTAINS: "position({}, {}) > 0",
    TextTest.STARTS_WITH: "startsWith({}, {})",
    TextTest.ENDS_WITH: "endsWith({}, {})",
    TextTest.EQUALS: "{} = {}",
}
_FIRST, _LAST = "toDayOfMonth({}) = 1", "toDayOfMonth(addDays({}, 1)) = 1"
_DAYS = {
    Calendar.MONTH_START: _FIRST,
    Calendar.MONTH_END: _LAST,
    Calendar.QUARTER_START: _FIRST + " AND toMonth({}) % 3 = 1",
    Calendar.QUARTER_END: _LAST + " AND toMonth({}) % 3 = 0",
    Calendar.YEAR_START: _FIRST + " AND toMonth({}) = 1",
    Calendar.YEAR_END: "toDayOfMonth({}) = 31 AND toMonth({}) = 12",
    Calendar.LEAP_YEAR: "toYear({}) % 4 = 0 AND (toYear({}) % 100 != 0 OR toYear({}) % 400 = 0)",
}


def predicates(condition: Condition, resolve: Resolve) -> list[Sql]:
    """The terms of a `WHERE`."""
    return [predicate(part, resolve) for part in conjuncts(condition)]


def predicate(condition: Condition, resolve: Resolve) -> Sql:
    match condition:
        case AllOf(parts):
            return _joined(" AND ", [predicate(part, resolve) for part in parts], "true")
        case AnyOf(parts):
            return _joined(" OR ", [predicate(part, resolve) for part in parts], "false")
        case Not(part):
            return sql("(NOT ifNull({}, false))", predicate(part, resolve))
        case IsNull(field):
            return resolve(field).is_null()
        case OneOf(field):
            return _on_members(resolve(field), lambda column: _one_of(column, condition))
        case Compare(field):
            return _compare(resolve(field), condition, resolve)
        case Text(field):
            return _on_members(resolve(field), lambda column: _text(column, condition, resolve))
        case NameMatches(name, pattern):
            return call("match", bound(name, STRING), bound(pattern, STRING))
        case TimeOfDay(field):
            return _time_of_day(resolve(field), condition)
        case OnCalendar(field, day):
            return of_day(f"({_DAYS[day]})", resolve(field))


def _joined(operator: str, terms: list[Sql], empty: str) -> Sql:
    return sql("({})", separated(operator, terms)) if terms else empty


def _on_members(column: Column, test: Callable[[Column], Sql]) -> Sql:
    if column.type.element is None:
        return test(column)
    member = Column("_member", column.type.element)
    return sql("arrayExists(_member -> ifNull({}, false), {})", test(member), column.sql)


def _one_of(column: Column, condition: OneOf) -> Sql:
    values = condition.values
    if len(values) == 1:
        return sql("{} = {}", column.sql, bound(values[0], column.type))
    return sql("{} IN {}", column.sql, bound_list(values, column.type)) if values else "false"


def _compare(column: Column, condition: Compare, resolve: Resolve) -> Sql:
    template = f"{{}} {condition.comparison} {{}}"
    column = column.sortable()
    if not isinstance(condition.other, Field):
        return sql(template, column.sql, bound(condition.other, column.type))
    other = resolve(condition.other).sortable()
    kinds = {column.type.kind, other.type.kind}
    # ClickHouse compares integers and floats of any two types by value.
    if not kinds <= NUMBERS - {Kind.DECIMAL} and kinds != {Kind.IP}:
        common = common_type([column.type, other.type])
        column, other = column.cast(common), other.cast(common)
    return sql(template, column.sql, other.sql)


def _time_of_day(moment: Column, span: TimeOfDay) -> Sql:
    template = f"(positiveModulo({{}}, {86_400 * 10**moment.type.scale}) BETWEEN {{}} AND {{}})"
    return sql(template, moment.exported(), bound(span.first, INTEGER), bound(span.last, INTEGER))


def _text(column: Column, condition: Text, resolve: Resolve) -> Sql:
    text, wanted = _as_text(column), condition.text
    if isinstance(wanted, Field):
        return sql(_TEXT_TESTS[condition.test], _folded(text), _folded(_as_text(resolve(wanted))))
    if condition.test is TextTest.REGEX:
        return call("match", text, bound(wanted, STRING))
    if condition.test is TextTest.WORDS:
        return call("match", text, bound(phrase_pattern(wanted), STRING))
    if condition.exact:
        return sql(_TEXT_TESTS[condition.test], text, bound(wanted, STRING))
    sigma = not wanted.isascii()
    needle = _folded(bound(wanted, STRING), sigma)
    exact = sql(_TEXT_TESTS[condition.test], _folded(text, sigma), needle)
    return _searched_as_bytes(text, wanted, condition.test, exact) if wanted.isascii() else exact


def _searched_as_bytes(text: Sql, wanted: str, test: TextTest, exact: Sql) -> Sql:
    """`exact`, without changing the case of every row, which is far slower than a search."""
    found = sql("positionCaseInsensitive({}, {}) > 0", text, bound(wanted, STRING))
    odd = [other for letter, other in _LOWER_TO_ASCII.items() if letter in wanted.lower()]
    if not odd and test is TextTest.CONTAINS:
        return found
    possible = [found, *(sql(f"position({{}}, '{other}') > 0", text) for other in odd)]
    return sql("(({}) AND {})", separated(" OR ", possible), exact)


def _as_text(column: Column) -> Sql:
    return call("toString", column.sql) if column.type.kind in (Kind.UUID, Kind.IP) else column.sql


def _folded(text: Sql, sigma: bool = True) -> Sql:
    """Lower case. A Greek sigma has two, by its place in the word, and they are made one."""
    lowered = call("lowerUTF8", text)
    return sql("replaceAll({}, '\u03c2', '\u03c3')", lowered) if sigma else lowered
