"""A stand-in for GitLab's REST API on loopback, written from its public documentation.

It serves the recorded objects as one project's. The groups, the project itself, labels, approvals
and the notes of issues were not recorded, and are made up here.
"""

import json
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

from tests.stand_ins.json_service import Reply

TOKEN = "stand-in-token-0123456789"
TOP, GROUP, PROJECT = 20, 4347861, 12345678
API = f"/projects/{PROJECT}"
DROP = Reply(b"[{", headers={"Content-Length": "500"})

_TIME = "2019-01-01T00:00:00.000Z"
_ALIASES = {
    "/groups/acme": f"/groups/{TOP}",
    "/groups/acme/data": f"/groups/{GROUP}",
    "/projects/acme/data/spend": API,
}


@dataclass
class GitLab:
    """`served` has the answer for each path. `fault` may give a reply in its place."""

    served: dict[str, object]
    url: str = ""
    page_size: int = 10
    fault: Callable[[str, dict], Reply | None] = lambda path, query: None
    requests: list[tuple[str, dict]] = field(default_factory=list)
    tokens: set[str | None] = field(default_factory=set)

    def answer(self, target: str, token: str | None) -> Reply:
        address = urlsplit(target)
        path, query = unquote(address.path).removeprefix("/api/v4"), dict(parse_qsl(address.query))
        self.requests.append((path, query))
        self.tokens.add(token)
        if token not in (TOKEN, None):
            return Reply({"message": f"401 Unauthorized: {token}"}, 401)
        if reply := self.fault(path, query):
            return reply
        found = self.served.get(_ALIASES.get(path, path))
        if found is None:
            return Reply({"message": "404 Not Found"}, 404)
        return self._page(found, address.path, query) if isinstance(found, list) else Reply(found)

    def _page(self, items: list, path: str, query: dict) -> Reply:
        if after := query.get("updated_after"):
            items = [item for item in items if (item["updated_at"] or "")[:19] >= after[:19]]
        size, page = min(int(query.get("per_page", 20)), self.page_size), int(query.get("page", 1))
        headers = {"X-Total": str(len(items))}
        if page * size < len(items):
            following = urlencode(query | {"page": page + 1})
            headers["Link"] = f'<{self.url}{path}?{following}>; rel="next"'
        return Reply(items[(page - 1) * size : page * size], headers=headers)


def recorded(folder: Path) -> dict[str, object]:
    data = {file.stem: json.loads(file.read_bytes()) for file in folder.glob("*.json")}
    common = {"visibility": "private", "created_at": _TIME}
    top = common | {"id": TOP, "name": "Acme", "full_path": "acme", "parent_id": None}
    group = common | {"id": GROUP, "name": "Data", "full_path": "acme/data", "parent_id": TOP}
    project = common | {"id": PROJECT, "name": "Spend", "path_with_namespace": "acme/data/spend"}
    project["namespace"] = group | {"kind": "group"}
    # The recorded jobs are of other pipelines, which each of them describes.
    pipelines = {each["id"]: each for each in data["pipelines"]}
    pipelines |= {job["pipeline"]["id"]: job["pipeline"] for job in data["jobs"]}
    served = {"/user": data["members"][0], API: project}
    for owner in f"/groups/{TOP}", f"/groups/{GROUP}", API:
        served |= {f"{owner}/{name}": [] for name in ("members", "labels", "milestones")}
    for each, below in (top, [group]), (group, []):
        path = f"/groups/{each['id']}"
        served |= {path: each, f"{path}/descendant_groups": below, f"{path}/projects": [project]}
    served[f"/groups/{TOP}/labels"] = [{"id": 7, "name": "dbt", "description": "Models"}]
    served[f"/groups/{GROUP}/milestones"] = [data["issues"][0]["milestone"]]
    served |= {f"{API}/{name}": data[name] for name in ("members", "issues", "merge_requests")}
    served[f"{API}/pipelines"] = list(pipelines.values())
    for issue in data["issues"]:
        served[f"{API}/issues/{issue['iid']}/notes"] = []
    for request in data["merge_requests"]:
        iid = str(request["iid"])
        path = f"{API}/merge_requests/{iid}"
        served[f"{path}/notes"] = data["merge_request_notes"].get(iid, [])
        served[f"{path}/commits"] = data["merge_request_commits"].get(iid, [])
        served[f"{path}/approvals"] = {"approved_by": []}
        served[f"{path}/closes_issues"] = []
    for key, pipeline in pipelines.items():
        path = f"{API}/pipelines/{key}"
        served[path] = pipeline | {"user": data["members"][0], "duration": 34}
        served[f"{path}/jobs"] = [job for job in data["jobs"] if job["pipeline"]["id"] == key]
    return served


@contextmanager
def serving_gitlab(served: dict[str, object]) -> Iterator[GitLab]:
    gitlab = GitLab(served)

    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def handle(self):
            with suppress(ConnectionError):  # The client may have been killed.
                super().handle()

        def do_GET(self):
            reply = gitlab.answer(self.path, self.headers["PRIVATE-TOKEN"])
            data = reply.body if isinstance(reply.body, bytes) else json.dumps(reply.body).encode()
            self.send_response_only(reply.status)
            usual = {"Content-Length": len(data), "Date": self.date_time_string()}
            for name, value in (usual | reply.headers).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(data)
            self.close_connection = reply is DROP

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        gitlab.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.005], daemon=True).start()
        try:
            yield gitlab
        finally:
            server.shutdown()
