"""The queries that the page writes: for a click on the schema or on a node, and as examples."""

import json
from typing import Any, TypeAlias

from gkg_mcp.catalog.ontology import Entity, Ontology, Property, Variant
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.graph import Graph
from gkg_mcp.response.keys import key_text
from gkg_mcp.response.model import NodeRef
from gkg_mcp.schema import example_queries

Query: TypeAlias = dict[str, Any]

NEIGHBORS_A_CLICK = 20

_LINE = 100
_MOST_PROBES = 5


def of_entity(entity: Entity) -> Query:
    return {"query_type": "traversal", "nodes": [{"id": "a", "entity": entity.name}], "limit": 30}


def of_property(entity: Entity, prop: Property) -> Query:
    """A count of each value where there are few, or else a listing."""
    node = {"id": "a", "entity": entity.name}
    if prop.enum and prop.name.isidentifier():
        counts = {"group_by": [f"a.{prop.name}"], "aggregations": [{"count": "a"}]}
        return {"query_type": "aggregation", "nodes": [node]} | counts
    columns = list(dict.fromkeys([entity.label_field or prop.name, prop.name]))
    return of_entity(entity) | {"nodes": [node | {"columns": columns}]}


def of_relationship(variant: Variant) -> Query:
    columns = {"columns": list(variant.properties)} if variant.properties else {}
    return {
        "query_type": "traversal",
        "nodes": [{"id": "a", "entity": variant.source}, {"id": "b", "entity": variant.target}],
        "relationships": [{"type": variant.type, "from": "a", "to": "b"} | columns],
        "limit": 30,
    }


def neighbors_page(node: NodeRef, offset: int) -> Query:
    cursor = {"offset": offset, "page_size": NEIGHBORS_A_CLICK}
    return {"query_type": "neighbors", "nodes": [_by_id("a", node)], "cursor": cursor}


def examples(ontology: Ontology) -> dict[str, Query]:
    """Those of `get_schema`, each under a title."""
    return {_title(query): query for query in example_queries(ontology)}


def sampled_examples(graph: Graph, deadline: Deadline) -> dict[str, Query]:
    """Neighbors and paths start from given nodes, so these are found in the data."""
    for variant in graph.ontology().variants[:_MOST_PROBES]:
        probe = of_relationship(variant) | {"limit": 1}
        for edge in graph.query(probe, deadline=deadline).response.edges:
            centre = edge.source
            around = {"query_type": "neighbors", "nodes": [_by_id("a", centre)], "limit": 30}
            nodes = graph.query(around, deadline=deadline).response.nodes
            others = [node.ref for node in nodes if node.ref != centre] or [centre]
            paths = _paths(others[0] if len(others) > 1 else centre, others[-1])
            return {_title(query): query for query in (around, paths)}
    return {}


def collections(ontology: Ontology) -> str:
    """GFQL sets, as JSON: two values of the examples' first enum, or else two entities."""
    names = [node["entity"] for query in example_queries(ontology) for node in query["nodes"]]
    entities = [ontology.entities[name] for name in dict.fromkeys([*names, *ontology.entities])]
    filters = [
        (f"{entity.name}: {value}", {"type": entity.name, prop.name: value})
        for entity in entities
        for prop in entity.properties.values()
        if prop.name not in ("id", "type")
        for value in prop.enum
    ] or [(entity.name, {"type": entity.name}) for entity in entities]
    sets = []
    for (name, wanted), colour in zip(filters, ("#c026d3", "#0f766e"), strict=False):
        head = _json({"type": "set", "name": name, "node_color": colour})
        chain = {"type": "gfql_chain", "gfql": [{"type": "Node", "filter_dict": wanted}]}
        sets.append(f'{head[:-1]},\n  "expr": {_json(chain)}}}')
    return "[" + ",\n ".join(sets) + "]"


def written(query: Query) -> str:
    """JSON with a line for each key, and for each item of a list that is too long for one."""
    lines = []
    for key, value in query.items():
        head, text = f"{_json(key)}: ", _json(value)
        if len(head + text) > _LINE and isinstance(value, list):
            text = "[" + f",\n  {' ' * len(head)}".join(map(_json, value)) + "]"
        lines.append(head + text)
    return "{" + ",\n ".join(lines) + "}"


def _paths(start: NodeRef, end: NodeRef) -> Query:
    return {
        "query_type": "path_finding",
        "nodes": [_by_id("a", start), _by_id("b", end)],
        "path": {"type": "all_shortest", "from": "a", "to": "b", "direction": "both"},
        "limit": 10,
    }


def _by_id(alias: str, node: NodeRef) -> Query:
    key = key_text(node.id) if isinstance(node.id, tuple) else node.id
    return {"id": alias, "entity": node.type, "node_ids": [key]}


def _title(query: Query) -> str:
    kind = "paging" if "cursor" in query else query["query_type"].replace("_", " ")
    entities = dict.fromkeys(node["entity"] for node in query["nodes"])
    return f"{kind.capitalize()}: {' and '.join(entities)}"


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
