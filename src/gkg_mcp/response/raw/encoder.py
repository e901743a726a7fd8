"""A response or an error as RAW."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal

from gkg_mcp.errors import Problem
from gkg_mcp.response.exact_json import is_nan, write_json
from gkg_mcp.response.lengths import find_length_name
from gkg_mcp.response.model import (
    Cell,
    Edge,
    GraphResponse,
    Node,
    NodeRef,
    Path,
    Row,
    Value,
    ValueRow,
    aggregation_rows,
)
from gkg_mcp.response.node_key_text import key_text
from gkg_mcp.response.order import in_order
from gkg_mcp.response.raw.reserved_names import aggregate_cells, field_name, object_kind
from gkg_mcp.response.versions import current_version


def encode_raw(response: GraphResponse) -> str:
    response = in_order(response)
    document: dict[str, Value] = {
        "format_version": current_version("raw"),
        "query_type": response.query_type,
        "nodes": [_node(node) for node in response.nodes],
        "edges": [_edge(edge) for edge in response.edges],
        "order_by": response.order_by or None,
        "truncated": response.truncated or None,
        "pagination": _present(vars(response.pagination)) if response.pagination else None,
        "raw_query_strings": response.sql or None,
    }
    if response.query_type == "aggregation":
        rows = tuple(
            {name: None if is_nan(it) else it for name, it in row.items()} for row in response.rows
        )
        document |= _aggregation(replace(response, rows=rows))
    if response.query_type == "table":
        document["column_names"] = response.column_names
        document["rows"] = [_cells(row) for row in response.rows]
        document["notes"] = response.notes or None
    return write_json(_present(document))


def encode_raw_error(problems: Iterable[Problem]) -> str:
    return write_json({"errors": [_present(vars(problem)) for problem in problems]})


def _present(fields: Mapping[str, Value]) -> dict[str, Value]:
    return {name: value for name, value in fields.items() if value is not None}


def _ref(node: Node | NodeRef) -> dict[str, Value]:
    return {"type": node.type, "id": key_text(node.id)}


def _node(node: Node) -> dict[str, Value]:
    return _ref(node) | {field_name(name): value for name, value in node.properties.items()}


def _edge(edge: Edge) -> dict[str, Value]:
    fields: dict[str, Value] = {
        "type": edge.type,
        "from": edge.source.type,
        "from_id": key_text(edge.source.id),
        "to": edge.target.type,
        "to_id": key_text(edge.target.id),
        "depth": edge.depth,
        "path_id": edge.path_id,
        "step": edge.step,
        "reversed": edge.reversed or None,
        "properties": edge.properties if _has_values(edge.properties) else None,
    }
    return _present(fields)


def _cells(cells: Row) -> dict[str, Value]:
    return {name: _cell(cell) for name, cell in cells.items()}


def _cell(cell: Cell) -> Value:
    if cell is None or isinstance(cell, (str, int, float, Decimal)):
        return None if is_nan(cell) else cell
    match cell:
        case NodeRef():
            return _ref(cell)
        case Edge():
            return _edge(cell)
        case Path():
            return {"nodes": _cell(cell.nodes), "edges": _cell(cell.edges)}
        case Mapping():
            return {"map": _cells(cell)} if object_kind(cell) else _cells(cell)
    return list(map(_cell, cell))


def _has_values(values: Row) -> bool:
    return not all(map(is_nan, values.values()))


def _aggregation(response: GraphResponse) -> dict[str, Value]:
    """The values stand in the columns, or else on the nodes, or else in `rows`."""
    columns = [_present(vars(column)) for column in response.columns]
    keys = [_present(vars(key)) for key in response.group_columns]
    fields: dict[str, Value] = {"columns": columns, "group_columns": keys or None}
    rows = aggregation_rows(response)
    if _fits_in_columns(response):
        for row in rows:
            for column, described in zip(response.columns, columns, strict=True):
                described |= _column_value(column.name, row)
    elif _fits_on_nodes(response):
        key = response.group_columns[0].name
        fields["nodes"] = [
            _node(node) | {name: cell for name, cell in row.items() if name != key}
            for node, row in zip(response.nodes, rows, strict=True)
        ]
    else:
        fields["rows"] = [
            {name: _ref(cell) if isinstance(cell, NodeRef) else cell for name, cell in row.items()}
            for row in rows
        ]
    return fields


def _column_value(name: str, row: ValueRow) -> dict[str, Value]:
    value = {"value": row[name]} if name in row else {}
    if length_name := find_length_name(name, row):
        value["value_len"] = row[length_name]
    return value


def _fits_in_columns(response: GraphResponse) -> bool:
    if response.group_columns or response.nodes or len(response.rows) > 1:
        return False
    return all(
        _has_values(row) and aggregate_cells(row, response.columns).keys() == row.keys()
        for row in aggregation_rows(response)
    )


def _fits_on_nodes(response: GraphResponse) -> bool:
    """Whether each row has a node of its own, on which its values cannot pass for properties."""
    if [key.kind for key in response.group_columns] != ["node"]:
        return False
    key = response.group_columns[0].name
    if [row.get(key) for row in response.rows] != [node.ref for node in response.nodes]:
        return False
    for node, row in zip(response.nodes, aggregation_rows(response), strict=True):
        fields = _node(node)
        names = row.keys() - {key}
        if names & (fields.keys() | node.properties.keys()):
            return False
        if aggregate_cells({**row, **fields}, response.columns).keys() != names:
            return False
    return True
