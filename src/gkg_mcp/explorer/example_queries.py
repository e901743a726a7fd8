"""The Cypher that the page writes: for a click on the schema or on a node, and as examples."""

import json
from collections import Counter
from collections.abc import Collection, Iterator

from gkg_mcp.catalog.ontology import Entity, Ontology, Property, Variant
from gkg_mcp.catalog.types import NUMBERS, TIMES, Kind
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.explorer.node_style import clipped, label_of
from gkg_mcp.graph import Graph
from gkg_mcp.languages.cypher.quoting import quoted_name, quoted_text
from gkg_mcp.plan.relational.properties import key_parts
from gkg_mcp.response.model import NodeRef
from gkg_mcp.response.node_key_text import key_text

_ROWS = 30
_MOST_PROBES = 5
_LONGEST_NAME = 30


def of_entity(entity: Entity) -> str:
    return f"MATCH {_node('n', entity.name)}\nRETURN n\nLIMIT {_ROWS}"


def of_property(entity: Entity, prop: Property) -> str:
    """A count of each value where there are few, the greatest numbers and times, or a listing."""
    match, value = f"MATCH {_node('n', entity.name)}", _property("n", prop.name)
    if prop.enum or prop.type.kind is Kind.BOOLEAN:
        return f"{match}\nRETURN {value}, count(*) AS total\nORDER BY total DESC"
    columns = dict.fromkeys([_property("n", entity.label_field or "id"), value])
    order = f"ORDER BY {value} DESC\n" if prop.type.kind in NUMBERS | TIMES else ""
    return f"{match}\nWHERE {value} IS NOT NULL\nRETURN {', '.join(columns)}\n{order}LIMIT {_ROWS}"


def of_relationship(variant: Variant) -> str:
    return f"MATCH {_pattern(variant, 'r')}\nRETURN a, r, b\nLIMIT {_ROWS}"


def of_node(node: NodeRef, ontology: Ontology, skip: int = 0, limit: int = _ROWS) -> str:
    page = f"SKIP {skip} LIMIT {limit}" if skip else f"LIMIT {limit}"
    where = _has_key("a", node, ontology)
    return f"MATCH {_node('a', node.type)}-[r]-()\nWHERE {where}\nRETURN r\n{page}"


def examples(ontology: Ontology) -> dict[str, str]:
    """Those that the ontology is enough for, each under a title."""
    entities, found = _central_entities(ontology), {}
    for variant in _central_variants(ontology)[:1]:
        title = f"{variant.source} {variant.type} {variant.target}"
        if time := _first(ontology.entities[variant.target], TIMES):
            when = _property("b", time.name)
            found[f"Latest: {title}"] = (
                f"MATCH {_pattern(variant, 'r')}\nWHERE {when} IS NOT NULL\n"
                f"RETURN a, r, b\nORDER BY {when} DESC\nLIMIT 15"
            )
        else:
            found[title] = of_relationship(variant)
    for entity in [] if found else entities[:1]:
        found[f"List of {entity.name}"] = of_entity(entity)
    for entity, prop in _enums(entities)[:1]:
        found[f"{entity.name} by {prop.name}"] = of_property(entity, prop)
    for entity in entities:
        if time := _first(entity, TIMES):
            found[f"{entity.name} by month of {time.name}"] = (
                f"MATCH {_node('n', entity.name)}\n"
                f"RETURN date.truncate('month', {_property('n', time.name)}) AS month, "
                "count(*) AS total\nORDER BY month"
            )
            break
    return found


def sampled_examples(graph: Graph, deadline: Deadline) -> dict[str, str]:
    """Only the data shows which ranking has a winner, and which nodes are joined."""
    ontology, found = graph.ontology(), dict[str, str]()
    for variant in _central_variants(ontology)[:_MOST_PROBES]:
        rankings = [
            (rows, title, query)
            for title, query in _rankings(variant)
            if (rows := graph.query(query, deadline=deadline).response.rows)
        ]
        if not rankings:
            continue
        rows, title, query = max(rankings, key=lambda one: int(str(one[0][0]["total"])))
        winner, most = rows[0].values()
        assert isinstance(winner, NodeRef)
        found = found or _around(winner, graph, deadline)
        if most != (rows[-1]["total"] if len(rows) > 1 else 1):
            return {title: query} | found
    return found


