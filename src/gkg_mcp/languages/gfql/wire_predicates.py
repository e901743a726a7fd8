"""Models of GFQL's predicates and temporal values."""

from decimal import Decimal
from typing import Annotated, Literal, TypeAlias

from pydantic import PlainValidator

from gkg_mcp.languages.gfql.wire_base import Message, by_type, fault, tagged
from gkg_mcp.plan.problems import shown


class Temporal(Message):
    """Only a `datetime` has a `timezone`."""

    type: Literal["datetime", "date", "time"]
    value: str
    timezone: str | None = None


def _value(value: object) -> object:
    if isinstance(value, list):
        raise fault("Expected one value, not a list. For any of several, use IsIn.")
    return tagged(value, TEMPORALS, "a temporal value") if isinstance(value, dict) else value


def _test(value: object) -> object:
    if isinstance(value, dict):
        return tagged(value, PREDICATES | TEMPORALS, "a predicate")
    return _value(value)


def _texts(value: object) -> object:
    if all(isinstance(one, str) for one in (value if isinstance(value, list) else [value])):
        return value
    raise fault(f"Expected text or a list of texts, not {shown(value)}.")


Value: TypeAlias = Annotated[
    bool | int | float | Decimal | str | Temporal | None, PlainValidator(_value)
]


class Predicate(Message):
    type: str


Test: TypeAlias = Annotated[Predicate | Value, PlainValidator(_test)]


class Comparison(Predicate):
    type: Literal["GT", "LT", "GE", "LE", "EQ", "NE"]
    val: Value


class Between(Predicate):
    type: Literal["Between"]
    lower: Value
    upper: Value
    inclusive: bool = True


class IsIn(Predicate):
    type: Literal["IsIn"]
    options: list[Value]


class Search(Predicate):
    """`flags` are those of Python's `re`. Only `Contains` heeds `regex`."""

    type: Literal["Contains", "Startswith", "Endswith", "Match", "Fullmatch"]
    pat: Annotated[str | list[str], PlainValidator(_texts)]
    case: bool = True
    flags: int = 0
    na: bool | None = None
    regex: bool = True


class NullCheck(Predicate):
    type: Literal["IsNull", "NotNull", "IsNA", "NotNA"]


class CalendarCheck(Predicate):
    type: Literal[
        "IsMonthStart",
        "IsMonthEnd",
        "IsQuarterStart",
        "IsQuarterEnd",
        "IsYearStart",
        "IsYearEnd",
        "IsLeapYear",
    ]


class Conjunction(Predicate):
    type: Literal["AllOf"]
    predicates: list[Test]


TEMPORALS = by_type(Temporal)
PREDICATES = by_type(Comparison, Between, IsIn, Search, NullCheck, CalendarCheck, Conjunction)
