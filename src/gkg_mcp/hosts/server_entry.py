"""The server's entry in a host's config."""

import getpass
import math
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, TypeAlias

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.hosts.launch_command import Launch
from gkg_mcp.hosts.supported import Host

Entry: TypeAlias = dict[str, Any]

DEFAULT_NAME = "gkg"

_PROGRAM = r"(?:^|[\s/\\'\"])gkg[-_]mcp(?:\.exe|[@:=]\S+)?['\"]?"
# Beside the address, these say how the server is reached. Old ones must not join a new address.
_CONNECTION = {f"CLICKHOUSE_{name}" for name in ("DATABASE", "VERIFY", "CA_CERT")}


def entry_for(host: Host, launch: Launch, earlier: Entry | None = None) -> Entry:
    """What the user added to the `earlier` entry stays, such as a secret in its `env`."""
    _refuse_placeholders(host, launch)
    variables = _defaults(host, launch) | _kept(earlier, launch) | dict(launch.variables)
    if host.max_tokens and (asked := launch.variables.get("GKG_MAX_TOKENS")):
        variables["GKG_MAX_TOKENS"] = str(min(int(asked), host.max_tokens))
    command = launch.command
    if distribution := host.distribution:
        command = (*through_wsl(distribution), *command)
        variables["WSLENV"] = ":".join(sorted({*variables, *launch.secrets} - {"WSLENV"}))
    transport = {"type": "stdio"} if host.typed else {}
    start = {"command": command[0], "args": list(command[1:]), "env": variables}
    entry = (earlier or {}) | transport | start
    is_set = {key.replace("_ms", "_sec") for key in entry}  # Codex takes either unit
    entry |= {key: value for key, value in host.options.items() if key not in is_set}
    if host.forwarding and launch.secrets:
        passed = entry.get(host.forwarding, [])
        entry[host.forwarding] = [*passed, *(one for one in launch.secrets if one not in passed)]
    return entry | _call_timeout(host, entry)


def through_wsl(distribution: str) -> tuple[str, ...]:
    return "wsl.exe", "--distribution", distribution, "--user", getpass.getuser(), "--exec"


def is_ours(entry: object) -> bool:
    """Whether it starts gkg-mcp. Another server may merely be given a folder of that name."""
    if not isinstance(entry, dict) or not isinstance(entry.get("env", {}), dict):
        return False
    command, arguments = entry.get("command"), entry.get("args", [])
    if not isinstance(command, str) or not isinstance(arguments, list):
        return False
    line = " ".join(map(str, (command, *arguments)))
    return bool(re.search(f"{_PROGRAM}$", command) or re.search(rf"{_PROGRAM} serve\b", line))


def environment_of(host: Host, entry: Entry, launch: Launch) -> dict[str, str]:
    """What the server will be given, with this shell's secrets for those that the host fills in."""
    written = {name: str(value) for name, value in entry["env"].items()}
    literal = {name: value for name, value in written.items() if not host.placeholder.search(value)}
    return {**launch.secrets, **literal, **{n: written[n] for n in launch.variables}}


def secrets_to_supply(host: Host, entry: Entry, launch: Launch) -> list[str]:
    """Those for which the user has not written a value, or a placeholder of their own."""
    ours = _defaults(host, launch)
    return [name for name in launch.secrets if entry["env"].get(name) == ours.get(name)]


def _defaults(host: Host, launch: Launch) -> dict[str, Any]:
    budget = {"GKG_MAX_TOKENS": str(host.max_tokens)} if host.max_tokens else {}
    references = {name: host.reference % name for name in launch.secrets if host.reference}
    return budget | references


def _call_timeout(host: Host, entry: Entry) -> dict[str, int]:
    """The server must give up before the host does, since it says how to narrow the query."""
    with suppress(ValueError, TypeError, OverflowError):  # the user's own values
        needed = math.ceil(float(entry["env"].get("GKG_TIMEOUT", 0))) + 30
        if host.call_timeout and needed > max(entry.get(host.call_timeout, 60), 30):
            return {host.call_timeout: needed}
    return {}


def _kept(earlier: Entry | None, launch: Launch) -> dict[str, Any]:
    variables: Mapping[str, Any] = (earlier or {}).get("env", {})
    outdated = _CONNECTION if "CLICKHOUSE_URL" in launch.variables else set()
    return {name: value for name, value in variables.items() if name not in outdated}


def _refuse_placeholders(host: Host, launch: Launch) -> None:
    for text in (*launch.command, *launch.variables.values()):
        if host.reference and (found := host.placeholder.search(text)):
            message = f"{host.title} would take the {found[0]} in this for a variable. Rename it."
            raise GkgError.of(Code.INSTALL_FAILED, message, text)
