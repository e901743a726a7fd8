"""Connection errors, reworded to hold no host, user or password."""

import re
import socket
import ssl
from collections.abc import Callable, Iterator

from gkg_mcp.engine.errors import StatementError, query_failure
from gkg_mcp.errors import Code, EngineError

_LOGIN = "ClickHouse refused the user or password. Check CLICKHOUSE_USER and CLICKHOUSE_PASSWORD."
_SHARD = "A shard of the ClickHouse cluster cannot be reached. Try again later."
_REFUSALS = {
    "AUTHENTICATION_FAILED": _LOGIN,
    "REQUIRED_PASSWORD": _LOGIN,
    "UNKNOWN_USER": _LOGIN,
    "WRONG_PASSWORD": _LOGIN,
    "IP_ADDRESS_NOT_ALLOWED": "The ClickHouse user may not connect from this machine.",
    "ALL_CONNECTION_TRIES_FAILED": _SHARD,
    "NETWORK_ERROR": _SHARD,
    "SOCKET_TIMEOUT": _SHARD,
    "QUERY_WITH_SAME_ID_IS_ALREADY_RUNNING": "The connection to ClickHouse broke. Try again.",
    "QUOTA_EXCEEDED": "The ClickHouse user's quota is used up. Try again later.",
    "TOO_MANY_SIMULTANEOUS_QUERIES": "ClickHouse is running too many queries. Try again later.",
}
_PORT = (
    "Check that the port is ClickHouse's HTTP port (8123, or 8443 with https), "
    "and that http or https matches it."
)
# The first that is among an error's causes explains it.
_CAUSES: tuple[tuple[type[BaseException], str], ...] = (
    (
        ssl.SSLCertVerificationError,
        "The ClickHouse server's certificate is not trusted, has expired or is for another name. "
        "If your own authority signed it, set CLICKHOUSE_CA_CERT to that authority's PEM file.",
    ),
    (ssl.SSLError, f"TLS with the ClickHouse server failed. {_PORT} Check CLICKHOUSE_CA_CERT too."),
    (socket.gaierror, "The ClickHouse server's name is not known. Check CLICKHOUSE_URL."),
    (
        ConnectionRefusedError,
        "The ClickHouse server refused the connection. "
        "Check that it is running, and the port in CLICKHOUSE_URL.",
    ),
    (
        TimeoutError,
        "The ClickHouse server did not answer in time. Check CLICKHOUSE_URL and the network. "
        "If it is only slow, raise GKG_TIMEOUT.",
    ),
    (ConnectionError, f"The ClickHouse server closed the connection. Try again. {_PORT}"),
)
_STATUS = re.compile(r"HTTP driver received HTTP status (\d+)")
_GATEWAY_STATUSES = ("502", "503", "504")
_SERVER_TEXT = re.compile(r"Code: \d+(?:\. DB::|, e\.(?:code|displayText)).*", re.S)
_WHO = re.compile(r"Received from \S+ |\S+: (?=Not enough privileges|Cannot execute query in)")


class Disconnected(EngineError):
    """The server could not be reached, or would not have us."""


def driver_errors() -> tuple[type[Exception], ...]:
    from clickhouse_connect.driver.exceptions import Error, StreamFailureError
    from urllib3.exceptions import HTTPError

    return Error, StreamFailureError, HTTPError, OSError


def connection_failure(error: Exception) -> Exception:
    """Our error for one of the driver's that came while connecting. Any other is returned as is."""
    if not isinstance(error, driver_errors()):
        return error
    ours = server_failure(error, query_failure)
    if not isinstance(ours, StatementError):
        return ours
    if ours.name == "UNKNOWN_DATABASE":
        message = "The server has no such database."
        return EngineError.of(Code.INVALID_SETTING, message, "CLICKHOUSE_DATABASE")
    return disconnected(f"ClickHouse would not tell its version and settings ({ours.name}).")


def server_failure(error: Exception, failure: Callable[[str], StatementError]) -> EngineError:
    """Our error for the driver's. `failure` words those that are about the statement."""
    from clickhouse_connect.driver.exceptions import DataError, InternalError, NotSupportedError

    if said := _SERVER_TEXT.search(str(error)):
        refused = failure(_WHO.sub("", said[0]))
        return disconnected(_REFUSALS[refused.name]) if refused.name in _REFUSALS else refused
    if isinstance(error, DataError | InternalError | NotSupportedError):
        return failure(str(error))  # an answer that the driver cannot read
    if status := _STATUS.match(str(error)):
        if status[1] in ("401", "403"):
            return disconnected(_LOGIN)
        return disconnected(
            f"The server answered HTTP {status[1]}, and not as ClickHouse does. "
            f"Check any proxy in front of it. {_PORT}"
        )
    causes = list(_causes(error))
    for kind, message in _CAUSES:
        if any(isinstance(cause, kind) for cause in causes):
            return disconnected(message)
    return disconnected(f"No whole answer came from a ClickHouse server. Try again. {_PORT}")


def is_transient(error: Exception) -> bool:
    """Whether a gateway that holds connections for a waking server may have caused this."""
    from urllib3.exceptions import ConnectTimeoutError

    if status := _STATUS.match(str(error)):
        return status[1] in _GATEWAY_STATUSES
    causes = list(_causes(error))
    # urllib3 files a refused connection and an unknown name under this class too.
    if any(isinstance(cause, ConnectTimeoutError) for cause in causes):
        return False
    return any(isinstance(one, TimeoutError | ConnectionError | ssl.SSLEOFError) for one in causes)


def no_answer_in(seconds: float) -> str:
    return (
        f"The ClickHouse server did not answer in {seconds:g} s. Try again. "
        "If it is only slow, raise GKG_TIMEOUT."
    )


def disconnected(message: str) -> Disconnected:
    return Disconnected.of(Code.ENGINE_UNAVAILABLE, message)


def _causes(error: BaseException) -> Iterator[BaseException]:
    seen, waiting = set(), [error]
    while waiting:
        if id(one := waiting.pop()) not in seen:
            seen.add(id(one))
            yield one
            linked = (one.__cause__, one.__context__, *one.args)
            waiting += (other for other in linked if isinstance(other, BaseException))
