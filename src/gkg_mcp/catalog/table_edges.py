"""Edges that have a row each: in a table of their own, or as a foreign key in a node's row."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from gkg_mcp.catalog.entries import EdgeEntry
from gkg_mcp.catalog.expressions import all_of, is_steady
from gkg_mcp.catalog.inspector import blaming, select
from gkg_mcp.catalog.mapping import Mapped, map_entry
from gkg_mcp.catalog.problems import Findings, problem
from gkg_mcp.catalog.relations import EdgeEnd, TableRows
from gkg_mcp.catalog.table_nodes import MappedNode
from gkg_mcp.catalog.tables import Table
from gkg_mcp.catalog.values import Value, as_key, comparable
from gkg_mcp.errors import GraphFileError


@dataclass(frozen=True)
class MappedEdge:
    entry: EdgeEntry
    rows: TableRows
    source: EdgeEnd
    target: EdgeEnd
    properties: Mapping[str, Value]
    edge_id: tuple[Value, ...]


def table_edge(
    entry: EdgeEntry, table: Table, nodes: Mapping[str, MappedNode], findings: Findings
) -> MappedEdge | None:
    """None when the edge, or a node at its ends, has a problem."""
    mapped = map_entry(entry, table, None, findings)
    at_ends = [nodes[label] for label in (entry.from_node, entry.to_node) if label in nodes]
    hosts = [node for node in at_ends if node.mapped.table is table]
    ends, edge_id = [], []
    for key, parts, label in (
        ("from_id", entry.from_id, entry.from_node),
        ("to_id", entry.to_id, entry.to_node),
    ):
        with findings.collecting():
            values = [_part(mapped, part, hosts, entry.at(key)) for part in parts]
            if (node := nodes.get(label)) and len(node.key) == len(parts):
                ends.append(_end(mapped, parts, values, node, entry.at(key)))
    with findings.collecting():
        edge_id = [_part(mapped, part, hosts, entry.at("edge_id")) for part in entry.edge_id]
    if len(ends) < 2:
        return None
    if all(end.on_node_row for end in ends) and _never_one_row(*at_ends):
        ends = [replace(end, on_node_row=False) for end in ends]
    # A foreign key counts only in a row of its node: a row of another kind may have the same key.
    owners = [node.mapped.rows for end, node in zip(ends, at_ends, strict=True) if end.on_node_row]
    condition = all_of(mapped.rows.condition, *(rows.condition for rows in owners))
    mapped = replace(mapped, rows=replace(mapped.rows, condition=condition))
    with findings.collecting():
        source, target = (
            _with_facts(end, mapped, node, findings, entry.at(key))
            for end, node, key in zip(ends, at_ends, ("from_id", "to_id"), strict=True)
        )
        return MappedEdge(entry, mapped.rows, source, target, mapped.properties, tuple(edge_id))
    return None


def _never_one_row(source: MappedNode, target: MappedNode) -> bool:
    one, other = source.entry, target.entry
    same_column = one.label_column is not None and one.label_column == other.label_column
    return same_column and one.stored_label != other.stored_label


def _part(mapped: Mapped, part: str, hosts: list[MappedNode], at: str) -> Value:
    """A column, a property of the edge or of a node in its table, or else an expression."""
    if part in mapped.table.columns:
        is_another = mapped.entry.mapped(part) != part
        return mapped.table.value(part, at) if is_another else mapped.key_part(part, part, at)
    owners = [mapped, *(node.mapped for node in hosts)]
    owner = next((one for one in owners if part in one.entry.property_mappings), mapped)
    return owner.key_part(owner.entry.mapped(part), part, at)


def _end(
    mapped: Mapped, parts: tuple[str, ...], values: list[Value], node: MappedNode, at: str
) -> EdgeEnd:
    in_node_table = mapped.table is node.mapped.table
    key = []
    for part, value, own, wanted in zip(parts, values, node.entry.node_id, node.key, strict=True):
        if in_node_table and part == node.entry.mapped(own):
            value = wanted  # the same column, so the type declared for the node holds here too
        # The types of a snapshot's columns were guessed from its files, one file at a time.
        if not comparable(value.type, wanted.type) and not mapped.table.inspector.snapshot:
            kind = wanted.type.kind
            message = (
                f"`{part}` has the type {value.type.kind}, but the key of `{node.entry.label}` "
                f"has the type {kind}. Name the column that holds that key, or convert this one "
                f"with `property_types: {{{part}: {kind}}}`."
            )
            raise GraphFileError(problem(message, at))
        key.append(as_key(value, wanted.type))
    same_rows = in_node_table and mapped.rows.final == node.mapped.rows.final
    return EdgeEnd(tuple(key), on_node_row=same_rows and tuple(key) == node.key_sql)


def _with_facts(
    end: EdgeEnd, mapped: Mapped, node: MappedNode, findings: Findings, at: str
) -> EdgeEnd:
    """`end`, knowing whether each of its keys is a node's."""
    node_rows, inspector = node.mapped.rows, mapped.table.inspector
    if end.on_node_row:
        steady = is_steady(" ".join([node_rows.condition or "", *node.key_sql]))
        return EdgeEnd(end.key, on_node_row=not node.merged, always_exists=steady)
    keyed = all_of(mapped.rows.condition, *(f"isNotNull({part})" for part in end.key))
    keys = select(", ".join(node.key_sql), node_rows)
    conditions = [keyed, node_rows.condition, *node.key_sql]
    if not inspector.snapshot or not is_steady(" ".join(filter(None, conditions))):
        return end
    with blaming("The key cannot be read", at):
        count, found = inspector.measure(
            f"count(), countIf(({', '.join(end.key)}) IN ({keys}))",
            replace(mapped.rows, condition=keyed),
        )
    if count and not found:
        message = f"No value here is the key of a `{node.entry.label}`, so there are no such edges."
        findings.warnings.append(problem(message, at))
    return replace(end, always_exists=count == found)
