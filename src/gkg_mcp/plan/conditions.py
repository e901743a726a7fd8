"""Filters with their names resolved and their values parsed. Each is true or false, never null."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import Literal, TypeAlias

from gkg_mcp.catalog.types import ValueType

# A value that its field's type can hold exactly. A date counts days from 1970, and a timestamp
# counts steps of its type's scale. A UUID or an IP address is its text, as a response shows it.
Constant: TypeAlias = bool | int | float | Decimal | str

Comparison: TypeAlias = Literal["=", "<", "<=", ">", ">="]


@dataclass(frozen=True)
class Field:
    """A property of the node or edge `alias`, or, if `name` is a number, that part of its key.

    In `having` and in an aggregation's order, `alias` is empty and `name` is an output column.
    """

    alias: str
    name: str | int
    type: ValueType


@dataclass(frozen=True)
class IsNull:
    field: Field


@dataclass(frozen=True)
class OneOf:
    """The field, or a member of it if it is a list, is among the values. There may be none."""

    field: Field
    values: tuple[Constant, ...]


@dataclass(frozen=True)
class Compare:
    """`field comparison other`. It is false when either side is null."""

    field: Field
    comparison: Comparison
    other: Constant | Field


class TextTest(StrEnum):
    """Only `REGEX` minds letter case, unless the test is `exact`."""

    REGEX = "regex"
    CONTAINS = "contains"
    STARTS_WITH = "starts_with"
    ENDS_WITH = "ends_with"
    EQUALS = "equals"
    WORDS = "words"  # the text's words stand in the field whole, side by side and in order


@dataclass(frozen=True)
class Text:
    """A test of the field's text, or of any member of a list."""

    field: Field
    test: TextTest
    text: str | Field
    exact: bool = False


@dataclass(frozen=True)
class NameMatches:
    """A regex on the name of a type, which is the same for every row."""

    name: str
    pattern: str


@dataclass(frozen=True)
class TimeOfDay:
    """A timestamp is `first` to `last` steps of its type's scale after a midnight in UTC."""

    field: Field
    first: int
    last: int


class Calendar(StrEnum):
    MONTH_START = "MonthStart"
    MONTH_END = "MonthEnd"
    QUARTER_START = "QuarterStart"
    QUARTER_END = "QuarterEnd"
    YEAR_START = "YearStart"
    YEAR_END = "YearEnd"
    LEAP_YEAR = "LeapYear"


@dataclass(frozen=True)
class OnCalendar:
    """A date, or a timestamp's day in UTC, is such a day."""

    field: Field
    day: Calendar


@dataclass(frozen=True)
class Not:
    part: "Condition"


@dataclass(frozen=True)
class AllOf:
    parts: tuple["Condition", ...]


@dataclass(frozen=True)
class AnyOf:
    parts: tuple["Condition", ...]


Condition: TypeAlias = (
    IsNull | OneOf | Compare | Text | NameMatches | TimeOfDay | OnCalendar | Not | AllOf | AnyOf
)

ALWAYS = AllOf(())
NEVER = AnyOf(())


def conjuncts(condition: Condition) -> Iterator[Condition]:
    """The conditions that must all hold for this one to hold."""
    if isinstance(condition, AllOf):
        for part in condition.parts:
            yield from conjuncts(part)
    else:
        yield condition


def fields(condition: Condition) -> Iterator[Field]:
    match condition:
        case AllOf(parts) | AnyOf(parts):
            for part in parts:
                yield from fields(part)
        case Not(part):
            yield from fields(part)
        case Compare(field, _, Field() as other) | Text(field, _, Field() as other):
            yield from (field, other)
        case NameMatches():
            pass
        case _:
            yield condition.field


def all_of(conditions: Iterable[Condition]) -> Condition:
    parts = tuple(part for condition in conditions for part in conjuncts(condition))
    return parts[0] if len(parts) == 1 else AllOf(parts)


def any_of(conditions: Iterable[Condition]) -> Condition:
    parts = tuple(conditions)
    return parts[0] if len(parts) == 1 else AnyOf(parts)


def negated(condition: Condition) -> Condition:
    return condition.part if isinstance(condition, Not) else Not(condition)
