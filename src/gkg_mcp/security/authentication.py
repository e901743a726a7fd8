"""Checking a caller's token for a secured graph. Cryptography loads only then."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from gkg_mcp.catalog.graph_file.security_section import JwtSection, SecuritySection
from gkg_mcp.security.authorizer import Authorizer
from gkg_mcp.security.context import SecurityContext
from gkg_mcp.security.policy_file_authorizer import IdReaders, PolicyFile

if TYPE_CHECKING:
    from gkg_mcp.security.jwt import Verifier
    from gkg_mcp.security.verification_keys import Keys


@dataclass(frozen=True)
class Gate:
    """One gate serves every caller of a graph, from any thread."""

    issuer: str
    audience: str
    authorizer: Authorizer | None
    _verifier: Verifier

    def identify(self, token: str | None) -> SecurityContext:
        """Who holds `token`, or a `GkgError` with the code `unauthorized`.

        Call it for every request, since tokens expire. It blocks while keys are fetched.
        """
        return self._verifier.identify(token)

    def about(self, readers: IdReaders) -> Gate:
        """This gate, once the graph's entities are known. Raises if a policy does not fit them."""
        if isinstance(self.authorizer, PolicyFile):
            return replace(self, authorizer=PolicyFile(self.authorizer.path, readers))
        return self


def open_gate(section: SecuritySection, folder: Path) -> Gate:
    """`folder` is the graph file's. Raises if a secret or a file is unfit, and asks no service."""
    from gkg_mcp.security.jwt import Verifier

    jwt = section.jwt
    verifier = Verifier(_open_keys(jwt, folder), jwt.issuer, jwt.audience)
    return Gate(jwt.issuer, jwt.audience, _open_authorizer(section, folder), verifier)


def _open_keys(section: JwtSection, folder: Path) -> Keys:
    from gkg_mcp.security.verification_keys import public_key, shared_secret

    if section.jwks_url:
        from gkg_mcp.security.jwks import PublishedKeys

        return PublishedKeys(section.jwks_url).find
    key = shared_secret(section) if section.secret_env else public_key(section, folder)
    return lambda _: (key,)


def _open_authorizer(section: SecuritySection, folder: Path) -> Authorizer | None:
    if section.authorizer is None:
        return None
    if section.authorizer.policy:
        return PolicyFile(folder / section.authorizer.policy)
    from gkg_mcp.security.http_authorizer import AuthorizerService

    return AuthorizerService(section.authorizer)
