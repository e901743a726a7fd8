import pytest

from gkg_mcp.engine.remote.address import address_of
from gkg_mcp.errors import EngineError
from gkg_mcp.settings import load_settings


@pytest.fixture
def address(monkeypatch):
    def under(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(f"CLICKHOUSE_{name.upper()}", value)
        return address_of(load_settings().clickhouse)

    return under


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"url": "http://db"}, {"host": "db", "port": 8123, "secure": False, "user": "default"}),
        ({"url": "https://db/"}, {"port": 8443, "secure": True, "verify": True, "database": None}),
        ({"url": "http://[::1]:81", "host": "other"}, {"host": "::1", "port": 81}),
        ({"url": "http://u:p%25%2F@db/d"}, {"user": "u", "password": "p%/", "database": "d"}),
        ({"url": "http://u:100%@db"}, {"password": "100%"}),
        ({"url": "http://db?user=u&database=d", "user": "x"}, {"user": "u", "database": "d"}),
        ({"url": "http://u@db", "password": "%41 "}, {"user": "u", "password": "%41 "}),
        ({"host": "db", "password": "null"}, {"port": 8123, "secure": False, "password": "null"}),
        ({"host": "db", "port": "8443"}, {"secure": True}),
        ({"host": "db", "secure": "true", "verify": "0"}, {"port": 8443, "verify": False}),
        ({"host": "db", "port": "443", "secure": "False"}, {"port": 443, "secure": False}),
    ],
)
def test_the_variables_give_the_address(address, variables, expected):
    found = address(**variables)
    assert {name: getattr(found, name) for name in expected} == expected


@pytest.mark.parametrize(
    ("variables", "at"),
    [
        ({"password": "hush"}, "URL"),
        ({"url": "hush:8123"}, "URL"),
        ({"url": "clickhouse://u:hush@db:9000"}, "URL"),
        ({"url": "http://u:hush/x@db"}, "URL"),
        ({"url": "http://u:12/hush@db"}, "URL"),
        ({"url": "http://u:12#hush@db"}, "URL"),
        ({"url": "http://[hush"}, "URL"),
        ({"url": "http://db?hush=1"}, "URL"),
        ({"host": "http://hush"}, "HOST"),
        ({"host": "hush:8123"}, "HOST"),
        ({"host": "db", "port": "tcp://hush:8123"}, "PORT"),
        ({"host": "db", "port": "70000"}, "PORT"),
        ({"host": "db", "secure": "hush"}, "SECURE"),
        ({"host": "db", "verify": "hush"}, "VERIFY"),
        ({"host": "db", "ca_cert": "hush.pem"}, "CA_CERT"),
    ],
)
def test_a_wrong_variable_is_named_but_not_repeated(address, variables, at):
    with pytest.raises(EngineError) as caught:
        address(**variables)
    assert caught.value.problems[0].at == f"CLICKHOUSE_{at}"
    assert "hush" not in str(caught.value)


def test_no_password_is_printed(address):
    assert "hush" not in repr(address(url="http://u:hush@db", password="hush"))
    assert "hush" not in repr(load_settings())


def test_another_programs_variable_stops_no_embedded_graph(monkeypatch):
    monkeypatch.setenv("CLICKHOUSE_PORT", "tcp://db:8123")  # as Kubernetes sets it
    assert not load_settings().clickhouse.configured
