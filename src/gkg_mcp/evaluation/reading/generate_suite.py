"""A suite for any graph, made from its ontology."""

from collections.abc import Iterator
from itertools import cycle, islice, product
from random import Random
from typing import Any, TypeVar

from gkg_mcp.catalog.ontology import Entity, Ontology, Variant
from gkg_mcp.catalog.types import Kind
from gkg_mcp.evaluation.reading.suite import Source, Suite
from gkg_mcp.languages.cypher.quoting import quoted_name

_EACH_SHAPE = 8
_TIMES = 5
_MOST_COLUMNS = 6
# A query with no LIMIT gets 100 rows, so only the encoding tells these two results apart.
_WHOLE_AND_CUT = (100, 130)
# How many nodes to draw, and how many rows to allow. A tight limit gives a "no" to "is this all?".
_SIZES = ((2, 3), (3, 30), (10, 100), (4, 8))

_Item = TypeVar("_Item")


def suite_for(ontology: Ontology, seed: int = 1) -> Suite:
    sources = (*_sources(ontology, Random(seed)), *_tables(ontology, Random(seed)))
    return Suite(name=f"made from {ontology.name}", seed=seed, responses=sources)


def _sources(ontology: Ontology, rng: Random) -> Iterator[Source]:
    variants = list(ontology.variants)
    for entity, (drawn, limit) in _spread(list(ontology.entities), rng):
        query = {"nodes": _nodes(entity), "limit": limit}
        yield Source(query=query, draw={"a": drawn + 2}, times=_TIMES)
    for variant, (drawn, limit) in _spread(variants, rng):
        pattern = {
            "nodes": _nodes(variant.source, variant.target),
            "relationships": [_link(variant, "a", "b")],
        }
        yield Source(query=pattern | {"limit": limit}, draw={"a": drawn}, times=_TIMES)
        for group, other in ("ab", "ba"):
            query = pattern | {"group_by": [group], "aggregations": [{"count": other}]}
            yield Source(query=query, draw={group: drawn + 2}, times=2, kinds=("top_row",))
    for (first, second), (drawn, limit) in _spread(_meetings(variants), rng):
        forwards = second.source == first.target
        end = second.target if forwards else second.source
        links = [_link(first, "a", "b"), _link(second, *("bc" if forwards else "cb"))]
        nodes = _nodes(first.source, first.target, end)
        query = {"nodes": nodes, "relationships": links, "limit": limit}
        yield Source(query=query, draw={"b": drawn}, times=_TIMES)
        types = sorted({first.type, second.type})
        path = {"from": "a", "to": "b", "rel_types": types, "direction": "both", "max_depth": 3}
        query = {"nodes": _nodes(first.source, end), "path": path, "limit": limit}
        ends = {"a": 3, "b": 3 if end == first.source else 200}
        yield Source(query=query, draw=ends, times=3, kinds=("path",))


def _tables(ontology: Ontology, rng: Random) -> Iterator[Source]:
    for entity, (drawn, _) in _spread(list(ontology.entities.values()), rng):
        match = f"MATCH (a:{quoted_name(entity.name)}) WHERE {_is_drawn(entity.name)}"
        query = f"{match} RETURN {', '.join(_columns(entity))} ORDER BY element"
        yield Source(query=query, draw={entity.name: drawn * 4}, times=3)
        query = f"{match} RETURN elementId(a) AS element ORDER BY element"
        for count in _WHOLE_AND_CUT:
            yield Source(query=query, draw={entity.name: count}, times=2, kinds=("table_cut",))
    for variant, (drawn, _) in _spread(list(ontology.variants), rng):
        source, target = quoted_name(variant.source), quoted_name(variant.target)
        match = f"MATCH (a:{source})-[:{quoted_name(variant.type)}]->(b:{target})"
        query = (
            f"{match} WHERE {_is_drawn(variant.source)}"
            " WITH a, elementId(b) AS other ORDER BY other"
            " RETURN elementId(a) AS element, a, count(*) AS edges, collect(other)[..4] AS others"
            " ORDER BY element"
        )
        yield Source(query=query, draw={variant.source: drawn * 4}, times=3)


def _is_drawn(entity: str) -> str:
    return f"elementId(a) IN ${quoted_name(entity)}"


def _columns(entity: Entity) -> Iterator[str]:
    yield "elementId(a) AS element"
    names = [name for name in entity.default_columns if name not in entity.key_properties]
    yield from (f"a.{quoted_name(name)}" for name in names[:_MOST_COLUMNS])
    # Few graphs have null and empty text in one column, so a column is made that does.
    for name in [it for it in names if entity.properties[it].type.kind is Kind.STRING][:1]:
        text = f"a.{quoted_name(name)}"
        yield f"CASE size({text}) % 3 WHEN 0 THEN '' WHEN 1 THEN null ELSE {text} END AS remark"


def _meetings(variants: list[Variant]) -> list[tuple[Variant, Variant]]:
    """Pairs that meet at the first's target. One relationship there and back is a last resort."""
    pairs = [(a, b) for a, b in product(variants, repeat=2) if a.target in (b.source, b.target)]
    return [(a, b) for a, b in pairs if a is not b or a.source == a.target] or pairs


def _spread(items: list[_Item], rng: Random) -> Iterator[tuple[_Item, tuple[int, int]]]:
    """A large ontology is sampled, and a small one is gone through again at other sizes."""
    chosen = rng.sample(items, min(len(items), _EACH_SHAPE))
    return zip(islice(cycle(chosen), _EACH_SHAPE), cycle(_SIZES))


def _nodes(*entities: str) -> list[dict[str, Any]]:
    return [{"id": alias, "entity": name} for alias, name in zip("abc", entities, strict=False)]


def _link(variant: Variant, source: str, target: str) -> dict[str, Any]:
    return {"type": variant.type, "from": source, "to": target}
