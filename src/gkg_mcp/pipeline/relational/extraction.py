"""From a statement's cells to a table's values: lists, maps, nodes, relationships and paths."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from math import isnan
from typing import Any, TypeAlias

from gkg_mcp.catalog.types import Kind
from gkg_mcp.compiler.relational.expressions.elements import LABEL, SOURCE, TARGET, key_fields
from gkg_mcp.compiler.relational.expressions.values import Array, Field, Record, Role, Value, leaves
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.pipeline.extraction import Table, key_reader, read_column, value_reader
from gkg_mcp.plan.relational import types
from gkg_mcp.plan.relational.durations import with_length
from gkg_mcp.plan.relational.iso_8601 import duration_text
from gkg_mcp.plan.relational.types import Type
from gkg_mcp.response.model import Cell, Edge, NodeRef, Path

# It takes a value's cells from the front of a row.
_Reader: TypeAlias = Callable[[Iterator[Any]], Any]


def column_values(table: Table, shapes: Sequence[Value], of: Sequence[Type]) -> list[list[Cell]]:
    """For each of a statement's values, what it is in each row."""
    found: list[list[Cell]] = []
    first = 0
    for shape, one in zip(shapes, of, strict=True):
        size = len(leaves(shape))
        columns = [table.cells(at) for at in range(first, first + size)]
        if isinstance(shape, Column) and shape.type.kind is Kind.FLOAT:
            found.append(list(map(_float, columns[0])))
        elif isinstance(shape, Column):
            found.append(list(read_column(columns[0], shape.type)))
        else:
            read = _reader(shape, one)
            rows = zip(*columns, strict=True) if size else [()] * len(table)
            found.append([read(iter(row)) for row in rows])
        first += size
    return found


def _reader(shape: Value, of: Type, *, key: bool = False) -> _Reader:
    if isinstance(shape, Column):
        convert = key_reader(shape.type) if key else _scalar_reader(shape)
        return lambda cells: cell if (cell := next(cells)) is None or not convert else convert(cell)
    read = _list_reader(shape, of) if isinstance(shape, Array) else _record_reader(shape, of)
    if shape.present is None:
        return lambda cells: read(cells)()

    def unless_null(cells: Iterator[Any]) -> Any:
        present, value = next(cells), read(cells)
        return value() if present else None

    return unless_null


def _scalar_reader(shape: Column) -> Callable[[Any], Any] | None:
    return _float if shape.type.kind is Kind.FLOAT else value_reader(shape.type)


def _float(number: float | None) -> float | None:
    return None if number is None or isnan(number) else number + 0.0


def _list_reader(shape: Array, of: Type) -> _Reader:
    read = _reader(shape.shape, of.element if isinstance(of, types.ListType) else types.NULL)
    alone = len(leaves(shape.shape)) == 1

    def items(cells: Iterator[Any]) -> Callable[[], list[Any]]:
        packed = next(cells)
        return lambda: [read(iter([item] if alone else item[1:])) for item in packed]

    return items


def _record_reader(shape: Record, of: Type) -> _Reader:
    """A record that is null has no whole value to build, so the building is left for later."""
    readers = {
        field: _reader(value, _field_type(of, field), key=field.role is Role.KEY)
        for field, value in shape.fields.items()
    }
    build = _builder(of)

    def record(cells: Iterator[Any]) -> Callable[[], Any]:
        fields = {field: read(cells) for field, read in readers.items()}
        return lambda: build(fields)

    return record


def _field_type(of: Type, field: Field) -> Type:
    match of, field:
        case types.MapType(entries), Field(Role.ENTRY, str(name)):
            return dict(entries).get(name, types.NULL)
        case types.TupleType(items), Field(Role.ENTRY, int(at)):
            return items[at]
        case types.PathType(node, relationship), Field(Role.ENTRY, name):
            return types.ListType(node if name == "nodes" else relationship)
        case types.RelationshipType(), Field(Role.SOURCE | Role.TARGET):
            return types.common([of.source, of.target])
    return types.NULL


def _builder(of: Type) -> Callable[[dict[Field, Any]], Any]:
    def entry(fields: dict[Field, Any], name: object) -> Any:
        return fields.get(Field(Role.ENTRY, name))

    match of:
        case types.DURATION:
            return lambda fields: _duration(*fields.values())
        case types.NodeType(entities):
            keys = {entity.name: key_fields(entity) for entity in entities}
            return lambda fields: _node(fields, keys[fields[LABEL]])
        case types.RelationshipType():
            return _edge
        case types.PathType():
            return lambda one: Path(tuple(entry(one, "nodes")), tuple(entry(one, "relationships")))
        case types.MapType(entries, sparse):
            return lambda fields: {
                key: value
                for key, _ in entries
                if (value := entry(fields, key)) is not None or not sparse
            }
    return lambda fields: list(fields.values())


def _duration(length: int, fraction: Decimal, months: int, days: int) -> str:
    return duration_text(with_length(length, int(fraction * 10**9), months, days))


def _node(fields: dict[Field, Any], key: Sequence[Field]) -> NodeRef:
    parts = tuple(fields[field] for field in key)
    return NodeRef(fields[LABEL], parts if len(parts) > 1 else parts[0])


def _edge(fields: dict[Field, Any]) -> Edge:
    held = {
        str(at.name): one
        for at, one in fields.items()
        if at.role is Role.PROPERTY and one is not None
    }
    return Edge(fields[LABEL], fields[SOURCE], fields[TARGET], held)
