"""RAW 1.x read back into a response."""

import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any, TypeAlias, TypeVar, cast

from pydantic import BaseModel, ValidationError

from gkg_mcp.errors import Code, GkgError, Problem
from gkg_mcp.response.exact_json import read_json
from gkg_mcp.response.lengths import free_length_name
from gkg_mcp.response.model import (
    QUERY_TYPES,
    AggregateColumn,
    Cell,
    Edge,
    GraphResponse,
    GroupColumn,
    Node,
    NodeRef,
    Pagination,
    Path,
    Row,
    Value,
)
from gkg_mcp.response.node_key_text import composite_key, simple_key
from gkg_mcp.response.raw.document import (
    RawColumn,
    RawDocument,
    RawEdge,
    RawMap,
    RawNode,
    RawNodeCell,
    RawPath,
)
from gkg_mcp.response.raw.reserved_names import aggregate_cells, object_kind, property_name
from gkg_mcp.response.versions import require_readable

M = TypeVar("M", bound=BaseModel)
ReadRef: TypeAlias = Callable[[str, str], NodeRef]

_MAX_NESTING = 64
_MAX_PROBLEMS = 5


def decode_raw(text: str) -> GraphResponse:
    document = _read_document(text)
    ref = _ref_reader(document)
    order_by = document.order_by or ()
    response = GraphResponse(
        QUERY_TYPES[document.query_type],
        nodes=tuple(_node(node, ref) for node in document.nodes),
        edges=tuple(_edge(edge, ref) for edge in document.edges),
        order_by=(order_by,) if isinstance(order_by, str) else tuple(order_by),
        truncated=document.truncated,
        pagination=Pagination(**dict(document.pagination)) if document.pagination else None,
        sql=tuple(document.raw_query_strings or ()),
    )
    if response.query_type == "table":
        names = tuple(document.column_names or ())
        rows = tuple({name: _cell(row[name], ref) for name in names} for row in document.rows or ())
        return replace(response, rows=rows, column_names=names, notes=tuple(document.notes or ()))
    if response.query_type != "aggregation":
        return response
    response = replace(
        response,
        group_columns=tuple(GroupColumn(**dict(key)) for key in document.group_columns or ()),
        columns=tuple(
            AggregateColumn(column.name, column.function, column.target, column.property)
            for column in document.columns or ()
        ),
    )
    if document.rows is not None:
        return _with_rows(response, document, ref)
    if document.nodes:
        return _with_rows_from_nodes(response, document, ref)
    return replace(response, rows=_rows_from_columns(document.columns or []))


def _invalid(message: str, at: str | None = None) -> GkgError:
    return GkgError.of(Code.INVALID_RESPONSE, message, at)


def _read_document(text: str) -> RawDocument:
    data = _read_object(text)
    if "errors" in data:
        raise _invalid("This is an error, not a result.", "errors")
    if "format_version" in data:
        require_readable("raw", str(data["format_version"]), "format_version")
    document = _validate(RawDocument, data)
    if document.query_type == "path_finding":
        for index, edge in enumerate(document.edges):
            if edge.path_id is None or edge.step is None:
                raise _invalid("An edge of a path needs path_id and step.", f"edges[{index}]")
    if document.query_type == "table":
        document.rows = _read_table(document)
        return document
    for index, row in enumerate(document.rows or ()):
        for key in document.group_columns or ():
            if key.kind == "node" and row.get(key.name) is not None:
                row[key.name] = _validate(RawNodeCell, row[key.name], "rows", index, key.name)
    return document


def _read_table(document: RawDocument) -> list[dict[str, Any]]:
    names = document.column_names
    if not names or len(set(names)) != len(names):
        raise _invalid("A table needs a name for each column, and no two alike.", "column_names")
    rows = []
    for index, row in enumerate(document.rows or ()):
        if row.keys() != set(names):
            raise _invalid("A row needs one value for each of column_names.", f"rows[{index}]")
        rows.append({name: _read_cell(row[name], "rows", index, name) for name in names})
    return rows


def _read_cell(cell: object, *at: str | int) -> object:
    """The cell with each node, edge and path in it checked, and each map unwrapped."""
    if isinstance(cell, list):
        return [_read_cell(item, *at, index) for index, item in enumerate(cell)]
    if not isinstance(cell, dict):
        return cell
    match object_kind(cell):
        case "node":
            return _validate(RawNodeCell, cell, *at)
        case "edge":
            return _validate(RawEdge, cell, *at)
        case "path":
            return _read_path(cell, *at)
        case "map":
            cell = _validate(RawMap, cell, *at).map
    return {name: _read_cell(item, *at, name) for name, item in cell.items()}


def _read_path(cell: object, *at: str | int) -> RawPath:
    path = _validate(RawPath, cell, *at)
    steps = [{*ends} for ends in pairwise((node.type, node.id) for node in path.nodes)]
    if not path.nodes or steps != [{*_ends(edge)} for edge in path.edges]:
        raise _invalid("Each edge of a path must join one of its nodes to the next.", _place(at))
    return path


def _read_object(text: str) -> dict[str, Any]:
    too_deep = _invalid(f"The JSON nests more than {_MAX_NESTING} deep.")
    try:
        data: Any = read_json(text)
    except json.JSONDecodeError as error:
        at = f"line {error.lineno}, column {error.colno}"
        raise _invalid(f"This is not valid JSON: {error.msg}.", at) from None
    except ValueError:
        raise _invalid("The JSON has a number with too many digits.") from None
    except RecursionError:
        raise too_deep from None
    level = [data]
    for _ in range(_MAX_NESTING):
        members = (it.values() if isinstance(it, dict) else it for it in level)
        level = [it for inner in members for it in inner if isinstance(it, (dict, list))]
    if level:
        raise too_deep
    return dict(data)


