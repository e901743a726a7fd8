"""Whether a table of rows says just what one of our responses says, in the same order."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from itertools import islice
from math import isclose
from operator import eq
from typing import Any

from gkg_mcp.engine.protocol import Rows
from gkg_mcp.response.model import GraphResponse, NodeRef

Cells = tuple[str, ...]

TOLERANCE = 1e-9
_MOMENT = re.compile(r"(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:Z|\+00(?::00)?)?")


def cells(*values: Any) -> Cells:
    """Flat text, since engines differ in how they nest a row and write a time."""
    return tuple(_texts(values))


def difference(request: Mapping[str, Any], response: GraphResponse, rows: Rows) -> str | None:
    """The first place where the two differ, if there is one."""
    shown = _shown(response)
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
    return _first_difference(ours, theirs, eq)


def table_difference(response: GraphResponse, rows: Rows) -> str | None:
    """The same for an answer to Cypher, whose computed numbers may differ in their last digits."""
    return _first_difference(rows_of(response), rows, _is_same_row)


def rows_of(response: GraphResponse) -> Rows:
    """The rows of a table or an aggregation, with each node's key and properties in its place."""
    shown = _shown(response)
    return [
        [shown[one] if isinstance(one, NodeRef) else one for one in row.values()]
        for row in response.rows
    ]


def in_turns(rows: Rows, limit: int = 30) -> Rows:
    """A centre and its edges as `neighbors` orders them: the first of each type, and so on."""
    seen: Counter[str] = Counter()
    ranked = []
    for row in sorted(rows):
        seen[row[0]] += 1
        ranked.append((seen[row[0]], row))
    return [row for _, row in sorted(ranked)][: 1 + limit]


def _shown(response: GraphResponse) -> dict[NodeRef, Cells]:
    return {node.ref: cells(node.id, *node.properties.values()) for node in response.nodes}


def _first_difference(ours: Rows, theirs: Rows, same: Callable[[Any, Any], bool]) -> str | None:
    for at in range(max(len(ours), len(theirs))):
        if at >= min(len(ours), len(theirs)) or not same(ours[at], theirs[at]):
            return f"item {at} is {theirs[at : at + 1]}, and ours is {ours[at : at + 1]}"
    return None


def _is_same_row(ours: Sequence[Any], theirs: Sequence[Any]) -> bool:
    return len(ours) == len(theirs) and all(map(_is_same_value, ours, theirs))


def _is_same_value(ours: Any, theirs: Any) -> bool:
    if not all(isinstance(one, int | float | Decimal) for one in (ours, theirs)):
        return cells(ours) == cells(theirs)
    if not (isinstance(ours, float) or isinstance(theirs, float)):
        return ours == theirs
    # ClickHouse cuts a quotient of decimals to the places of its dividend.
    is_cut = isinstance(theirs, Decimal) and theirs.as_tuple().exponent < 0
    last_place = 10.0 ** theirs.as_tuple().exponent if is_cut else 0
    return isclose(ours, theirs, rel_tol=TOLERANCE, abs_tol=last_place)


def _as_table(response: GraphResponse, shown: Mapping[NodeRef, Cells]) -> list[Cells]:
    if response.query_type == "aggregation":
        return [cells(row) for row in rows_of(response)]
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
