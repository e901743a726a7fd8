"""Dates and times: reading one from ISO text, and reading one as its text."""

from datetime import UTC, datetime

from gkg_mcp.catalog.types import Kind, ValueType
from gkg_mcp.errors import QueryError
from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.errors import wrong_type
from gkg_mcp.plan.problems import shown
from gkg_mcp.plan.relational.expressions import Call, Expression, Literal
from gkg_mcp.plan.relational.types import DATE, DATETIME, TEXT, TIMES
from gkg_mcp.plan.values.times import time_span

_NANOSECONDS = ValueType(Kind.DATETIME, "DateTime64(9, 'UTC')", scale=9)
_DAY = 86_400 * 10**9


def time_literal(text: str, at: syntax.Syntax) -> Literal:
    """A date, or a datetime if the text has a time of day."""
    try:
        span = time_span(text if text[:1].isdigit() else "", _NANOSECONDS, datetime.now(UTC))
    except QueryError:
        message = f"{shown(text)} is no date. Write '2026-01-31' or '2026-01-31T09:30:00Z'."
        raise wrong_type(message, at) from None
    if span.last > span.first:
        return Literal(DATE, span.first // _DAY)
    return Literal(DATETIME, span.last)


def as_time(value: Expression, at: syntax.Syntax) -> Expression:
    """Text that stands beside a date or a datetime."""
    if isinstance(value, Literal) and isinstance(value.value, str):
        return time_literal(value.value, at)
    return Call(DATETIME, "datetime", (value,)) if value.type == TEXT else value


def as_text(value: Expression) -> Expression:
    """A date or a datetime where text is expected."""
    return Call(TEXT, "tostring", (value,)) if value.type in TIMES else value