def collections(ontology: Ontology) -> str:
    """GFQL sets, as JSON: two values of an enum, or else two entities."""
    entities = _central_entities(ontology)
    filters = [
        (f"{entity.name}: {value}", {"type": entity.name, prop.name: value})
        for entity, prop in _enums(entities)
        if prop.name not in ("id", "type")
        for value in prop.enum
    ] or [(entity.name, {"type": entity.name}) for entity in entities]
    sets = []
    for (name, wanted), colour in zip(filters, ("#c026d3", "#0f766e"), strict=False):
        head = _json({"type": "set", "name": name, "node_color": colour})
        chain = {"type": "gfql_chain", "gfql": [{"type": "Node", "filter_dict": wanted}]}
        sets.append(f'{head[:-1]},\n  "expr": {_json(chain)}}}')
    return "[" + ",\n ".join(sets) + "]"


def _rankings(variant: Variant) -> Iterator[tuple[str, str]]:
    """From each end. At one of them every count is often 1, as with the customers of an order."""
    for ranked, counted, title in (
        ("a", "b", f"Top {variant.source} by number of {variant.target}"),
        ("b", "a", f"Top {variant.target} by number of {variant.source}"),
    ):
        totals = f"RETURN {ranked}, count(DISTINCT {counted}) AS total"
        yield title, f"MATCH {_pattern(variant)}\n{totals}\nORDER BY total DESC\nLIMIT 10"


def _around(centre: NodeRef, graph: Graph, deadline: Deadline) -> dict[str, str]:
    """A node's neighbors, and what else joins two of them."""
    ontology = graph.ontology()
    neighbors = of_node(centre, ontology)
    nodes = graph.query(neighbors, deadline=deadline).response.nodes
    names = {node.ref: clipped(label_of(node, ontology), _LONGEST_NAME) for node in nodes}
    found = {f"Around {centre.type} {names.get(centre, '')}": neighbors}
    if len(others := [ref for ref in names if ref != centre]) > 1:
        start, end = others[0], others[-1]
        found["What two nodes have in common"] = (
            f"MATCH p = {_node('a', start.type)}--()--{_node('b', end.type)}\n"
            f"WHERE {_has_key('a', start, ontology)} AND {_has_key('b', end, ontology)}\n"
            "RETURN p\nLIMIT 10"
        )
    return found


def _central_variants(ontology: Ontology) -> list[Variant]:
    """Those between the best connected entities first: they are the least likely to be empty."""
    degree = Counter(end for one in ontology.variants for end in (one.source, one.target))
    leaving = Counter(one.source for one in ontology.variants)
    return sorted(ontology.variants, key=lambda one: -leaving[one.source] * degree[one.target])


def _central_entities(ontology: Ontology) -> list[Entity]:
    ends = (end for one in _central_variants(ontology) for end in (one.target, one.source))
    return [ontology.entities[name] for name in dict.fromkeys([*ends, *ontology.entities])]


def _enums(entities: list[Entity]) -> list[tuple[Entity, Property]]:
    return [(one, prop) for one in entities for prop in one.properties.values() if prop.enum]


def _first(entity: Entity, kinds: Collection[Kind]) -> Property | None:
    return next((one for one in entity.properties.values() if one.type.kind in kinds), None)


def _pattern(variant: Variant, variable: str = "") -> str:
    arrow = f"-[{variable}:{quoted_name(variant.type)}]->"
    return _node("a", variant.source) + arrow + _node("b", variant.target)


def _node(variable: str, label: str) -> str:
    return f"({variable}:{quoted_name(label)})"


def _property(variable: str, name: str) -> str:
    return f"{variable}.{quoted_name(name)}"


def _has_key(variable: str, node: NodeRef, ontology: Ontology) -> str:
    entity, key = ontology.entities[node.type], key_text(node.id)
    is_simple = len(entity.key) == 1
    is_bare = is_simple and entity.key[0].kind in NUMBERS | {Kind.BOOLEAN}
    subject = f"{variable}.id" if is_simple and key_parts(entity, "id") else f"id({variable})"
    return f"{subject} = {key if is_bare else quoted_text(key)}"


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
