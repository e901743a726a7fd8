"""A host's config file, rewritten only if nothing in it would be lost."""

import codecs
import json
import os
import re
import shutil
import stat
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import count
from pathlib import Path
from typing import Any, NoReturn

from gkg_mcp.errors import Code, GkgError


@dataclass(frozen=True)
class ConfigFile:
    """`data` is None if there is no such file yet. The servers are under the key `section`."""

    path: Path
    section: str
    data: bytes | None = field(repr=False)
    document: dict[str, Any] = field(repr=False)

    @property
    def servers(self) -> dict[str, Any]:
        return self.document.get(self.section) or {}

    def save(self, name: str, entry: object) -> Path | None:
        """Put `entry` among the servers. Returns the backup, if there was a file."""
        document = self.document | {self.section: self.servers | {name: entry}}
        try:
            return self._write(_styled_like(self.data or b"", document))
        except OSError as error:
            raise _refusal(self.path, f"It cannot be written: {error.strerror}") from None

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


def read_config(path: Path, section: str) -> ConfigFile:
    """Raises `GkgError` for a file that would not come out of a rewrite with all that it holds."""
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise _refusal(path, "It is not a file")
        data = path.read_bytes()
    except FileNotFoundError:
        return ConfigFile(path, section, None, {})
    except OSError as error:
        raise _refusal(path, f"It cannot be read: {error.strerror}") from None
    document = _parse(data, path)
    if not isinstance(document, dict):
        raise _refusal(path, "It is not a JSON object")
    if not isinstance(document.get(section), dict | None):
        raise _refusal(path, f'Its "{section}" is not an object')
    return ConfigFile(path, section, data, document)


class _LossError(Exception):
    """JSON that can be read, and not written back."""


def _parse(data: bytes, path: Path) -> object:
    try:
        text = data.decode("utf-8-sig")
        return json.loads(
            text if text.strip() else "{}",
            object_pairs_hook=_without_duplicates,
            parse_float=_exactly,
            parse_constant=_no_constant,
        )
    except UnicodeDecodeError:
        raise _refusal(path, "It is not UTF-8") from None
    except json.JSONDecodeError as error:
        is_comment = error.doc.startswith(("//", "/*"), error.pos)
        fault = "It has comments" if is_comment else f"It is not plain JSON: {error.msg}"
        raise _refusal(f"{path}:{error.lineno}", fault) from None
    except _LossError as error:
        raise _refusal(path, str(error)) from None
    except (ValueError, ArithmeticError, RecursionError):
        raise _refusal(path, "It has a number too long, or nesting too deep, to keep") from None


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise _LossError(f"It has the key {json.dumps(key[:60])} twice")
    return found


def _exactly(text: str) -> float:
    if Decimal(repr(number := float(text))) != Decimal(text):
        raise _LossError("It has a number that a rewrite would round")
    return number


def _no_constant(text: str) -> NoReturn:
    raise _LossError(f"It has {text}, which is not JSON")


def _styled_like(old: bytes, document: object) -> bytes:
    """With the indentation, line ends and byte-order mark that the file had."""
    indented = re.search(rb'^([ \t]+)"', old, re.MULTILINE)
    text = json.dumps(document, indent=indented[1].decode() if indented else 2, ensure_ascii=False)
    # Half of a surrogate pair goes back as the escape that it was.
    data = f"{text}\n".encode(errors="backslashreplace")
    mark = codecs.BOM_UTF8 if old.startswith(codecs.BOM_UTF8) else b""
    return mark + (data.replace(b"\n", b"\r\n") if b"\r\n" in old else data)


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
