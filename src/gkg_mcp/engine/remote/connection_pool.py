"""The pool of HTTP connections to a server, and its version check."""

import logging
import re
import socket
import threading
import time
import warnings
from base64 import b64encode
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.remote.address import Address
from gkg_mcp.engine.remote.errors import disconnected
from gkg_mcp.engine.remote.idle_wakeup import THREAD_NAME as THREAD_NAME
from gkg_mcp.engine.remote.idle_wakeup import Connecting
from gkg_mcp.engine.remote.user_settings import PROFILE_SQL, Profile

if TYPE_CHECKING:
    from clickhouse_connect.driver import Client
    from urllib3 import PoolManager

OLDEST_VERSION = (24, 8)
_FRESH_SECONDS = 60  # how long a change to the user's profile may go unseen
_CONNECT_SECONDS = 5
_NOTICE_SECONDS = 3  # a server that is awake has answered by then
_SILENT_SECONDS = 300
_KEPT_CONNECTIONS = 32
# What these log of our requests names the host, and says nothing that our errors do not.
_LOGGERS = (
    "clickhouse_connect.driver._backend.http_sync",
    "clickhouse_connect.driver.httputil",
    "urllib3.connectionpool",
    "urllib3.util.retry",
)


@dataclass(frozen=True)
class Session:
    """The client has no session on the server, so any number of threads can share it."""

    client: "Client"
    profile: Profile
    corrections: dict[str, str]
    opened: float


class ServerConnection:
    """Connects when it is first used, each minute, and again after `reset`.

    A service goes idle only after minutes, so it is always found asleep by connecting.
    """

    def __init__(self, address: Address, timeout: float, wake_timeout: float) -> None:
        self.address = address
        self._timeout = timeout
        self._wake_timeout = wake_timeout
        self._lock = threading.Lock()
        self._connecting: Connecting[Session] | None = None

    def session(self, deadline: Deadline | None = None) -> Session:
        # Loading the driver is slow, and must not count as the server's silence.
        import_module("clickhouse_connect")
        # Callers share an attempt, so they do not wait in line for a server that is down.
        with self._lock:
            if self._connecting is None or _is_expired(self._connecting):
                notice = min(_NOTICE_SECONDS, self._timeout / 2)
                self._connecting = Connecting(
                    self._open, self._is_listening, notice, self._wake_timeout
                )
            connecting = self._connecting
        return connecting.result(deadline)

    def reset(self) -> None:
        with self._lock:
            if self._connecting and self._connecting.outcome.done():
                self._connecting = None

    def _is_listening(self) -> bool:
        """Behind a proxy this cannot be tested, so it is assumed."""
        if _proxy(self.address):
            return True
        with suppress(OSError):
            place = (self.address.host, self.address.port)
            socket.create_connection(place, _CONNECT_SECONDS).close()
            return True
        return False

    def _open(self) -> Session:
        from clickhouse_connect.driver.exceptions import DatabaseError, OperationalError

        try:
            client = self._client()
        except DatabaseError as error:
            # An old server refuses the driver's own first statements.
            if not isinstance(error, OperationalError) and (version := _version_at(self.address)):
                _check_version(version)
            raise
        _check_version(client.server_version or "")
        profile = Profile.of(client.query(PROFILE_SQL).result_rows)
        return Session(client, profile, profile.corrections(), time.monotonic())

    def _client(self) -> "Client":
        from clickhouse_connect import get_client

        address = self.address
        return get_client(
            interface=address.scheme,
            host=address.host,
            port=address.port,
            username=address.user,
            password=address.password,
            database=address.database,
            pool_mgr=_pool(address),
            connect_timeout=_CONNECT_SECONDS,
            send_receive_timeout=int(self._timeout) + _SILENT_SECONDS,
            autogenerate_session_id=False,
            # Proxies cap URLs, and log them.
            form_encode_query_params=True,
            show_clickhouse_errors="scrub",
            client_name="gkg-mcp",
        )


def _is_expired(connecting: Connecting[Session]) -> bool:
    outcome = connecting.outcome
    if not outcome.done():
        return False
    return bool(outcome.exception()) or time.monotonic() - outcome.result().opened > _FRESH_SECONDS


def _version_at(address: Address) -> str | None:
    """Asked in the one way that every version understands."""
    from urllib3.exceptions import HTTPError

    login = b64encode(f"{address.user}:{address.password}".encode()).decode()
    with suppress(HTTPError):
        answer = _pool(address).request(
            "POST",
            address.url,
            body="SELECT version()",
            headers={"Authorization": f"Basic {login}"},
            timeout=_CONNECT_SECONDS,
            retries=False,
        )
        if answer.status == 200 and (found := re.match(rb"\d+\.\d+\.", answer.data)):
            return found[0].decode()
    return None


def _check_version(version: str) -> None:
    found = tuple(map(int, re.findall(r"\d+", version)[:2]))
    if found < OLDEST_VERSION:
        has, needs = (".".join(map(str, parts)) for parts in (found, OLDEST_VERSION))
        raise disconnected(f"The server runs ClickHouse {has}. Upgrade it to {needs} or later.")


def _is_not_ours(record: logging.LogRecord) -> bool:
    return record.threadName != THREAD_NAME


def _proxy(address: Address) -> str | None:
    from clickhouse_connect.driver.httputil import check_env_proxy

    return check_env_proxy(address.scheme, address.host, address.port)


@cache
def _pool(address: Address) -> "PoolManager":
    from clickhouse_connect.driver.httputil import get_pool_manager
    from urllib3.exceptions import InsecureRequestWarning

    for name in _LOGGERS:
        logging.getLogger(name).addFilter(_is_not_ours)
    if not address.verify:
        warnings.simplefilter("ignore", InsecureRequestWarning)
    proxy = _proxy(address)
    pool: PoolManager = get_pool_manager(
        verify=address.verify,
        ca_cert=str(address.ca_cert) if address.ca_cert else None,
        http_proxy=None if address.secure else proxy,
        https_proxy=proxy if address.secure else None,
        maxsize=_KEPT_CONNECTIONS,
    )
    return pool
