import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import Statement
from gkg_mcp.errors import EngineError

ENGINE = embedded_engine()
ENDLESS = "SELECT count() FROM numbers(1e15) WHERE sipHash64(number) = 1"
RUNNING = "SELECT count() FROM system.processes WHERE query LIKE '%sipHash' || '64%'"
TRICKY = ["", "'", "\\", "\\N", "NULL", "a\nb\tc\r", "\0", "%s", "%(a)s", "{a:String}", "$a$", "É"]


def select(sql, deadline=None, **parameters):
    return [tuple(row) for row in ENGINE.select(Statement(sql, parameters), deadline)]


def failure(sql, deadline=None, **parameters):
    with pytest.raises(EngineError) as caught:
        select(sql, deadline, **parameters)
    return caught.value


def wait_until_running(count):
    patience = Deadline(20)
    while select(RUNNING, patience) != [(count,)]:
        time.sleep(0.01)


def python(code, **options):
    prelude = (
        "from gkg_mcp.engine.embedded.engine import embedded_engine\n"
        "from gkg_mcp.engine.protocol import Statement\n"
        "def select(sql): return embedded_engine().select(Statement(sql))\n"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", prelude + code], **pipes, **options)


@given(st.lists(st.text() | st.sampled_from(TRICKY), min_size=1, max_size=4))
@example(TRICKY)
def test_bound_text_comes_back_unchanged(texts):
    pairs = [(text, 2**64 - 1) for text in texts]
    sql = "SELECT {a:Array(String)}, {b:Array(Tuple(String, UInt64))}"
    assert select(sql, a=texts, b=pairs) == [(texts, pairs)]
    for text in texts:
        assert select("SELECT hex({a:String})", a=text) == [(text.encode().hex().upper(),)]


@pytest.mark.parametrize(
    ("type_", "value"),
    [
        ("Int64", -(2**63)),
        ("UInt64", 2**64 - 1),
        ("Int256", -(2**200)),
        ("Float64", 0.1 + 0.2),
        ("Float64", 1e-300),
        ("Decimal(38, 4)", Decimal("12345678901234567890.1234")),
        ("Decimal(38, 10)", Decimal("1E-8")),
        ("Bool", True),
        ("Nullable(String)", None),
        ("Array(Nullable(Int8))", [1, None]),
        ("Array(String)", []),
        ("Array(Int64)", [-(2**63), *range(500)]),
        ("Array(UInt64)", [2**64 - 1, *range(500)]),
    ],
)
def test_a_bound_value_is_exact(type_, value):
    assert select(f"SELECT {{a:{type_}}}", a=value) == [(value,)]


def test_a_hundred_thousand_keys_can_be_bound():
    keys = [f"key'{number}" for number in range(100_000)]
    listed = "{a:Array(String)}"
    sql = f"SELECT count() FROM numbers(200000) WHERE concat('key\\'', number) IN {listed}"
    assert select(sql, a=keys) == [(100_000,)]


@pytest.mark.parametrize("parameters", [{}, {"a": "x"}, {"unused": 1}])
def test_a_literal_or_a_name_is_never_a_placeholder(parameters):
    sql = "SELECT '{a:String} %s 5% INSERT INTO x; -- LIMIT 0' AS `{a:String}`"
    assert select(sql, **parameters) == [("{a:String} %s 5% INSERT INTO x; -- LIMIT 0",)]


def test_an_open_brace_in_a_literal_hides_no_placeholder():
    assert select("SELECT '{b:', {a:String}, '}'", a="x") == [("{b:", "x", "}")]


def test_text_that_is_not_unicode_does_not_crash():
    assert select("SELECT unhex('FF41') AS a") == [("ff41",)]
    assert select("SELECT {a:String}", a="\ud800") == [("\ufffd",)]
    assert failure("SELECT toInt8(unhex('FF41'))").problems[0].code == "engine_failed"


def test_deeply_nested_sql_runs():
    sql = "SELECT 1 AS a"
    for _ in range(120):
        sql = f"SELECT a FROM ({sql})"
    assert select(sql) == [(1,)]


def test_select_cannot_write():
    ENGINE.command("CREATE OR REPLACE TABLE kept ENGINE = Memory AS SELECT 1 AS a")
    for sql in ("INSERT INTO kept VALUES (2)", "TRUNCATE TABLE kept", "DROP TABLE kept"):
        assert failure(sql).name == "READONLY"
    assert select("SELECT a FROM kept") == [(1,)]


@pytest.mark.parametrize(
    ("sql", "code"),
    [
        ("SELECT match('a', '(secret')", "invalid_value"),
        ("SELECT toInt8('secret (TIMEOUT_EXCEEDED)')", "engine_failed"),
        ("SELECT secret FROM system.one", "engine_failed"),
    ],
)
def test_an_error_shows_no_sql_and_no_data(sql, code):
    error = failure(sql)
    assert error.problems[0].code == code
    assert "secret" not in str(error).lower()
    assert "secret" in error.reason


def test_describe_gives_types_or_a_reason_on_one_line():
    assert ENGINE.describe("SELECT 'x' AS `a b`, [1] AS c") == {
        "a b": "String",
        "c": "Array(UInt8)",
    }
    with pytest.raises(EngineError, match=r"\A[^\n]*`missing`[^\n]*\Z"):
        ENGINE.describe("SELECT\nmissing")


def test_the_memory_limit_belongs_to_the_view():
    hungry = Statement("SELECT length(groupArray(number)) FROM numbers(5000000)")
    with pytest.raises(EngineError) as caught:
        ENGINE.limited(10_000_000).select(hungry)
    assert caught.value.problems[0].code == "out_of_memory"
    assert ENGINE.select(hungry)[0][0] == 5_000_000


@pytest.mark.parametrize("sql", [ENDLESS, f"({ENDLESS}) UNION ALL (SELECT 1)"])
def test_the_deadline_ends_a_query(sql):
    error = failure(sql, Deadline(0.1))
    assert error.problems[0].code == "timeout"
    assert "0.1 s" in str(error)


def test_a_slow_query_holds_up_no_other_and_stops_on_cancel():
    deadline = Deadline(600)
    with ThreadPoolExecutor() as threads:
        slow = threads.submit(failure, ENDLESS, deadline)
        try:
            wait_until_running(1)
        finally:
            deadline.cancel()
        assert slow.result(20).problems[0].code == "cancelled"
    assert select(RUNNING) == [(0,)]


def test_a_cancel_at_any_moment_spares_other_queries():
    for delay in range(10):
        deadline = Deadline(600)
        threading.Timer(delay / 5000, deadline.cancel).start()
        assert failure(ENDLESS, deadline).problems[0].code == "cancelled"
        assert select("SELECT 1") == [(1,)]


@pytest.mark.parametrize("zone", ["Asia/Tokyo", "no such zone"])
def test_the_engine_is_silent_tidy_and_in_utc(zone, tmp_path):
    code = (
        "import atexit, os\n"
        "print(select('SELECT toString(toDateTime(0)), serverTimezone()'), os.environ['TZ'])\n"
        "atexit.register(lambda: print(select('SELECT 1')))"
    )
    environment = {**os.environ, "TZ": zone, "TMPDIR": str(tmp_path)}
    said = python(code, cwd=tmp_path, env=environment).communicate(timeout=60)
    assert said == (f"[('1970-01-01 00:00:00', 'UTC')] {zone}\n[(1,)]\n", "")
    assert list(tmp_path.iterdir()) == []


def test_ctrl_c_stops_a_statement():
    code = (
        "import signal, threading\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "def announce():\n"
        f"    while select({RUNNING!r}) != [(1,)]: pass\n"
        "    print('running', flush=True)\n"
        "threading.Thread(target=announce).start()\n"
        f"try: embedded_engine().command({ENDLESS!r})\n"
        "except KeyboardInterrupt: print('interrupted')"
    )
    with python(code) as process:
        try:
            assert process.stdout.readline() == "running\n"
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=30) == ("interrupted\n", "")
        finally:
            process.kill()
