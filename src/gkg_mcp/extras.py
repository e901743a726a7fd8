"""Saying how to install an optional part of gkg-mcp, in the way that this copy was installed.

gkg-mcp is not on PyPI, so a command names it only together with where this copy came from.
If that is gone or unknown, the command names the extra's own packages instead.
A command holds paths of this machine, so it is not for a remote caller.
"""

import json
import os
import re
import shlex
import shutil
import sys
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib.metadata import Distribution, distributions
from importlib.util import find_spec
from pathlib import Path
from typing import Self
from urllib.parse import urlsplit

from gkg_mcp.errors import Code, GkgError

_NAME = "gkg-mcp"
_OF_AN_EXTRA = re.compile(r"""(.+?) *; *extra *== *['"]([\w-]+)['"]""")


def require_extra(extra: str, *modules: str, purpose: str = "This") -> None:
    if not all(map(find_spec, modules)):
        raise GkgError.of(Code.INVALID_SETTING, missing_extra(extra, purpose))


def missing_extra(extra: str, purpose: str) -> str:
    return f"{purpose} needs the {extra} extra. {Installation.running().advice(extra=extra)}"


def missing_package(package: str, purpose: str) -> str:
    return f"{purpose} needs {package}. {Installation.running().advice(package=package)}"


@dataclass(frozen=True)
class Installation:
    """An environment: its folder, its interpreter, and the folders that packages are found in."""

    prefix: Path
    python: str
    search_path: Sequence[str]

    @classmethod
    def running(cls) -> Self:
        return cls(Path(sys.prefix), sys.executable, sys.path)

    def advice(self, *, extra: str | None = None, package: str | None = None) -> str:
        """A sentence that ends in the command, so that the rest of the line can be pasted."""
        extras, packages = [extra] if extra else [], [package] if package else []
        if extra and extra not in self._extras():
            return "Install the packages that pyproject.toml lists for it."
        if start := self._temporary_run(extras, packages):
            return f"Give the same arguments to: {_for_shell(start)}"
        command = self._tool_install(extras, packages) or self._pip_install(extras, packages)
        return f"Run: {_for_shell(command)}"

    def _temporary_run(self, extras: list[str], packages: list[str]) -> list[str] | None:
        """`uvx` and `pipx run` keep an environment in their cache for each set of packages."""
        if not (source := self._source([*self._installed_extras(), *extras])):
            return None
        if re.fullmatch(r"(archive|environments)-v\d+", self.prefix.parent.name):
            return ["uvx", "--from", source[-1], *_each("--with", packages), _NAME]
        if (self.prefix / "pipx_metadata.json").exists() and self.prefix.parent.name != "venvs":
            return ["pipx", "run", "--spec", source[-1], *_each("--with", packages), _NAME]
        return None

    def _tool_install(self, extras: list[str], packages: list[str]) -> list[str] | None:
        """Both tools remember only the last request, so it repeats what is installed."""
        source = self._source([*self._installed_extras(), *extras])
        if (record := self.prefix / "pipx_metadata.json").exists():
            if packages or not source:
                return ["pipx", "inject", self.prefix.name, *self._needed_by(extras), *packages]
            suffix = json.loads(record.read_bytes())["main_package"].get("suffix")
            return ["pipx", "install", "--force", *([f"--suffix={suffix}"] * bool(suffix)), *source]
        if source and (record := self.prefix / "uv-receipt.toml").exists():
            tool = tomllib.loads(record.read_text(encoding="utf-8"))["tool"]
            others = [one for one in tool["requirements"] if one["name"] != _NAME]
            # One from a URL or a path cannot be asked for by its name.
            if all(one.keys() <= {"name", "extras", "specifier"} for one in others):
                kept = [
                    one["name"] + _brackets(one.get("extras", ())) + one.get("specifier", "")
                    for one in others
                ]
                python = ["--python", tool["python"]] if "python" in tool else []
                return [
                    "uv",
                    "tool",
                    "install",
                    *python,
                    *source,
                    *_each("--with", kept + packages),
                ]
        return None

    def _pip_install(self, extras: list[str], packages: list[str]) -> list[str]:
        wanted = packages or self._source(extras) or self._needed_by(extras)
        by_uv = self._record("INSTALLER").strip() == "uv"
        if self._find("pip") and not (by_uv and shutil.which("uv")):
            return [self.python, "-m", "pip", "install", *wanted]
        return ["uv", "pip", "install", "--python", self.python, *wanted]

    def _source(self, extras: Iterable[str]) -> list[str] | None:
        """The arguments that ask an installer for this copy again, with these extras."""
        from urllib.request import url2pathname  # slow to import, and seldom needed

        origin = json.loads(self._record("direct_url.json") or "{}")
        url = urlsplit(origin.get("url", ""))
        if not url.scheme or url.query:  # A query may be a signature or a token.
            return None
        if url.scheme == "file":
            path = url2pathname(url.path)
            if not Path(path).exists():
                return None
            if origin.get("dir_info", {}).get("editable"):
                return ["--editable", path + _brackets(extras)]
        # Over SSH a user's name is part of the address. Elsewhere it may be a token.
        login, _, host = url.netloc.rpartition("@")
        user = login.partition(":")[0] + "@" if login and url.scheme == "ssh" else ""
        address = f"{url.scheme}://{user}{host}{url.path}"
        if vcs := origin.get("vcs_info"):
            revision = vcs.get("requested_revision")
            address = f"{vcs['vcs']}+{address}" + (f"@{revision}" if revision else "")
        if folder := origin.get("subdirectory"):
            address += f"#subdirectory={folder}"
        return [f"{_NAME}{_brackets(extras)} @ {address}"]

    def _extras(self) -> dict[str, list[str]]:
        """Each extra's requirements. The build has replaced those that name another extra."""
        ours = self._find(_NAME)
        extras: dict[str, list[str]] = {}
        for line in (ours and ours.requires) or ():
            if found := _OF_AN_EXTRA.fullmatch(line):
                extras.setdefault(found[2], []).append(found[1])
        return extras

    def _needed_by(self, extras: Iterable[str]) -> list[str]:
        return [requirement for extra in extras for requirement in self._extras()[extra]]

    def _installed_extras(self) -> list[str]:
        return [
            extra
            for extra, requirements in self._extras().items()
            if all(self._find(re.split(r"[^\w.-]", one)[0]) for one in requirements)
        ]

    def _record(self, name: str) -> str:
        ours = self._find(_NAME)
        return (ours and ours.read_text(name)) or ""

    def _find(self, name: str) -> Distribution | None:
        return next(iter(distributions(name=name, path=list(self.search_path))), None)


def _brackets(extras: Iterable[str]) -> str:
    names = ",".join(sorted(set(extras)))
    return names and f"[{names}]"


def _each(flag: str, values: Iterable[str]) -> list[str]:
    return [word for value in values for word in (flag, value)]


def _for_shell(command: Sequence[str]) -> str:
    if os.name != "nt":
        return shlex.join(command)
    # Only double quotes work in both cmd and PowerShell.
    return " ".join(word if re.fullmatch(r"[\w:\\.=-]+", word) else f'"{word}"' for word in command)
