"""A project's directories, files and commits."""

import hashlib
from bisect import insort
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from gkg_mcp.importers.demo.project import Project
from gkg_mcp.importers.demo.vocabulary import slug, vocabulary

MAIN = "main"


@dataclass(frozen=True)
class Change:
    file: int
    added: int
    removed: int


@dataclass(frozen=True)
class Commit:
    id: int
    sha: str
    author: int
    at: int
    changes: Sequence[Change]


@dataclass(frozen=True)
class Push:
    commit: Commit
    ref: str
    merge_request: int | None = None
    passes: bool = False


@dataclass(frozen=True)
class Merge:
    at: int
    user: int
    branch: str
    tip: Commit


class Repository:
    """Branches must be started in order of time. `pushes` are what pipelines may run on."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._directory = cache(self._add_directory)
        self._merges: list[Merge] = []
        self.pushes: list[Push] = []
        self._code = {subject: self._add_modules(subject) for subject in project.subjects}
        self._shared = [self._add_file(path) for path in (project.stack.manifest, ".gitlab-ci.yml")]
        self._docs = [self._add_file(path) for path in ("README.md", "docs/runbook.md")]
        files = [
            file for module in (*self._code.values(), self._shared, self._docs) for file in module
        ]
        changes = [Change(file, 40 + project.rng.long_tailed(90, 2000), 0) for file in files]
        self._main = self.commit("Initial commit", project.members[0], project.start, (), changes)

    def edit(self, kind: str, subject: str) -> list[Change]:
        """The changes of one commit. Files about one subject tend to change together."""
        rng = self._project.rng
        files = self._docs if kind == "documentation" else self._code[subject] + self._shared
        usual = 30 if kind == "feature" else 8
        return [
            Change(file, rng.long_tailed(usual, 900), rng.long_tailed(4, 300) - 1)
            for file in rng.several(files, rng.skewed(1, 5))
        ]

    def commit(
        self, title: str, author: int, at: int, parents: Sequence[Commit], changes: Sequence[Change]
    ) -> Commit:
        project = self._project
        key = project.tables.next_id("commits")
        sha = hashlib.sha1(b"commit %d" % key, usedforsecurity=False).hexdigest()
        explained = parents and changes and project.rng.chance(0.25)
        body = f"\n\n{project.write('risk', project.subjects[0])}" if explained else ""
        project.add(
            "commits",
            id=key,
            author_id=author,
            sha=sha,
            title=title,
            message=title + body,
            authored_date=at,
            committed_date=at,
        )
        for parent in parents:
            project.add("commit_parents", commit_id=key, parent_id=parent.id)
        for change in changes:
            project.add(
                "commit_changes",
                commit_id=key,
                file_id=change.file,
                added_lines=change.added,
                removed_lines=change.removed,
            )
        return Commit(key, sha, author, at, changes)

    def merge_later(self, merge: Merge) -> None:
        insort(self._merges, merge, key=lambda waiting: waiting.at)

    def main_at(self, moment: int) -> Commit:
        """The head of the main branch, once every merge up to that moment is made."""
        while self._merges and self._merges[0].at <= moment:
            merge = self._merges.pop(0)
            title = f"Merge branch '{merge.branch}' into '{MAIN}'"
            self._main = self.commit(title, merge.user, merge.at, (self._main, merge.tip), ())
            self.pushes.append(Push(self._main, MAIN))
        return self._main

    def _add_modules(self, subject: str) -> list[int]:
        snake = slug(subject, "_")
        pascal = snake.title().replace("_", "")
        return [
            self._add_file(
                module.format(pascal if module.endswith((".java", ".kt", ".tsx")) else snake)
            )
            for module in self._project.stack.modules
        ]

    def _add_file(self, path: str) -> int:
        folder, _, name = path.rpartition("/")
        return self._project.create(
            "files",
            directory_id=self._directory(folder) if folder else None,
            path=path,
            name=name,
            language=vocabulary().languages.get(name.rpartition(".")[2]),
            deleted=None,
            former_paths=None,
        )

    def _add_directory(self, path: str) -> int:
        folder, _, name = path.rpartition("/")
        parent: int | None = self._directory(folder) if folder else None
        return self._project.create("directories", parent_id=parent, path=path, name=name)
