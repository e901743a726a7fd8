"""Nodes and relationships as records, and the functions that read them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import cast

from gkg_mcp.catalog.ontology import Entity
from gkg_mcp.catalog.types import STRING
from gkg_mcp.compiler.relational.expressions.comparisons import equal, joined
from gkg_mcp.compiler.relational.expressions.conversion import (
    array_of,
    as_text,
    chosen,
    constant,
    null_of,
)
from gkg_mcp.compiler.relational.expressions.values import (
    Array,
    Constant,
    Field,
    Record,
    Role,
    Value,
    is_present,
    when,
)
from gkg_mcp.compiler.sql import Sql, call, sql
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.plan.relational.expressions import Call
from gkg_mcp.plan.relational.properties import key_parts
from gkg_mcp.plan.relational.types import TEXT, NodeType, RelationshipType, Type

LABEL, SOURCE, TARGET, IDENTITY = (
    Field(role) for role in (Role.LABEL, Role.SOURCE, Role.TARGET, Role.IDENTITY)
)


def key_fields(entity: Entity) -> list[Field]:
    """Entities share the fields that their keys have in common, so a union of them stays narrow."""
    return [Field(Role.KEY, (at, part.clickhouse)) for at, part in enumerate(entity.key)]


def node_value(entity: Entity, key: Sequence[Column], properties: Iterable[str] = ()) -> Record:
    """A node, with those of `properties` that are its key or a part of it."""
    fields: dict[Field, Value] = {LABEL: constant(entity.name, STRING)}
    fields |= zip(key_fields(entity), key, strict=True)
    for name in properties:
        if parts := key_parts(entity, name):
            fields[Field(Role.PROPERTY, name)] = _key([key[at] for at in parts])
    return Record(fields)


def read(record: Value, field: Field, of: Type) -> Value:
    """A field that a record lacks is null."""
    return (record.fields.get(field) if isinstance(record, Record) else None) or null_of(of)


def label(element: Value) -> Column:
    return cast(Column, read(element, LABEL, TEXT))


def labels(_: Call, arguments: Sequence[Value]) -> Value:
    return when(is_present(arguments[0]), array_of([label(arguments[0])], TEXT))


def has_label(_: Call, arguments: Sequence[Value]) -> Value:
    element, *names = arguments
    tests = joined("OR", (equal(label(element), name).sql for name in names))
    return when(is_present(element), tests)


def node_id(function: Call, arguments: Sequence[Value]) -> Value:
    of = function.arguments[0].type
    assert isinstance(of, NodeType)
    entity, *others = of.entities
    return _element_id(arguments[0], of) if others else _key(_key_of(arguments[0], entity))


def element_id(function: Call, arguments: Sequence[Value]) -> Value:
    """`User:9` for a node, and `KNOWS:User:9>User:3` for a relationship."""
    of, element = function.arguments[0].type, arguments[0]
    if isinstance(of, NodeType):
        return _element_id(element, of)
    assert isinstance(of, RelationshipType)
    source = _element_id(read(element, SOURCE, of.source), of.source).sql
    target = _element_id(read(element, TARGET, of.target), of.target).sql
    identity = cast(Column, read(element, IDENTITY, TEXT)).sql
    suffix = sql("if({} = '', '', concat('#', lower(hex(sipHash64({})))))", identity, identity)
    text = call("concat", label(element).sql, "':'", source, "'>'", target, suffix)
    return Column(text, label(element).type)


def coupled_rows(arguments: Sequence[Value]) -> Iterator[tuple[Value, Value]]:
    """The fields of two relationships that must agree, given the end of each at which they meet."""
    one, other = (_rows_at(*pair) for pair in zip(arguments[:2], arguments[2:], strict=True))
    for (place, edge), rows in one.items():
        for (other_place, other_edge), other_rows in other.items():
            if place == other_place and edge != other_edge:
                yield rows, other_rows


def same_row(_: Call, arguments: Sequence[Value]) -> Value:
    """A relationship that came from another table has null there, and is coupled with nothing."""

    def agree(one: Value, other: Value) -> Sql:
        lists = (
            side if isinstance(side, Array) else array_of([side], TEXT) for side in (one, other)
        )
        shared = call("hasAny", *(side.items for side in lists))
        return sql("(NOT {} OR NOT {} OR {})", is_present(one), is_present(other), shared)

    return joined("AND", (agree(*pair) for pair in coupled_rows(arguments)))


def _rows_at(relationship: Value, end: Value) -> Mapping[tuple[object, object], Value]:
    assert isinstance(relationship, Record)
    assert isinstance(end, Constant)
    rows = (
        (cast(tuple[int, object, object], at.name), one)
        for at, one in relationship.having(Role.ROW).items()
    )
    return {(place, edge): one for (side, place, edge), one in rows if side == end.value}


def _key_of(node: Value, entity: Entity) -> list[Column]:
    return [cast(Column, read(node, field, TEXT)) for field in key_fields(entity)]


def _key(parts: Sequence[Column]) -> Column:
    """A key of several parts is the text that a response shows for it."""
    if len(parts) == 1:
        return parts[0]
    escaped = r"replaceAll(replaceAll({}, '\\', '\\\\'), '|', '\\|')"
    texts = [as_text(part) for part in parts]
    pieces = (piece for text in texts for piece in ("'|'", sql(escaped, text.sql)))
    return Column(call("concat", *list(pieces)[1:]), texts[0].type)


def _element_id(node: Value, of: NodeType) -> Column:
    entities = sorted(of.entities, key=lambda entity: entity.name)
    tests = [equal(label(node), constant(entity.name, STRING)).sql for entity in entities[:-1]]
    key = cast(Column, chosen(tests, [as_text(_key(_key_of(node, one))) for one in entities]))
    return Column(call("concat", label(node).sql, "':'", key.sql), key.type)
