"""Saying how to install an optional part of gkg-mcp."""

from importlib.util import find_spec

from gkg_mcp.errors import Code, GkgError


def require_extra(extra: str, module: str) -> None:
    if not find_spec(module):
        message = f"This needs the {extra} extra. In the clone, run: pip install '.[{extra}]'"
        raise GkgError.of(Code.INVALID_SETTING, message)
