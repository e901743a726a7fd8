"""Rows, their order, and the page of them that a query is answered with."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

from tests.oracle.graph import Ref


class ShownEdge(NamedTuple):
    type: str
    source: Ref
    target: Ref
    properties: tuple = ()
    depth: int | None = None
    path_id: int | None = None
    step: int | None = None
    reversed: bool = False


@dataclass
class Row:
    """`nodes` pairs each node with the columns that it is shown with."""

    nodes: list
    edges: list = field(default_factory=list)
    cells: dict | None = None


@dataclass
class Answer:
    """`nodes` is in the order of the rows. `pagination` is `(has_more, total_rows)`."""

    nodes: dict
    edges: list
    rows: list
    row_count: int
    truncated: bool
    pagination: tuple | None


def answer(graph, query, rows):
    cursor = query.get("cursor")
    limit = query.get("limit", 30 if cursor is None else 10_000)
    page, pagination = rows[:limit], None
    if cursor is not None:
        start = cursor.get("offset", 0)
        end = start + cursor.get("page_size", 30)
        page, pagination = page[start:end], (len(page) > end, len(page))
    nodes = {}
    for row in page:
        for node, columns in row.nodes:
            nodes.setdefault(node, {}).update(properties(graph, node, columns))
    edges = [edge for row in page for edge in row.edges]
    cells = [{name: shown(value) for name, value in row.cells.items()} for row in page if row.cells]
    return Answer(nodes, edges, cells, len(page), len(rows) > limit, pagination)


def properties(graph, node, columns):
    entity = graph.entities[node.type]
    if columns in (None, "default"):
        columns = entity.default_columns
    elif columns == "*":
        columns = entity.properties
    return {
        name: shown(graph.value(node, name))
        for name in columns
        if name in entity.properties and not name == entity.key_property == "id"
    }


def shown(value):
    if isinstance(value, datetime):
        precision = "milliseconds" if value.microsecond else "seconds"
        return value.isoformat(timespec=precision).replace("+00:00", "Z")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, list):
        return [shown(member) for member in value]
    return value


def listed(value):
    return value if isinstance(value, list) else [value]


def ascending(value):
    """A sort key that puts nulls last, at any depth."""
    if value is None:
        return (1,)
    return (0, tuple(map(ascending, value)) if isinstance(value, tuple) else value)


def ordered(rows, order_by, read):
    """Rows that tie stay in the order given. Nulls come last in both directions."""
    for term in reversed(listed(order_by)):
        name = term.removeprefix("-")
        valued = [row for row in rows if read(row, name) is not None]
        valued.sort(key=lambda row, name=name: read(row, name), reverse=term != name)
        rows = valued + [row for row in rows if read(row, name) is None]
    return rows
