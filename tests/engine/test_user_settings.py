"""No answer depends on the settings of the server's user."""

import pytest

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import Statement
from gkg_mcp.engine.remote.engine import remote_engine
from gkg_mcp.engine.remote.user_settings import ASSUMED, Profile
from gkg_mcp.errors import EngineError
from tests.clickhouse_fixtures import READ_GRANTS
from tests.clickhouse_server import User

JOINED = "(SELECT 1 AS a) AS x {} JOIN (SELECT arrayJoin({}) AS b) AS y ON a = b"
HUNGRY = Statement("SELECT length(groupArray(number)) FROM numbers(5000000)")
CHANGING = [
    ("join_use_nulls", 1, f"SELECT b FROM {JOINED.format('LEFT', [2])}", 0),
    ("join_default_strictness", "ANY", f"SELECT count() FROM {JOINED.format('', [1, 1])}", 2),
    ("transform_null_in", 1, "SELECT nullIf(1, 1) NOT IN (2)", None),
    ("aggregate_functions_null_for_empty", 1, "SELECT sum(number) FROM numbers(0)", 0),
    ("empty_result_for_aggregation_by_empty_set", 1, "SELECT count() FROM numbers(0)", 0),
]
CUTTING = [{"limit": 3}, {"limit": 1000}, {"offset": 1}]
BREAKING = {"max_rows_to_read": 100_000, "read_overflow_mode": "break"}
SMALL, BRIEF = {"max_memory_usage": 20_000_000}, {"max_execution_time": 1}
NULLABLE = {"data_type_default_nullable": 1}


@pytest.fixture(scope="module", autouse=True)
def _users(clickhouse):
    """Made together, since the server restarts for each batch of new users."""
    profiles = [
        *({name: value, "readonly": level} for name, value, *_ in CHANGING for level in (1, 2)),
        *(profile | {"readonly": 1} for profile in (*CUTTING, BREAKING, NULLABLE)),
        *(BREAKING, SMALL, BRIEF),
    ]
    clickhouse.users(User(profile=NULLABLE), *(User(READ_GRANTS, one) for one in profiles))


def code_of(engine, statement, deadline=None):
    with pytest.raises(EngineError) as caught:
        engine.select(statement, deadline)
    return caught.value.problems[0].code


def test_what_is_assumed_is_what_the_embedded_engine_has():
    sql = "SELECT name, value FROM system.settings WHERE name IN {names:Array(String)}"
    assert dict(embedded_engine().select(Statement(sql, {"names": list(ASSUMED)}))) == ASSUMED


@pytest.mark.parametrize(("name", "value", "sql", "expected"), CHANGING)
def test_a_setting_that_changes_answers_is_undone_or_refused(
    clickhouse, name, value, sql, expected
):
    free = remote_engine(clickhouse.user(**{name: value}, readonly=2))
    assert free.select(Statement(sql)) == [(expected,)]
    with pytest.raises(EngineError, match=f"Set {name} = "):
        remote_engine(clickhouse.user(**{name: value}, readonly=1)).select(Statement(sql))


def test_overflow_mode_break_never_gives_a_partial_sum(clickhouse):
    total = Statement("SELECT sum(number) FROM numbers(10000000)")
    assert code_of(remote_engine(clickhouse.user(**BREAKING)), total) == "limit_exceeded"
    fixed = remote_engine(clickhouse.user(**BREAKING, readonly=1))
    assert code_of(fixed, total) == "invalid_setting"


@pytest.mark.parametrize("profile", CUTTING, ids=str)
def test_a_profile_that_drops_rows_is_refused(clickhouse, profile):
    engine = remote_engine(clickhouse.user(**profile, readonly=1))
    with pytest.raises(EngineError, match="Remove it" if "limit" in profile else None):
        engine.select(Statement("SELECT * FROM numbers(2000)"))


def test_a_new_table_has_the_types_that_were_written_and_a_reader_need_not_care(clickhouse):
    writer = remote_engine(*clickhouse.users(User(profile=NULLABLE)))
    writer.command("CREATE TABLE written (a UInt8) ENGINE = MergeTree ORDER BY a")
    reader = remote_engine(clickhouse.user(**NULLABLE, readonly=1))
    assert reader.describe("SELECT a FROM written") == {"a": "UInt8"}


def test_a_bound_time_is_read_in_utc_whatever_the_zone(clickhouse):
    statement = Statement("SELECT toInt64({a:DateTime('UTC')})", {"a": "1970-01-02 00:00:00"})
    assert remote_engine(clickhouse.reader).select(statement) == [(86_400,)]


def test_the_memory_limit_is_sent_where_it_may_be(clickhouse):
    assert code_of(clickhouse.admin.limited(10_000_000), HUNGRY) == "out_of_memory"
    assert remote_engine(clickhouse.reader).limited(10_000_000).select(HUNGRY) == [(5_000_000,)]


def test_the_users_own_limits_are_never_raised(clickhouse):
    small = remote_engine(clickhouse.user(**SMALL)).limited(2**31)
    assert code_of(small, HUNGRY) == "out_of_memory"
    brief = remote_engine(clickhouse.user(**BRIEF))
    limit = Statement("SELECT value FROM system.settings WHERE name = 'max_execution_time'")
    assert brief.select(limit, Deadline(600)) == [("1",)]


def test_a_limit_stays_within_its_constraint():
    rows = [
        ("max_execution_time", "0", 0, None, "10", 0),
        ("max_memory_usage", "0", 0, "500", None, 0),
    ]
    expected = {"max_execution_time": "10.000", "max_memory_usage": "500"}
    assert Profile.of(rows).limits(30, 100) == expected


def test_an_inexact_skipping_index_is_not_used_under_final():
    values = {"use_skip_indexes_if_final": "1", "limit": "0", "offset": "0"}
    rows = [(name, value, 0, None, None, 0) for name, value in values.items()]
    assert Profile.of(rows).corrections() == {"use_skip_indexes_if_final": "0"}


def test_a_user_who_is_made_read_only_goes_on_working(own_clickhouse):
    engine = remote_engine(own_clickhouse.reader)
    own_clickhouse.server.set_users({"reader": User()})
    engine.select(Statement("SELECT 1"))
    own_clickhouse.server.set_users({"reader": User(profile={"readonly": 1})})
    assert engine.select(Statement("SELECT 2")) == [(2,)]
