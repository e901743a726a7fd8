"""What is wrong with an installed entry or a named graph, and the command that mends it."""

import getpass
import os
import re
import shlex
import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.hosts.config_file import read_config
from gkg_mcp.hosts.server_entry import DEFAULT_NAME, Entry, is_ours, through_wsl
from gkg_mcp.hosts.supported import HOSTS, Host, HostName
from gkg_mcp.hosts.trial_start import Fault, fault_at_start
from gkg_mcp.locations import DEMO, GRAPH_FILE, find, named_graphs
from gkg_mcp.settings import Settings

_REFERENCE = re.compile(r"(?:env:)?(\w+)(?::-(.*))?")
_KNOWN_TO_HOST_ALONE = re.compile(r"\$\{(?:workspace\w+|(?:input|file|command|config):[^}]*)\}")
# `install` takes these from the shell, so a command that is to write the same entry must set them.
_PLACES = re.compile("GKG_HOME|CLICKHOUSE_(URL|USER|DATABASE|VERIFY|CA_CERT)")


@dataclass(frozen=True)
class Finding:
    """All is well with `subject` if there is no `remedy`."""

    subject: str
    state: str = "ok"
    remedy: str | None = None


@dataclass(frozen=True)
class _Start:
    """An entry once its host has filled in the variables. `unset` are those that it could not."""

    command: tuple[str, ...]
    variables: tuple[tuple[str, str], ...]
    folder: str
    unset: tuple[str, ...]


def check_entries(settings: Settings, patience: float) -> Iterator[Finding]:
    @cache  # most hosts have the same entry
    def fault_of(start: _Start) -> Fault | None:
        return fault_at_start(start.command, dict(start.variables), patience, folder=start.folder)

    for key, host in HOSTS.items():
        try:
            path = host.config_path()
        except GkgError as error:
            yield Finding(key, f"not checked. {error}")
            continue
        try:
            servers = read_config(path, host.section, host.syntax).servers
        except GkgError as error:
            if _mentions_us(path):
                yield Finding(key, str(error), f"Correct that file, then run: {_gkg('doctor')}")
            continue
        for name, entry in servers.items():
            if is_ours(entry):
                yield _Installed(key, name, entry, path).check(fault_of, settings)


def check_named_graphs(settings: Settings, progress: Callable[[str], None]) -> Iterator[Finding]:
    from gkg_mcp.importers.named.metadata import current_edition
    from gkg_mcp.loading.check import check_file, check_tables

    for folder in named_graphs(settings):
        name, subject = folder.name, f"graph {folder.name}"
        try:
            current_edition(folder)
            location = find(name, settings)
        except GkgError as error:
            remedy = f"Remove it, and import it again: {_gkg('graphs', 'remove', name)}"
            yield Finding(subject, str(error), remedy)
            continue
        errors = check_tables(location, settings, progress).errors
        if not errors:
            yield Finding(subject)
            continue
        again = _gkg("check", "--graph", name)
        if any(one.code in (Code.ENGINE_UNAVAILABLE, Code.INVALID_SETTING) for one in errors):
            remedy = f"Set CLICKHOUSE_URL to its server, see that it runs, then run: {again}"
        elif (folder / GRAPH_FILE).exists() and check_file(location, settings).errors:
            remedy = f"Correct {folder / GRAPH_FILE}, then run: {again}"
        else:
            remedy = f"Run: {_gkg('refresh', name)}"
        yield Finding(subject, "\n".join(map(str, errors)), remedy)


