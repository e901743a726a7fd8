"""Brings the cache up to date with a project's merge requests, issues and pipelines."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from gkg_mcp.importers.gitlab.access_warnings import Skipped
from gkg_mcp.importers.gitlab.api import Api, Json, Refused
from gkg_mcp.importers.gitlab.cache import CachedList

# GitLab may not move `updated_at` for a comment that follows another change closely. So an item
# that changed within this many seconds is fetched once more by the next run.
_SETTLING = 120


@dataclass(frozen=True)
class Kind:
    """A list of a project. `address` is the field by which an item's `parts` are asked for."""

    name: str
    address: str
    query: Mapping[str, str]
    parts: tuple[str, ...]


# Oldest first, so that what is made or changed during a run moves nothing to an earlier page.
_ISSUABLES = {"order_by": "created_at", "sort": "asc", "with_labels_details": "true"}
MERGE_REQUESTS = Kind(
    "merge_requests", "iid", _ISSUABLES, ("notes", "commits", "approvals", "closes_issues")
)
ISSUES = Kind("issues", "iid", _ISSUABLES, ("notes",))
PIPELINES = Kind("pipelines", "id", {"order_by": "id", "sort": "asc"}, ("details", "jobs"))


def is_internal(item: Json) -> bool:
    """An issue says `confidential`. A note says `internal`, or on older servers `confidential`."""
    return bool(item.get("confidential") or item.get("internal"))


@dataclass(frozen=True)
class Fetcher:
    api: Api
    confidential: bool
    skipped: Skipped
    progress: Callable[[str], None]

    def update(self, project: Json, kind: Kind, cached: CachedList) -> None:
        owner, path = project["path_with_namespace"], f"/projects/{project['id']}/{kind.name}"
        what = kind.name.replace("_", " ")
        try:
            self._update_list(path, kind, cached, f"{owner}: listing {what}")
        except Refused as refusal:
            self.skipped.add(owner, what, refusal.status)
            cached.keep_only(())
            cached.set_since(None)
        cached.commit()
        total = len(cached.ids())
        for done, item in enumerate(cached.items(), 1):
            if missing := [part for part in kind.parts if part not in item.parts]:
                self.progress(f"{owner}: {what}, {done:,} of {total:,}")
                for part in missing:
                    with self.skipped.reading(owner, f"{part} of {what}"):
                        item.parts[part] = self._part(f"{path}/{item.body[kind.address]}", part)
                cached.set_parts(item.body["id"], item.parts)
                cached.commit()

    def _update_list(self, path: str, kind: Kind, cached: CachedList, doing: str) -> None:
        since, settled = cached.since(), self.api.now() - _SETTLING
        latest = since or 0.0

        def read(**only: str) -> set[int]:
            nonlocal latest
            seen = set()
            for page in self.api.pages(path, **kind.query, **only):
                for item in page:
                    updated = _updated(item)
                    latest = max(latest, updated)
                    cached.put(item["id"], self._allowed(item), settled=updated < settled)
                    seen.add(item["id"])
                cached.commit()
                self.progress(f"{doing}, {len(seen):,}")
            return seen

        if since is not None:
            read(updated_after=f"{datetime.fromtimestamp(since, UTC):%Y-%m-%dT%H:%M:%SZ}")
        # What was deleted, or is now hidden from the token, shows only as a shorter list.
        if since is None or self.api.count(path) != len(cached.ids()):
            cached.keep_only(read())
        cached.set_since(min(latest, settled))

    def _allowed(self, item: Json) -> Json | None:
        return item if self.confidential or not is_internal(item) else None

    def _part(self, path: str, part: str) -> Any:
        match part:
            case "details":
                return self.api.one(path)
            case "approvals":
                approvals = self.api.one(f"{path}/approvals").get("approved_by") or ()
                return [approval["user"] for approval in approvals]
            case "closes_issues":
                # Ids only, since an issue may be confidential. An outside tracker's has no `iid`.
                return [each["id"] for each in self.api.every(f"{path}/{part}") if "iid" in each]
            case "notes":
                return list(filter(self._allowed, self.api.every(f"{path}/notes", sort="asc")))
            case "jobs":
                return list(self.api.every(f"{path}/jobs", include_retried="true"))
        return list(self.api.every(f"{path}/{part}"))


def _updated(item: Json) -> float:
    time = item.get("updated_at") or item.get("created_at")
    return datetime.fromisoformat(time).timestamp() if time else 0.0
