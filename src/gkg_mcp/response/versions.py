"""The versions of the formats, and which of them this release can read."""

from functools import cache

from gkg_mcp.assets import CONFIG
from gkg_mcp.errors import Code, GkgError


@cache
def current_version(format: str) -> str:
    path = CONFIG / f"{format.upper()}_OUTPUT_FORMAT_VERSION"
    return path.read_text(encoding="utf-8").strip()


def require_readable(format: str, version: str, at: str) -> None:
    """Refuse another major version. A later minor one only adds to what is known here."""
    major = current_version(format).partition(".")[0]
    if version.partition(".")[0] != major:
        message = f"This release reads {format.upper()} {major}.x, not {version[:20]!r}."
        raise GkgError.of(Code.INVALID_RESPONSE, message, at)
