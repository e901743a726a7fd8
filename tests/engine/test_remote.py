"""Statements over HTTP, as a `readonly=1` user unless a test says otherwise."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from uuid import UUID

import pytest

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.protocol import Statement
from gkg_mcp.engine.remote.engine import remote_engine
from gkg_mcp.errors import EngineError

SLOW = "SELECT sum(sleepEachRow(0.02)) FROM numbers(3000)"
RUNNING = "SELECT count() FROM system.processes WHERE query LIKE '%sleepEach' || 'Row(0.02)%'"
TRICKY = ["", "'", "\\", "\\N", "NULL", "a\nb\tc\r\n", "\0", "%s", "{a:String}", "--", "É", "list"]


@pytest.fixture(scope="module")
def reader(clickhouse):
    clickhouse.admin.command(
        "CREATE TABLE n ENGINE = MergeTree ORDER BY n AS SELECT number AS n FROM numbers(1000)"
    )
    return remote_engine(clickhouse.reader)


@pytest.fixture(scope="module")
def sleeper(clickhouse):
    """The settings of a user for whom `SLOW` takes a minute, and can be killed at each row."""
    return clickhouse.user(max_block_size=1, readonly=1)


def select(engine, sql, deadline=None, **parameters):
    return [tuple(row) for row in engine.select(Statement(sql, parameters), deadline)]


def failure(engine, sql, deadline=None, **parameters):
    with pytest.raises(EngineError) as caught:
        select(engine, sql, deadline, **parameters)
    return caught.value


def wait_until_running(clickhouse, count):
    patience = Deadline(20)
    while select(clickhouse.admin, RUNNING, patience) != [(count,)]:
        time.sleep(0.05)


def python(variables, code):
    prelude = (
        "import sys\n"
        "from gkg_mcp.engine.protocol import Statement\n"
        "from gkg_mcp.engine.remote.engine import remote_engine\n"
        "from gkg_mcp.settings import load_settings\n"
        "def select(sql): return remote_engine(load_settings()).select(Statement(sql))\n"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    environment = os.environ | variables
    return subprocess.Popen([sys.executable, "-c", prelude + code], env=environment, **pipes)


def test_bound_text_comes_back_unchanged(reader):
    names = {f"p{number}": text for number, text in enumerate(TRICKY)}
    columns = ", ".join(f"{{{name}:String}} AS {name}" for name in names)
    sql = f"SELECT {{all:Array(String)}}, {columns}"
    assert select(reader, sql, all=TRICKY, **names) == [(TRICKY, *TRICKY)]


@pytest.mark.parametrize("size", [3_000, 300_000])
def test_a_list_is_not_bound_by_the_size_of_a_url_or_a_parameter(reader, size):
    keys = list(range(990, 990 + size))
    sql = "SELECT countIf(n IN {a:Array(UInt64)}), countIf(n NOT IN {a:Array(UInt64)}) FROM n"
    assert select(reader, sql, a=keys) == [(10, 990)]


@pytest.mark.parametrize(
    ("type_", "members", "absent"),
    [
        ("String", TRICKY, "x"),
        ("UInt64", [2**64 - 1, 2**53 + 1], 2**53),
        ("Int256", [-(2**200)], 1),
        ("Float64", [0.1 + 0.2], 0.3),
        ("Decimal(38, 4)", [Decimal("12345678901234567890.1234")], Decimal(1)),
        ("UUID", [str(UUID(int=1))], str(UUID(int=2))),
        ("Date32", ["1960-01-01"], "1970-01-01"),
        ("DateTime64(9, 'UTC')", ["2024-01-01 23:59:59.000000001"], "2024-01-01 23:59:59"),
        ("Enum8('a}' = 1, 'b' = 2)", ["a}"], "b"),
        ("Tuple(UInt8, String)", [(1, "a'"), (2, "b")], (1, "b")),
    ],
)
def test_a_long_list_holds_just_its_members(reader, type_, members, absent):
    sql = f"SELECT arrayJoin({{probes:Array({type_})}}) IN {{long:Array({type_})}}"
    found = select(reader, sql, probes=[*members, absent], long=members * 10_000)
    assert found == [(1,)] * len(members) + [(0,)]


def test_a_key_with_a_null_part_is_in_no_long_list(reader):
    sql = "SELECT count() FROM n WHERE (nullIf(n, 0), 'a') IN {a:Array(Tuple(UInt64, String))}"
    assert select(reader, sql, a=[(number, "a") for number in range(10_000)]) == [(999,)]


def test_a_long_list_can_stand_anywhere_but_in_a_literal(reader):
    sql = "SELECT length({a:Array(UInt64)}), 'IN {a:Array(UInt64)}', {b:UInt8}"
    assert select(reader, sql, a=list(range(50_000)), b=7) == [(50_000, "IN {a:Array(UInt64)}", 7)]


@pytest.mark.parametrize(
    ("sql", "parameters"),
    [
        ("SELECT {a:String}", {"a": "é" * 70_000}),
        (f"SELECT '{'x' * 300_000}'", {}),
        (
            f"SELECT {', '.join(f'{{p{number}:UInt8}}' for number in range(1001))}",
            {f"p{number}": 1 for number in range(1001)},
        ),
        ("SELECT " + "(" * 2000 + "1" + ")" * 2000, {}),
    ],
    ids=["value", "text", "parameters", "depth"],
)
def test_a_statement_too_large_for_a_server_is_refused_as_that(reader, sql, parameters):
    assert failure(reader, sql, **parameters).problems[0].code == "limit_exceeded"


def test_a_statement_that_is_too_long_only_by_its_repeats_runs(reader):
    text = "FROM (SELECT ) \\'" * 3000
    few = f"(SELECT n FROM n WHERE n < {{most:UInt8}} AND toString(n) != '{text}')"
    pairs = f"(SELECT a.n + b.n AS n FROM {few} AS a CROSS JOIN {few} AS b)"
    own = "(WITH x AS (SELECT {} AS n) SELECT n FROM (SELECT n FROM x) AS y)"
    arms = (f"SELECT n FROM {one} AS t" for one in (pairs, pairs, own.format(10), own.format(20)))
    sql = f"SELECT count(), sum(n) FROM ({' UNION ALL '.join(arms)}) AS every"
    assert select(reader, sql, most=2) == [(10, 38)]


def test_a_statement_longer_than_a_url_runs(reader):
    assert select(reader, f"SELECT length('{'x' * 100_000}')") == [(100_000,)]


def test_twenty_calls_at_once_all_succeed(clickhouse):
    engine = remote_engine(clickhouse.reader)
    sql = "SELECT {a:UInt8} + sleep(0.2)"
    with ThreadPoolExecutor(20) as threads:
        answers = list(threads.map(lambda number: select(engine, sql, a=number), range(20)))
    assert answers == [[(number,)] for number in range(20)]


def test_describe_gives_each_type_on_one_line(reader):
    type_ = "Array(Tuple(a Int8, b Tuple(c Enum8('x,\\n y' = 1), d String)))"
    assert reader.describe(f"SELECT []::{type_} AS `a b`") == {"a b": type_}
    with pytest.raises(EngineError, match=r"\A[^\n]*missing[^\n]*\Z"):
        reader.describe("SELECT * FROM missing")


def test_only_a_writer_writes_and_never_by_select(clickhouse, reader):
    admin = clickhouse.admin
    admin.command("CREATE TABLE kept (a String) ENGINE = Memory")
    admin.insert("kept", b"caf\xc3\xa9\n", "TSV")
    assert failure(admin, "INSERT INTO kept SELECT 'x'").name == "READONLY"
    with pytest.raises(EngineError, match="grant TRUNCATE"):
        reader.command("TRUNCATE TABLE kept")
    assert select(reader, "SELECT a FROM kept") == [("café",)]
    assert reader.database == clickhouse.database


@pytest.mark.parametrize(
    ("sql", "code"),
    [
        ("SELECT match('a', '(secret')", "invalid_value"),
        ("SELECT toInt8('secret (AUTHENTICATION_FAILED)')", "engine_failed"),
        ("SELECT secret FROM n", "engine_failed"),
    ],
)
def test_an_error_shows_no_sql_and_no_data(reader, sql, code):
    error = failure(reader, sql)
    assert error.problems[0].code == code
    assert "secret" not in str(error)
    assert "secret" in error.reason


def test_our_deadline_kills_the_query_of_a_user_who_can_set_no_limit(clickhouse, sleeper):
    error = failure(remote_engine(sleeper), SLOW, Deadline(0.3))
    assert error.problems[0].code == "timeout"
    assert "0.3 s" in str(error)
    wait_until_running(clickhouse, 0)


def test_a_cancel_kills_its_own_query_and_no_other(clickhouse, sleeper):
    reader = remote_engine(sleeper)
    deadlines = [Deadline(600), Deadline(600)]
    with ThreadPoolExecutor() as threads:
        calls = [threads.submit(failure, reader, SLOW, deadline) for deadline in deadlines]
        try:
            wait_until_running(clickhouse, 2)
            deadlines[0].cancel()
            wait_until_running(clickhouse, 1)
            assert not calls[1].done()
        finally:
            for deadline in deadlines:
                deadline.cancel()
    assert [call.result().problems[0].code for call in calls] == ["cancelled"] * 2
    wait_until_running(clickhouse, 0)


def test_ctrl_c_kills_the_query_and_chdb_is_never_loaded(clickhouse, sleeper):
    code = (
        "import signal\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"try: select({SLOW!r})\n"
        "except KeyboardInterrupt: print([name for name in sys.modules if name.startswith('chdb')])"
    )
    with python(clickhouse.environment(sleeper), code) as process:
        try:
            wait_until_running(clickhouse, 1)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=30) == ("[]\n", "")
        finally:
            process.kill()
    wait_until_running(clickhouse, 0)


def test_an_error_after_megabytes_of_rows_leaves_no_partial_answer(reader):
    sql = "SELECT rand64(), throwIf(number = 500000) FROM numbers(500001)"
    assert failure(reader, sql).name == "FUNCTION_THROW_IF_VALUE_IS_NON_ZERO"
