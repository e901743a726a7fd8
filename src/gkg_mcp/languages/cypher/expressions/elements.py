"""Nodes, relationships and paths in expressions: their properties, labels and functions."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import TypeAlias

from gkg_mcp.catalog.ontology import Entity, Variant
from gkg_mcp.errors import Code
from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.environment import Environment
from gkg_mcp.languages.cypher.errors import CypherError, unsupported, wrong_type
from gkg_mcp.languages.cypher.expressions import signatures
from gkg_mcp.languages.cypher.expressions.literals import list_of, map_of
from gkg_mcp.languages.cypher.expressions.signatures import Function, Invocation, Takes, signature
from gkg_mcp.plan.problems import advice, listing, shown
from gkg_mcp.plan.relational.expressions import (
    NOTHING,
    Call,
    Construct,
    Expression,
    Iterate,
    Literal,
    Property,
    Variable,
    test,
)
from gkg_mcp.plan.relational.properties import key_parts
from gkg_mcp.plan.relational.types import (
    INTEGER,
    NULL,
    PATH_PARTS,
    TEXT,
    ListType,
    MapType,
    NoCommonType,
    NodeType,
    PathType,
    RelationshipType,
    Type,
    common,
    type_of,
)

Element: TypeAlias = NodeType | RelationshipType

_ELEMENT = Takes("a node or a relationship", (NodeType, RelationshipType))
_HAS_KEYS = Takes("a node, a relationship or a map", (NodeType, RelationshipType, MapType))


def element_property(target: Expression, of: Element, name: syntax.Name) -> Expression:
    held = list(_property_types(of, name.text))
    if not held:
        raise _unknown_property(of, name)
    try:
        return Property(common(held), target, name.text)
    except NoCommonType as error:
        message = f"The property {shown(name.text)} is {error} on {_names(of)}. Match one of them."
        raise unsupported(message, name) from None


def entries(value: Expression, at: syntax.Syntax) -> dict[str, Expression]:
    """All the properties of a node or a relationship, or the entries of a map."""
    match of := value.type:
        case MapType():
            return {key: Property(entry, value, key) for key, entry in of.entries}
        case NodeType() | RelationshipType():
            names = (syntax.Name(name, start=at.start) for name in _property_names(of))
            return {name.text: element_property(value, of, name) for name in names}
    raise wrong_type(f"Only a node, a relationship or a map has properties, not {of}.", at)


def named_by(labels: syntax.Labels | syntax.Name, env: Environment, *, nodes: bool) -> set[str]:
    """The entities, or else the relationship types, that a label expression allows."""
    ontology = env.context.ontology
    known: Collection[str] = ontology.entities if nodes else ontology.relationships
    if isinstance(labels, syntax.Name):
        if labels.text in known:
            return {labels.text}
        code = Code.UNKNOWN_ENTITY if nodes else Code.UNKNOWN_RELATIONSHIP
        what = "label" if nodes else "relationship type"
        message = f"There is no {what} {shown(labels.text)}. {advice(labels.text, known)}"
        raise CypherError(code, message, labels)
    operands = [named_by(one, env, nodes=nodes) for one in labels.operands]
    if labels.operator == "|":
        return set().union(*operands)
    return (
        set(known) - operands[0] if labels.operator == "!" else set(known).intersection(*operands)
    )


def label_test(written: syntax.HasLabels, target: Expression, env: Environment) -> Expression:
    if target.type == NULL:
        return NOTHING
    if not isinstance(target.type, Element):
        raise wrong_type(f"Only a node or a relationship has a label, not {target.type}.", written)
    names = sorted(named_by(written.labels, env, nodes=isinstance(target.type, NodeType)))
    return test("has_label", target, *(Literal(TEXT, name) for name in names))


def unless_null(subject: Expression, value: Expression) -> Expression:
    return Call(value.type, "CASE", (test("NOT", test("IS NULL", subject)), value, NOTHING))


def path_part(path: Expression, name: str) -> Expression:
    """Its `nodes`, `relationships` or `length`. A path that is only measured needs no lists."""
    if not isinstance(path.type, PathType):
        return NOTHING
    position = PATH_PARTS.index(name)
    of = (ListType(path.type.node), ListType(path.type.relationship), INTEGER)[position]
    match path:
        case Call(_, "path", parts):
            return parts[position]
        case Call(_, "CASE", (found, Call(_, "path", parts), Literal(_, None))):
            return Call(of, "CASE", (found, parts[position], NOTHING))
    return Property(of, path, name)


def _property_types(of: Element, name: str) -> Iterator[Type]:
    for owner in _owners(of):
        if found := owner.properties.get(name):
            yield type_of(found.type, found.enum)
        elif isinstance(owner, Entity) and (parts := key_parts(owner, name)):
            yield type_of(owner.key[parts[0]]) if len(parts) == 1 else TEXT


def _owners(of: Element) -> list[Entity] | list[Variant]:
    if isinstance(of, NodeType):
        return sorted(of.entities, key=lambda entity: entity.name)
    return sorted(of.variants, key=lambda variant: variant.signature)


def _property_names(of: Element) -> list[str]:
    return list(dict.fromkeys(name for owner in _owners(of) for name in owner.properties))


def _names(of: Element) -> str:
    names = (one.name if isinstance(one, Entity) else one.type for one in _owners(of))
    return listing(dict.fromkeys(names), "|", 60)


def _unknown_property(of: Element, name: syntax.Name) -> CypherError:
    keys = [key for one in getattr(of, "entities", ()) for key in (*one.key_columns, "id")]
    told = advice(name.text, dict.fromkeys([*_property_names(of), *sorted(keys)]), "It has")
    message = f"{_names(of)} has no property {shown(name.text)}. {told}"
    return CypherError(Code.UNKNOWN_PROPERTY, message, name)


def _id(invocation: Invocation) -> Expression:
    """A node's key. Where that would not tell it from a node of another label, its element id."""
    (element,) = invocation.checked(_ELEMENT)
    if not isinstance(element.type, NodeType):
        return NOTHING if element.type == NULL else Call(TEXT, "elementid", (element,))
    entity, *others = element.type.entities
    return Call(TEXT if others or len(entity.key) > 1 else type_of(entity.key[0]), "id", (element,))


