"""Edges of one table that meet at a node embedded in it, and so are read from one row."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from gkg_mcp.catalog.mapping.edges import MappedEdge


def coupled(edges: Sequence[MappedEdge]) -> list[MappedEdge]:
    """`edges`, each that has a partner with its `row` and `coupled_with`."""
    meetings: dict[Hashable, list[int]] = {}
    for at, edge in enumerate(edges):
        for place in _places(edge):
            meetings.setdefault(place, []).append(at)
    partners = [
        {
            edges[other].entry.type
            for place in _places(edge)
            for other in meetings[place]
            if other != at
        }
        for at, edge in enumerate(edges)
    ]
    read: dict[str, dict[str, None]] = {}
    for edge, types in zip(edges, partners, strict=True):
        if types:
            read.setdefault(edge.mapped.rows.table, {}).update(dict.fromkeys(_read_by(edge)))
    rows = {table: f"toString(tuple({', '.join(values)}))" for table, values in read.items()}
    return [
        replace(edge, row=rows[edge.mapped.rows.table], coupled_with=tuple(sorted(types)))
        if types
        else edge
        for edge, types in zip(edges, partners, strict=True)
    ]


def _places(edge: MappedEdge) -> list[Hashable]:
    """Where another edge may meet this one within a row."""
    entry = edge.entry
    if not entry.coupled or entry.is_polymorphic or entry.from_node == entry.to_node:
        return []
    ends = (entry.from_node, edge.source), (entry.to_node, edge.target)
    return [(edge.mapped.rows.table, label, end.key) for label, end in ends if end.embedded]


def _read_by(edge: MappedEdge) -> Iterator[str]:
    yield from (*edge.source.key, *edge.target.key)
    yield from (value.sql for value in (*edge.edge_id, *edge.mapped.properties.values()))
    if edge.mapped.rows.condition:
        yield edge.mapped.rows.condition
    yield from (scope.column for scope in edge.mapped.rows.scopes)
