"""A graph file's `security`, as it is written."""

import re
from ipaddress import ip_address
from typing import Annotated, ClassVar, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, model_validator

from gkg_mcp.catalog.graph_file.base_model import Section
from gkg_mcp.catalog.graph_file.entries import Text


def _address(url: str) -> str:
    try:
        parts = urlsplit(url)
        whole = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        whole = False
    if not whole or not url.isprintable() or " " in url:
        raise ValueError("must be a URL that starts with https:// or http://")
    if "@" in parts.netloc:
        raise ValueError("must hold no user or password")
    return url


def _protected(url: str) -> str:
    parts = urlsplit(url)
    if parts.scheme == "http" and not is_loopback(parts.hostname or ""):
        raise ValueError("must use https, or whoever is on the way could swap the keys")
    return url


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _variable(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name):
        raise ValueError("must be the name of an environment variable, with no $, not its value")
    return name


Url = Annotated[Text, AfterValidator(_address)]
Variable = Annotated[Text, AfterValidator(_variable)]


class StrictSection(Section):
    """A map in which a key that is ignored could let someone in, so none is."""

    strict: ClassVar[bool] = True
    one_of: ClassVar[tuple[str, ...]] = ()

    @model_validator(mode="after")
    def _choose_one(self) -> Self:
        if self.one_of and sum(getattr(self, key) is not None for key in self.one_of) != 1:
            raise ValueError(f"needs exactly one of {', '.join(f'`{k}`' for k in self.one_of)}")
        return self


class JwtSection(StrictSection):
    """Which tokens are valid."""

    one_of: ClassVar[tuple[str, ...]] = ("secret_env", "public_key_file", "jwks_url")

    issuer: Text
    """What a token's `iss` must be."""
    audience: Text
    """What a token's `aud` must be, or list."""
    secret_env: Variable | None = None
    """The environment variable that holds a shared secret of at least 32 bytes."""
    public_key_file: Text | None = None
    """A PEM file, relative to the graph file."""
    jwks_url: Annotated[Url, AfterValidator(_protected)] | None = None
    """Where the issuer publishes its keys."""


class AuthorizerSection(StrictSection):
    """Who decides on each node of an entity that has an `ability`."""

    one_of: ClassVar[tuple[str, ...]] = ("url", "policy")

    url: Url | None = None
    """A service that is asked with POST."""
    policy: Text | None = None
    """A file that lists what is denied, relative to the graph file."""
    timeout: Annotated[float, Field(gt=0, le=3600)] = 5
    """The seconds that the service has for one request."""
    batch_size: Annotated[int, Field(ge=1)] = 1000
    """The most ids in one request."""
    token_env: Variable | None = None
    """The environment variable that holds a bearer token for the service."""


class SecuritySection(StrictSection):
    """With this, every call needs a valid token."""

    jwt: JwtSection
    authorizer: AuthorizerSection | None = None
