"""The one order in which every format lists nodes and edges, each of them once."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from gkg_mcp.response.exact_json import is_nan, is_non_finite, write_json
from gkg_mcp.response.model import Edge, GraphResponse, Node, NodeRef, Value
from gkg_mcp.response.node_key_text import key_order


def in_order(response: GraphResponse) -> GraphResponse:
    edges = {_edge_order(edge): edge for edge in response.edges}
    return replace(
        response,
        nodes=tuple(_ordered_nodes(response)),
        edges=tuple(edges[place] for place in sorted(edges)),
        # An aggregation's order shows in its rows.
        order_by=() if response.query_type == "aggregation" else response.order_by,
    )


def _ordered_nodes(response: GraphResponse) -> list[Node]:
    nodes = _distinct(response.nodes)
    if response.query_type == "aggregation":
        cells = (row.get(key.name) for row in response.rows for key in response.group_columns)
        refs = dict.fromkeys(cell for cell in cells if isinstance(cell, NodeRef))
        places = {ref: place for place, ref in enumerate(refs)}
        return sorted(nodes, key=lambda node: (node.type, places.get(node.ref, len(places))))
    if response.order_by:
        return sorted(nodes, key=lambda node: node.type)
    return sorted(nodes, key=lambda node: (node.type, key_order(node.id)))


def _distinct(nodes: Iterable[Node]) -> Iterable[Node]:
    """A node that is listed twice keeps its first place, and the properties of both."""
    distinct: dict[object, Node] = {}
    for node in nodes:
        first = distinct.setdefault((node.type, node.id), node)
        if first is not node:
            properties = {**node.properties, **first.properties}
            distinct[node.type, node.id] = replace(first, properties=properties)
    return distinct.values()


def _edge_order(edge: Edge) -> tuple[Any, ...]:
    return (
        -1 if edge.path_id is None else edge.path_id,
        -1 if edge.step is None else edge.step,
        edge.type,
        edge.source.type,
        key_order(edge.source.id),
        edge.target.type,
        key_order(edge.target.id),
        -1 if edge.depth is None else edge.depth,
        edge.reversed,
        _properties_order(edge.properties) if edge.properties else (),
    )


def _properties_order(properties: Mapping[str, Value]) -> tuple[Any, ...]:
    return tuple(
        (name, value if _is_number(value) else 0, write_json(value))
        for name, value in sorted(properties.items())
        if not is_nan(value)
    )


def _is_number(value: Value) -> bool:
    """An infinity is written as text, and sorts as it does when it is read back."""
    return isinstance(value, (int, float, Decimal)) and not is_non_finite(value)
