"""What scope alone adds to a query's time: a secured graph against an open one on the same tables.

Two callers' paths cover every row, so they get the open graph's answer. Two lack a group, so each
row must be tested. All the calls take turns.
"""

import os
import secrets
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median

import jwt

from benchmarks.answers import difference, rows_of
from benchmarks.graphs import generated, write_graph_file
from benchmarks.processes import new_process
from benchmarks.queries import Language, Query
from benchmarks.uncached import turn_caches_off
from gkg_mcp import Graph, QueryResult, Settings, open_graph

GROUPS, WARM_UP = 100, 3
CALLERS = {
    "1 path, all rows": ["1/"],
    "100 paths, all rows": [f"1/{at % 4}/{at}/" for at in range(GROUPS)],
    "3 of 4 paths": ["1/0/", "1/1/", "1/3/"],
    "99 of 100 paths": [f"1/{at % 4}/{at}/" for at in range(1, GROUPS)],
}
LANGUAGES: tuple[Language, ...] = ("json", "cypher")


@dataclass(frozen=True)
class ScopeCost:
    """By query and language: the median milliseconds with no security, and then for each caller."""

    requests: int
    rounds: int
    medians: Mapping[str, Mapping[Language, Sequence[float]]]


def scope_cost(queries: Sequence[Query], requests: int, rounds: int, home: Path) -> ScopeCost:
    with new_process() as process:
        medians = process.submit(_measure, queries, requests, rounds, home).result()
    return ScopeCost(requests, rounds, medians)


def _measure(
    queries: Sequence[Query], requests: int, rounds: int, home: Path
) -> dict[str, dict[Language, list[float]]]:
    turn_caches_off()
    os.environ["SCOPE_SECRET"] = secrets.token_hex(32)
    tokens = [_token(paths) for paths in CALLERS.values()]
    folder, settings, medians = home / "generated" / f"scope-{requests}", Settings(home=home), {}
    _write_graphs(folder, requests)
    with (
        open_graph(folder / "open.yaml", settings=settings) as open_,
        open_graph(folder / "secured.yaml", settings=settings) as secured,
    ):
        for query in queries:
            print(f"scope: timing {query.name}", file=sys.stderr)
            callers = [(open_, None), *((secured, token) for token in tokens)]
            for graph, token in callers:
                _check(query, graph, token)
            medians[query.name] = {}
            for language in LANGUAGES:
                request, _ = query.written_in(language, {})
                calls = [partial(graph.query, request, token=token) for graph, token in callers]
                medians[query.name][language] = _timed(calls, rounds)
    return medians


def _check(query: Query, graph: Graph, token: str | None) -> None:
    json, cypher = (graph.query(one, token=token).response for one in (query.json, query.cypher))
    if not cypher.rows:
        sys.exit(f"{query.name} finds no rows for one of the callers.")
    if fault := difference(query.json, json, rows_of(cypher)):
        sys.exit(f"Our Cypher disagrees with our JSON on {query.name}: {fault}")


def _timed(calls: list[Callable[[], QueryResult]], rounds: int) -> list[float]:
    answers = [{call().text for _ in range(WARM_UP)} for call in calls]
    if not answers[0] == answers[1] == answers[2]:
        sys.exit("A caller who may see every row got another answer.")
    times: list[list[float]] = [[] for _ in calls]
    for turn in range(rounds * len(calls)):
        at = (turn + turn // len(calls)) % len(calls)  # each goes first as often as any other
        started = time.perf_counter()
        calls[at]()
        times[at].append(time.perf_counter() - started)
    return [1000 * median(one) for one in times]


def _sources(requests: int) -> dict[str, str]:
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
    return {name: generated(select) for name, select in selects.items()}


def _write_graphs(folder: Path, requests: int) -> None:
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
    sources = _sources(requests)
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
    write_graph_file(folder / "open.yaml", {"graph_schema": owned})
    write_graph_file(folder / "secured.yaml", secured)


def _token(paths: list[str]) -> str:
    claims = {"iss": "me", "aud": "gkg", "sub": "a", "exp": time.time() + 3600}
    return jwt.encode(claims | {"traversal_paths": paths}, os.environ["SCOPE_SECRET"])
