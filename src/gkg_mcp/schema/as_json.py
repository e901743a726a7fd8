"""The ontology as JSON, for programs."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from gkg_mcp.catalog.ontology import Entity, Ontology, Property, Variant
from gkg_mcp.catalog.types import Kind

Json = dict[str, Any]

_DATA_TYPES = {
    Kind.INTEGER: "Int64",
    Kind.FLOAT: "Float64",
    Kind.DECIMAL: "Decimal",
    Kind.STRING: "String",
    Kind.BOOLEAN: "Bool",
    Kind.DATE: "Date",
    Kind.DATETIME: "Timestamp",
    Kind.UUID: "UUID",
    Kind.IP: "IP",
    Kind.LIST: "List",
    Kind.JSON: "JSON",
}


def ontology_json(ontology: Ontology) -> Json:
    domains: dict[str, list[str]] = {}
    for entity in ontology.entities.values():
        if entity.domain:
            domains.setdefault(entity.domain, []).append(entity.name)
    return {
        "schema_version": ontology.version,
        "domains": [{"name": name, "node_names": names} for name, names in domains.items()],
        "nodes": [_node(entity, ontology.secured) for entity in ontology.entities.values()],
        "edges": [_edge(*named, ontology.secured) for named in ontology.relationships.items()],
    }


def _node(entity: Entity, secured: bool) -> Json:
    return {
        "name": entity.name,
        "domain": entity.domain,
        "description": entity.description,
        "primary_key": entity.key_properties[0] if len(entity.key_properties) == 1 else "id",
        "label_field": entity.label_field,
        "style": asdict(entity.style),
        "default_columns": list(entity.default_columns),
        "properties": _properties(entity.properties.values(), secured),
    }


def _edge(name: str, variants: tuple[Variant, ...], secured: bool) -> Json:
    descriptions = dict.fromkeys(one.description for one in variants if one.description)
    return {
        "name": name,
        "description": "; ".join(descriptions),
        "variants": [
            {"source_type": one.source, "target_type": one.target}
            | _given(properties=_properties(one.properties.values(), secured))
            | _given(coupled_with=list(one.coupled_with))
            for one in variants
        ],
    }


def _properties(properties: Iterable[Property], secured: bool) -> list[Json]:
    """A source's column is nullable if any row is null, and that row may be hidden."""
    return [
        {"name": one.name, "data_type": _DATA_TYPES[one.type.kind]}
        | {"nullable": secured or one.type.nullable}
        | _given(description=one.description, enum=list(one.enum), examples=list(one.examples))
        for one in properties
    ]


def _given(**fields: object) -> Json:
    return {name: value for name, value in fields.items() if value}
