"""One operator and its value, or another field, as a condition on a field."""

import re
from collections.abc import Sequence
from datetime import datetime
from itertools import islice

from gkg_mcp.catalog.types import NUMBERS, TIMES, Kind
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.plan import limits
from gkg_mcp.plan.conditions import (
    Compare,
    Comparison,
    Condition,
    Field,
    IsNull,
    Text,
    TextTest,
    all_of,
    any_of,
    negated,
)
from gkg_mcp.plan.keywords import Operator
from gkg_mcp.plan.problems import shown
from gkg_mcp.plan.values.comparisons import among, ordered
from gkg_mcp.plan.values.constants import TEXTS, read_boolean, read_text
from gkg_mcp.plan.values.regex import regex_fault
from gkg_mcp.plan.word_matching import words

EQUALITIES = frozenset({Operator.EQ, Operator.NE, Operator.IN, Operator.NOT_IN})
NEGATIONS = frozenset({Operator.NE, Operator.NOT_IN, Operator.IS_NOT_NULL})
NULL_TESTS = frozenset({Operator.IS_NULL, Operator.IS_NOT_NULL})
ORDERINGS: dict[Operator, Comparison] = {
    Operator.GT: ">",
    Operator.GTE: ">=",
    Operator.LT: "<",
    Operator.LTE: "<=",
}
_LITERAL_TESTS = {
    Operator.CONTAINS: TextTest.CONTAINS,
    Operator.STARTS_WITH: TextTest.STARTS_WITH,
    Operator.ENDS_WITH: TextTest.ENDS_WITH,
}


def value_condition(
    field: Field, operator: Operator, value: object, now: datetime, enum: Sequence[str] = ()
) -> Condition:
    """Raises a `QueryError` that has no place."""
    if operator in NULL_TESTS:
        wanted = value is None or read_boolean(value)
        return IsNull(field) if wanted != (operator in NEGATIONS) else negated(IsNull(field))
    if operator in EQUALITIES:
        equal = among(field, operands(operator, value), now, enum)
        return negated(equal) if operator in NEGATIONS else equal
    if value is None:
        raise _invalid(f"{operator} needs a value. For null, use is_null or is_not_null.")
    if operator in ORDERINGS:
        if field.type.kind is Kind.LIST:
            raise _invalid(f"A list has no order for {operator}. Use contains or in.")
        return ordered(field, ORDERINGS[operator], value, now)
    return _text_condition(field, operator, value, now)


def operands(operator: Operator, value: object) -> list[object]:
    """The values of an equality. One value may stand for a list, unless it looks like several."""
    if operator in (Operator.EQ, Operator.NE):
        if isinstance(value, list):
            raise _invalid(f"{operator} takes one value. For a list, use in or not_in.")
        return [value]
    if isinstance(value, list):
        return value
    if value is None or (isinstance(value, str) and re.search(r"[,|\[]", value)):
        raise _invalid(f'{operator} takes a list, such as ["a", "b"], not {shown(value)}.')
    return [value]


def field_condition(field: Field, operator: Operator, other: Field) -> Condition:
    """`field operator other`. Raises a `QueryError` that has no place."""
    kinds = {field.type.kind, other.type.kind}
    if Kind.LIST in kinds:
        raise _invalid("A ref cannot compare lists.")
    if operator in _LITERAL_TESTS:
        if not kinds <= TEXTS:
            raise _invalid(f"{operator} needs text on both sides.")
        return Text(field, _LITERAL_TESTS[operator], other)
    if operator not in (Operator.EQ, Operator.NE, *ORDERINGS):
        valid = ", ".join(["eq", "ne", *ORDERINGS, *_LITERAL_TESTS])
        raise _invalid(f"{operator} takes no ref. These do: {valid}.")
    if not (len(kinds) == 1 or kinds <= NUMBERS or kinds <= TIMES):
        raise _invalid(f"A ref cannot compare {field.type.kind} with {other.type.kind}.")
    compared = Compare(field, ORDERINGS.get(operator, "="), other)
    return negated(compared) if operator is Operator.NE else compared


def _text_condition(field: Field, operator: Operator, value: object, now: datetime) -> Condition:
    member = field.type.element
    if operator in (Operator.ALL_TOKENS, Operator.ANY_TOKENS) and isinstance(value, list):
        value = " ".join(map(read_text, value))
    if isinstance(value, list):
        raise _invalid(
            f'{operator} takes one value. For all of several, write [{{"{operator}": a}}, '
            f'{{"{operator}": b}}]; for any of them, use any_of.'
        )
    if member and operator is Operator.CONTAINS:
        if member.kind is Kind.STRING:
            return Text(field, TextTest.EQUALS, read_text(value))
        return among(field, [value], now)
    if (kind := (member or field.type).kind) not in TEXTS:
        valid = "eq, ne, in or not_in" if member else "eq, ne, in, gt, gte, lt or lte"
        raise _invalid(f"{operator} is for text, and this property's type is {kind}. Use {valid}.")
    text = read_text(value)
    if operator in _LITERAL_TESTS:
        return Text(field, _LITERAL_TESTS[operator], text)
    if operator is not Operator.REGEX:
        return _word_condition(field, operator, text)
    if fault := regex_fault(text):
        raise _invalid(f"{shown(text)} is not a valid regex: {fault}.")
    return Text(field, TextTest.REGEX, text)


def _word_condition(field: Field, operator: Operator, text: str) -> Condition:
    wanted = list(islice(words(text), limits.LIST_VALUES + 1))
    if not wanted:
        raise _invalid(f"{shown(text)} holds no word of letters or digits. Use contains.")
    if len(wanted) > limits.LIST_VALUES:
        message = f"{operator} takes at most {limits.LIST_VALUES:,} words."
        raise QueryError.of(Code.LIMIT_EXCEEDED, message)
    if operator is Operator.TOKEN_MATCH:
        return Text(field, TextTest.WORDS, text)
    join = all_of if operator is Operator.ALL_TOKENS else any_of
    return join(Text(field, TextTest.WORDS, word) for word in dict.fromkeys(wanted))


def _invalid(message: str) -> QueryError:
    return QueryError.of(Code.INVALID_VALUE, message)