def _properties(invocation: Invocation) -> Expression:
    (value,) = invocation.checked(_HAS_KEYS)
    if not isinstance(value.type, Element):
        return value
    return unless_null(value, map_of(entries(value, invocation.call), sparse=True))


def _keys(invocation: Invocation) -> Expression:
    (value,) = invocation.checked(_HAS_KEYS)
    if value.type == NULL:
        return NOTHING
    sparse = not isinstance(value.type, MapType) or value.type.sparse
    keys = [
        unless_null(entry, Literal(TEXT, key)) if sparse else Literal(TEXT, key)
        for key, entry in entries(value, invocation.call).items()
    ]
    key = Variable(TEXT)
    listed = list_of(keys) if keys else Construct(ListType(TEXT), ())
    present = Iterate(ListType(TEXT), "filter", key, listed, test("NOT", test("IS NULL", key)))
    return unless_null(value, present)


def _end(pick: Callable[[RelationshipType], NodeType], name: str) -> Function:
    def resolve(invocation: Invocation) -> Expression:
        (edge,) = invocation.checked(signatures.RELATIONSHIP)
        if not isinstance(edge.type, RelationshipType):
            return NOTHING
        return Call(pick(edge.type), name, (edge,))

    return resolve


def _of_path(invocation: Invocation) -> Expression:
    return path_part(invocation.checked(signatures.PATH)[0], invocation.call.name)


ELEMENT_FUNCTIONS: Mapping[str, Function] = {
    "labels": signature(ListType(TEXT), signatures.NODE),
    "type": signature(TEXT, signatures.RELATIONSHIP),
    "id": _id,
    "elementid": signature(TEXT, _ELEMENT),
    "properties": _properties,
    "keys": _keys,
    "startnode": _end(lambda edge: edge.source, "startnode"),
    "endnode": _end(lambda edge: edge.target, "endnode"),
    "nodes": _of_path,
    "relationships": _of_path,
}
