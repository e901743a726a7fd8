"""Write a project's or group's rows from the cache, and each user once."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from gkg_mcp.importers.gitlab.api import Json
from gkg_mcp.importers.gitlab.cache import Item
from gkg_mcp.importers.gitlab.fetching import is_internal
from gkg_mcp.importers.sdlc.columns import COLUMNS
from gkg_mcp.importers.sdlc.row_writer import Rows
from gkg_mcp.importers.stable_keys import stable_key

_MERGE_REQUEST_REF = re.compile(r"refs/merge-requests/(\d+)/")


@dataclass(frozen=True)
class RowWriter:
    """`written` is shared by all scopes: many objects repeat the users and labels they refer to."""

    rows: Rows
    path: str = ""
    project_id: int | None = None
    written: defaultdict[str, set[int]] = field(default_factory=lambda: defaultdict(set))

    def add(self, table: str, item: Json, **given: object) -> None:
        """The columns have the API's own names, so only those that differ need to be `given`."""
        found = item | {"traversal_path": self.path, "project_id": self.project_id} | given
        columns = COLUMNS[table].items()
        self.rows.add_values(table, (_cell(found.get(name), kind) for name, kind in columns))

    def add_once(self, table: str, item: Json, **given: object) -> int:
        key: int = item["id"]
        if key not in self.written[table]:
            self.written[table].add(key)
            self.add(table, item, **given)
        return key

    def user(self, user: Json | None) -> int | None:
        """A member's `created_at` is when they joined, and its `email` is not for everyone."""
        return self.add_once("users", user, created_at=None, email=None) if user else None


def _cell(value: Any, kind: str) -> object:
    """A time outside the years that its column holds is null, since it would wrap around."""
    if value is None:
        return None
    if "DateTime" in kind:
        time = datetime.fromisoformat(value)
        seconds = int(time.replace(tzinfo=time.tzinfo or UTC).timestamp())
        return seconds if 0 <= seconds < 2**32 else None
    if "Date" in kind:
        return value if len(value) == 10 and "1970" <= value < "2149" else None
    return round(value) if isinstance(value, float) else value


@dataclass(frozen=True)
class Activity:
    """`labels` gives the id of each label that the project can use, by its name."""

    scope: RowWriter
    labels: dict[str, int]
    _merge_requests: dict[int, int] = field(default_factory=dict)

    def add_issue(self, issue: Item) -> None:
        self._add_issuable("work_item", issue)

    def add_merge_request(self, request: Item) -> None:
        body, parts, scope = request.body, request.parts, self.scope
        key = self._merge_requests[body["iid"]] = body["id"]
        # Before the merge, `merge_user` is whoever set it to merge by itself.
        merger = body.get("merge_user") or body.get("merged_by")
        self._add_issuable(
            "merge_request",
            request,
            merge_user_id=scope.user(merger if body["state"] == "merged" else None),
            draft=body.get("draft", body.get("work_in_progress")),
        )
        self._link_users("merge_request_reviewers", body.get("reviewers"), merge_request_id=key)
        self._link_users("merge_request_approvals", parts.get("approvals"), merge_request_id=key)
        for issue in parts.get("closes_issues", ()):
            scope.rows.add("merge_request_closes", merge_request_id=key, work_item_id=issue)
        for commit in parts.get("commits", ()):
            commit_id = self._commit(commit)
            scope.rows.add("merge_request_commits", merge_request_id=key, commit_id=commit_id)

    def add_pipeline(self, pipeline: Item) -> None:
        """After the merge requests, which a pipeline names by their number in the project."""
        body = pipeline.body | pipeline.parts.get("details", {})
        ref = _MERGE_REQUEST_REF.match(body.get("ref") or "")
        self.scope.add(
            "pipelines",
            body,
            user_id=self.scope.user(body.get("user")),
            merge_request_id=self._merge_requests.get(int(ref[1])) if ref else None,
        )
        for job in pipeline.parts.get("jobs", ()):
            self.scope.add_once("jobs", job, pipeline_id=body["id"])

    def _add_issuable(self, kind: str, item: Item, **given: object) -> None:
        body, scope = item.body, self.scope
        owner = {f"{kind}_id": body["id"]}
        milestone = body.get("milestone")
        scope.add(
            f"{kind}s",
            body,
            author_id=scope.user(body.get("author")),
            milestone_id=scope.add_once("milestones", milestone) if milestone else None,
            **given,
        )
        self._link_users(f"{kind}_assignees", body.get("assignees"), **owner)
        for label in body.get("labels") or ():
            scope.rows.add(f"{kind}_labels", label_id=self._label(label), **owner)
        for note in item.parts.get("notes", ()):
            author = scope.user(note.get("author"))
            scope.add_once("notes", note, author_id=author, internal=is_internal(note), **owner)

    def _link_users(self, table: str, users: list[Json] | None, **owner: int) -> None:
        for user in users or ():
            self.scope.rows.add(table, user_id=self.scope.user(user), **owner)

    def _label(self, label: Json | str) -> int:
        """One that no list showed, such as a refused group's, counts as the project's own."""
        if isinstance(label, str):
            label = {"id": self.labels.get(label) or self._key("label", label), "name": label}
        return self.scope.add_once("labels", label)

    def _commit(self, commit: Json) -> int:
        sha = commit["id"]
        key = self._key("commit", sha)
        if key not in self.scope.written["commits"]:
            for parent in commit.get("parent_ids") or ():
                parent_id = self._key("commit", parent)
                self.scope.rows.add("commit_parents", commit_id=key, parent_id=parent_id)
        return self.scope.add_once("commits", commit | {"id": key}, sha=sha)

    def _key(self, kind: str, name: str) -> int:
        """A fork has the same commits, under another traversal path."""
        return stable_key(f"{kind} {self.scope.project_id} {name}".encode(errors="replace"))
