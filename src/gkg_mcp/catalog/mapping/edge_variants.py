"""The mapped edges of one type between one pair of entities, as one variant and its relations."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from gkg_mcp.catalog.graph_file.sql_expressions import all_of, is_steady
from gkg_mcp.catalog.mapping.edges import MappedEdge
from gkg_mcp.catalog.mapping.shared_properties import shared_property
from gkg_mcp.catalog.ontology import Property, Variant
from gkg_mcp.catalog.relations import EdgeRelation
from gkg_mcp.catalog.type_conversion import widened


def variant_of(edges: Sequence[MappedEdge]) -> Variant:
    names = dict.fromkeys(name for edge in edges for name in edge.mapped.properties)
    description = next(filter(None, (edge.entry.description.strip() for edge in edges)), "")
    properties = {name: shared_property(name, [edge.mapped for edge in edges]) for name in names}
    coupled_with = tuple(sorted({name for edge in edges for name in edge.coupled_with}))
    return Variant(*edges[0].entry.signature, properties, description, coupled_with)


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
