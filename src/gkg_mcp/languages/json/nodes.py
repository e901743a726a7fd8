"""Reads a query's `nodes`: their entities, ids, filters and columns."""

from collections.abc import Callable, Sequence
from datetime import datetime

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.aliases import Aliases
from gkg_mcp.languages.json.filters import FilterReader, id_condition
from gkg_mcp.languages.json.property_lookup import Attribute, Element, NodeElement
from gkg_mcp.languages.json.request_model import IdRange, Node
from gkg_mcp.plan.conditions import Condition, OneOf, all_of, conjuncts
from gkg_mcp.plan.keywords import Operator
from gkg_mcp.plan.pattern import NodePattern
from gkg_mcp.plan.problems import advice, fitting, shown
from gkg_mcp.plan.values.node_ids import key_of, read_id
from gkg_mcp.response.model import Key


def declare_nodes(nodes: Sequence[Node], aliases: Aliases) -> list[NodeElement | None]:
    """None stands for a node that is wrong."""
    elements: list[NodeElement | None] = [None] * len(nodes)
    for index, node in enumerate(nodes):
        with aliases.problems.at(f"nodes[{index}].id"):
            aliases.declare(node.id)
            with aliases.problems.at(f"nodes[{index}].entity"):
                entity = aliases.ontology.entities[_entity_name(node.entity, aliases)]
                elements[index] = aliases.elements[node.id] = NodeElement(node.id, entity)
    return elements


def read_node(
    node: Node,
    element: NodeElement,
    referent: Callable[[str], Attribute],
    aliases: Aliases,
    at: str,
) -> NodePattern:
    entity = element.entity
    reader = FilterReader(element.attribute, referent, aliases.problems, aliases.now)
    conditions = [reader.read(node.filters, f"{at}.filters")]
    if node.id_range:
        with aliases.problems.at(f"{at}.id_range"):
            conditions.append(_within(node.id_range, element, aliases.now))
    keys, rest = _listed_keys(node, element, aliases, at), []
    for condition in conjuncts(all_of(conditions)):
        if isinstance(condition, OneOf) and (condition.field,) == element.key.fields:
            allowed = dict.fromkeys(key_of([value], entity) for value in condition.values)
            keys = tuple(allowed if keys is None else (key for key in keys if key in allowed))
        else:
            rest.append(condition)
    return NodePattern(node.id, entity, all_of(rest), keys, _columns(node, element, aliases, at))


def read_columns(
    written: Sequence[str], element: Element, aliases: Aliases, at: str
) -> list[Attribute]:
    found: dict[str, Attribute] = {}
    for index, column in enumerate(written):
        with aliases.problems.at(f"{at}.columns[{index}]"):
            aliases.check_present(element.alias)
            for name in element.names if column == "*" else [column]:
                attribute = element.attribute(name)
                found[attribute.name] = attribute
    return list(found.values())


def _entity_name(written: str, aliases: Aliases) -> str:
    ontology = aliases.ontology
    if name := fitting(written, ontology.entities):
        return name
    if written in ontology.relationships:
        told = 'That is a relationship: put it in "relationships", between two nodes.'
    elif written == "*":
        told = (
            "A node has one entity: give a node and a relationship for each, "
            'or use the query_type "neighbors" to see all that touches a node.'
        )
    else:
        told = advice(written, ontology.entities)
    raise QueryError.of(Code.UNKNOWN_ENTITY, f"There is no entity {shown(written)}. {told}")


def _listed_keys(
    node: Node, element: NodeElement, aliases: Aliases, at: str
) -> tuple[Key, ...] | None:
    if node.node_ids is None:
        return None
    keys: list[Key] = []
    with aliases.problems.at(f"{at}.node_ids"):
        for value in node.node_ids:
            named = read_id(value, element.entity, aliases.now)
            keys.extend(key_of(parts, element.entity) for parts in named)
    return tuple(dict.fromkeys(keys))


def _within(span: IdRange, element: NodeElement, now: datetime) -> Condition:
    if len(element.entity.key) > 1:
        message = "This id has several parts, so it has no range. Filter on one of its properties."
        raise QueryError.of(Code.INVALID_QUERY, message)
    return all_of(
        id_condition(element.key, element.entity, operator, bound, now)
        for operator, bound in ((Operator.GTE, span.start), (Operator.LTE, span.end))
        if bound is not None
    )


def _columns(node: Node, element: NodeElement, aliases: Aliases, at: str) -> tuple[str, ...]:
    if node.columns is not None:
        attributes = read_columns(node.columns, element, aliases, at)
        # A key's column that is no property is shown already, as the id.
        properties = element.entity.properties
        return tuple(one.name for one in attributes if one.name in properties and not one.id_of)
    if node.id in aliases.absent:
        return ()
    keyed = element.entity.key_properties == ("id",)
    return tuple(name for name in element.entity.default_columns if not (keyed and name == "id"))
