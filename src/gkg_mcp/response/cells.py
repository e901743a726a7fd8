"""What is in a table's cells: finding the nodes and relationships, and shortening long values."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from gkg_mcp.response.lengths import ELLIPSIS, find_length_name, free_length_name
from gkg_mcp.response.model import Cell, Edge, GraphResponse, Node, NodeRef, Path, PlainText

_SCALARS = frozenset({type(None), bool, int, float, Decimal, str, PlainText})


def are_scalars(cells: Iterable[Cell]) -> bool:
    return _SCALARS.issuperset(map(type, cells))


def elements(cell: Cell) -> Iterator[NodeRef | Edge]:
    """The nodes and relationships in a cell, and the nodes at the ends of those."""
    match cell:
        case NodeRef():
            yield cell
        case Edge():
            yield from (cell.source, cell.target, cell)
        case Path():
            yield from cell.nodes
            yield from cell.edges
        case list() | tuple():
            yield from (one for item in _compound(cell) for one in elements(item))
        case Mapping():
            yield from (one for item in _compound(cell.values()) for one in elements(item))


def _compound(cells: Iterable[Cell]) -> list[Cell]:
    """Those that are no scalars, with a row's or a map's values in its place.

    Most tables hold only scalars, and this passes over them with no call for each.
    """
    return [
        item
        for cell in cells
        for item in (cell.values() if type(cell) is dict else (cell,))
        if type(item) not in _SCALARS
    ]


def node_refs(cells: Iterable[Cell]) -> set[NodeRef]:
    return {one for one in elements(list(cells)) if isinstance(one, NodeRef)}


def with_elements(table: GraphResponse) -> GraphResponse:
    """The table with just those nodes and edges that are in its rows."""
    known = {node.ref: node for node in table.nodes}
    found = list(elements(table.rows))
    refs = dict.fromkeys(one for one in found if isinstance(one, NodeRef))
    edges = {repr(one): one for one in found if isinstance(one, Edge)}
    nodes = tuple(known.get(ref) or Node(*ref) for ref in refs)
    return replace(table, nodes=nodes, edges=tuple(edges.values()))


def shortened(values: Mapping[str, Cell], limit: Callable[[str], int]) -> dict[str, Any]:
    """Each value cut to about the `limit` of its name, in characters, and followed by its length.

    A list stays a list, of its first items, and its length counts items.
    """
    cut: dict[str, Cell] = {}
    for name, value in values.items():
        cut[name] = short = _shortened(value, limit(name))
        if (
            short is not value
            and _length(short) < _length(value)
            and not find_length_name(name, values)
        ):
            cut[free_length_name(name, values)] = _length(value)
    return cut


def _length(cell: Cell) -> int:
    return len(cell) if isinstance(cell, (str, list, tuple)) else 0


def _shortened(cell: Cell, most: int) -> Cell:
    match cell:
        case str() if len(cell) > most:
            return cell[: most - len(ELLIPSIS)] + ELLIPSIS
        case str() | int() | NodeRef():
            return cell
        case Edge():
            return _shortened_edge(cell, most)
        case Path():
            return Path(cell.nodes, tuple(_shortened_edge(edge, most) for edge in cell.edges))
        case Mapping():
            return shortened(cell, lambda _: most)
        case list() | tuple():
            return list(_first_items(cell, most))
    return cell


def _shortened_edge(edge: Edge, most: int) -> Edge:
    return replace(edge, properties=shortened(edge.properties, lambda _: most))


def _first_items(items: Iterable[Cell], most: int) -> Iterator[Cell]:
    """At least one item. A later one is whole or left out."""
    size = 0
    for place, item in enumerate(items):
        size += _size(item)
        if place and size > most:
            return
        short = item if place else _shortened(item, most)
        # A list in a list has no name to put a length under.
        yield (
            [*short, ELLIPSIS] if isinstance(short, list) and len(short) < _length(item) else short
        )


def _size(cell: Cell) -> int:
    """Roughly how many characters the cell is written in."""
    match cell:
        case Edge():
            return _size([cell.type, cell.source, cell.target, cell.properties])
        case Path():
            return _size(cell.edges or cell.nodes)
        case Mapping():
            return _size(list(cell.items()))
        case list() | tuple():
            return 1 + sum(map(_size, cell))
    return 1 + len(str(cell))
