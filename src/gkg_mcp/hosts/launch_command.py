"""How to start the server as it would run in this shell, from any folder and a bare environment."""

import os
import sys
import sysconfig
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from gkg_mcp.engine.remote.address import address_of
from gkg_mcp.loading.graph_definition import Definition, graphs_at, read_definitions
from gkg_mcp.locations import Location, find
from gkg_mcp.settings import ClickHouseSettings, Settings

# Listed, so that a new setting is not written to a file until someone has seen that it may be.
_PLAIN_SETTINGS = (
    "layout",
    "language",
    "max_tokens",
    "timeout",
    "max_memory",
    "max_queries",
    "max_queue",
)
_PROXIES = "http_proxy", "https_proxy", "no_proxy"
_AUTHORITIES = "SSL_CERT_FILE", "SSL_CERT_DIR"


@dataclass(frozen=True)
class Launch:
    """`variables` may be written down. Of `secrets`, only the names may."""

    command: tuple[str, ...]
    variables: Mapping[str, str]
    secrets: Mapping[str, str] = field(repr=False)


def launch_of(graphs: Sequence[str], settings: Settings) -> Launch:
    """Reads the graph files, and no table."""
    locations = [find(graph, settings) for graph in graphs]
    lineages = [read_definitions(one, settings) for file in locations for one in graphs_at(file)]
    variables, secrets = dict(_own_variables(settings)), {}
    on_server = any(not lineage[-1].has_sources for lineage in lineages)
    if on_server:
        variables |= _server_variables(settings.clickhouse)
        if password := address_of(settings.clickhouse).password:
            secrets["CLICKHOUSE_PASSWORD"] = password
    for definition, *_ in lineages:
        secrets |= _secrets_of(definition, settings)
    if on_server or any(definition.graph_file.security for definition, *_ in lineages):
        for name, value in _network_variables():
            (secrets if name.lower() in _PROXIES and "@" in value else variables)[name] = value
    arguments = [part for one in locations for part in ("--graph", _reference(one))]
    return Launch((*_program(), "serve", *arguments), variables, secrets)


def _program() -> tuple[str, ...]:
    script = Path(sysconfig.get_path("scripts"), "gkg-mcp.exe" if os.name == "nt" else "gkg-mcp")
    # Without -P, a yaml.py in the folder where the host starts us would be imported.
    return (str(script),) if script.is_file() else (sys.executable, "-P", "-m", "gkg_mcp")


def _reference(location: Location) -> str:
    graph = location.named.name if location.named else str(location.file)
    return f"{graph}#{location.name}" if location.name else graph


def _own_variables(settings: Settings) -> Iterator[tuple[str, str]]:
    # Even the default, which depends on variables that a host does not pass on.
    yield "GKG_HOME", _absolute(settings.home)
    for name in _PLAIN_SETTINGS:
        if name in settings.model_fields_set:
            yield f"GKG_{name.upper()}", str(getattr(settings, name))
    if log := settings.audit_log:
        yield "GKG_AUDIT_LOG", log if log == "-" else _absolute(log)


def _server_variables(settings: ClickHouseSettings) -> dict[str, str]:
    """Put together anew, since the URL that was given may hold the password."""
    address = address_of(settings)
    host = f"[{address.host}]" if ":" in address.host else address.host
    variables = {
        "CLICKHOUSE_URL": f"{'https' if address.secure else 'http'}://{host}:{address.port}",
        "CLICKHOUSE_USER": address.user,
        "CLICKHOUSE_DATABASE": address.database,
        "CLICKHOUSE_VERIFY": None if address.verify else "false",
        "CLICKHOUSE_CA_CERT": _absolute(address.ca_cert) if address.ca_cert else None,
    }
    return {name: value for name, value in variables.items() if value}


def _secrets_of(definition: Definition, settings: Settings) -> dict[str, str]:
    security = definition.graph_file.security
    if security is None:
        return {}
    names = security.jwt.secret_env, security.authorizer and security.authorizer.token_env
    secrets = {name: os.environ.get(name, "") for name in names if name}
    # A name that is neither set nor like a name may be a secret that was pasted in its place.
    known = {name: value for name, value in secrets.items() if value or _is_like_a_name(name)}
    return known | {"GKG_TOKEN": settings.token.get_secret_value() if settings.token else ""}


def _is_like_a_name(name: str) -> bool:
    return name.isupper() and "_" in name


def _network_variables() -> Iterator[tuple[str, str]]:
    for name, value in sorted(os.environ.items()):
        if value and (name.lower() in _PROXIES or name in _AUTHORITIES):
            yield name, value


def _absolute(path: str | Path) -> str:
    return str(Path(os.path.expanduser(path)).absolute())  # noqa: PTH111 - Path's can raise
