"""Reaching a server, losing it and reaching it again."""

import ast
import logging
import re
import shutil
import subprocess
import traceback
from pathlib import Path

import pytest

import gkg_mcp
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.errors import command_failure
from gkg_mcp.engine.protocol import Statement
from gkg_mcp.engine.remote.connection_pool import OLDEST_VERSION
from gkg_mcp.engine.remote.engine import remote_engine
from gkg_mcp.engine.remote.errors import server_failure
from gkg_mcp.errors import EngineError
from gkg_mcp.settings import ClickHouseSettings, Settings
from tests.stand_ins import clickhouse as http
from tests.stand_ins.clickhouse import StandIn

ONE = Statement("SELECT 1")
MANUAL = (Path(__file__).parents[2] / "docs/clickhouse-server.md").read_text(encoding="utf-8")


def engine_at(url, **settings):
    return remote_engine(Settings(clickhouse=ClickHouseSettings(url=url, **settings)))


def changed(settings, **changes):
    clickhouse = ClickHouseSettings(**settings.clickhouse.model_dump() | changes)
    return remote_engine(Settings(clickhouse=clickhouse))


@pytest.fixture
def refusal(caplog):
    """The problem that a statement meets, once nothing said of it is found to hold a secret."""
    caplog.set_level(logging.INFO)

    def of(engine, statement=ONE, deadline=None):
        with pytest.raises(EngineError) as caught:
            engine.select(statement, deadline)
        said = "".join(traceback.format_exception(caught.value)) + caplog.text
        assert not re.search(r"127\.0\.0\.1|hush|w@rd", said)
        return caught.value.problems[0]

    return of


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    if not shutil.which("openssl"):
        pytest.skip("openssl is not installed")
    folder = tmp_path_factory.mktemp("tls")
    command = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 "
        "-subj /CN=stand-in -addext subjectAltName=IP:127.0.0.1 -out cert.pem -keyout key.pem"
    )
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return folder / "cert.pem", folder / "key.pem"


def test_a_wrong_password_is_named_but_not_shown(clickhouse, refusal):
    problem = refusal(changed(clickhouse.reader, password="hush%41%"))
    assert problem.code == "engine_unavailable"
    assert "CLICKHOUSE_PASSWORD" in problem.message


def test_a_missing_database_is_named(clickhouse, refusal):
    assert refusal(changed(clickhouse.reader, database="hush")).at == "CLICKHOUSE_DATABASE"


def test_the_next_call_works_after_the_server_comes_back(own_clickhouse, refusal):
    server, engine = own_clickhouse.server, remote_engine(own_clickhouse.reader)
    assert engine.select(ONE) == [(1,)]
    server.stop()
    server.start()
    assert engine.select(ONE) == [(1,)]
    server.stop()
    for _ in range(2):
        assert "refused the connection" in refusal(engine).message
    server.start()
    assert engine.select(ONE) == [(1,)]


@pytest.mark.parametrize("connected", [False, True])
def test_a_server_that_says_nothing_holds_no_call_past_its_deadline(stand_in, refusal, connected):
    engine = remote_engine(stand_in.reader)
    if connected:
        engine.select(ONE)
    stand_in.stand_in.answering.clear()
    assert refusal(engine, ONE, Deadline(0.1)).code == "timeout"
    stand_in.stand_in.answering.set()
    assert engine.select(ONE) == [(1,)]


def test_an_answer_that_breaks_off_is_never_taken_for_whole(stand_in, refusal):
    two_blocks = Statement("SELECT 1 AS a UNION ALL SELECT 1")
    engine = remote_engine(stand_in.reader)
    # The last leaves every block whole, and only the mark of the end is missing.
    for cut_at in (0, 5, 25, 10_000):
        stand_in.stand_in.cut_at = None
        assert engine.select(two_blocks) == [(1,), (1,)]
        stand_in.stand_in.cut_at = cut_at
        assert refusal(engine, two_blocks).code == "engine_unavailable"
    stand_in.stand_in.cut_at = None


def test_a_proxys_refusal_is_told_from_clickhouses(stand_in, refusal, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(http, "URL_BYTES", 0)
        assert "HTTP 414" in refusal(remote_engine(stand_in.reader)).message


def test_a_read_only_user_sends_no_setting_and_no_session(stand_in):
    stand_in.stand_in.calls.clear()
    remote_engine(stand_in.reader).limited(10**9).select(ONE)
    sent = [call.settings for call in stand_in.stand_in.calls]
    assert sent
    assert sent == [{}] * len(sent)


def test_a_certificate_is_checked_unless_that_is_turned_off(
    clickhouse_server, certificate, refusal, recwarn
):
    with StandIn(clickhouse_server, certificate) as server:
        assert "CLICKHOUSE_CA_CERT" in refusal(engine_at(server.url)).message
        assert engine_at(server.url, ca_cert=certificate[0]).select(ONE) == [(1,)]
        assert engine_at(server.url, verify=False).select(ONE) == [(1,)]
        not_a_certificate = engine_at(server.url, ca_cert=certificate[1])
        assert "CLICKHOUSE_CA_CERT" in refusal(not_a_certificate).message
    assert not [warning for warning in recwarn if "127.0.0.1" in str(warning.message)]


def test_the_wrong_scheme_is_named(clickhouse_server, certificate, refusal):
    with StandIn(clickhouse_server, certificate) as secure:
        plain = clickhouse_server.url
        for url in (secure.url.replace("https", "http"), plain.replace("http", "https")):
            assert "http or https" in refusal(engine_at(url)).message


def test_a_reason_names_no_shard_and_no_user():
    text = (
        "Code: 497. DB::Exception: Received from shard-7:9000. DB::Exception: alice: "
        "Not enough privileges. It's necessary to have the grant SELECT ON a.b. (ACCESS_DENIED)"
    )
    said = str(server_failure(Exception(text), command_failure))
    assert said == "Not enough privileges. It's necessary to have the grant SELECT ON a.b."


def test_an_old_server_is_refused(clickhouse_server, refusal):
    with (
        StandIn(clickhouse_server, version="24.3.18.7") as old,
        StandIn(clickhouse_server, version="24.10.1.1") as newer,
    ):
        assert "24.3. Upgrade it to 24.8" in refusal(engine_at(old.url)).message
        assert engine_at(newer.url).select(ONE) == [(1,)]


def functions_in(package):
    for path in (Path(gkg_mcp.__file__).parent / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                yield from re.findall(r"\w+(?=\()|\A[a-z]+[A-Z]\w+\Z", node.value)


def test_the_oldest_version_has_every_function_that_we_write():
    names = [name for package in ("catalog", "compiler") for name in functions_in(package)]
    sql = "SELECT name, introduced_in FROM system.functions WHERE name IN {names:Array(String)}"
    since = {
        name: tuple(map(int, version.split(".")[:2]))
        for name, version in embedded_engine().select(Statement(sql, {"names": names}))
        if version
    }
    assert "arrayMap" in since
    assert {name: version for name, version in since.items() if version > OLDEST_VERSION} == {}
    assert "ClickHouse {}.{} or later".format(*OLDEST_VERSION) in MANUAL


@pytest.mark.parametrize("setting", ClickHouseSettings.model_fields)
def test_every_setting_is_documented(setting):
    assert f"`CLICKHOUSE_{setting.upper()}`" in MANUAL
