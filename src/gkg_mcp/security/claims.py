"""The claims of a verified token as a `SecurityContext`. No refusal repeats a claim's value."""

import re
from collections.abc import Mapping
from types import MappingProxyType

from gkg_mcp.catalog.access_scopes import Role
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.security.context import SecurityContext

ROLES = {role.name.lower(): role for role in Role}

_NOT_TEXT = r"\x00-\x1f\x7f\ud800-\udfff"
_NAME = re.compile(rf"[^{_NOT_TEXT}]+")
_PATH = re.compile(rf"(?:(?!\.\.?/)[^/{_NOT_TEXT}]++/)++")


def refusal(message: str) -> GkgError:
    return GkgError.of(Code.UNAUTHORIZED, message)


def caller_of(claims: Mapping[str, object]) -> SecurityContext:
    subject, organization = claims.get("sub"), claims.get("org_id")
    if not isinstance(subject, str) or not is_name(subject):
        raise refusal('The token\'s "sub" must be text that names the caller.')
    if isinstance(organization, bool) or not isinstance(organization, int | str | None):
        raise refusal('The token\'s "org_id" must be a whole number or text.')
    return SecurityContext(
        subject,
        admin=claims.get("admin") is True,
        organization=organization,
        paths=MappingProxyType(_highest_roles(claims.get("traversal_paths"))),
        claims=MappingProxyType(claims),
    )


def is_name(text: str) -> bool:
    return _NAME.fullmatch(text) is not None


def is_path(text: str) -> bool:
    """Whether it is one or more segments, each closed by `/`, and none empty, `.` or `..`."""
    return _PATH.fullmatch(text) is not None


def _highest_roles(listed: object) -> dict[str, Role]:
    if not isinstance(listed, list | None):
        raise refusal('The token\'s "traversal_paths" must be a list.')
    roles: dict[str, Role] = {}
    for item in listed or ():
        path, role = _grant(item)
        roles[path] = max(role, roles.get(path, role))
    return roles


def _grant(item: object) -> tuple[str, Role]:
    path, role = item, "reporter"
    # Another key may be a misspelled "role", whose default could be more than was meant.
    if isinstance(item, dict) and item.keys() <= {"path", "role"}:
        path, role = item.get("path"), item.get("role", role)
    if not isinstance(path, str) or not is_path(path):
        raise refusal(
            'Each of the token\'s "traversal_paths" must be like "1/20/" or '
            '{"path": "1/20/", "role": "developer"}.'
        )
    if not isinstance(role, str) or role not in ROLES:
        raise refusal(f"Each role in the token must be one of {', '.join(ROLES)}.")
    return path, ROLES[role]
