"""Where a database is: a URL, with its password kept apart, or the path of a file."""

import re
from dataclasses import dataclass, field
from os.path import abspath, expanduser
from pathlib import Path
from typing import Literal, TypeAlias
from urllib.parse import quote, unquote

from gkg_mcp.errors import Code, GkgError

Product: TypeAlias = Literal["postgresql", "mysql", "duckdb", "sqlite"]

_SCHEMES: dict[str, Product] = {
    "postgresql": "postgresql",
    "postgres": "postgresql",
    "mysql": "mysql",
    "mariadb": "mysql",
    "duckdb": "duckdb",
    "sqlite": "sqlite",
}
_URL = re.compile(r"(?:jdbc:)?([a-z0-9]+)(?:\+\w+)?://(.*)", re.I | re.S)
# People paste passwords that hold `@`, `/` or `?` unescaped, so one runs to the last `@` before
# the options. In `host:5432/shop?user=a@b` there is none.
_WITH_PASSWORD = re.compile(r"(?![^@]*:\d+(?:/[^?@]*)?\?[\w-]+=)([^:/?\[]*):(.*)@(.*)", re.S)
_OPTIONS = re.compile(r"(.*?@[^@?]*)(\?[\w-]+=(?![^&/=]*@[^&=]*/).*)", re.S)
_SECRET_OPTIONS = "password", "sslpassword"
_FORMS = (
    "Give postgresql://user@host/database, mysql://user@host/database, or the path of a DuckDB or "
    "SQLite file."
)


@dataclass(frozen=True)
class Address:
    """`location` is a path, or a URL with no secret in it, so it may be shown and stored."""

    product: Product
    location: str
    secrets: dict[str, str] = field(default_factory=dict, repr=False)

    @property
    def is_file(self) -> bool:
        return self.product in ("duckdb", "sqlite")

    @property
    def title(self) -> str:
        if self.is_file:
            return Path(self.location).name.partition(".")[0]
        return unquote(self.location.partition("?")[0].partition("://")[2].partition("/")[2])

    def error(self, message: str) -> GkgError:
        """A driver's own words may quote what it was given."""
        for secret in filter(None, self.secrets.values()):
            for written in {secret, quote(secret, safe="")}:
                message = re.sub(rf"(?<!\w){re.escape(written)}(?!\w)", "***", message)
        return GkgError.of(Code.INVALID_SOURCE, " ".join(message.split()), self.location)


def read_address(written: str) -> Address:
    """No error repeats `written`, since it may hold a password in a place that is not understood.

    >>> read_address("postgres://ada:p@ss/word@db:5432/shop?sslmode=require")
    Address(product='postgresql', location='postgresql://ada@db:5432/shop?sslmode=require')
    """
    if not (url := _URL.fullmatch(written.strip())):
        return _file_address(written)
    if not (product := _SCHEMES.get(url[1].lower())):
        raise GkgError.of(Code.INVALID_SETTING, f"This kind of URL is not known. {_FORMS}", "URL")
    if product in ("duckdb", "sqlite"):
        return _file_address(url[2].removeprefix("/"))  # as SQLAlchemy writes them
    rest, secrets = url[2], {}
    parts = _OPTIONS.fullmatch(rest)
    start, tail = (parts[1], parts[2]) if parts else (rest, "")
    if named := _WITH_PASSWORD.fullmatch(start):
        secrets["password"] = unquote(named[2])
        rest = f"{named[1]}{'@' * bool(named[1])}{named[3]}{tail}"
    place, _, query = rest.partition("?")
    options = []
    for option in filter(None, query.split("&")):
        name, _, value = option.partition("=")
        if unquote(name).lower() in _SECRET_OPTIONS:
            secrets[unquote(name).lower()] = unquote(value)
        else:
            options.append(option)
    return Address(product, f"{product}://{place}{'?' * bool(options)}{'&'.join(options)}", secrets)


def _file_address(written: str) -> Address:
    path = Path(abspath(expanduser(written)))  # noqa: PTH100, PTH111
    try:
        with path.open("rb") as file:
            start = file.read(16)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", "it is not a path")
        message = f"This is neither a URL nor a file that can be read ({reason}). {_FORMS}"
        raise GkgError.of(Code.INVALID_SETTING, message, "URL") from None
    if start == b"SQLite format 3\0":
        return Address("sqlite", str(path))
    if start[8:12] == b"DUCK":
        return Address("duckdb", str(path))
    message = "This is not a DuckDB or SQLite file. For other files, use `gkg-mcp import files`."
    raise GkgError.of(Code.INVALID_SOURCE, message, str(path))
