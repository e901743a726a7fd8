"""A suite for any graph: every shape and size, in its own names and about nodes that it has."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Any, TypeVar

from gkg_mcp.catalog.ontology import Entity, Variant
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.token_cost.suite import Case, TokenSuite
from gkg_mcp.graph import Graph
from gkg_mcp.response.model import Edge, NodeRef
from gkg_mcp.response.node_key_text import key_text

_Query = dict[str, Any]
_Item = TypeVar("_Item")

_LISTING_ROWS = (1, 5, 10, 30, 100, 200)
_TRAVERSAL_ROWS = (1, 5, 10, 20, 30, 50, 75, 100, 150, 200)
_MOST_RELATIONSHIPS = 10


def make_suite(graph: Graph) -> TokenSuite:
    ontology = graph.ontology()
    if not ontology.entities:
        raise GkgError.of(Code.INVALID_SUITE, "The graph has no entities to query.", graph.name)
    variants = _spread(ontology.variants, _MOST_RELATIONSHIPS)
    edges = {variant: edge for variant in variants if (edge := _first_edge(graph, variant))}
    entities = _spread(list(ontology.entities.values()), len(_LISTING_ROWS))
    queries: list[tuple[str, _Query | str]] = [
        *_about_nodes(entities),
        *_about_edges(list(edges)),
        *_around(list(edges.values())),
        *_tables(entities, list(edges)),
    ]
    distinct = {repr(query): (name, query) for name, query in queries}.values()
    return TokenSuite(
        queries=[Case(id=f"{n}-{name}", query=query) for n, (name, query) in enumerate(distinct, 1)]
    )


def _about_nodes(entities: Sequence[Entity]) -> Iterator[tuple[str, _Query]]:
    for rows, entity in zip(_LISTING_ROWS, cycle(entities)):
        yield f"list-{entity.name}", {"nodes": [_node("a", entity.name)], "limit": rows}
    for rows, entity in zip((1, 10, 50), cycle(entities)):
        every_column = _node("a", entity.name) | {"columns": "*"}
        yield f"details-{entity.name}", {"nodes": [every_column], "limit": rows}
    for entity in entities[:2]:
        count = {"nodes": [_node("a", entity.name)], "aggregations": [{"count": "a"}]}
        yield f"count-{entity.name}", count
        for category in [it for it in entity.properties.values() if it.enum][:1]:
            yield f"tally-{entity.name}", count | {"group_by": [f"a.{category.name}"]}


def _about_edges(variants: Sequence[Variant]) -> Iterator[tuple[str, _Query]]:
    for rows, variant in zip(_TRAVERSAL_ROWS, cycle(variants)):
        yield f"follow-{variant.type}", _pattern(variant) | {"limit": rows}
    for (rows, end), variant in zip(((5, "a"), (30, "b"), (100, "a")), cycle(variants)):
        ranking = {"group_by": [end], "aggregations": [{"count": "*"}], "limit": rows}
        yield f"rank-{variant.type}", _pattern(variant) | ranking


def _around(edges: Sequence[Edge]) -> Iterator[tuple[str, _Query]]:
    for rows, edge in zip((5, 30, 100), cycle(edges)):
        for end in edge.source, edge.target:
            yield (
                f"neighbors-{end.type}",
                {
                    "query_type": "neighbors",
                    "nodes": [_one("a", end)],
                    "neighbors": {"direction": "both"},
                    "limit": rows,
                },
            )
    for (ends, kind), edge in zip(
        ((1, "shortest"), (5, "shortest"), (30, "all_shortest")), cycle(edges)
    ):
        goal = _one("b", edge.target) if ends == 1 else _node("b", edge.target.type)
        path = {"type": kind, "from": "a", "to": "b", "max_depth": 2}
        yield (
            f"path-{edge.type}",
            {"nodes": [_one("a", edge.source), goal], "path": path, "limit": ends},
        )


def _tables(entities: Sequence[Entity], variants: Sequence[Variant]) -> Iterator[tuple[str, str]]:
    for rows, entity in zip(_LISTING_ROWS, cycle(entities)):
        columns = ", ".join(f"a.{_quoted(name)}" for name in list(entity.properties)[:4]) or "a"
        yield (
            f"table-{entity.name}",
            f"MATCH (a:{_quoted(entity.name)}) RETURN {columns} LIMIT {rows}",
        )
    for rows, variant in zip((5, 30), cycle(variants)):
        source, type, target = map(_quoted, (variant.source, variant.type, variant.target))
        pattern = f"(a:{source})-[:{type}]->(:{target})"
        ranking = f"MATCH {pattern} RETURN a, count(*) AS n ORDER BY n DESC LIMIT {rows}"
        yield f"table-{variant.type}", ranking


def _quoted(name: str) -> str:
    return name if name.isidentifier() else "`" + name.replace("`", "``") + "`"


def _first_edge(graph: Graph, variant: Variant) -> Edge | None:
    return next(iter(graph.query(_pattern(variant) | {"limit": 1}).response.edges), None)


def _pattern(variant: Variant) -> _Query:
    return {
        "nodes": [_node("a", variant.source), _node("b", variant.target)],
        "relationships": [{"type": variant.type, "from": "a", "to": "b"}],
    }


def _node(alias: str, entity: str) -> _Query:
    return {"id": alias, "entity": entity}


def _one(alias: str, node: NodeRef) -> _Query:
    return _node(alias, node.type) | {"node_ids": [key_text(node.id)]}


def _spread(items: Sequence[_Item], most: int) -> list[_Item]:
    """At most `most` items, taken evenly, since a graph file lists like with like."""
    count = min(most, len(items))
    return [items[place * len(items) // count] for place in range(count)]
