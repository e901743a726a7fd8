"""Months and years before now are those of the calendar."""

from datetime import UTC, datetime

import pytest

from gkg_mcp.catalog.types import Kind, ValueType
from gkg_mcp.errors import QueryError
from gkg_mcp.plan.values.times import time_span, time_text

TIME, NOW = ValueType(Kind.DATETIME, "DateTime('UTC')"), datetime(2024, 5, 31, 9, 30, tzinfo=UTC)


@pytest.mark.parametrize(
    ("written", "day"),
    [
        ("now-3M", "2024-02-29"),
        ("now-15mo", "2023-02-28"),
        ("now-1y", "2023-05-31"),
        ("now+8M", "2025-01-31"),
        ("now-500Y", "1524-05-31"),
    ],
)
def test_the_day_is_the_same_or_the_last_of_its_month(written, day):
    assert time_text(time_span(written, TIME, NOW)[0], TIME) == f"{day}T09:30:00Z"


def test_a_small_m_is_refused_since_it_may_mean_minutes():
    with pytest.raises(QueryError, match="h, d, w, M or y"):
        time_span("now-3m", TIME, NOW)