@dataclass(frozen=True)
class _Installed:
    """One of our entries, in the config of the host `key`."""

    key: HostName
    name: str
    entry: Entry
    path: Path

    def check(self, fault_of: Callable[[_Start], Fault | None], settings: Settings) -> Finding:
        subject = f'{self.key} "{self.name}"'
        if self.entry.get("enabled") is False or self.entry.get("disabled") is True:
            return Finding(subject, "not checked, since it is switched off")
        host = HOSTS[self.key]
        if host.reference and (found := _KNOWN_TO_HOST_ALONE.search(str(self.entry))):
            return Finding(subject, f"not checked, since only {host.title} can fill in {found[0]}")
        start = _start_of(host, self.entry)
        if host.distribution and start.command[0] == "wsl.exe":
            state = f"not checked, since it is not for {getpass.getuser()} in {host.distribution}"
            return Finding(subject, state)
        if not os.path.isdir(start.folder):  # noqa: PTH112 - never raises
            return Finding(subject, f"There is no folder {start.folder}.", self._correct(["cwd"]))
        if not (fault := fault_of(start)):
            return Finding(subject)
        program = start.command[0]
        is_missing = Path(program).is_absolute() and not shutil.which(program)
        state = f"There is no program {program}." if is_missing else fault.message
        return Finding(subject, state, self._remedy(start, fault, settings))

    def _remedy(self, start: _Start, fault: Fault, settings: Settings) -> str:
        variables = dict(start.variables)
        home = Path(variables.get("GKG_HOME") or settings.home)
        prefix = _assignments(variables, home != settings.home)
        graphs = _graphs_in(start.command) or [variables.get("GKG_GRAPH", DEMO)]
        there = settings.model_copy(update={"home": home})
        present = [one for one in graphs if _exists(one, there, start.folder)]
        named = () if self.name == DEFAULT_NAME else ("--name", self.name)
        flags = [part for one in present for part in ("--graph", _from_anywhere(one, start.folder))]
        install = prefix + _gkg("install", self.key, *named, *flags)
        if not present:
            return (
                f"Give the graph's new place: {install} --graph GRAPH\n"
                f"Or remove the entry: {_gkg('uninstall', self.key, *named)}"
            )
        if present != graphs:
            return f"Keep only the graphs that still exist: {install}"
        if fault.answered and start.unset:
            names, title = ", ".join(start.unset), HOSTS[self.key].title
            return f"Set {names} here and where {title} starts, then run: {_gkg('doctor')}"
        if blamed := [name for name in variables if f"{name}:" in fault.message]:
            return self._correct(blamed)
        if fault.answered:
            checks = " && ".join(prefix + _gkg("check", "--graph", one) for one in graphs)
            return f"Correct what this lists: {checks}\nThen run: {install}"
        return f"Run: {install}"

    def _correct(self, keys: Sequence[str]) -> str:
        return f"Correct {', '.join(keys)} in {self.path}, then run: {_gkg('doctor')}"


def _start_of(host: Host, entry: Entry) -> _Start:
    unset = []

    def filled(found: re.Match[str]) -> str:
        reference = _REFERENCE.fullmatch(found[0].strip("${}"))
        if reference is None:
            return found[0]
        name, default = reference.groups("")
        value = str(Path.home()) if name == "userHome" else os.environ.get(name) or default
        if not value:
            unset.append(name)
        return value

    def expanded(value: object) -> str:
        return host.placeholder.sub(filled, str(value)) if host.reference else str(value)

    command = tuple(map(expanded, (entry["command"], *entry.get("args", ()))))
    if host.distribution and command[: len(way_in := through_wsl(host.distribution))] == way_in:
        command = command[len(way_in) :] or command
    passed = [name for name in entry.get(host.forwarding or "", ()) if isinstance(name, str)]
    unset += [name for name in passed if not os.environ.get(name)]
    passed += ["PATH"] if host.finds_programs else []
    variables = {name: os.environ[name] for name in passed if name in os.environ}
    variables |= {name: expanded(value) for name, value in entry.get("env", {}).items()}
    folder = expanded(entry.get("cwd") or "/")
    return _Start(command, tuple(variables.items()), folder, tuple(dict.fromkeys(unset)))


def _graphs_in(command: Sequence[str]) -> list[str]:
    words = [
        part
        for word in command
        for part in (word.split("=", 1) if word.startswith("--graph=") else [word])
    ]
    return [value for flag, value in pairwise(words) if flag == "--graph"]


def _exists(graph: str, settings: Settings, folder: str) -> bool:
    with suppress(GkgError):
        return bool(find(graph, settings, Path(folder)))
    return Path(folder, graph).is_dir()


def _from_anywhere(graph: str, folder: str) -> str:
    """A path in an entry starts at the entry's `cwd`, and the user's shell is elsewhere."""
    return str(Path(folder, graph)) if Path(folder, graph).is_file() else graph


def _assignments(variables: Mapping[str, str], other_home: bool) -> str:
    """For the front of a command. An address that may hold a password is left out."""
    return "".join(
        f"{name}={shlex.quote(value)} "
        for name, value in variables.items()
        if _PLACES.fullmatch(name)
        and (other_home if name == "GKG_HOME" else value != os.environ.get(name))
        and not (name == "CLICKHOUSE_URL" and re.search("[@?]", value))
    )


def _mentions_us(path: Path) -> bool:
    with suppress(OSError):
        return path.is_file() and bool(re.search(b"gkg[-_]mcp", path.read_bytes()))
    return False


def _gkg(*arguments: str) -> str:
    return shlex.join(("gkg-mcp", *arguments))
