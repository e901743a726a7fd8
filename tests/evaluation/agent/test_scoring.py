from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from gkg_mcp.evaluation.agent.scoring import final_answer, is_right

NOON = datetime(2026, 3, 1, 12, tzinfo=UTC)


@pytest.mark.parametrize(
    ("reply", "expect", "truth"),
    [
        ("I counted 7 and 5.\nANSWER: 12", "value", [12]),
        ("ANSWER: 3\nOn second thought:\n**Answer:** 1,204.", "value", [1204]),
        ("ANSWER: **12**\nI hope that helps.", "value", [12]),
        ("12.0", "value", [12]),
        ("ANSWER: 195.1", "value", [Decimal("195.10")]),
        ("ANSWER: 0.3", "value", [0.1 + 0.2]),
        ("ANSWER: `Alice`", "value", ["alice"]),
        ('ANSWER: "Resolve \\"A, b\\""', "value", ['Resolve "A, b"']),
        ('ANSWER: "A" is broken', "value", ['"A" is broken']),
        ("ANSWER: Final answer: no", "value", ["Final answer: no"]),
        ("ANSWER: Jonas Mu\u0308ller", "value", ["Jonas Müller"]),
        ("ANSWER: 2026-03-01T00:00:00Z", "value", [date(2026, 3, 1)]),
        ("ANSWER: 2026-03-01 13:00:00+01:00", "value", [NOON]),
        ("ANSWER: Yes", "value", [True]),
        ("ANSWER: null", "value", [None]),
        ('ANSWER:\n```json\n["b, c",\n "a"]\n```', "set", ["a", "b, c"]),
        ("ANSWER: b, a", "set", ["a", "b"]),
        ('ANSWER: ["2", 1]', "set", [1, 2]),
        ("ANSWER: []", "set", []),
        ('ANSWER: ["a", "b"].', "list", ["a", "b"]),
    ],
)
def test_a_right_answer_counts_however_it_is_spelt(reply, expect, truth):
    assert is_right(final_answer(reply), truth, expect)


@pytest.mark.parametrize(
    ("reply", "expect", "truth"),
    [
        ("ANSWER: 120", "value", [12]),
        ("ANSWER: -12", "value", [12]),
        ("ANSWER: 1,2", "value", [12]),
        ("ANSWER: 12 or 13", "value", [12]),
        ("It may be 12.\nANSWER: 13", "value", [12]),
        ("ANSWER: 9007199254740992", "value", [2**53 + 1]),
        ("ANSWER: 171", "value", ["0171"]),
        ("ANSWER: not alice", "value", ["alice"]),
        ("ANSWER: 2026-03-01", "value", [NOON]),
        ("", "value", [0]),
        ("", "set", []),
        ('ANSWER: ["a"]', "set", ["a", "b"]),
        ('ANSWER: ["a", "b", "c"]', "set", ["a", "b"]),
        ('ANSWER: ["b", "a"]', "list", ["a", "b"]),
        pytest.param("ANSWER: " + "[" * 5000, "set", ["a"], id="nested"),
    ],
)
def test_a_near_miss_is_wrong(reply, expect, truth):
    assert not is_right(final_answer(reply), truth, expect)
