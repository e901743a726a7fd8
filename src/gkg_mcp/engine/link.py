"""The way to one server: a pool of HTTP connections, and what the server said of itself."""

import logging
import re
import time
import warnings
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from gkg_mcp.engine.address import Address
from gkg_mcp.engine.profile import PROFILE_SQL, Profile
from gkg_mcp.engine.server_failures import disconnected

if TYPE_CHECKING:
    from clickhouse_connect.driver import Client
    from urllib3 import PoolManager

OLDEST_VERSION = (24, 8)
THREAD_NAME = "gkg-http"
_FRESH_SECONDS = 60  # how long a change to the user's profile may go unseen
_CONNECT_SECONDS = 5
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


class Link:
    """Connects when it is first used, and again after `reset`."""

    def __init__(self, address: Address, timeout: float) -> None:
        self.address = address
        self._timeout = timeout
        self._session: Session | None = None

    def session(self) -> Session:
        # With a lock, callers would wait in line for a server that is down.
        session = self._session
        if session is None or time.monotonic() - session.opened > _FRESH_SECONDS:
            session = self._session = self._open()
        return session

    def reset(self) -> None:
        self._session = None

    def _open(self) -> Session:
        from clickhouse_connect import get_client

        address = self.address
        client = get_client(
            interface="https" if address.secure else "http",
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
        _check_version(client.server_version or "")
        profile = Profile.of(client.query(PROFILE_SQL).result_rows)
        return Session(client, profile, profile.corrections(), time.monotonic())


def _check_version(version: str) -> None:
    found = tuple(map(int, re.findall(r"\d+", version)[:2]))
    if found < OLDEST_VERSION:
        has, needs = (".".join(map(str, parts)) for parts in (found, OLDEST_VERSION))
        raise disconnected(f"The server runs ClickHouse {has}. Upgrade it to {needs} or later.")


def _is_not_ours(record: logging.LogRecord) -> bool:
    return record.threadName != THREAD_NAME


@cache
def _pool(address: Address) -> "PoolManager":
    from clickhouse_connect.driver.httputil import check_env_proxy, get_pool_manager
    from urllib3.exceptions import InsecureRequestWarning

    for name in _LOGGERS:
        logging.getLogger(name).addFilter(_is_not_ours)
    if not address.verify:
        warnings.simplefilter("ignore", InsecureRequestWarning)
    scheme = "https" if address.secure else "http"
    proxy = check_env_proxy(scheme, address.host, address.port)
    pool: PoolManager = get_pool_manager(
        verify=address.verify,
        ca_cert=str(address.ca_cert) if address.ca_cert else None,
        http_proxy=None if address.secure else proxy,
        https_proxy=proxy if address.secure else None,
        maxsize=_KEPT_CONNECTIONS,
    )
    return pool
