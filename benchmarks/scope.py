"""What scope alone adds to a query's time: a secured graph against an open one on the same tables.

Two callers' paths cover every row, so they get the open graph's answer. Two lack a group, so each
row must be tested. All the calls take turns.

Usage: python benchmarks/scope.py [MERGE_REQUESTS] [ROUNDS]
"""

import os
import secrets
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import jwt
import yaml

from gkg_mcp import QueryResult, Settings, open_graph

GROUPS, WARM_UP = 100, 2
CALLERS = {
    "1 path": ["1/"],
    "100 paths": [f"1/{at % 4}/{at}/" for at in range(GROUPS)],
    "3 of 4 paths": ["1/0/", "1/1/", "1/3/"],
    "99 of 100": [f"1/{at % 4}/{at}/" for at in range(1, GROUPS)],
}
USER, PROJECT = {"id": "u", "entity": "User"}, {"id": "p", "entity": "Project"}
REQUEST = {"id": "m", "entity": "MergeRequest"}
AUTHORED = {"type": "AUTHORED", "from": "u", "to": "m"}
IN_PROJECT = {"type": "IN_PROJECT", "from": "m", "to": "p"}
COUNT = {"aggregations": [{"count": "m", "as": "n"}], "limit": 10}
QUERIES: dict[str, dict[str, Any]] = {
    "one node by key": {"nodes": [REQUEST | {"node_ids": [7]}]},
    "a filter": {"nodes": [REQUEST | {"filters": {"title": {"contains": "777"}}}]},
    "one hop": {"nodes": [USER | {"node_ids": [7]}, REQUEST], "relationships": [AUTHORED]},
    "two hops": {
        "nodes": [USER | {"node_ids": [7]}, REQUEST, PROJECT],
        "relationships": [AUTHORED, IN_PROJECT],
    },
    "count all": {"nodes": [REQUEST], **COUNT},
    "top projects": {
        "nodes": [REQUEST, PROJECT],
        "relationships": [IN_PROJECT],
        "group_by": ["p"],
        **COUNT,
    },
    "top reviewers": {
        "nodes": [USER, REQUEST],
        "relationships": [{"type": "REVIEWER", "from": "u", "to": "m"}],
        "group_by": ["u"],
        **COUNT,
    },
    "neighbors": {"nodes": [PROJECT | {"node_ids": [7]}], "neighbors": {"node": "p"}},
    "a path": {
        "nodes": [USER | {"node_ids": [7]}, PROJECT | {"node_ids": [8]}],
        "path": {"type": "shortest", "from": "u", "to": "p", "max_depth": 3},
    },
}


def tables(requests: int) -> dict[str, str]:
    users, projects = requests // 30, max(requests // 300, GROUPS)
    path = "format('1/{{}}/{{}}/{{}}/', {0} % 4, {0} % {1}, {0})"
    selects = {
        "users": f"number AS id, concat('user', toString(id)) AS name FROM numbers({users})",
        "projects": f"number AS id, concat('project', toString(id)) AS name, "
        f"{path.format('id', GROUPS)} AS path FROM numbers({projects})",
        "requests": f"number AS id, concat('change ', toString(id)) AS title, "
        f"cityHash64(id) % {users} AS author, cityHash64(id, 1) % {projects} AS project, "
        f"{path.format('project', GROUPS)} AS path FROM numbers({requests})",
        "reviews": f"number AS request, cityHash64(number, 2) % {users} AS reviewer "
        f"FROM numbers({requests})",
    }
    return {name: f"table_function:view(SELECT {select})" for name, select in selects.items()}


def write_graphs(folder: Path, requests: int) -> None:
    nodes = [
        {"label": label, "table": table, "node_id": "id", "property_mappings": {shown: shown}}
        for label, table, shown in (
            ("User", "users", "name"),
            ("Project", "projects", "name"),
            ("MergeRequest", "requests", "title"),
        )
    ]
    keys = "type", "table", "from_node", "from_id", "to_node", "to_id"
    edges = [
        dict(zip(keys, line.split(), strict=True))
        for line in (
            "AUTHORED requests User author MergeRequest id",
            "IN_PROJECT requests MergeRequest id Project project",
            "REVIEWER reviews User reviewer MergeRequest request",
        )
    ]
    sources = tables(requests)
    owned = {
        kind: [one | {"source": sources[str(one["table"])]} for one in entries]
        for kind, entries in (("nodes", nodes), ("edges", edges))
    }
    access = [{"public": True}, {"path_column": "path"}, {"path_column": "path"}]
    scoped = [node | {"access": one} for node, one in zip(nodes, access, strict=True)]
    secured = {
        "tables_from": "open.yaml",
        "security": {"jwt": {"issuer": "me", "audience": "gkg", "secret_env": "SCOPE_SECRET"}},
        "graph_schema": {"nodes": scoped, "edges": edges},
    }
    (folder / "open.yaml").write_text(yaml.safe_dump({"graph_schema": owned}))
    (folder / "secured.yaml").write_text(yaml.safe_dump(secured))


def token(paths: list[str]) -> str:
    claims = {"iss": "me", "aud": "gkg", "sub": "a", "exp": time.time() + 3600}
    return jwt.encode(claims | {"traversal_paths": paths}, os.environ["SCOPE_SECRET"])


def timed(calls: list[Callable[[], QueryResult]], rounds: int) -> list[tuple[float, float]]:
    """The median of each call's wall time and CPU time, in milliseconds."""
    answers = [{call().text for _ in range(WARM_UP)} for call in calls]
    if not answers[0] == answers[1] == answers[2]:
        sys.exit("A caller who may see every row got another answer.")
    times: list[list[tuple[float, float]]] = [[] for _ in calls]
    for turn in range(rounds * len(calls)):
        at = (turn + turn // len(calls)) % len(calls)  # each goes first as often as any other
        wall, cpu = time.perf_counter(), time.process_time()
        calls[at]()
        times[at].append((time.perf_counter() - wall, time.process_time() - cpu))
    return [(1000 * median(w for w, _ in one), 1000 * median(c for _, c in one)) for one in times]


def main(requests: int = 300_000, rounds: int = 20) -> None:
    os.environ["SCOPE_SECRET"] = secrets.token_hex(32)
    tokens = [token(paths) for paths in CALLERS.values()]
    with tempfile.TemporaryDirectory() as name:
        folder, settings = Path(name), Settings(home=Path(name, "home"))
        write_graphs(folder, requests)
        with (
            open_graph(folder / "open.yaml", settings=settings) as open_,
            open_graph(folder / "secured.yaml", settings=settings) as secured,
        ):
            print(f"{'wall / CPU':15}{'open, ms':>16}", *(f"{one:>15}" for one in CALLERS))
            for title, query in QUERIES.items():
                calls = [partial(secured.query, query, token=one) for one in tokens]
                (wall, cpu), *others = timed([partial(open_.query, query), *calls], rounds)
                added = (f"{w / wall - 1:+8.0%} /{c / cpu - 1:+5.0%}" for w, c in others)
                print(f"{title:15}{wall:8.1f} /{cpu:6.1f}", *added, flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
