"""The authorizer that reads a file of denials: `deny: {subject: {Entity: [ids]}}`.

A line that is ignored would allow what it was meant to deny, so any doubt makes the file invalid.
"""

import logging
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

from gkg_mcp.catalog.graph_file.problems import problem, refuse, suggestion
from gkg_mcp.catalog.graph_file.yaml_tree import MAX_BYTES, Branch, Items, read_tree
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import GkgError, GraphFileError, Problem
from gkg_mcp.response.model import Key
from gkg_mcp.response.node_key_text import key_text
from gkg_mcp.security.authorizer import Check, unavailable
from gkg_mcp.security.context import SecurityContext

log = logging.getLogger(__name__)

EVERYONE = "*"

# For each entity that has an `ability`, the keys that an id names as it is written.
IdReaders: TypeAlias = Mapping[str, Callable[[object], Iterable[Key]]]
Denials: TypeAlias = dict[tuple[str, str], frozenset[str]]


@dataclass(frozen=True)
class _Version:
    content: bytes
    denials: Denials | None


class PolicyFile:
    """Without `readers`, no name is checked and an id counts only as a response shows it."""

    def __init__(self, path: Path, readers: IdReaders | None = None) -> None:
        self.path = path
        self._readers = readers
        self._version = _Version(_content(path), _read_policy(path, readers))
        self._reading = threading.Lock()

    def allowed(
        self, caller: SecurityContext, checks: Sequence[Check], deadline: Deadline
    ) -> dict[str, list[Key]]:
        denials = self._current()
        if denials is None:
            raise unavailable()
        allowed = {}
        for check in checks:
            own, shared = (
                denials.get((who, check.entity), ()) for who in (caller.subject, EVERYONE)
            )
            allowed[check.entity] = [
                key
                for key in check.keys
                if (text := key_text(key)) not in own and text not in shared
            ]
        return allowed

    def _current(self) -> Denials | None:
        """The bytes are compared, since two edits can share a size and a modification time."""
        with self._reading:
            if (content := _content(self.path)) != self._version.content:
                try:
                    denials = _read_policy(self.path, self._readers)
                except GkgError as error:
                    log.warning("The policy file denies everything until it is mended: %s", error)
                    denials = None
                # It was read twice, and an edit in between could tie it to the wrong bytes.
                if _content(self.path) != content:
                    return None
                self._version = _Version(content, denials)
            return self._version.denials


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except (OSError, ValueError):
        return b""


def _read_policy(path: Path, readers: IdReaders | None) -> Denials:
    deny, errors = _deny_section(path)
    denials: Denials = {}
    for subject, entities in deny.items():
        if type(entities) is not Branch or subject != subject.strip():
            errors.append(problem("Write `subject: {Entity: [ids]}`.", deny.at(subject)))
            continue
        for entity, ids in entities.items():
            at = entities.at(entity)
            if readers is not None and entity not in readers:
                message = f"`{entity}` is not an entity with an `ability`."
                errors.append(problem(f"{message} {suggestion(entity, readers)}", at))
            elif not isinstance(ids, Items):
                errors.append(problem(f"`{entity}` takes a list of ids, such as [1, 2].", at))
            else:
                read = readers[entity] if readers else _as_written
                denials[subject, entity] = _denied(entity, ids, read, errors)
    refuse(errors)
    return denials


def _deny_section(path: Path) -> tuple[Branch, list[Problem]]:
    if len(_content(path)) > MAX_BYTES:
        message = "A policy file holds at most 4 MiB. For more, use a service at a `url`."
        raise GraphFileError(problem(message, f"{path}:1"))
    try:
        tree, errors = read_tree(path)
    except GraphFileError as error:
        [found] = error.problems
        message = found.message.replace("graph file", "policy file")
        raise GraphFileError(replace(found, message=message)) from None
    written = tree if type(tree) is Branch else Branch(str(path), 1)
    for key in written.keys() - {"deny"}:
        errors.append(problem("A policy file has the one key `deny`.", written.at(key)))
    if type(written.get("deny")) is not Branch:
        message = "Write `deny: {subject: {Entity: [ids]}}`, or `deny: {}` to deny nothing."
        refuse([*errors, problem(message, written.at("deny"))])
    return written["deny"], errors


def _denied(
    entity: str, ids: Items, read: Callable[[object], Iterable[Key]], errors: list[Problem]
) -> frozenset[str]:
    denied: set[str] = set()
    for position, written in ids.items():
        try:
            keys = list(read(value)) if (value := _plain(written)) is not None else []
        except GkgError:
            keys = []
        if not keys:
            # The id is left out: it names a hidden node, and a caller may be shown this.
            message = f"Item {position + 1} cannot be an id of `{entity}`."
            errors.append(problem(f"{message} Write it as a response shows it.", ids.at(position)))
        denied.update(map(key_text, keys))
    return frozenset(denied)


def _plain(written: Any) -> str | list[str] | None:
    """An id's text, or the parts of a composite key. `*` may have been meant as every id."""
    if isinstance(written, Items) and all(isinstance(part, str) for part in written.values()):
        return list(written.values())
    return written if isinstance(written, str) and written != "*" else None


def _as_written(value: object) -> list[Key]:
    return [tuple(value) if isinstance(value, list) else str(value)]
