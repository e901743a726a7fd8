"""`import git`: one project, with its commits, authors, directories and files."""

from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

from gkg_mcp.assets import Prompts
from gkg_mcp.importers.git.language_detection import language_of
from gkg_mcp.importers.git.log import Commit, commits
from gkg_mcp.importers.git.renames import File, Renames
from gkg_mcp.importers.git.repository import Repository, open_repository, text
from gkg_mcp.importers.named.importer_interface import Importer, Job
from gkg_mcp.importers.sdlc.row_writer import Rows
from gkg_mcp.importers.sdlc.write_snapshot import sdlc_importer
from gkg_mcp.importers.stable_keys import stable_key
from gkg_mcp.importers.throttled_progress import throttled

_PROJECT = 1
_PATH = f"1/{_PROJECT}/"
_LAST_SECOND = 2**32 - 1  # of a DateTime


def git_importer(path: Path, warn: Callable[[str], None]) -> Importer:
    repository = open_repository(path)
    about = Prompts().read("imports/git").split()
    if repository.shallow:
        about += Prompts().read("imports/shallow").split()
        warn(
            "This is a shallow clone, so its oldest commits seem to add every file. "
            "For the whole history, run: git fetch --unshallow"
        )
    source, fill = str(repository.root), partial(add_repository, repository)
    return sdlc_importer("git", source, repository.name, " ".join(about), fill)


def add_repository(repository: Repository, rows: Rows, job: Job) -> None:
    progress, renames = throttled(job.progress), Renames()
    authors: dict[tuple[bytes, bytes], int] = {}
    progress(f"Reading the history of {repository.name}")
    with closing(commits(repository)) as history:
        for count, commit in enumerate(history, 1):
            author = commit.author_name, commit.author_email
            if author not in authors:
                authors[author] = _add_author(rows, *author)
            _add_commit(rows, commit, authors[author], renames.follow(commit))
            if count % 100 == 0:
                progress(f"Read {count:,} commits")
    present = renames.present(repository.head.encode(), repository.paths())
    _add_files(rows, renames.files, present)
    name = repository.name
    rows.add("projects", id=_PROJECT, traversal_path=_PATH, name=name, full_path=name)


def _add_author(rows: Rows, name: bytes, email: bytes) -> int:
    """An author is a name and an address together, as in `git shortlog -e`."""
    key = stable_key(b"user", name, email)
    rows.add(
        "users",
        id=key,
        username=text(email.partition(b"@")[0] or name),
        name=text(name),
        email=text(email),
        bot=name.endswith(b"[bot]"),
    )
    return key


def _add_commit(rows: Rows, commit: Commit, author: int, files: list[File]) -> None:
    key = stable_key(b"commit", commit.sha)
    rows.add(
        "commits",
        id=key,
        traversal_path=_PATH,
        project_id=_PROJECT,
        author_id=author,
        sha=commit.sha.decode(),
        title=text(commit.title),
        message=text(commit.message).rstrip("\n"),
        authored_date=_time(commit.authored),
        committed_date=_time(commit.committed),
    )
    for parent in dict.fromkeys(commit.parents):
        rows.add_values("commit_parents", (key, stable_key(b"commit", parent)))
    for file, (_, _, added, removed) in zip(files, commit.changes, strict=True):
        rows.add_values("commit_changes", (key, file.key, added, removed))


def _time(seconds: int | None) -> int | None:
    return seconds if seconds is not None and seconds <= _LAST_SECOND else None


def _add_files(rows: Rows, files: list[File], present: set[File]) -> None:
    """Nothing contains a deleted file, so `CONTAINS` is the tree of the last commit."""
    directories: set[bytes] = set()
    for file in files:
        folder, _, name = file.path.rpartition(b"/")
        exists = file in present
        rows.add(
            "files",
            id=file.key,
            traversal_path=_PATH,
            project_id=_PROJECT if exists else None,
            directory_id=_directory_key(folder) if exists else None,
            path=text(file.path),
            name=text(name),
            language=language_of(text(name)),
            deleted=not exists,
        )
        while exists and folder and folder not in directories:
            directories.add(folder)
            parent, _, name = folder.rpartition(b"/")
            rows.add(
                "directories",
                id=_directory_key(folder),
                traversal_path=_PATH,
                project_id=_PROJECT,
                parent_id=_directory_key(parent),
                path=text(folder),
                name=text(name),
            )
            folder = parent


def _directory_key(path: bytes) -> int | None:
    return stable_key(b"directory", path) if path else None
