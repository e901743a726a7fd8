"""A query's nodes: their entities, and what chooses among those."""

from collections.abc import Callable, Sequence
from datetime import datetime

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.aliases import Scope
from gkg_mcp.languages.json.filters import FilterReader, id_condition
from gkg_mcp.languages.json.property_lookup import Attribute, NodeSubject, Subject
from gkg_mcp.languages.json.request_model import IdRange, Node
from gkg_mcp.plan.conditions import Condition, OneOf, conjuncts
from gkg_mcp.plan.keywords import Operator
from gkg_mcp.plan.pattern import NodePattern
from gkg_mcp.plan.problems import advice, fitting, shown
from gkg_mcp.plan.values.boolean_logic import all_of
from gkg_mcp.plan.values.node_ids import key_of, read_id
from gkg_mcp.response.model import Key


def declare_nodes(nodes: Sequence[Node], scope: Scope) -> list[NodeSubject | None]:
    """None stands for a node that is wrong."""
    subjects: list[NodeSubject | None] = [None] * len(nodes)
    for index, node in enumerate(nodes):
        with scope.problems.at(f"nodes[{index}].id"):
            scope.declare(node.id)
            with scope.problems.at(f"nodes[{index}].entity"):
                entity = scope.ontology.entities[_entity_name(node.entity, scope)]
                subjects[index] = scope.subjects[node.id] = NodeSubject(node.id, entity)
    return subjects


def read_node(
    node: Node, subject: NodeSubject, referent: Callable[[str], Attribute], scope: Scope, at: str
) -> NodePattern:
    entity = subject.entity
    reader = FilterReader(subject.attribute, referent, scope.problems, scope.now)
    conditions = [reader.read(node.filters, f"{at}.filters")]
    if node.id_range:
        with scope.problems.at(f"{at}.id_range"):
            conditions.append(_within(node.id_range, subject, scope.now))
    keys, rest = _listed_keys(node, subject, scope, at), []
    for condition in conjuncts(all_of(conditions)):
        if isinstance(condition, OneOf) and (condition.field,) == subject.key.fields:
            allowed = dict.fromkeys(key_of([value], entity) for value in condition.values)
            keys = tuple(allowed if keys is None else (key for key in keys if key in allowed))
        else:
            rest.append(condition)
    return NodePattern(node.id, entity, all_of(rest), keys, _columns(node, subject, scope, at))


def read_columns(
    written: Sequence[str], subject: Subject, scope: Scope, at: str
) -> list[Attribute]:
    found: dict[str, Attribute] = {}
    for index, column in enumerate(written):
        with scope.problems.at(f"{at}.columns[{index}]"):
            scope.check_present(subject.alias)
            for name in subject.names if column == "*" else [column]:
                attribute = subject.attribute(name)
                found[attribute.name] = attribute
    return list(found.values())


def _entity_name(written: str, scope: Scope) -> str:
    ontology = scope.ontology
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


def _listed_keys(node: Node, subject: NodeSubject, scope: Scope, at: str) -> tuple[Key, ...] | None:
    if node.node_ids is None:
        return None
    keys: list[Key] = []
    with scope.problems.at(f"{at}.node_ids"):
        for value in node.node_ids:
            named = read_id(value, subject.entity, scope.now)
            keys.extend(key_of(parts, subject.entity) for parts in named)
    return tuple(dict.fromkeys(keys))


def _within(span: IdRange, subject: NodeSubject, now: datetime) -> Condition:
    if len(subject.entity.key) > 1:
        message = "This id has several parts, so it has no range. Filter on one of its properties."
        raise QueryError.of(Code.INVALID_QUERY, message)
    return all_of(
        id_condition(subject.key, subject.entity, operator, bound, now)
        for operator, bound in ((Operator.GTE, span.start), (Operator.LTE, span.end))
        if bound is not None
    )


def _columns(node: Node, subject: NodeSubject, scope: Scope, at: str) -> tuple[str, ...]:
    if node.columns is not None:
        attributes = read_columns(node.columns, subject, scope, at)
        return tuple(attribute.name for attribute in attributes if not attribute.id_of)
    if node.id in scope.absent:
        return ()
    keyed = subject.entity.key_properties == ("id",)
    return tuple(name for name in subject.entity.default_columns if not (keyed and name == "id"))
