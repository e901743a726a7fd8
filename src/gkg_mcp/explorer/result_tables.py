"""A response as tables: Cypher's one table, or else aggregates, each entity type, and edges."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeAlias, TypeGuard

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.explorer.node_style import label_of, text_of
from gkg_mcp.response.exact_json import is_nan, is_non_finite, write_json
from gkg_mcp.response.model import Cell, Edge, GraphResponse, Key, Node, NodeRef, Path, Row, Value
from gkg_mcp.response.node_key_text import key_text

Cells: TypeAlias = Mapping[str, Value]

_FORMULA_STARTS = ("=", "+", "-", "@")


@dataclass(frozen=True)
class ResultTable:
    name: str
    columns: tuple[str, ...]
    rows: tuple[tuple[Value, ...], ...]

    def csv(self) -> bytes:
        """With a byte-order mark, without which Excel does not read UTF-8."""
        lines = (",".join(map(_csv_cell, row)) + "\r\n" for row in (self.columns, *self.rows))
        return "".join(lines).encode("utf-8-sig", errors="replace")


def tables_of(response: GraphResponse, ontology: Ontology) -> list[ResultTable]:
    labels = {node.ref: label_of(node, ontology) for node in response.nodes}
    if response.query_type == "table":
        return [_returned_table(response, labels)] if response.rows else []
    by_type: dict[str, list[Node]] = {}
    for node in response.nodes:
        by_type.setdefault(node.type, []).append(node)
    sheets = [
        _sheet("Rows", [_row_cells(row, labels) for row in response.rows]),
        *(_sheet(name, [*map(_node_cells, nodes)]) for name, nodes in by_type.items()),
        _sheet("Edges", [_edge_cells(edge, labels) for edge in response.edges]),
    ]
    return [sheet for sheet in sheets if sheet.rows]


def is_number(value: Value) -> TypeGuard[int | float | Decimal]:
    numeric = isinstance(value, int | float | Decimal) and not isinstance(value, bool)
    return numeric and not is_non_finite(value)


def _sheet(name: str, rows: Sequence[Cells]) -> ResultTable:
    columns = tuple(dict.fromkeys(column for row in rows for column in row))
    return ResultTable(name, columns, tuple(tuple(map(row.get, columns)) for row in rows))


def _returned_table(response: GraphResponse, labels: Mapping[NodeRef, str]) -> ResultTable:
    """A column that holds nodes is spread over their keys and properties."""
    nodes = {node.ref: node for node in response.nodes}
    columns: list[tuple[str, Sequence[Value]]] = []
    for name in response.column_names:
        cells = [row.get(name) for row in response.rows]
        types = {cell.type for cell in cells if isinstance(cell, NodeRef)}
        if not types:
            columns.append((name, [_as_value(cell, labels) for cell in cells]))
            continue
        if len(types) > 1:
            columns.append(
                (name, [one.type if isinstance(one, NodeRef) else None for one in cells])
            )
        spread = [_node_cells(nodes[one]) if isinstance(one, NodeRef) else {} for one in cells]
        for key in dict.fromkeys(key for row in spread for key in row):
            columns.append((f"{name}.{key}", [row.get(key) for row in spread]))
    names, values = zip(*columns, strict=True)
    return ResultTable("Rows", names, tuple(zip(*values, strict=True)))


def _as_value(cell: Cell, labels: Mapping[NodeRef, str]) -> Value:
    """A node, a relationship or a path is text that reads as a Cypher pattern."""
    match cell:
        case NodeRef():
            return f"({cell.type} {labels.get(cell) or key_text(cell.id)})"
        case Edge():
            return _as_value(Path((cell.source, cell.target), (cell,)), labels)
        case Path():
            text = str(_as_value(cell.nodes[0], labels))
            for edge, start, end in zip(cell.edges, cell.nodes, cell.nodes[1:], strict=False):
                details = f" {write_json(edge.properties)}" if edge.properties else ""
                line = f"-[:{edge.type}{details}]-"
                text += f"{line}>" if edge.source == start else f"<{line}"
                text += str(_as_value(end, labels))
            return text
        case Mapping():
            return {key: _as_value(item, labels) for key, item in cell.items()}
        case Sequence() if not isinstance(cell, str):
            return [_as_value(item, labels) for item in cell]
        case str() | int() | float() | Decimal():
            return cell
    return None


def _row_cells(row: Row, labels: Mapping[NodeRef, str]) -> Cells:
    cells: list[tuple[str, Value]] = []
    for name, cell in row.items():
        if isinstance(cell, NodeRef):
            cells += [(name, labels.get(cell)), (f"{name}.id", _key(cell.id))]
        else:
            cells.append((name, _as_value(cell, labels)))
    return _apart(cells)


def _node_cells(node: Node) -> Cells:
    return _apart([("id", _key(node.id)), *node.properties.items()])


def _edge_cells(edge: Edge, labels: Mapping[NodeRef, str]) -> Cells:
    def end(name: str, node: NodeRef) -> list[tuple[str, Value]]:
        label = labels.get(node)
        return [(name, node.type), (f"{name}_id", _key(node.id)), (f"{name}_label", label)]

    marks = [("path_id", edge.path_id), ("step", edge.step), ("depth", edge.depth)]
    return _apart(
        [
            *((name, mark) for name, mark in marks if mark is not None),
            *end("from", edge.source),
            ("type", edge.type),
            *end("to", edge.target),
            *edge.properties.items(),
        ]
    )


def _apart(cells: Iterable[tuple[str, Value]]) -> Cells:
    """A property that is named like one of our columns gets a `_`, as in RAW."""
    named: dict[str, Value] = {}
    for name, value in cells:
        while name in named:
            name += "_"
        named[name] = value
    return named


def _key(key: Key) -> int | str:
    return key if isinstance(key, int) else key_text(key)


def _csv_cell(value: Value) -> str:
    """All text is quoted, and a spreadsheet takes what follows a `'` as text, not as a formula."""
    if value is None or is_nan(value):
        return ""
    text = text_of(value)
    if is_non_finite(value):
        text = text.strip('"')
    elif isinstance(value, int | float | Decimal):
        return text
    if text.lstrip().startswith(_FORMULA_STARTS):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"'
