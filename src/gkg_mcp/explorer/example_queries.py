"""The Cypher that the page writes: for a click on the schema or on a node, and as examples."""

import json

from gkg_mcp.catalog.ontology import Entity, Ontology, Property, Variant
from gkg_mcp.catalog.types import NUMBERS, TIMES, Kind
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.explorer.node_style import clipped, label_of
from gkg_mcp.graph import Graph
from gkg_mcp.languages.cypher.quoting import quoted_name, quoted_text
from gkg_mcp.plan.relational.properties import key_parts
from gkg_mcp.response.model import NodeRef
from gkg_mcp.response.node_key_text import key_text
from gkg_mcp.schema.examples.as_cypher import as_drawn_cypher, node_pattern, property_of
from gkg_mcp.schema.examples.from_data import Rows, tried_questions
from gkg_mcp.schema.examples.from_ontology import central_entities, questions
from gkg_mcp.schema.examples.questions import Listing, Pairs, Ranking, Tally, Trend, singular

_ROWS = 30
_LONGEST_NAME = 30


def of_entity(entity: Entity) -> str:
    return f"MATCH {node_pattern('n', entity.name)}\nRETURN n\nLIMIT {_ROWS}"


def of_property(entity: Entity, prop: Property) -> str:
    """A count of each value where there are few, the greatest numbers and times, or a listing."""
    match, value = f"MATCH {node_pattern('n', entity.name)}", property_of("n", prop.name)
    if prop.enum or prop.type.kind is Kind.BOOLEAN:
        return f"{match}\nRETURN {value}, count(*) AS total\nORDER BY total DESC"
    columns = dict.fromkeys([property_of("n", entity.label_field or "id"), value])
    order = f"ORDER BY {value} DESC\n" if prop.type.kind in NUMBERS | TIMES else ""
    return f"{match}\nWHERE {value} IS NOT NULL\nRETURN {', '.join(columns)}\n{order}LIMIT {_ROWS}"


def of_relationship(variant: Variant) -> str:
    source, target = node_pattern("a", variant.source), node_pattern("b", variant.target)
    return (
        f"MATCH {source}-[r:{quoted_name(variant.type)}]->{target}\nRETURN a, r, b\nLIMIT {_ROWS}"
    )


def of_node(node: NodeRef, ontology: Ontology, skip: int = 0, limit: int = _ROWS) -> str:
    page = f"SKIP {skip} LIMIT {limit}" if skip else f"LIMIT {limit}"
    where = _has_key("a", node, ontology)
    return f"MATCH {node_pattern('a', node.type)}-[r]-()\nWHERE {where}\nRETURN r\n{page}"


def examples(ontology: Ontology) -> dict[str, str]:
    """Those that the ontology is enough for, under their questions. One that can be drawn leads."""
    found, kinds = questions(ontology), (Pairs if ontology.variants else Listing, Tally, Trend)
    return {str(one): as_drawn_cypher(one) for kind in kinds for one in found if type(one) is kind}


def sampled_examples(graph: Graph, deadline: Deadline) -> dict[str, str]:
    """Only the data shows which ranking has a winner, and which nodes are joined."""

    def rows_of(query: str) -> Rows:
        return graph.query(query, deadline=deadline).response.rows

    for question in tried_questions(graph.ontology(), rows_of):
        if isinstance(question, Ranking | Pairs) and (rows := rows_of(as_drawn_cypher(question))):
            first = next(iter(rows[0].values()))
            assert isinstance(first, NodeRef)
            ranking = [question] if isinstance(question, Ranking) else []
            found = {str(one): as_drawn_cypher(one) for one in ranking}
            return found | _around(first, graph, deadline)
    return {}


def collections(ontology: Ontology) -> str:
    """GFQL sets, as JSON: two values of an enum, or else two entities."""
    entities = central_entities(ontology)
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


def _around(centre: NodeRef, graph: Graph, deadline: Deadline) -> dict[str, str]:
    """A node's neighbors, and what else joins two of them."""
    ontology = graph.ontology()
    neighbors = of_node(centre, ontology)
    nodes = graph.query(neighbors, deadline=deadline).response.nodes
    names = {node.ref: clipped(label_of(node, ontology), _LONGEST_NAME) for node in nodes}
    found = {
        f"What is the {singular(centre.type)} {names.get(centre, '')} connected to?": neighbors
    }
    if len(others := [ref for ref in names if ref != centre]) > 1:
        start, end = others[0], others[-1]
        found["What do two nodes have in common?"] = (
            f"MATCH p = {node_pattern('a', start.type)}--()--{node_pattern('b', end.type)}\n"
            f"WHERE {_has_key('a', start, ontology)} AND {_has_key('b', end, ontology)}\n"
            "RETURN p\nLIMIT 10"
        )
    return found


def _enums(entities: list[Entity]) -> list[tuple[Entity, Property]]:
    return [(one, prop) for one in entities for prop in one.properties.values() if prop.enum]


def _has_key(variable: str, node: NodeRef, ontology: Ontology) -> str:
    entity, key = ontology.entities[node.type], key_text(node.id)
    is_simple = len(entity.key) == 1
    is_bare = is_simple and entity.key[0].kind in NUMBERS | {Kind.BOOLEAN}
    subject = f"{variable}.id" if is_simple and key_parts(entity, "id") else f"id({variable})"
    return f"{subject} = {key if is_bare else quoted_text(key)}"


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
