"""Where the server listens, and the names that it answers to."""

import errno
import os
import re
import socket
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self
from urllib.parse import SplitResult, urlsplit

from starlette.requests import Request

from gkg_mcp.catalog.graph_file.security_section import is_loopback
from gkg_mcp.errors import Code, GkgError

ENDPOINT = "/mcp"
METADATA = "/.well-known/oauth-protected-resource"

_AUTHORITY = re.compile(r"(?:([a-z0-9_.-]+)|\[([0-9a-f:.]+)\])(?::[0-9]{1,5})?")
_DEFAULT_PORTS = {"http": ":80", "https": ":443"}


@dataclass(frozen=True)
class Address:
    """`public` has the URLs under which a proxy or a load balancer offers the endpoint."""

    host: str
    ip: str
    port: int
    public: tuple[SplitResult, ...]

    @classmethod
    def of(cls, host: str, port: int, public_urls: Sequence[str]) -> Self:
        if not 0 <= port <= 65535:
            raise GkgError.of(Code.INVALID_SETTING, "A port is from 0 to 65535.", "--port")
        host = host.strip("[]").lower()
        try:
            found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        except (OSError, UnicodeError):
            message = "This is not an address. Give one of this machine's, such as 127.0.0.1."
            raise GkgError.of(Code.INVALID_SETTING, message, "--host") from None
        ip = str(min(found, key=lambda one: one[0] != socket.AF_INET)[4][0])
        return cls(host, ip, port, tuple(map(_public_url, public_urls)))

    @property
    def is_local(self) -> bool:
        """Whether only this machine is meant to reach the server."""
        return all(is_loopback(name or "") for name in (self.ip, *self._public_hosts))

    @property
    def _public_hosts(self) -> list[str | None]:
        return [url.hostname for url in self.public]

    def listen(self) -> socket.socket:
        family = socket.AF_INET6 if ":" in self.ip else socket.AF_INET
        try:
            listener = socket.create_server((self.ip, self.port), family=family)
        except OSError as error:
            if error.errno == errno.EADDRINUSE:
                message = f"Port {self.port} is in use. Stop what holds it, or give another --port."
            else:
                cause = os.strerror(error.errno) if error.errno else error
                message = f"Cannot listen on {self.host}, port {self.port}: {cause}."
            raise OSError(message) from None
        # asyncio leaves this off for a socket made this way, and each answer would wait 40 ms.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return listener

    def url(self, port: int) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"http://{host}:{port}{ENDPOINT}"

    def knows_host(self, request: Request) -> bool:
        """A name that the server was not given may have been rebound to it by a web page."""
        hosts = request.headers.getlist("host")
        name = _name_in(hosts[0]) if len(hosts) == 1 else None
        arrived_at = (request.scope.get("server") or [None])[0]
        known = self.host, arrived_at, *self._public_hosts
        return name is not None and (is_loopback(name) or name in known)

    def knows_origin(self, request: Request) -> bool:
        return all(map(self._is_own_origin, request.headers.getlist("origin")))

    def resource(self, request: Request) -> SplitResult:
        """The endpoint's URL as this client knows it. Its Host has been checked."""
        host = request.headers["host"].lower()
        for url in self.public:
            if url.hostname == _name_in(host):
                return url
        # A proxy may put the address that it forwards to in place of the public name.
        return self.public[0] if self.public else urlsplit(f"http://{host}{ENDPOINT}")

    def _is_own_origin(self, origin: str) -> bool:
        scheme, _, authority = origin.lower().partition("://")
        if scheme in _DEFAULT_PORTS and is_loopback(_name_in(authority) or ""):
            return True
        return any((scheme, authority) == url[:2] for url in self.public)


def _name_in(authority: str) -> str | None:
    match = _AUTHORITY.fullmatch(authority.lower())
    return (match[1] or match[2]) if match else None


def _public_url(text: str) -> SplitResult:
    match = re.fullmatch(r"(https?)://([^/]+)((?:/[\w.~-]+)*)/?", text, re.ASCII | re.IGNORECASE)
    if not match or not _name_in(match[2]):
        message = "Give the URL that clients use, such as https://graph.example.com/mcp."
        raise GkgError.of(Code.INVALID_SETTING, message, "--public-url")
    scheme = match[1].lower()
    authority = match[2].lower().removesuffix(_DEFAULT_PORTS[scheme])
    return SplitResult(scheme, authority, match[3] or ENDPOINT, "", "")
