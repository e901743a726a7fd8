"""A real ClickHouse server on loopback: chDB, in a process of its own, listening on HTTP and TCP.

It has users and grants, and a cluster `two` whose shards are its databases `s1` and `s2`.
"""

import socket
import subprocess
import sys
import time
from base64 import b64encode
from contextlib import ExitStack
from dataclasses import dataclass, field
from http.client import HTTPConnection
from pathlib import Path
from xml.sax.saxutils import escape

CLUSTER = "two"
SHARDS = ("s1", "s2")
OWNER = "owner"
PASSWORD = "p%41ss:w@rd/é%"
_START_SECONDS = 120

# chDB listens for as long as the query runs. The process ends when its parent's pipe closes.
_PROGRAM = """
import os, threading
threading.Thread(target=lambda: (os.read(0, 1), os._exit(0)), daemon=True).start()
from chdb import _chdb
result = _chdb.query('''
    SYSTEM START LISTEN TCP; SYSTEM START LISTEN HTTP;
    SELECT sum(sleepEachRow(1)) FROM numbers(86400) SETTINGS max_block_size = 1
''', "TabSeparated", path="data")
print(result.error_message())
"""
_CONFIG = """<clickhouse>
  <listen_host>127.0.0.1</listen_host>
  <http_port>{http_port}</http_port>
  <tcp_port>{tcp_port}</tcp_port>
  <timezone>UTC</timezone>
  <access_control_improvements>
    <select_from_system_db_requires_grant>true</select_from_system_db_requires_grant>
  </access_control_improvements>
  <users_config>users.xml</users_config>
  <remote_servers><{cluster}>{shards}</{cluster}></remote_servers>
</clickhouse>"""
_SHARD = """<shard><replica>
  <host>127.0.0.1</host><port>{tcp_port}</port><default_database>{database}</default_database>
  <user>{user}</user><password>{password}</password>
</replica></shard>"""
_USER = """<{name}>
  <password>{password}</password><profile>{name}</profile><quota>{name}</quota>
  <networks><ip>127.0.0.1</ip></networks><grants>{grants}</grants>
</{name}>"""
_QUOTA = """<{name}><interval>
  <duration>31536000</duration><queries>{queries}</queries>
</interval></{name}>"""


@dataclass(frozen=True)
class User:
    """Each of `grants` is what follows `GRANT`. `profile` holds ClickHouse settings.

    `most_queries` is a quota, and 0 is none.
    """

    grants: tuple[str, ...] = ("ALL ON *.*",)
    profile: dict = field(default_factory=dict)
    password: str = PASSWORD
    most_queries: int = 0


class ClickHouseServer:
    """Keeps its data in `folder`. `users` maps names to `User`s.

    There are also `OWNER`, who may do everything, and `default`, who has no password.
    """

    def __init__(self, folder, users=()):
        self.users = {OWNER: User(), **dict(users)}
        self.http_port, self.tcp_port = _free_ports(2)
        self.url = f"http://127.0.0.1:{self.http_port}"
        self._folder = Path(folder)
        self._process = None

    def __enter__(self):
        self.start()
        for database in SHARDS:
            self.sql(f"CREATE DATABASE IF NOT EXISTS {database}")
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        """Listen, on the same ports as before."""
        self._configure()
        with (self._folder / "log").open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-c", _PROGRAM],
                cwd=self._folder,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
            )
        try:
            self._wait()
        except BaseException:
            self.stop()
            raise

    def stop(self):
        """End the process at once. Tables outlast it, but the rows of `Memory` tables do not."""
        process, self._process = self._process, None
        if process:
            process.kill()
            process.communicate()

    def set_users(self, users):
        """Add or replace users. chDB reads them only as it starts, so a change restarts it."""
        if self.users | users != self.users:
            self.users |= users
            self.stop()
            self.start()

    def sql(self, statement):
        """Run one statement as `OWNER`, with none of the project's code, and return its text."""
        connection = HTTPConnection("127.0.0.1", self.http_port, timeout=_START_SECONDS)
        try:
            login = {"Authorization": "Basic " + b64encode(f"{OWNER}:{PASSWORD}".encode()).decode()}
            connection.request("POST", "/?wait_end_of_query=1", statement.encode(), login)
            response = connection.getresponse()
            text = response.read().decode(errors="replace")
        finally:
            connection.close()
        if response.status != 200:
            raise RuntimeError(text)
        return text

    def _configure(self):
        values = {"tcp_port": self.tcp_port, "user": OWNER, "password": PASSWORD}
        shards = "".join(_SHARD.format(database=database, **values) for database in SHARDS)
        config = _CONFIG.format(http_port=self.http_port, cluster=CLUSTER, shards=shards, **values)
        (self._folder / "config.xml").write_text(config, encoding="utf-8")
        (self._folder / "users.xml").write_text(_users_xml(self.users), encoding="utf-8")

    def _wait(self):
        give_up = time.monotonic() + _START_SECONDS
        while self._process.poll() is None and time.monotonic() < give_up:
            try:
                self.sql("SELECT 1")
            except ConnectionError:
                time.sleep(0.05)
            else:
                return
        raise RuntimeError(f"ClickHouse did not start: {(self._folder / 'log').read_text()}")


def _users_xml(users):
    sections = {"profiles": "<default/>", "quotas": "", "users": "<default><password/></default>"}
    for name, user in users.items():
        settings = (_element(key, escape(str(value))) for key, value in user.profile.items())
        grants = "".join(_element("query", escape(f"GRANT {grant}")) for grant in user.grants)
        sections["profiles"] += _element(name, "".join(settings))
        sections["quotas"] += _QUOTA.format(name=name, queries=user.most_queries)
        sections["users"] += _USER.format(name=name, password=user.password, grants=grants)
    return _element("clickhouse", "".join(_element(*section) for section in sections.items()))


def _element(name, content):
    return f"<{name}>{content}</{name}>"


def _free_ports(count):
    with ExitStack() as held:
        sockets = [held.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [each.getsockname()[1] for each in sockets]
