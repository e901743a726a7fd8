"""Whether a table of rows says just what one of our responses says, in the same order."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import datetime
from itertools import islice
from typing import Any

from gkg_mcp.engine.protocol import Rows
from gkg_mcp.response.model import GraphResponse, NodeRef

Cells = tuple[str, ...]

_MOMENT = re.compile(r"(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:Z|\+00(?::00)?)?")


def cells(*values: Any) -> Cells:
    """Flat text, since engines differ in how they nest a row and write a time."""
    return tuple(_texts(values))


def difference(request: Mapping[str, Any], response: GraphResponse, rows: Rows) -> str | None:
    """The first place where the two differ, if there is one."""
    shown = {node.ref: cells(node.id, *node.properties.values()) for node in response.nodes}
    theirs: list[Any] = [cells(row) for row in rows]
    if response.query_type == "traversal":
        ours = [(ref.type, node) for ref, node in shown.items()] + [
            (edge.type, cells(edge.source.id, edge.target.id, edge.depth or ()))
            for edge in response.edges
        ]
        widths = {ref.type: len(node) for ref, node in shown.items()}
        theirs = _as_subgraph(request, theirs, widths)
    else:
        ours = _as_table(response, shown)
    for at in range(max(len(ours), len(theirs))):
        if ours[at : at + 1] != theirs[at : at + 1]:
            return f"item {at} is {theirs[at : at + 1]}, and ours is {ours[at : at + 1]}"
    return None


def in_turns(rows: Rows, limit: int = 30) -> Rows:
    """A centre and its edges as `neighbors` orders them: the first of each type, and so on."""
    seen: Counter[str] = Counter()
    ranked = []
    for row in sorted(rows):
        seen[row[0]] += 1
        ranked.append((seen[row[0]], row))
    return [row for _, row in sorted(ranked)][: 1 + limit]


def _as_table(response: GraphResponse, shown: Mapping[NodeRef, Cells]) -> list[Cells]:
    if response.query_type == "aggregation":
        return [
            cells(*(shown[one] if isinstance(one, NodeRef) else one for one in row.values()))
            for row in response.rows
        ]
    if response.query_type == "path_finding":
        return list(shown.values())
    centre = response.nodes[0].ref
    return [cells("", shown[centre])] + [
        cells(edge.type, shown[edge.target if edge.source == centre else edge.source])
        for edge in response.edges
    ]


def _as_subgraph(
    request: Mapping[str, Any], rows: list[Cells], widths: Mapping[str, int]
) -> list[tuple[str, Cells]]:
    """A traversal's response has each node and then each edge once, as they first appear."""
    nodes, edges = [], []
    for row in rows:
        rest, keys = iter(row), {}
        for node in request["nodes"]:
            shown = tuple(islice(rest, widths.get(node["entity"], 1)))
            nodes.append((node["entity"], shown))
            keys[node["id"]] = shown[:1]
        left_over = tuple(rest)  # a depth, or else a column that we do not show
        links = request.get("relationships", ())
        edges += [(one["type"], keys[one["from"]] + keys[one["to"]] + left_over) for one in links]
        if left_over and not links:
            nodes.append(("", left_over))
    return [*dict.fromkeys(nodes), *dict.fromkeys(edges)]


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        for one in value:
            yield from _texts(one)
        return
    text = value.isoformat() if isinstance(value, datetime) else str(value)
    yield " ".join(moment.groups()) if (moment := _MOMENT.fullmatch(text)) else text
