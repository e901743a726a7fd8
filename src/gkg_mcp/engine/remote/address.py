"""The server's address and login. Errors never repeat a value, which may be secret."""

from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import SplitResult, parse_qsl, unquote, urlsplit

from pydantic import PositiveFloat, TypeAdapter, ValidationError

from gkg_mcp.errors import Code, EngineError
from gkg_mcp.settings import ClickHouseSettings

_PORTS = {False: 8123, True: 8443}
_URL_OPTIONS = {"user", "password", "database"}
_URL_FORM = (
    "Write it as http://host:8123 or https://host:8443. A password with / ? # or @ in it "
    "belongs in CLICKHOUSE_PASSWORD."
)


@dataclass(frozen=True)
class Address:
    host: str = field(repr=False)
    port: int
    secure: bool
    verify: bool
    ca_cert: Path | None
    user: str
    password: str = field(repr=False)
    database: str | None

    @property
    def scheme(self) -> str:
        return "https" if self.secure else "http"

    @property
    def url(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{self.scheme}://{host}:{self.port}/"


def address_of(settings: ClickHouseSettings) -> Address:
    """What the URL says wins over the other variables."""
    if settings.url:
        url = _split(settings.url.get_secret_value().strip())
        secure = url.scheme == "https"
        host, port = url.hostname or "", url.port or _PORTS[secure]
        given = _given_in(url)
    else:
        host, port, secure = _host(settings)
        given = {}
    if settings.ca_cert and not settings.ca_cert.is_file():
        raise _invalid("CA_CERT", "There is no such file.")
    password = settings.password.get_secret_value() if settings.password else ""
    return Address(
        host=host,
        port=port,
        secure=secure,
        verify=_flag("VERIFY", settings.verify),
        ca_cert=settings.ca_cert,
        user=given.get("user") or settings.user or "default",
        password=given.get("password") or password,
        database=given.get("database") or settings.database,
    )


def _split(text: str) -> SplitResult:
    try:
        url = urlsplit(text)
        valid = url.scheme in ("http", "https") and url.hostname and url.port != 0
    except ValueError:
        valid = False
    # With a bare / ? or # in a password, the user's name would be taken for the host.
    if not valid or url.fragment or "@" in url.path + url.query:
        raise _invalid("URL", _URL_FORM)
    return url


def _given_in(url: SplitResult) -> dict[str, str]:
    options = dict(parse_qsl(url.query))
    if options.keys() - _URL_OPTIONS:
        raise _invalid("URL", "After the ? it takes only user, password and database.")
    parts = {"user": url.username, "password": url.password, "database": url.path.strip("/")}
    return {name: unquote(part) for name, part in parts.items() if part} | options


def _host(settings: ClickHouseSettings) -> tuple[str, int, bool]:
    if not settings.host:
        raise _invalid(
            "URL",
            "This graph's tables are on a ClickHouse server, and none is set. "
            "Set this to its HTTP address, such as http://localhost:8123.",
        )
    host = settings.host.strip()
    if set(host) & set("/@?# ") or host.count(":") == 1:
        raise _invalid("HOST", "Give only the host's name here, or use CLICKHOUSE_URL.")
    port = str(settings.port or "").strip()
    if port and not (port.isdecimal() and 0 < int(port) < 2**16):
        raise _invalid("PORT", "Give a number from 1 to 65535.")
    secure = port in ("443", "8443") if settings.secure is None else settings.secure
    secure = _flag("SECURE", secure)
    return host.strip("[]"), int(port or _PORTS[secure]), secure


def wake_timeout_of(settings: ClickHouseSettings) -> float:
    try:
        return TypeAdapter(PositiveFloat).validate_python(settings.wake_timeout)
    except ValidationError:
        raise _invalid("WAKE_TIMEOUT", "Give a number of seconds above 0.") from None


def _flag(name: str, value: bool | str) -> bool:
    try:
        return TypeAdapter(bool).validate_python(value)
    except ValidationError:
        raise _invalid(name, "Give true or false.") from None


def _invalid(name: str, message: str) -> EngineError:
    return EngineError.of(Code.INVALID_SETTING, message, f"CLICKHOUSE_{name}")
