"""A database for tests, on the server at `CLICKHOUSE_URL` or else on one that the tests start."""

import os
import re
import uuid
from contextlib import closing

import pytest

from gkg_mcp.engine.protocol import literal
from gkg_mcp.engine.remote.address import address_of
from gkg_mcp.engine.remote.engine import remote_engine
from gkg_mcp.settings import ClickHouseSettings, Settings
from tests.clickhouse_server import OWNER, PASSWORD, SHARDS, ClickHouseServer, User
from tests.stand_ins.clickhouse import StandIn

# Read now, since the tests run with these variables removed.
_OUTSIDE = ClickHouseSettings() if os.environ.get("CLICKHOUSE_URL") else None
_PREFIX = "gkg_test_"

# No more than docs/clickhouse-server.md asks for.
READ_GRANTS = (
    *(f"SELECT ON {database}.*" for database in (f"{_PREFIX}*", "oracle_*", *SHARDS)),
    "SELECT(query_id, user, query) ON system.processes",
)
READER = User(READ_GRANTS, {"readonly": 1, "session_timezone": "Asia/Tokyo"})
WRITER = User()


class Database:
    """A new database on a server, which `close` drops.

    `admin` is an engine that may write. `reader` is the settings of a `readonly=1` user in a
    zone that is not UTC, and `writer` those of one who may write. `server` is the
    `ClickHouseServer`, or None where the server is not the tests' own. With a `stand_in`,
    its users reach the server through that.
    """

    def __init__(self, owner, server=None, stand_in=None):
        self.server, self.stand_in = server, stand_in
        self.database = f"{_PREFIX}{uuid.uuid4().hex[:12]}"
        address = address_of(owner)
        self.url = f"http{'s' * address.secure}://{address.host}:{address.port}"
        if stand_in:
            self.url = stand_in.url
        self._trust = {"verify": owner.verify, "ca_cert": owner.ca_cert}
        self._created_users = []
        self._owner = remote_engine(Settings(clickhouse=owner))
        self._owner.command(f"CREATE DATABASE {self.database}")
        self.writer, self.reader = self.users(WRITER, READER)
        self.admin = remote_engine(self.writer)

    def user(self, grants=READ_GRANTS, **profile):
        """The `Settings` of a user with these grants, whose profile has these settings."""
        return self.users(User(tuple(grants), profile))[0]

    def users(self, *users):
        """The `Settings` of each `User`. Those new to our own server cost one restart in all."""
        names = self._declared(users) if self.server else map(self._created, users)
        login = {"url": self.url, "password": PASSWORD, "database": self.database, **self._trust}
        return [Settings(clickhouse=ClickHouseSettings(user=name, **login)) for name in names]

    def environment(self, settings=None):
        """The variables that give a process these settings: the reader's by default."""
        clickhouse = (settings or self.reader).clickhouse
        values = clickhouse.model_dump() | {"url": self.url, "password": PASSWORD}
        return {
            f"CLICKHOUSE_{name.upper()}": str(value)
            for name, value in values.items()
            if value is not None
        }

    def close(self):
        self._owner.command(f"DROP DATABASE {self.database} SYNC")
        for name in self._created_users:
            self._owner.command(f"DROP USER {name}")

    def _declared(self, users):
        known = dict(self.server.users)
        for user in users:
            if user not in known.values():
                known[f"user_{len(known)}"] = user
        self.server.set_users(known)
        return [next(name for name in known if known[name] == user) for user in users]

    def _created(self, user):
        name = f"{self.database}_{len(self._created_users)}"
        pairs = ", ".join(f"{key} = {literal(str(value))}" for key, value in user.profile.items())
        login = f"{name} IDENTIFIED BY {literal(PASSWORD)}"
        self._owner.command(f"CREATE USER {login} {f'SETTINGS {pairs}' if pairs else ''}")
        self._created_users.append(name)
        for grant in user.grants:
            # ClickHouse 24.8 cannot grant on databases by their prefix.
            widened = re.sub(r"\w+\*", "*", grant)
            self._owner.command(f"GRANT CURRENT GRANTS({widened}) TO {name}")
        return name


def database_on(server, stand_in=None):
    """A new `Database` on a `ClickHouseServer`, to use in a `with`."""
    return closing(Database(_owner_of(server), server, stand_in))


def _owner_of(server):
    return ClickHouseSettings(url=server.url, user=OWNER, password=PASSWORD)


@pytest.fixture(scope="session")
def clickhouse_server(home, tmp_path_factory):
    """The test process's one `ClickHouseServer`."""
    with ClickHouseServer(tmp_path_factory.mktemp("clickhouse"), {"reader": READER}) as server:
        yield server


@pytest.fixture(scope="module")
def clickhouse(request, home):
    """A `Database` for one module's tests."""
    if _OUTSIDE:
        opened = closing(Database(_OUTSIDE))
    else:
        opened = database_on(request.getfixturevalue("clickhouse_server"))
    with opened as database:
        yield database


@pytest.fixture
def own_clickhouse(home, tmp_path_factory):
    """A `Database` on a server of its own, for a test that stops it or alters its users."""
    with ClickHouseServer(tmp_path_factory.mktemp("clickhouse"), {"reader": READER}) as server:
        yield Database(_owner_of(server), server)


@pytest.fixture
def stand_in(clickhouse_server):
    """A `Database` behind the stand-in, for a test that cuts it off or reads its calls."""
    with StandIn(clickhouse_server) as proxy, database_on(clickhouse_server, proxy) as database:
        yield database
