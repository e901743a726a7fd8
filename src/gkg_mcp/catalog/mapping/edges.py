"""Mapping edges to relations: from a table of their own, or a foreign key in a node's row."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from gkg_mcp.catalog.access_scopes import RowScope
from gkg_mcp.catalog.graph_file.edge_constraints import check_constraint, pieces
from gkg_mcp.catalog.graph_file.entries import EdgeEntry, Entry
from gkg_mcp.catalog.graph_file.problems import Findings, problem
from gkg_mcp.catalog.graph_file.sql_expressions import all_of, enclosed, is_steady
from gkg_mcp.catalog.mapping.edge_ends import MappedEnd, edge_end, key_value, with_facts
from gkg_mcp.catalog.mapping.mapped_entry import Mapped, shared_property
from gkg_mcp.catalog.mapping.nodes import MappedNode, NodeRows
from gkg_mcp.catalog.ontology import Property, Variant
from gkg_mcp.catalog.relations import EdgeEnd, EdgeRelation, EndProperty
from gkg_mcp.catalog.tables.introspection import Inspector, errors_at
from gkg_mcp.catalog.type_conversion import Value, widened
from gkg_mcp.catalog.types import Kind, read_as
from gkg_mcp.engine.protocol import literal
from gkg_mcp.errors import GraphFileError


@dataclass(frozen=True)
class MappedEdge:
    """`entry` has one type, and one label at each end.

    `stored_with` says of each end whether the graph file keeps the edge in that node's row. Unlike
    `on_node_row` it does not depend on the data, so any caller may be told of it.
    """

    entry: EdgeEntry
    mapped: Mapped
    source: EdgeEnd
    target: EdgeEnd
    edge_id: tuple[Value, ...]
    constraint: tuple[str | EndProperty, ...] = ()
    row: str | None = None
    coupled_with: tuple[str, ...] = ()
    stored_with: tuple[bool, bool] = (False, False)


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
        edge = MappedEdge(entry, mapped, source, target, tuple(edge_id), constraint)
        return replace(edge, stored_with=(bool(ends[0].owner), bool(ends[1].owner)))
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
    yield from _shared_scopes(mapped.entry, keyed or residents)


def _shared_scopes(edge: Entry, holders: Sequence[NodeRows]) -> tuple[RowScope, ...]:
    """The scopes of an edge that is stored in the row of any one of `holders`."""
    if not holders or edge.access:
        return ()
    if len({frozenset(one.mapped.rows.scopes) for one in holders}) > 1:
        labels = ", ".join(f"`{one}`" for one in dict.fromkeys(h.entry.label for h in holders))
        message = (
            f"This edge is stored in rows of {labels}, which differ in their `access`. "
            "Give the edge an `access` of its own."
        )
        raise GraphFileError(problem(message, edge.at()))
    return holders[0].mapped.rows.scopes


def _never_one_row(source: NodeRows | None, target: NodeRows | None) -> bool:
    if not source or not target:
        return False
    one, other = source.entry, target.entry
    same_column = one.label_column is not None and one.label_column == other.label_column
    return same_column and one.stored_label != other.stored_label


def constraint_of(
    entry: EdgeEntry, source: MappedNode, target: MappedNode, inspector: Inspector
) -> tuple[str | EndProperty, ...]:
    """Raises `GraphFileError` unless it is a condition that ClickHouse can test."""
    if not entry.constraints:
        return ()
    known = {node.label: node.properties for node in (source, target)}
    if problems := list(check_constraint(entry, known)):
        raise GraphFileError(*problems)
    found, at = pieces(enclosed(entry.constraints)), entry.at("constraints")
    read = dict.fromkeys(one for one in found if isinstance(one, EndProperty))
    names = {one: f"_gkg_{number}" for number, one in enumerate(read)}
    samples = []
    for one, name in names.items():
        stored = (source if one.of_source else target).properties[one.name].type.clickhouse
        samples.append(f"materialize(defaultValueOfTypeName({literal(stored)})) AS {name}")
    test = "".join(one if isinstance(one, str) else names[one] for one in found)
    with errors_at(f"`{entry.constraints}` is not a valid condition on the two nodes", at):
        types = inspector.describe(
            f"SELECT {test} AS test FROM (SELECT {', '.join(samples)}) WHERE NOT ignore({test})"
        )
    result = read_as("", types["test"])[1]
    if result.kind not in (Kind.BOOLEAN, Kind.INTEGER):
        message = f"`constraints` must be true or false, but has the type {result.kind}."
        raise GraphFileError(problem(message, at))
    return found if result.clickhouse in ("Bool", "UInt8") else ("(", *found, " != 0)")


def variant_of(edges: Sequence[MappedEdge]) -> Variant:
    names = dict.fromkeys(name for edge in edges for name in edge.mapped.properties)
    description = next(filter(None, (edge.entry.description.strip() for edge in edges)), "")
    properties = {name: shared_property(name, [edge.mapped for edge in edges]) for name in names}
    coupled_with = tuple(sorted({name for edge in edges for name in edge.coupled_with}))
    stored_with = [edge.stored_with for edge in edges]
    return Variant(
        *edges[0].entry.signature,
        properties,
        description,
        coupled_with,
        one_per_source=stored_with == [(True, False)],
        one_per_target=stored_with == [(False, True)],
    )


def relation_of(edge: MappedEdge, properties: Mapping[str, Property]) -> EdgeRelation:
    values = {
        name: widened(edge.mapped.properties[name], shared.type)
        for name, shared in properties.items()
        if name in edge.mapped.properties
    }
    return EdgeRelation(
        rows=edge.mapped.rows,
        source=edge.source,
        target=edge.target,
        properties={name: value.sql for name, value in values.items()},
        identity=tuple((one.sql, one.type) for one in edge.edge_id or values.values()),
        constraint=edge.constraint,
        row=edge.row,
        simple=_is_simple(edge),
        has_id=bool(edge.edge_id),
    )


def _is_simple(edge: MappedEdge) -> bool:
    if edge.source.on_node_row or edge.target.on_node_row:
        return True
    ends, rows = [*edge.source.key, *edge.target.key], edge.mapped.rows
    inspector = edge.mapped.table.inspector
    if not inspector.snapshot or not is_steady(" ".join([*ends, rows.condition or ""])):
        return False
    # Equal ends have equal hashes, so a collision can only cost an optimization.
    keyed = replace(rows, condition=all_of(rows.condition, *(f"isNotNull({one})" for one in ends)))
    count, distinct = inspector.measure(f"count(), uniqExact(sipHash64({', '.join(ends)}))", keyed)
    return bool(count == distinct)
