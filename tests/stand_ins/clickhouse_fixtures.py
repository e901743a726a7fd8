"""A ClickHouse for tests: the server at `CLICKHOUSE_URL` if that is set, or else the stand-in."""

import os
import uuid
from contextlib import contextmanager

import pytest

from gkg_mcp.engine.address import address_of
from gkg_mcp.engine.protocol import literal
from gkg_mcp.engine.remote import remote_engine
from gkg_mcp.settings import ClickHouseSettings, Settings
from tests.stand_ins.clickhouse import StandIn

# Read now, since the tests run with these variables removed.
_REAL = ClickHouseSettings() if os.environ.get("CLICKHOUSE_URL") else None
PASSWORD = "p%41ss:w@rd/é%"


class Server:
    """A new database on a server, which is dropped afterwards.

    `admin` is an engine that may write. `reader` is the settings of a `readonly=1` user in a
    zone that is not UTC, and `writer` those of one who may write. `stand_in` is None on a real
    server.
    """

    def __init__(self, owner, stand_in=None):
        self.stand_in = stand_in
        self.database = f"gkg_test_{uuid.uuid4().hex[:12]}"
        address = address_of(owner)
        self.url = f"http{'s' * address.secure}://{address.host}:{address.port}"
        self._trust = {"verify": owner.verify, "ca_cert": owner.ca_cert}
        self._users = []
        self._owner = remote_engine(Settings(clickhouse=owner))
        self._owner.command(f"CREATE DATABASE {self.database}")
        self.writer = self.user()
        self.reader = self.user(readonly=1, session_timezone="Asia/Tokyo")
        self.admin = remote_engine(self.writer)

    def user(self, **profile):
        """The `Settings` of a new user, whose profile has these ClickHouse settings."""
        name = f"{self.database}_{len(self._users)}"
        self._users.append(name)
        if self.stand_in:
            self.stand_in.users[name] = (PASSWORD, profile)
        else:
            pairs = ", ".join(f"{key} = {literal(str(value))}" for key, value in profile.items())
            login = f"{name} IDENTIFIED BY {literal(PASSWORD)}"
            self._owner.command(f"CREATE USER {login} {f'SETTINGS {pairs}' if pairs else ''}")
            self._owner.command(f"GRANT CURRENT GRANTS ON *.* TO {name}")
        login = {"user": name, "password": PASSWORD, "database": self.database}
        return Settings(clickhouse=ClickHouseSettings(url=self.url, **login, **self._trust))

    def environment(self, settings=None):
        """The variables that give a process these settings: the reader's by default."""
        clickhouse = (settings or self.reader).clickhouse
        values = clickhouse.model_dump() | {"url": self.url, "password": PASSWORD}
        return {
            f"CLICKHOUSE_{name.upper()}": str(value)
            for name, value in values.items()
            if value is not None
        }

    def drop(self):
        self._owner.command(f"DROP DATABASE {self.database} SYNC")
        if not self.stand_in:
            self._owner.command(f"DROP USER {', '.join(self._users)}")


@contextmanager
def _served(real):
    if real:
        server = Server(real)
        yield server
        server.drop()
        return
    with StandIn() as running:
        server = Server(ClickHouseSettings(url=running.url), running)
        yield server
        running.stop()
        running.start()
        server.drop()


@pytest.fixture(scope="module")
def clickhouse(home):
    """A `Server` for one module's tests."""
    with _served(_REAL) as server:
        yield server


@pytest.fixture
def stand_in(home):
    """A `Server` that is always the stand-in, for a test that stops it or reads its calls."""
    with _served(None) as server:
        yield server
