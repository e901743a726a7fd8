"""`import git`: one project, with its commits, authors, directories and files."""

import json
from collections.abc import Callable, Mapping
from contextlib import closing
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import yaml

from gkg_mcp.assets import Prompts
from gkg_mcp.catalog.graph_file.reading import read_graph_file
from gkg_mcp.extras import missing_extra
from gkg_mcp.importers.git.code import GRAMMARS
from gkg_mcp.importers.git.language_detection import language_of
from gkg_mcp.importers.git.log import Commit, commits
from gkg_mcp.importers.git.renames import File, Renames
from gkg_mcp.importers.git.repository import Repository, open_repository, text
from gkg_mcp.importers.git.usernames import usernames
from gkg_mcp.importers.named.importer_interface import Importer, Job
from gkg_mcp.importers.sdlc.prune_ontology import graph_file_text
from gkg_mcp.importers.sdlc.row_writer import Rows, row_files
from gkg_mcp.importers.sdlc.write_snapshot import store_rows, tables_in
from gkg_mcp.importers.stable_keys import stable_key
from gkg_mcp.importers.throttled_progress import throttled

_PROJECT = 1
_PATH = f"1/{_PROJECT}/"
_CODE_MODULES = "tree_sitter", *(f"tree_sitter_{name}" for name in GRAMMARS)
_LAST_SECOND = 2**32 - 1  # of a DateTime


def git_importer(path: Path, warn: Callable[[str], None], *, code: bool = True) -> Importer:
    repository = open_repository(path)
    about = Prompts().read("imports/git").split()
    if repository.shallow:
        about += Prompts().read("imports/shallow").split()
        warn(
            "This is a shallow clone, so its oldest commits seem to add every file. "
            "For the whole history, run: git fetch --unshallow"
        )
    write = partial(_write, repository, " ".join(about), code)
    source, options = str(repository.root), {"code": code}
    return Importer("git", source, repository.name, write, options, repository.head)


def _write(repository: Repository, description: str, code: bool, job: Job) -> str:
    folder = job.draft.scratch / "rows"
    with row_files(folder) as files:
        present = add_repository(repository, Rows(files), job)
    document = yaml.safe_load(store_rows(folder, description, job))
    schema = document["graph_schema"]
    _explain_lookups({node["label"]: node for node in schema["nodes"]})
    if not code:
        job.notes.append("The code was not read. To get its definitions, leave out --no-code.")
    elif not all(map(find_spec, _CODE_MODULES)):
        job.notes.append(missing_extra("code", "Reading the code's definitions and calls"))
    else:
        from gkg_mcp.importers.git.code.store import store_code_rows, write_code_rows

        for section, entries in write_code_rows(repository, present, _PATH, job).items():
            schema[section] += entries
        (file := job.draft.scratch / "graph.yaml").write_text(graph_file_text(document), "utf-8")
        store_code_rows(tables_in(read_graph_file(file)), job)
    return graph_file_text(document)


def _explain_lookups(nodes: Mapping[str, dict[str, Any]]) -> None:
    """How to find a commit by the hash that git prints, and a file by a path that it once had."""
    short_id = {"description": "8 digits; find any other length by sha STARTS WITH"}
    nodes["Commit"].setdefault("property_info", {})["short_id"] = short_id
    if file := nodes.get("File"):
        paths = "JSONExtract(ifNull(former_paths, '[]'), 'Array(String)')"
        file["property_mappings"]["former_paths"] = paths
        former = {"description": "before renames; look here if a path is not found"}
        file.setdefault("property_info", {})["former_paths"] = former


def add_repository(repository: Repository, rows: Rows, job: Job) -> dict[str, File]:
    """Returns the files of the last commit, by their paths."""
    progress, renames = throttled(job.progress), Renames()
    authors: dict[tuple[bytes, bytes], int] = {}
    progress(f"Reading the history of {repository.name}")
    with closing(commits(repository)) as history:
        for count, commit in enumerate(history, 1):
            author = commit.author_name, commit.author_email
            if author not in authors:
                authors[author] = stable_key(b"user", *author)
            _add_commit(rows, commit, authors[author], renames.follow(commit))
            if count % 100 == 0:
                progress(f"Read {count:,} commits")
    _add_authors(rows, authors)
    present = renames.present(repository.head.encode(), repository.paths())
    _add_files(rows, renames.files, present)
    name = repository.name
    rows.add("projects", id=_PROJECT, traversal_path=_PATH, name=name, full_path=name)
    return {text(file.path): file for file in present}


def _add_authors(rows: Rows, keys: Mapping[tuple[bytes, bytes], int]) -> None:
    """An author is a name and an address together, as in `git shortlog -e`."""
    authors = [(text(name), text(email)) for name, email in keys]
    for key, (name, email), username in zip(
        keys.values(), authors, usernames(authors), strict=True
    ):
        bot = name.endswith("[bot]")
        rows.add("users", id=key, username=username, name=name, email=email, bot=bot)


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
            former_paths=json.dumps(sorted(map(text, file.paths - {file.path}))),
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
