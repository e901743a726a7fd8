"""The way into a secured graph."""

from dataclasses import dataclass
from pathlib import Path

from gkg_mcp.catalog.security_section import SecuritySection
from gkg_mcp.security.authorizer import Authorizer
from gkg_mcp.security.context import SecurityContext
from gkg_mcp.security.keys import open_keys
from gkg_mcp.security.tokens import Verifier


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


def open_gate(section: SecuritySection, folder: Path) -> Gate:
    """`folder` is the graph file's. Raises if a secret or a file is unfit, and asks no service."""
    jwt = section.jwt
    verifier = Verifier(open_keys(jwt, folder), jwt.issuer, jwt.audience)
    return Gate(jwt.issuer, jwt.audience, _open_authorizer(section, folder), verifier)


def _open_authorizer(section: SecuritySection, folder: Path) -> Authorizer | None:
    if section.authorizer is None:
        return None
    if section.authorizer.policy:
        from gkg_mcp.security.policy import PolicyFile

        return PolicyFile(folder / section.authorizer.policy)
    from gkg_mcp.security.service import AuthorizerService

    return AuthorizerService(section.authorizer)
