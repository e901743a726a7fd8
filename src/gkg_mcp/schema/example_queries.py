"""A graph's example questions in the JSON language."""

from typing import Any, assert_never

from gkg_mcp.catalog.ontology import Entity, Ontology, Property
from gkg_mcp.schema.examples.as_cypher import ROWS
from gkg_mcp.schema.examples.from_ontology import questions
from gkg_mcp.schema.examples.property_roles import name_of
from gkg_mcp.schema.examples.questions import (
    Count,
    Link,
    Listing,
    Neighbors,
    Pairs,
    Question,
    Ranking,
    Tally,
    Trend,
)

Json = dict[str, Any]

_MOST_EXAMPLES = 3


def example_queries(ontology: Ontology) -> list[Json]:
    """Up to three queries, of as many types as the graph allows."""
    queries = [_as_json(question) for question in questions(ontology)]
    first_of_type: dict[str, Json] = {}
    for query in queries:
        first_of_type.setdefault(query["query_type"], query)
    varied = list(first_of_type.values())
    return [*varied, *(one for one in queries if one not in varied)][:_MOST_EXAMPLES]


def _as_json(question: Question) -> Json:
    match question:
        case Ranking(link, amount):
            query = {"query_type": "aggregation", **_pattern(link), "group_by": ["a"]}
            sums = [{"sum": f"b.{amount.name}"}] if amount else []
            return query | {"aggregations": [{"count": "b"}, *sums], "limit": ROWS}
        case Pairs(link, time):
            return {"query_type": "traversal", **_pattern(link), **_greatest("b", time)}
        case Tally(entity, category):
            return _count(entity, group_by=[f"a.{category.name}"])
        case Trend(entity, time):
            return _count(entity, group_by=[{"key": f"a.{time.name}", "truncate": "month"}])
        case Neighbors(entity, name, value):
            return {
                "query_type": "neighbors",
                "nodes": [_node("a", entity) | {"filters": {name.name: value}}],
                "neighbors": {"direction": "both"},
                "limit": ROWS,
            }
        case Listing(entity, order):
            return {
                "query_type": "traversal",
                "nodes": [_node("a", entity)],
                **_greatest("a", order),
            }
        case Count(entity):
            return _count(entity)
        case _:
            assert_never(question)


def _pattern(link: Link) -> Json:
    """`a` is the owner, and `b` one of its items."""
    source, target = "ab" if link.from_source else "ba"
    name = name_of(link.owner)
    owner = _node("a", link.owner) | ({"columns": [name.name]} if name else {})
    return {
        "nodes": [owner, _node("b", link.items)],
        "relationships": [{"type": link.variant.type, "from": source, "to": target}],
    }


def _count(entity: Entity, **grouping: object) -> Json:
    query = {"query_type": "aggregation", "nodes": [_node("a", entity)]}
    return {**query, **grouping, "aggregations": [{"count": "a"}]}


def _node(alias: str, entity: Entity) -> Json:
    return {"id": alias, "entity": entity.name}


def _greatest(alias: str, order: Property | None) -> Json:
    return ({"order_by": f"-{alias}.{order.name}"} if order else {}) | {"limit": ROWS}
