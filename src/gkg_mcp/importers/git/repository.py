"""A repository, read by running git in such a way that no one's configuration shows."""

import os
import subprocess
import tempfile
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from gkg_mcp.errors import Code, GkgError

# The user's config files are overridden rather than hidden, because they hold `safe.directory`.
_CONFIG = (
    f"core.attributesFile={os.devnull}",
    "core.bigFileThreshold=512m",
    "core.deltaBaseCacheLimit=256m",  # Packs are laid out for reading the newest first.
    "core.fsmonitor=false",
    "core.useReplaceRefs=true",
    "diff.relative=false",
    "mailmap.file=",
)
_KEPT_VARIABLES = ("GIT_CONFIG", "GIT_EXEC_PATH", "GIT_CEILING_DIRECTORIES")
_VARIABLES = {
    "GIT_ATTR_NOSYSTEM": "1",
    "GIT_FLUSH": "0",  # Into a pipe, git would write after every commit.
    "GIT_NO_LAZY_FETCH": "1",  # A partial clone would go to the network once for each commit.
    "GIT_TERMINAL_PROMPT": "0",
    "LC_ALL": "C",
}


@dataclass(frozen=True)
class Repository:
    """`head` is read once, so a commit made during the import is left for the next one."""

    root: Path
    head: str
    has_work_tree: bool
    shallow: bool

    @property
    def name(self) -> str:
        folder = self.root.parent if self.root.name == ".git" else self.root
        return text(os.fsencode(folder.name.removesuffix(".git"))) or "repository"

    def fields(self, *arguments: str) -> Generator[bytes]:
        """The NUL-terminated fields that a git command prints, as it prints them."""
        with self._running(*arguments) as printed:
            rest = b""
            while block := printed.read(1 << 16):
                *whole, rest = (rest + block).split(b"\0")
                yield from whole

    def output(self, *arguments: str) -> bytes:
        with self._running(*arguments) as printed:
            return printed.read()

    def contents(self, blobs: Iterable[str]) -> Generator[bytes]:
        """The bytes of each blob, with no filter run on them."""
        with tempfile.TemporaryFile() as asked:
            asked.writelines(f"{sha}\n".encode() for sha in blobs)
            asked.seek(0)
            with self._running("cat-file", "--batch", given=asked.fileno()) as printed:
                while heading := printed.readline().split():
                    if heading[-1] == b"missing":
                        raise _failure(self.root, b"an object is missing: run git fsck")
                    yield printed.read(int(heading[-1]) + 1)[:-1]

    @contextmanager
    def _running(self, *arguments: str, given: int = subprocess.DEVNULL) -> Iterator[IO[bytes]]:
        mailmap = "" if self.has_work_tree else f"{self.head}:.mailmap"
        arguments = "-c", f"mailmap.blob={mailmap}", *arguments
        with (
            tempfile.TemporaryFile() as errors,
            _start(self.root, arguments, errors.fileno(), given) as git,
        ):
            assert git.stdout is not None
            try:
                yield git.stdout
            except BaseException:
                git.kill()
                raise
            if git.wait():
                errors.seek(0)
                raise _failure(self.root, errors.read())

    def paths(self) -> Generator[bytes]:
        return self.fields("ls-tree", "-r", "-z", "--name-only", "--full-tree", self.head)


def open_repository(path: Path) -> Repository:
    """The repository that holds `path`."""
    if not os.path.isdir(path):  # noqa: PTH112 - pathlib's can raise
        message = "There is no such folder. Give the folder of a clone; a URL must be cloned first."
        # A URL may hold a password, so it is not repeated.
        raise GkgError.of(Code.INVALID_SOURCE, message, "REPO" if "@" in str(path) else str(path))
    facts = _ask(path, "--is-inside-work-tree", "--is-shallow-repository")
    has_work_tree, shallow = (fact == b"true" for fact in facts.split())
    root = _ask(path, "--show-toplevel" if has_work_tree else "--absolute-git-dir")
    head = _ask(path, "--verify", "--quiet", "HEAD^{commit}")
    if not head:
        message = "HEAD has no commits yet. Make one, or switch to a branch that has some."
        raise GkgError.of(Code.INVALID_SOURCE, message, str(path))
    return Repository(Path(os.fsdecode(root)), head.decode(), has_work_tree, shallow)


def current_head(root: Path) -> str | None:
    """None if the repository, or git, is no longer there."""
    with suppress(GkgError):
        return _ask(root, "--verify", "--quiet", "HEAD^{commit}").decode() or None
    return None


def git_folder(root: Path) -> Path | None:
    """Where HEAD is kept. None if the repository, or git, is no longer there."""
    with suppress(GkgError):
        return Path(os.fsdecode(_ask(root, "--absolute-git-dir")))
    return None


def text(data: bytes) -> str:
    r"""Git stores bytes. One that is not UTF-8 becomes `\xe9`, so two names never become one."""
    return data.decode(errors="backslashreplace")


def _ask(folder: Path, *question: str) -> bytes:
    with _start(folder, ("rev-parse", *question), subprocess.PIPE) as git:
        answer, errors = git.communicate()
    if git.returncode > 1:  # 1 is "no such revision"
        raise _failure(folder, errors)
    return answer.removesuffix(b"\n")


def _start(
    folder: Path, arguments: tuple[str, ...], errors: int, given: int = subprocess.DEVNULL
) -> subprocess.Popen[bytes]:
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("GIT_") or name.startswith(_KEPT_VARIABLES)
    }
    config = [word for setting in _CONFIG for word in ("-c", setting)]
    try:
        return subprocess.Popen(
            ["git", "-C", folder, *config, *arguments],
            env=inherited | _VARIABLES,
            stdin=given,
            stdout=subprocess.PIPE,
            stderr=errors,
        )
    except FileNotFoundError:
        message = "git is not on the PATH. Install it, and run this again."
        raise GkgError.of(Code.INVALID_SOURCE, message) from None


def _failure(folder: Path, errors: bytes) -> GkgError:
    if b"not a git repository" in errors:
        message = "This is not a git repository. Give the folder of a clone."
    elif b"promisor" in errors or b"lazy fetching" in errors:
        message = "This partial clone lacks the old files. Clone it again without --filter."
    else:
        message = (
            f"git could not read it: {' '.join(text(errors[-600:]).split()) or 'it was stopped.'}"
        )
    return GkgError.of(Code.INVALID_SOURCE, message, str(folder))
