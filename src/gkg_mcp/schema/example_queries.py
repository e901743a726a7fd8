"""Example queries in a graph's own names.

The data is not at hand, so an example leans only on what the ontology vouches for: a declared
example value, or an enum's first value, and at most one of those a query.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

from gkg_mcp.catalog.ontology import Entity, Ontology, Property, Variant
from gkg_mcp.catalog.types import TIMES, Kind

Json = dict[str, Any]

_LIMIT = 5
_LONGEST_VALUE = 60


def example_queries(ontology: Ontology) -> list[Json]:
    """Three queries of different kinds; none for a graph with no entities."""
    if not ontology.entities:
        return []
    if not ontology.variants:
        entity = next(iter(ontology.entities.values()))
        return [_listing(entity), _tally(entity), _first_page(entity)]
    variant = _most_central(ontology)
    source, target = ontology.entities[variant.source], ontology.entities[variant.target]
    return [
        _traversal(source, variant, target),
        ranking_query(variant),
        _neighbors([source, target, *ontology.entities.values()]) or _tally(target),
    ]


def _most_central(ontology: Ontology) -> Variant:
    """The relationship between the best connected entities is the least likely to be empty."""
    degree = Counter(end for one in ontology.variants for end in (one.source, one.target))
    leaving = Counter(one.source for one in ontology.variants)
    return max(ontology.variants, key=lambda one: leaving[one.source] * degree[one.target])


def _traversal(source: Entity, variant: Variant, target: Entity) -> Json:
    start, end = _node("a", source), _node("b", target)
    if filters := _by_enum(target):
        end["filters"] = filters
    elif filters := _by_example(source):
        start["filters"] = filters
    return {
        "query_type": "traversal",
        "nodes": [start, end],
        "relationships": [{"type": variant.type, "from": "a", "to": "b"}],
        **_newest_first("b", target),
        "limit": _LIMIT,
    }


def ranking_query(variant: Variant) -> Json:
    """The sources that have the most targets."""
    return {
        "query_type": "aggregation",
        "nodes": [{"id": "a", "entity": variant.source}, {"id": "b", "entity": variant.target}],
        "relationships": [{"type": variant.type, "from": "a", "to": "b"}],
        "group_by": ["a"],
        "aggregations": [{"count": "b"}],
        "limit": _LIMIT,
    }


def _neighbors(entities: Iterable[Entity]) -> Json | None:
    for entity in entities:
        if filters := _by_example(entity):
            return {
                "query_type": "neighbors",
                "nodes": [_node("a", entity) | {"filters": filters}],
                "neighbors": {"direction": "both"},
                "limit": _LIMIT,
            }
    return None


def _listing(entity: Entity) -> Json:
    filters = _by_example(entity) or _by_enum(entity)
    return {
        "query_type": "traversal",
        "nodes": [_node("a", entity) | ({"filters": filters} if filters else {})],
        **_newest_first("a", entity),
        "limit": _LIMIT,
    }


def _tally(entity: Entity) -> Json:
    query: Json = {"query_type": "aggregation", "nodes": [_node("a", entity)]}
    if category := _first(entity, lambda one: bool(one.enum)):
        query["group_by"] = [f"a.{category.name}"]
    elif time := _first(entity, lambda one: one.type.kind in TIMES):
        query["group_by"] = [{"key": f"a.{time.name}", "truncate": "year"}]
    return query | {"aggregations": [{"count": "a"}]}


def _first_page(entity: Entity) -> Json:
    return {
        "query_type": "traversal",
        "nodes": [_node("a", entity) | {"columns": "*"}],
        "cursor": {"offset": 0, "page_size": _LIMIT},
    }


def _node(alias: str, entity: Entity) -> Json:
    return {"id": alias, "entity": entity.name}


def _newest_first(alias: str, entity: Entity) -> Json:
    time = _first(entity, lambda one: one.type.kind in TIMES)
    return {"order_by": f"-{alias}.{time.name}"} if time else {}


def _by_enum(entity: Entity) -> Json:
    found = _first(entity, lambda one: bool(one.enum) and _is_plain_value(one, one.enum[0]))
    return {found.name: found.enum[0]} if found else {}


def _by_example(entity: Entity) -> Json:
    """A filter on the label, which picks out a few nodes where a category would pick many."""
    found = _first(
        entity,
        lambda one: (
            one.name == entity.label_field
            and bool(one.examples)
            and _is_plain_value(one, one.examples[0])
        ),
    )
    return {found.name: found.examples[0]} if found else {}


def _is_plain_value(prop: Property, value: object) -> bool:
    if prop.enum and value not in prop.enum:
        return False
    return prop.type.kind is Kind.STRING and isinstance(value, str) and len(value) <= _LONGEST_VALUE


def _first(entity: Entity, wanted: Callable[[Property], bool]) -> Property | None:
    """The first such property whose name cannot be read as a part of the language."""
    plain = (
        one
        for one in entity.properties.values()
        if one.name.isidentifier() and one.name != "any_of" and one.type.kind is not Kind.LIST
    )
    return next(filter(wanted, plain), None)
