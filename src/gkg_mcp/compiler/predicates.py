"""Conditions as SQL. Null stands for false until a `NOT` needs to know."""

from collections.abc import Callable
from decimal import Decimal
from typing import TypeAlias

from gkg_mcp.catalog.types import INTEGER, NUMBERS, STRING, Kind, common_type
from gkg_mcp.compiler.aggregates import of_day
from gkg_mcp.compiler.exact_aggregates import LongFloat
from gkg_mcp.compiler.sql import Sql, call, separated, sql
from gkg_mcp.compiler.typed_expressions import AsciiText, Column, bound, bound_list
from gkg_mcp.plan.case_folding import any_case_pattern, folded
from gkg_mcp.plan.conditions import (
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
from gkg_mcp.plan.word_matching import phrase_pattern

Resolve: TypeAlias = Callable[[Field], Column]

# A longer text would make a pattern that is too large to send or to compile.
_LONGEST_PATTERN = 1000
# What is left to fold after ClickHouse has changed the case. Old versions leave all of these.
_FOLDS = {one: folded(one) for one in [*"\u0130\u0131\u1e9e\xdf\u017f\u212a\u03c2", "i\u0307"]}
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
    if isinstance(column, LongFloat):
        return _joined(
            " OR ",
            [column.compared("=", one) for one in values if isinstance(one, Decimal)],
            "false",
        )
    if len(values) == 1:
        return sql("{} = {}", column.sql, bound(values[0], column.type))
    return sql("{} IN {}", column.sql, bound_list(values, column.type)) if values else "false"


def _compare(column: Column, condition: Compare, resolve: Resolve) -> Sql:
    template = f"{{}} {condition.comparison} {{}}"
    if isinstance(column, LongFloat) and isinstance(condition.other, Decimal):
        return column.compared(condition.comparison, condition.other)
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
    if len(wanted) > _LONGEST_PATTERN:
        return sql(_TEXT_TESTS[condition.test], _folded(text), _folded(bound(wanted, STRING)))
    if isinstance(column, AsciiText):
        return sql(_TEXT_TESTS[condition.test], call("lower", text), bound(folded(wanted), STRING))
    return _in_any_case(text, folded(wanted), condition.test)


def _in_any_case(text: Sql, wanted: str, test: TextTest) -> Sql:
    open_start = test in (TextTest.CONTAINS, TextTest.ENDS_WITH)
    open_end = test in (TextTest.CONTAINS, TextTest.STARTS_WITH)
    pattern = any_case_pattern(wanted, open_start=open_start, open_end=open_end)
    pattern = ("" if open_start else "^") + pattern + ("" if open_end else "$")
    matches = call("match", text, bound(pattern, STRING))
    if not wanted.isascii():
        return matches
    # A search of bytes is much faster than a pattern, and settles most rows that are all ASCII.
    found = sql("positionCaseInsensitive({}, {}) > 0", text, bound(wanted, STRING))
    not_ascii = sql("length({}) != lengthUTF8({})", text, text)
    template = "({} OR ({} AND {}))" if test is TextTest.CONTAINS else "(({} OR {}) AND {})"
    return sql(template, found, not_ascii, matches)


def _as_text(column: Column) -> Sql:
    return call("toString", column.sql) if column.type.kind in (Kind.UUID, Kind.IP) else column.sql


def _folded(text: Sql) -> Sql:
    """As `folded`. Going through upper case gives one form to a letter that has two small ones."""
    text = call("lowerUTF8", call("upperUTF8", text))
    for letter, fold in _FOLDS.items():
        text = sql(f"replaceAll({{}}, '{letter}', '{fold}')", text)
    return text