def _validate(model: type[M], data: object, *within: str | int) -> M:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems = [
            Problem(
                Code.INVALID_RESPONSE,
                "Input should be an object."
                if fault["type"] == "model_type"
                else f"{fault['msg']}.",
                _place((*within, *fault["loc"])),
            )
            for fault in error.errors()[:_MAX_PROBLEMS]
        ]
        raise GkgError(*problems) from None


def _place(steps: tuple[str | int, ...]) -> str:
    return "".join(f"[{it}]" if isinstance(it, int) else f".{it}" for it in steps).lstrip(".")


def _ref_reader(document: RawDocument) -> ReadRef:
    """RAW does not mark a key as composite. A type's is if all its ids split into as many parts."""
    widths: dict[str, set[int]] = {}
    for entity, id in _ids(document):
        widths.setdefault(entity, set()).add(len(composite_key(id) or ()))

    def read_ref(entity: str, id: str) -> NodeRef:
        composite = composite_key(id) if len(widths[entity]) == 1 else None
        return NodeRef(entity, composite or simple_key(id))

    return read_ref


def _ids(document: RawDocument) -> Iterator[tuple[str, str]]:
    yield from ((node.type, node.id) for node in document.nodes)
    yield from _ids_in([document.edges, document.rows])


def _ids_in(part: object) -> Iterator[tuple[str, str]]:
    match part:
        case RawNodeCell():
            yield part.type, part.id
        case RawEdge():
            yield from _ends(part)
        case RawPath():
            yield from _ids_in(part.nodes)
        case dict():
            yield from _ids_in(list(part.values()))
        case list():
            yield from (one for item in part for one in _ids_in(item))


def _ends(edge: RawEdge) -> list[tuple[str, str]]:
    return [(edge.source, edge.from_id), (edge.target, edge.to_id)]


def _node_cells(document: RawDocument) -> list[RawNodeCell]:
    return [it for row in document.rows or () for it in row.values() if isinstance(it, RawNodeCell)]


def _node(node: RawNode, ref: ReadRef, without: Row | None = None) -> Node:
    fields = node.others.items()
    properties = {property_name(name): it for name, it in fields if name not in (without or ())}
    return Node(*ref(node.type, node.id), properties)


def _edge(edge: RawEdge, ref: ReadRef) -> Edge:
    ends = ref(edge.source, edge.from_id), ref(edge.target, edge.to_id)
    return Edge(
        edge.type, *ends, edge.properties or {}, edge.depth, edge.path_id, edge.step, edge.reversed
    )


def _cell(cell: object, ref: ReadRef) -> Cell:
    match cell:
        case RawNodeCell():
            return ref(cell.type, cell.id)
        case RawEdge():
            return _edge(cell, ref)
        case RawPath():
            nodes = tuple(ref(node.type, node.id) for node in cell.nodes)
            return Path(nodes, tuple(_edge(edge, ref) for edge in cell.edges))
        case dict():
            return {name: _cell(item, ref) for name, item in cell.items()}
        case list():
            return [_cell(item, ref) for item in cell]
    return cast("Value", cell)


def _with_rows(response: GraphResponse, document: RawDocument, ref: ReadRef) -> GraphResponse:
    """A node cell that carries its own `properties` has them lifted into the nodes."""
    rows = tuple(
        {
            name: ref(it.type, it.id) if isinstance(it, RawNodeCell) else it
            for name, it in row.items()
        }
        for row in document.rows or ()
    )
    nodes = {node.ref: node for node in response.nodes}
    for cell in _node_cells(document):
        if cell.properties is not None:
            node = Node(*ref(cell.type, cell.id), cell.properties)
            nodes.setdefault(node.ref, node)
    return replace(response, nodes=tuple(nodes.values()), rows=rows)


def _with_rows_from_nodes(
    response: GraphResponse, document: RawDocument, ref: ReadRef
) -> GraphResponse:
    keys = response.group_columns or (_implied_key(response),)
    if [key.kind for key in keys] != ["node"]:
        raise _invalid("With these group_columns, the values must be in rows.", "rows")
    nodes, rows = [], []
    for written in document.nodes:
        cells = aggregate_cells(written.others, response.columns)
        node = _node(written, ref, without=cells)
        nodes.append(node)
        rows.append({keys[0].name: node.ref, **cells})
    return replace(response, nodes=tuple(nodes), group_columns=keys, rows=tuple(rows))


def _implied_key(response: GraphResponse) -> GroupColumn:
    """Version 1.0.0 does not name the group key, so it is named after its entity."""
    entities = {node.type for node in response.nodes}
    entity = entities.pop() if len(entities) == 1 else None
    name = (entity or "node").lower()
    while any(column.name == name for column in response.columns):
        name += "_"
    return GroupColumn(name, "node", entity=entity)


def _rows_from_columns(columns: list[RawColumn]) -> tuple[Row, ...]:
    row: dict[str, Value] = {it.name: it.value for it in columns if "value" in it.model_fields_set}
    for column in columns:
        if column.value_len is not None:
            row[free_length_name(column.name, row)] = column.value_len
    return (row,) if row else ()
