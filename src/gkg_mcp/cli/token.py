"""`gkg-mcp token`: sign a JWT for a secured graph."""

import json
import re
import time
from typing import Annotated

from cyclopts import Parameter

from gkg_mcp.cli.options import GraphOption, settings_with
from gkg_mcp.cli.streams import read_argument, show
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.response.node_key_text import simple_key
from gkg_mcp.security.claims import ROLES, is_name, is_path

_SECONDS = {"": 1, "s": 1, "m": 60, "h": 3600, "d": 86400}
_FLAG_OF = {
    "sub": "--sub",
    "traversal_paths": "--path",
    "admin": "--admin",
    "org_id": "--org",
    "exp": "--expires",
    "iss": "--graph",
    "aud": "--graph",
}

Repeated = Annotated[tuple[str, ...], Parameter(show_default=False, consume_multiple=False)]


def token(
    *,
    sub: str,
    path: Repeated = (),
    role: str = "reporter",
    admin: Annotated[bool, Parameter(show_default=False)] = False,
    org: str | None = None,
    claim: Repeated = (),
    expires: str = "1h",
    graph: GraphOption = None,
) -> None:
    """Sign a token for a secured graph, with the secret in the variable that its file names.

    Parameters
    ----------
    sub
        Who the caller is.
    path
        A path that the caller may see, such as 1/20/, or 1/20/=developer with a role. Repeatable.
    role
        The role on paths that name none: guest, reporter, developer, maintainer or owner.
    admin
        Let the caller see admin_only properties.
    org
        The caller's org_id.
    claim
        NAME=VALUE, for a view's parameter. VALUE is read as JSON, or else as text. Repeatable.
    expires
        How long the token lasts, such as 90s, 15m, 8h or 30d.
    """
    import jwt

    from gkg_mcp.catalog.graph_file.reading import read_graph_file
    from gkg_mcp.locations import find
    from gkg_mcp.security.verification_keys import shared_secret

    role = _role(role, "--role")
    claims: dict[str, object] = dict(map(_claim, claim))
    claims |= {
        "sub": _name(sub, "--sub"),
        "admin": admin,
        "traversal_paths": [_grant(one, role) for one in path],
        "exp": int(time.time()) + _seconds(expires),
    }
    if org is not None:
        claims["org_id"] = simple_key(_name(org, "--org"))

    settings = settings_with(graph=graph)
    location = find(settings.graph, settings)
    security = None if location.is_data else read_graph_file(location.file, location.name).security
    if security is None:
        raise _wrong("This graph has no `security` section, so it needs no token.", "--graph")
    if security.jwt.secret_env is None:
        message = "This graph has only public keys, so its tokens must come from its issuer."
        raise _wrong(message, "--graph")
    key = shared_secret(security.jwt)
    claims |= {"iss": security.jwt.issuer, "aud": security.jwt.audience}
    show(jwt.encode(claims, key.material, key.algorithm))


def _grant(written: str, role: str) -> dict[str, str]:
    path, own = read_argument(written, Code.INVALID_SETTING), role
    if named := re.fullmatch(r"(.*)=([^/=]*)", path):
        path, own = named[1], _role(named[2], "--path")
    path = path.removesuffix("/") + "/"
    if not is_path(path):
        raise _wrong("Write a path such as 1/20/, with no empty segment.", "--path")
    return {"path": path, "role": own}


def _role(written: str, flag: str) -> str:
    if written.lower() not in ROLES:
        raise _wrong(f'There is no role "{written}". Choose from: {", ".join(ROLES)}.', flag)
    return written.lower()


def _name(written: str, flag: str) -> str:
    if not is_name(name := read_argument(written, Code.INVALID_SETTING)):
        raise _wrong("Give one line of text.", flag)
    return name


def _claim(written: str) -> tuple[str, object]:
    name, equals, value = read_argument(written, Code.INVALID_SETTING).partition("=")
    if not name or not equals:
        raise _wrong("Write NAME=VALUE.", "--claim")
    if name in _FLAG_OF:
        raise _wrong(f'The claim "{name}" comes from {_FLAG_OF[name]}.', "--claim")
    try:
        parsed = json.loads(value)
        # Text such as 1e5 or 1.10 would not come back from a number as it was written.
        exact = not isinstance(parsed, float) or json.dumps(parsed, allow_nan=False) == value
    except (ValueError, RecursionError):
        return name, value
    return name, parsed if exact else value


def _seconds(written: str) -> int:
    if not (found := re.fullmatch(r"([1-9][0-9]{0,8})([smhd]?)", written)):
        raise _wrong("Write a time such as 90s, 15m, 8h or 30d.", "--expires")
    return int(found[1]) * _SECONDS[found[2]]


def _wrong(message: str, flag: str) -> GkgError:
    return GkgError.of(Code.INVALID_SETTING, message, flag)
