"""Dropping empty values, ordering properties and truncating long text for GOON."""

from collections.abc import Collection, Container, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache

from gkg_mcp.response.cells import are_scalars, shortened
from gkg_mcp.response.exact_json import is_nan, write_json
from gkg_mcp.response.lengths import ELLIPSIS, find_length_name, free_length_name
from gkg_mcp.response.model import (
    Cell,
    Edge,
    GraphResponse,
    Node,
    NodeRef,
    Path,
    Value,
    ValueRow,
    aggregation_rows,
)
from gkg_mcp.response.order import in_order

_IDENTITY = ("iid", "username", "name", "full_path", "path", "uuid")
_STATUS = ("state", "status", "visibility_level")
_TIMES = ("created_at", "updated_at", "merged_at", "closed_at")
_LONG_TEXT = ("title", "description", "body", "note")
# Every other property ranks 0, between the statuses and the times.
_RANKS = {
    name: rank
    for rank, name in enumerate(
        (*_IDENTITY, *_STATUS, None, *_TIMES, *_LONG_TEXT), start=-len(_IDENTITY + _STATUS)
    )
}

_LIMITS = dict.fromkeys((*_LONG_TEXT, "name"), 200)
_OTHER_LIMIT = 1000


def prepared(response: GraphResponse, full_text: bool) -> GraphResponse:
    """The response as a layout is to write it: nothing is left to drop, sort or cut."""
    nodes = tuple(
        Node(node.type, node.id, _properties(node.properties, full_text)) for node in response.nodes
    )
    edges = tuple(
        replace(edge, properties=_properties(edge.properties, full_text))
        if edge.properties
        else edge
        for edge in response.edges
    )
    columns = [key.name for key in response.group_columns] + [it.name for it in response.columns]
    # A collected list has its own limit, and its `_len` counts items.
    collected = {column.name for column in response.columns if column.function == "collect"}
    rows = tuple(_cells(row, columns, collected, full_text) for row in aggregation_rows(response))
    return in_order(replace(response, nodes=nodes, edges=edges, rows=rows))


def prepared_node(node: Node, full_text: bool) -> Node:
    """A node of a table."""
    return Node(node.type, node.id, _shown(node.properties, full_text))


def prepared_column(cells: Sequence[Cell], full_text: bool) -> Sequence[Cell]:
    """Only properties are cut. A value that the query returns was asked for, and stays whole."""

    def edge(one: Edge) -> Edge:
        return replace(one, properties=_shown(one.properties, full_text))

    def cell(value: Cell) -> Cell:
        match value:
            case NodeRef():
                return value
            case Edge():
                return edge(value)
            case Path():
                return Path(value.nodes, tuple(map(edge, value.edges)))
            case Mapping():
                return {name: cell(item) for name, item in value.items()}
            case list() | tuple():
                return list(map(cell, value))
        return value

    return cells if are_scalars(cells) else list(map(cell, cells))


def _shown(properties: Mapping[str, Value], full_text: bool) -> Mapping[str, Value]:
    present = {name: it for name, it in properties.items() if it is not None and not is_nan(it)}
    if not full_text:
        present = shortened(present, lambda name: _LIMITS.get(name, _OTHER_LIMIT))
    return {name: present[name] for name in _in_column_order(tuple(present))}


def column_order(names: Collection[str]) -> list[str]:
    """The properties of several nodes in the order of one node's: each `_len` after its value."""

    def place(name: str) -> tuple[int, str, str]:
        measured = name.rstrip("_").removesuffix("_len")
        leader = measured if measured in names else name
        return _RANKS.get(leader, 0), leader, name

    return sorted(names, key=place)


def _properties(properties: Mapping[str, Value], full_text: bool) -> dict[str, Value]:
    present = {
        name: value
        for name, value in properties.items()
        if (value if isinstance(value, str) else value is not None and not is_nan(value))
    }
    return _cut(present, _by_tier(tuple(present)), full_text)


def _cells(
    row: ValueRow, columns: list[str], collected: Container[str], full_text: bool
) -> ValueRow:
    names = [name for name in columns if name in row] + sorted(row.keys() - columns)
    return _cut(row, names, full_text, columns, collected)


@lru_cache(maxsize=256)
def _in_column_order(names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(column_order(set(names)))


@lru_cache(maxsize=256)
def _by_tier(names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(sorted(names, key=lambda name: (_RANKS.get(name, 0), name)))


def _cut(
    values: Mapping[str, Value],
    names: Iterable[str],
    full_text: bool,
    columns: Container[str] = (),
    whole: Container[str] = (),
) -> dict[str, Value]:
    """The values in the order of `names`, each one that is cut short followed by its length."""
    cut: dict[str, Value] = {}
    for name in names:
        if name in cut:
            continue
        cut[name] = value = values[name]
        if value is None or isinstance(value, (int, float, Decimal, NodeRef)):
            continue
        cut[name] = text = value if isinstance(value, str) else write_json(value)
        limit = _LIMITS.get(name, _OTHER_LIMIT)
        too_long = len(text) > limit and not full_text and name not in whole
        if too_long:
            cut[name] = text[: limit - len(ELLIPSIS)] + ELLIPSIS
        length_name = find_length_name(name, values)
        if length_name and length_name not in columns:
            cut.pop(length_name, None)
            cut[length_name] = values[length_name]
        elif too_long:
            cut[free_length_name(name, values)] = len(text)
    return cut
