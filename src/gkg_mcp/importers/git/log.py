"""The commits that HEAD reaches, parents before children, from one `git log`."""

import os
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import islice
from typing import NamedTuple

from gkg_mcp.importers.git.repository import Repository

# NUL is the one byte that no name, path or printed message holds.
_FIELDS = ("%H", "%P", "%aN", "%aE", "%at", "%ct", "%s", "%B")
# Most of these only say what git does by default, whatever its configuration says.
_LOG = (
    *("log", "-z", "--reverse", "--date-order", "--root", "--raw", "--no-abbrev", "--numstat"),
    *("--find-renames=50%", "-l1000", "--diff-algorithm=myers", f"-O{os.devnull}"),
    *("--ignore-submodules=none", "--submodule=short", "--no-ext-diff", "--no-textconv"),
    *("--no-show-signature", "--no-notes", "--no-color", "--encoding=UTF-8"),
    f"--format={'%x00'.join(_FIELDS)}",
)


class Change(NamedTuple):
    """`old_path` is None for a file that was added, and the counts are for one that is binary."""

    old_path: bytes | None
    path: bytes
    added_lines: int | None
    removed_lines: int | None


class Commit(NamedTuple):
    sha: bytes
    parents: list[bytes]
    author_name: bytes
    author_email: bytes
    authored: int | None
    committed: int | None
    title: bytes
    message: bytes
    changes: list[Change]


def commits(repository: Repository) -> Generator[Commit]:
    with closing(repository.fields(*_LOG, repository.head, "--")) as fields:
        field = next(fields, None)
        while field is not None:
            sha = field
            parents, name, email, authored, committed, title, message = islice(fields, 7)
            moves = []
            while (field := next(fields, None)) and field.startswith((b":", b"\n:")):
                moves.append(_move(field, fields))
            changes = []
            for old_path, path in moves:
                assert field is not None
                added, removed, named = field.split(b"\t", 2)
                if not named:  # A rename's two paths follow as fields of their own.
                    next(fields), next(fields)
                changes.append(Change(old_path, path, _number(added), _number(removed)))
                field = next(fields, None)
            times = _number(authored), _number(committed)
            yield Commit(sha, parents.split(), name, email, *times, title, message, changes)


def _move(entry: bytes, fields: Iterator[bytes]) -> tuple[bytes | None, bytes]:
    """The paths before and after, from an entry such as `:100644 100644 1a2b 3c4d R095`."""
    status, path = entry.rpartition(b" ")[2], next(fields)
    if status.startswith(b"R"):
        return path, next(fields)
    return None if status == b"A" else path, path


def _number(digits: bytes) -> int | None:
    return int(digits) if digits.isdigit() else None
