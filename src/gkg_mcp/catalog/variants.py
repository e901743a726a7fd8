"""The mapped edges of one type between one pair of entities, as one variant and its relations."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from gkg_mcp.catalog.mapping import described
from gkg_mcp.catalog.ontology import Property, Variant
from gkg_mcp.catalog.relations import EdgeRelation
from gkg_mcp.catalog.table_edges import MappedEdge
from gkg_mcp.catalog.types import common_type
from gkg_mcp.catalog.values import widened


def variant_of(edges: Sequence[MappedEdge]) -> Variant:
    names = dict.fromkeys(name for edge in edges for name in edge.properties)
    description = next(filter(None, (edge.entry.description.strip() for edge in edges)), "")
    properties = {name: _shared_property(name, edges) for name in names}
    return Variant(*edges[0].entry.signature, properties, description)


def relation_of(edge: MappedEdge, properties: Mapping[str, Property]) -> EdgeRelation:
    values = {
        name: widened(edge.properties[name], shared.type)
        for name, shared in properties.items()
        if name in edge.properties
    }
    return EdgeRelation(
        rows=edge.rows,
        source=edge.source,
        target=edge.target,
        properties={name: value.sql for name, value in values.items()},
        identity=tuple((one.sql, one.type) for one in edge.edge_id or values.values()),
    )


def _shared_property(name: str, edges: Sequence[MappedEdge]) -> Property:
    each = [
        described(name, edge.properties[name], edge.entry)
        for edge in edges
        if name in edge.properties
    ]
    common = common_type([one.type for one in each])
    closed = all(one.enum for one in each)
    return Property(
        name=name,
        type=replace(common, nullable=common.nullable or len(each) < len(edges)),
        description=next(filter(None, (one.description for one in each)), ""),
        enum=tuple(dict.fromkeys(value for one in each for value in one.enum)) if closed else (),
        examples=tuple(dict.fromkeys(value for one in each for value in one.examples)),
        admin_only=any(one.admin_only for one in each),
    )
