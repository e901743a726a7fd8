"""`import gitlab`: what changed is fetched into the cache, and every row is written from there."""

import os
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.importers.gitlab.access_warnings import Skipped
from gkg_mcp.importers.gitlab.api import TOKEN_VARIABLE, Api, Json, Refused
from gkg_mcp.importers.gitlab.cache import Cache, open_cache
from gkg_mcp.importers.gitlab.fetching import ISSUES, MERGE_REQUESTS, PIPELINES, Fetcher
from gkg_mcp.importers.gitlab.namespaces import Namespaces, find_namespaces, full_path, server_url
from gkg_mcp.importers.gitlab.rows import Activity, RowWriter
from gkg_mcp.importers.named.importer_interface import Importer, Job
from gkg_mcp.importers.sdlc.row_writer import Rows
from gkg_mcp.importers.sdlc.write_snapshot import sdlc_importer
from gkg_mcp.importers.throttled_progress import throttled


@dataclass(frozen=True)
class Request:
    url: str
    targets: Sequence[str]
    confidential: bool
    warn: Callable[[str], None]


def gitlab_importer(
    targets: Sequence[str], url: str, confidential: bool, warn: Callable[[str], None]
) -> Importer:
    url = server_url(url)
    paths = list(dict.fromkeys(full_path(target, url) for target in targets))
    about = Prompts().read("imports/gitlab")
    source = ", ".join(f"{url}/{path}" for path in sorted(paths))
    fill = partial(add_projects, Request(url, paths, confidential, warn))
    importer = sdlc_importer("gitlab", source, paths[0].rpartition("/")[2], about, fill)
    return replace(importer, options={"targets": paths, "url": url, "confidential": confidential})


def add_projects(request: Request, rows: Rows, job: Job) -> None:
    token, skipped = os.environ.get(TOKEN_VARIABLE, "").strip(), Skipped()
    if not token:
        request.warn(f"{TOKEN_VARIABLE} is not set, so only what is public is imported.")
    job.progress(f"Finding the projects on {request.url}")
    with closing(Api(request.url, token or None, job.progress)) as api:
        try:
            view = {"url": api.url, "user": _user(api), "confidential": request.confidential}
            namespaces = find_namespaces(api, request.targets, skipped)
            with open_cache(job.state / "gitlab.sqlite", view) as cache:
                cache.keep_only(namespaces.projects)
                fetcher = Fetcher(api, request.confidential, skipped, throttled(job.progress))
                _add_namespaces(RowWriter(rows), namespaces, fetcher, cache)
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            lacking = f" (it has no {error})" if isinstance(error, KeyError) else ""
            message = f"An answer is not in the form of GitLab's API v4{lacking}. Check --url."
            raise GkgError.of(Code.INVALID_SOURCE, message, request.url) from None
    for warning in skipped.warnings():
        request.warn(warning)


def _user(api: Api) -> object:
    """Whose view the cache holds. A new token of the same user keeps it."""
    if api.signed_in:
        with suppress(Refused):
            return api.one("/user")["id"]
    return api.signed_in


def _add_namespaces(
    root: RowWriter, namespaces: Namespaces, fetcher: Fetcher, cache: Cache
) -> None:
    labels = {}
    for key, group in namespaces.groups.items():
        scope = replace(root, path=namespaces.group_path(key))
        scope.add("groups", group, visibility_level=group.get("visibility"))
        labels[key] = _add_lists(scope, fetcher, "group", key, group["full_path"])
    for key, project in namespaces.projects.items():
        scope = replace(root, path=namespaces.project_path(project), project_id=key)
        parent, name = project["namespace"]["id"], project["path_with_namespace"]
        scope.add(
            "projects",
            project,
            full_path=name,
            visibility_level=project.get("visibility"),
            group_id=parent if parent in namespaces.groups else None,
        )
        usable: dict[str, int] = {}
        for group_id in namespaces.lineage(parent):
            usable |= labels.get(group_id, {})
        usable |= _add_lists(scope, fetcher, "project", key, name)
        _add_activity(Activity(scope, usable), project, fetcher, cache)


def _add_lists(
    scope: RowWriter, fetcher: Fetcher, kind: str, key: int, name: str
) -> dict[str, int]:
    """Members, milestones and labels are few, and are read afresh. Gives the labels by name."""
    api, path, labels = fetcher.api, f"/{kind}s/{key}", {}
    fetcher.progress(f"{name}: members, milestones and labels")
    with fetcher.skipped.reading(name, "members"):
        for member in api.every(f"{path}/members"):
            owner = {f"{kind}_id": key}
            scope.add(f"{kind}_members", member, user_id=scope.user(member), **owner)
    with fetcher.skipped.reading(name, "milestones"):
        for milestone in api.every(f"{path}/milestones"):
            scope.add_once("milestones", milestone)
    with fetcher.skipped.reading(name, "labels"):
        for label in api.every(f"{path}/labels", include_ancestor_groups="false"):
            labels[label["name"]] = scope.add_once("labels", label)
    return labels


def _add_activity(activity: Activity, project: Json, fetcher: Fetcher, cache: Cache) -> None:
    for kind, add in (
        (ISSUES, activity.add_issue),
        (MERGE_REQUESTS, activity.add_merge_request),
        (PIPELINES, activity.add_pipeline),
    ):
        cached = cache.list_of(project["id"], kind.name)
        fetcher.update(project, kind, cached)
        for item in cached.items():
            add(item)
