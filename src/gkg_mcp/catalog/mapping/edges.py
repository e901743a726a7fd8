"""Edges that have a row each: in a table of their own, or as a foreign key in a node's row."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from gkg_mcp.catalog.access_scopes import RowScope
from gkg_mcp.catalog.graph_file.entries import EdgeEntry
from gkg_mcp.catalog.graph_file.problems import Findings
from gkg_mcp.catalog.graph_file.sql_expressions import all_of
from gkg_mcp.catalog.mapping.edge_constraints import constraint_of
from gkg_mcp.catalog.mapping.edge_ends import MappedEnd, edge_end, key_value, with_facts
from gkg_mcp.catalog.mapping.mapped_entry import Mapped
from gkg_mcp.catalog.mapping.node_tables import NodeRows
from gkg_mcp.catalog.mapping.nodes import MappedNode
from gkg_mcp.catalog.mapping.row_scopes import shared_scopes
from gkg_mcp.catalog.relations import EdgeEnd, EndProperty
from gkg_mcp.catalog.type_conversion import Value


@dataclass(frozen=True)
class MappedEdge:
    """`entry` has one type, and one label at each end."""

    entry: EdgeEntry
    mapped: Mapped
    source: EdgeEnd
    target: EdgeEnd
    edge_id: tuple[Value, ...]
    constraint: tuple[str | EndProperty, ...] = ()
    row: str | None = None
    coupled_with: tuple[str, ...] = ()


def table_edge(
    entry: EdgeEntry, mapped: Mapped, nodes: Mapping[str, MappedNode], findings: Findings
) -> MappedEdge | None:
    """None when the edge, or a node at its ends, has a problem."""
    at_ends = [nodes[end.label] for end in entry.ends if end.label in nodes]
    hosts = [part for node in at_ends for part in node.parts if part.mapped.table is mapped.table]
    ends, edge_id = [], []
    for written in entry.ends:
        with findings.collecting():
            if end := edge_end(mapped, written, nodes.get(written.label), hosts):
                ends.append(end)
    with findings.collecting():
        edge_id = [key_value(mapped, part, hosts, entry.at("edge_id")) for part in entry.edge_id]
    if len(ends) < 2:
        return None
    if _never_one_row(ends[0].owner, ends[1].owner):
        ends = [replace(end, host=None) for end in ends]
    # A foreign key counts only in a row of its node: a row of another kind may have the same key.
    owned = (end.owner.mapped.rows.condition for end in ends if end.owner)
    rows = replace(mapped.rows, condition=all_of(mapped.rows.condition, *owned))
    with findings.collecting():
        scopes = dict.fromkeys([*rows.scopes, *_inherited(mapped, ends, nodes)])
        mapped = replace(mapped, rows=replace(rows, scopes=tuple(scopes)))
        source, target = (with_facts(end, mapped, findings) for end in ends)
        constraint = constraint_of(entry, at_ends[0], at_ends[1], mapped.table.inspector)
        return MappedEdge(entry, mapped, source, target, tuple(edge_id), constraint)
    return None


def _inherited(
    mapped: Mapped, ends: Sequence[MappedEnd], nodes: Mapping[str, MappedNode]
) -> Iterator[RowScope]:
    """An edge is hidden with the row that stores it, even the row of a node at neither end."""
    for end in ends:
        if end.host:
            yield from end.host.mapped.rows.scopes
    if any(end.owner for end in ends):
        return
    residents = [
        part
        for node in nodes.values()
        for part in node.parts
        if part.mapped.table is mapped.table and not part.entry.side
    ]
    keyed = [part for end in ends for part in end.hosts if not part.entry.side]
    yield from shared_scopes(mapped.entry, keyed or residents)


def _never_one_row(source: NodeRows | None, target: NodeRows | None) -> bool:
    if not source or not target:
        return False
    one, other = source.entry, target.entry
    same_column = one.label_column is not None and one.label_column == other.label_column
    return same_column and one.stored_label != other.stored_label
