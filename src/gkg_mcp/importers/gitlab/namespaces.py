"""Find the server, groups and projects that the user names, and their traversal paths."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from urllib.parse import quote, urlsplit

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.importers.gitlab.access_warnings import Skipped
from gkg_mcp.importers.gitlab.api import TOKEN_VARIABLE, Api, Json, Refused

_DEFAULT_ORGANIZATION = 1


@dataclass(frozen=True)
class Namespaces:
    groups: dict[int, Json] = field(default_factory=dict)
    projects: dict[int, Json] = field(default_factory=dict)

    def lineage(self, group_id: int) -> list[int]:
        """The group and those above it, outermost first."""
        ids = [group_id]
        while (parent := self.groups.get(ids[0], {}).get("parent_id")) and parent not in ids:
            ids.insert(0, parent)
        return ids

    def group_path(self, group_id: int) -> str:
        ids = self.lineage(group_id)
        organization = self.groups.get(ids[0], {}).get("organization_id") or _DEFAULT_ORGANIZATION
        return "".join(f"{each}/" for each in (organization, *ids))

    def project_path(self, project: Json) -> str:
        """Groups and projects are numbered apart, so a project may have the id of a group beside
        it. A `0/` then keeps a grant of that group from covering the project."""
        parent = project["namespace"]["id"]
        clashes = self.groups.get(project["id"], {}).get("parent_id") == parent
        return f"{self.group_path(parent)}{'0/' if clashes else ''}{project['id']}/"


def find_namespaces(api: Api, targets: Sequence[str], skipped: Skipped) -> Namespaces:
    found = Namespaces()
    for target in targets:
        try:
            _add_target(api, target, found, skipped)
        except Refused as refusal:
            if refusal.status != 403:
                raise _not_found(api, target) from None
            skipped.add(target, "everything", refusal.status)
    if not found.groups and not found.projects:
        raise _not_found(api, ", ".join(targets))
    for project in found.projects.values():
        if (namespace := project["namespace"]).get("kind") != "user":
            _add_ancestors(api, namespace["id"], namespace, found, skipped)
    for group in list(found.groups.values()):
        _add_ancestors(api, group.get("parent_id"), None, found, skipped)
    return found


def _add_target(api: Api, target: str, found: Namespaces, skipped: Skipped) -> None:
    encoded = quote(target, safe="")
    try:
        project = api.one(f"/projects/{encoded}")
        found.projects[project["id"]] = project
        return
    except Refused as refusal:
        if refusal.status == 403:
            raise
    group = api.one(f"/groups/{encoded}", with_projects="false")
    found.groups[group["id"]] = group
    path = f"/groups/{group['id']}"
    with skipped.reading(target, "subgroups"):
        for each in api.every(f"{path}/descendant_groups", all_available="true", order_by="id"):
            found.groups[each["id"]] = each
    with skipped.reading(target, "projects"):
        inside = {"include_subgroups": "true", "with_shared": "false"}
        for each in api.every(f"{path}/projects", order_by="id", sort="asc", **inside):
            found.projects[each["id"]] = each


def _add_ancestors(
    api: Api, group_id: int | None, outline: Json | None, found: Namespaces, skipped: Skipped
) -> None:
    """`outline` is what a project says of its group, for when the group itself is refused."""
    while group_id and group_id not in found.groups:
        group = outline
        with skipped.reading(outline["full_path"] if outline else f"group {group_id}", "details"):
            group = api.one(f"/groups/{group_id}", with_projects="false")
        if group is None:
            return
        found.groups[group_id] = group
        group_id, outline = group.get("parent_id"), None


def _not_found(api: Api, target: str) -> GkgError:
    advice = (
        "Check the path, and that the token has the scope read_api."
        if api.signed_in
        else f"Check the path. For a private one, set {TOKEN_VARIABLE}."
    )
    message = f"{api.url} shows no such project or group. {advice}"
    return GkgError.of(Code.INVALID_SOURCE, message, target[:200])


def server_url(url: str) -> str:
    """An address is not repeated in an error, since it may hold a password."""
    url = url.strip() if "://" in url else f"https://{url.strip()}"
    try:
        parts = urlsplit(url)
        valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        valid = False
    if not valid or parts.query or parts.fragment or "@" in url or " " in url:
        message = (
            "Give GitLab's address alone, such as https://gitlab.example.com. "
            "The token goes in GITLAB_TOKEN."
        )
        raise GkgError.of(Code.INVALID_SETTING, message, "--url")
    return url.rstrip("/").removesuffix("/api/v4")


def full_path(target: str, url: str) -> str:
    """`acme/web`, from itself or from the address of one of its pages on the server at `url`."""
    path = target.strip()
    if path.startswith(f"{url}/"):
        path = urlsplit(path.removeprefix(url)).path.partition("/-/")[0].removeprefix("/groups/")
    path = path.strip("/").removesuffix(".git")
    if not path.strip(".") or any(mark in path for mark in ":@?"):
        message = (
            f"Name a project or group on {url} by its path, such as acme/web. "
            "For another server, give --url."
        )
        raise GkgError.of(Code.INVALID_SETTING, message, "PROJECT_OR_GROUP")
    return path
