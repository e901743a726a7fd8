"""Zip and tar archives, whose files a `source` names as in `data.zip/people.csv`."""

import glob
import re
import shutil
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from lzma import LZMAError
from pathlib import Path, PurePosixPath
from typing import IO

from gkg_mcp.errors import GraphFileError, Problem
from gkg_mcp.readers.reader_arguments import invalid

MOST_BYTES = 4 << 30
MOST_MEMBERS = 10_000

SUFFIX = re.compile(r"\.(zip|tar|tar\.gz|tgz|tar\.bz2|tar\.xz)$", re.I)
_UNPACK = "Unpack it yourself, and name the folder."
_DAMAGED = (zipfile.BadZipFile, tarfile.TarError, zlib.error, LZMAError, EOFError, ValueError)


@dataclass(frozen=True)
class _Member:
    name: str
    is_file: bool
    open: Callable[[], IO[bytes] | None]


def archive_in(path: Path) -> Path | None:
    """The archive that a path leads into, if it does."""
    return next((one for one in path.parents if SUFFIX.search(one.name) and one.is_file()), None)


def unpack(archive: Path, folder: Path, wanted: Callable[[str], bool] = bool) -> None:
    """Only plain files are written, so no link can lead out of `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        for member in _members(archive):
            path = PurePosixPath(member.name.replace("\\", "/"))
            if path.is_absolute() or ".." in path.parts:
                raise invalid(f"The path {member.name!r} leads out of it. Pack it again.", archive)
            if member.is_file and "__MACOSX" not in path.parts and wanted(str(path)):
                (folder / path).parent.mkdir(parents=True, exist_ok=True)
                # Neither library gives more bytes than the size that was counted.
                with (folder / path).open("wb") as file:
                    if packed := member.open():
                        shutil.copyfileobj(packed, file)
    except _DAMAGED as error:
        raise invalid("The archive is damaged or cut short. Copy it again.", archive) from error
    except RuntimeError as error:
        message = f"The archive has a password, or a compression that is not read. {_UNPACK}"
        raise invalid(message, archive) from error
    except OSError as error:
        message = f"The archive cannot be unpacked: {error.strerror or error}. {_UNPACK}"
        raise invalid(message, archive) from error


def as_packed(text: str, archives: Mapping[Path, Path]) -> str:
    """With the folders that archives were unpacked to named as those archives."""
    for folder, archive in archives.items():
        for written in (str(folder), glob.escape(str(folder))):
            text = text.replace(f"{written}/", f"{archive}/")
    return text


def problem_as_packed(problem: Problem, archives: Mapping[Path, Path]) -> Problem:
    at = problem.at and as_packed(problem.at, archives)
    return replace(problem, message=as_packed(problem.message, archives), at=at)


@contextmanager
def errors_as_packed(archives: Mapping[Path, Path]) -> Iterator[None]:
    try:
        yield
    except GraphFileError as error:
        problems = (problem_as_packed(one, archives) for one in error.problems)
        raise GraphFileError(*problems) from error


def _members(archive: Path) -> Iterator[_Member]:
    """A zip lists its files, so it is measured first. A tar is measured as it is read."""
    if archive.suffix.lower() == ".zip":
        with zipfile.ZipFile(archive) as zipped:
            listed = zipped.infolist()
            _check_size(len(listed), sum(one.file_size for one in listed), archive)
            for one in listed:
                is_file = not one.is_dir() and not stat.S_ISLNK(one.external_attr >> 16)
                yield _Member(one.filename, is_file, partial(zipped.open, one))
        return
    with tarfile.open(archive, "r|*") as tar:
        size = 0
        for count, entry in enumerate(tar, 1):
            size += entry.size
            _check_size(count, size, archive)
            yield _Member(entry.name, entry.isfile(), partial(tar.extractfile, entry))


def _check_size(members: int, size: int, archive: Path) -> None:
    if members > MOST_MEMBERS:
        raise invalid(f"The archive holds over {MOST_MEMBERS:,} files. {_UNPACK}", archive)
    if size > MOST_BYTES:
        raise invalid(f"The archive unpacks to over {MOST_BYTES >> 30} GiB. {_UNPACK}", archive)
