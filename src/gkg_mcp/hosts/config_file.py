"""A host's config file, in which one server's entry can change and nothing else."""

import codecs
import json
import os
import shutil
import stat
import tempfile
import tomllib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import count
from pathlib import Path
from typing import Any, NoReturn

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.hosts import json_editing


class Syntax(Enum):
    JSON = auto()
    JSON_WITH_COMMENTS = auto()
    TOML = auto()


@dataclass(frozen=True)
class ConfigFile:
    """`data` is None if there is no such file yet. The servers are under the key `section`."""

    path: Path
    section: str
    syntax: Syntax
    data: bytes | None = field(repr=False)
    document: dict[str, Any] = field(repr=False)

    @property
    def servers(self) -> dict[str, Any]:
        return self.document.get(self.section) or {}

    def save(self, name: str, entry: object) -> Path | None:
        """Put `entry` among the servers. Returns the backup, if there was a file."""
        return self._change(self.servers | {name: entry})

    def remove(self, name: str) -> Path | None:
        """Returns the backup."""
        return self._change({key: one for key, one in self.servers.items() if key != name})

    def _change(self, servers: dict[str, Any]) -> Path | None:
        old, wanted = self.data or b"", self.document | {self.section: servers}
        mark = codecs.BOM_UTF8 if old.startswith(codecs.BOM_UTF8) else b""
        try:
            text = self._edited(old.decode("utf-8-sig"), (), self.document, wanted)
            # In JSON, half of a surrogate pair goes back as the escape that it was.
            data = mark + text.encode(errors="backslashreplace")
            # In TOML, the section goes with its last server.
            is_right = {self.section: {}} | _parse(data, self.path, self.syntax) == wanted
        except (GkgError, ValueError, LookupError):
            is_right = False
        if not is_right:
            raise _refusal(self.path, "The entry cannot be changed without changing more")
        try:
            return self._write(data)
        except OSError as error:
            raise _refusal(self.path, f"It cannot be written: {error.strerror}") from None

    def _edited(
        self, text: str, keys: tuple[str, ...], old: Mapping[str, Any], new: Mapping[str, Any]
    ) -> str:
        """Only the values that differ are written, so the comments in an entry stay too."""
        put, delete = json_editing.put, json_editing.delete
        if self.syntax is Syntax.TOML:
            from gkg_mcp.hosts.toml_editing import delete, put
        for key, value in new.items():
            if key in old and old[key] == value:
                continue
            if isinstance(value, dict) and isinstance(old.get(key), dict):
                text = self._edited(text, (*keys, key), old[key], value)
            else:
                text = put(text, (*keys, key), value)
        for key in old.keys() - new.keys():
            text = delete(text, (*keys, key))
        return text

    def _write(self, data: bytes) -> Path | None:
        target = Path(os.path.realpath(self.path))  # a link stays a link
        status = None if self.data is None else target.stat()
        if status and not (status.st_mode & stat.S_IWUSR and os.access(target, os.W_OK)):
            raise _refusal(self.path, "It is read-only")
        target.parent.mkdir(parents=True, exist_ok=True)
        handle, draft = tempfile.mkstemp(dir=target.parent, prefix=f".{target.name}.")
        try:
            _fill(handle, data)
            if status:
                _inherit(Path(draft), target)
            backup = None if self.data is None else _back_up(self.path, self.data)
            Path(draft).replace(target)
        finally:
            Path(draft).unlink(missing_ok=True)
        return backup


def read_config(path: Path, section: str, syntax: Syntax = Syntax.JSON) -> ConfigFile:
    """Raises `GkgError` for a file whose meaning is in doubt."""
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise _refusal(path, "It is not a file")
        data = path.read_bytes()
    except FileNotFoundError:
        return ConfigFile(path, section, syntax, None, {})
    except OSError as error:
        raise _refusal(path, f"It cannot be read: {error.strerror}") from None
    document = _parse(data, path, syntax)
    if not isinstance(document.get(section), dict | None):
        raise _refusal(path, f'Its "{section}" is not an object')
    return ConfigFile(path, section, syntax, data, document)


class _DoubtError(Exception):
    """JSON that Python reads, and that a host may read otherwise or not at all."""


def _parse(data: bytes, path: Path, syntax: Syntax) -> dict[str, Any]:
    try:
        text = data.decode("utf-8-sig")
        if syntax is Syntax.TOML:
            return tomllib.loads(text)
        if syntax is Syntax.JSON_WITH_COMMENTS:
            text = json_editing.plain(text)
        document = json.loads(
            text if text.strip() else "{}",
            object_pairs_hook=_without_duplicates,
            parse_constant=_no_constant,
        )
    except UnicodeDecodeError:
        raise _refusal(path, "It is not UTF-8") from None
    except tomllib.TOMLDecodeError as error:
        raise _refusal(path, f"It is not TOML: {error}") from None
    except json.JSONDecodeError as error:
        is_comment = syntax is Syntax.JSON and error.doc.startswith(("//", "/*"), error.pos)
        fault = "It has comments" if is_comment else f"It is not plain JSON: {error.msg}"
        raise _refusal(f"{path}:{error.lineno}", fault) from None
    except _DoubtError as error:
        raise _refusal(path, str(error)) from None
    except (ValueError, RecursionError):
        raise _refusal(path, "It has a number too long, or nesting too deep, to read") from None
    if not isinstance(document, dict):
        raise _refusal(path, "It is not a JSON object")
    return document


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise _DoubtError(f"It has the key {json.dumps(key[:60])} twice")
    return found


def _no_constant(text: str) -> NoReturn:
    raise _DoubtError(f"It has {text}, which is not JSON")


def _inherit(draft: Path, target: Path) -> None:
    old, new = target.stat(), draft.stat()
    if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
        shutil.chown(draft, old.st_uid, old.st_gid)
    if old.st_mode != new.st_mode:  # some mounts have one mode for all, and refuse a chmod
        shutil.copymode(target, draft)


def _back_up(path: Path, data: bytes) -> Path:
    """Never over an earlier backup, and for the user alone: other entries may hold secrets."""
    backups = (path.with_name(f"{path.name}.backup-{number}") for number in count(1))
    backup = next(one for one in backups if not os.path.lexists(one))
    _fill(os.open(backup, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), data)
    return backup


def _fill(handle: int, data: bytes) -> None:
    with os.fdopen(handle, "wb") as file:
        file.write(data)
        file.flush()
        os.fsync(handle)


def _refusal(place: Path | str, fault: str) -> GkgError:
    return GkgError.of(Code.INSTALL_FAILED, f"{fault}. It was left as it is.", str(place))
