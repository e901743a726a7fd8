"""A table as GOON. In the layout `col` the heading names the columns, and in others each row does.

@rows(2 of 58): u|m.id|m.title
User:9|70|Trim the cache
User:9|71|Retry
@note For more, use SKIP 2
@nodes
User(1): id|username
9|ines
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import TypeAlias

from gkg_mcp.response.cells import node_refs
from gkg_mcp.response.goon.groups import by_heading
from gkg_mcp.response.goon.tables.cells import (
    IN_COLUMN,
    IN_PAIR,
    PAIR_NAME,
    write_cell,
    write_key,
    write_word,
)
from gkg_mcp.response.goon.truncation import column_order, prepared_table
from gkg_mcp.response.goon.values import escape
from gkg_mcp.response.model import Cell, GraphResponse, Node, NodeRef, Pagination
from gkg_mcp.response.node_key_text import key_order, key_text
from gkg_mcp.response.token_counting import count_tokens

Columns: TypeAlias = Mapping[str, Sequence[Cell]]

NEXT_PAGE = "For more, use SKIP "


def write_table(table: GraphResponse, in_columns: bool, full_text: bool) -> list[str]:
    table = prepared_table(table, full_text)
    writer = _Writer({node.ref: node for node in table.nodes}, in_columns or not table.rows)
    columns = writer.spread(
        {name: [row[name] for row in table.rows] for name in table.column_names}
    )
    page = table.pagination or Pagination(has_more=False)
    total = f" of {page.total_rows}" if page.has_more and page.total_rows is not None else ""
    going_on = [f"{NEXT_PAGE}{page.next_offset}"] if total and page.next_offset is not None else []
    return [
        *writer.rows(f"@rows({len(table.rows)}{total}):", columns),
        *(f"@note {escape(note)}" for note in (*table.notes, *going_on)),
        *writer.nodes(node_refs(chain(*columns.values()))),
    ]


@dataclass(frozen=True)
class _Writer:
    known: Mapping[NodeRef, Node]
    in_columns: bool

    def rows(self, heading: str, columns: Columns) -> list[str]:
        rows = zip(*columns.values(), strict=True)
        if not self.in_columns:
            return [heading, *(" ".join(_pairs(zip(columns, row, strict=True))) for row in rows)]
        names = "|".join(write_word(name, IN_COLUMN) for name in columns)
        return [f"{heading} {names}", *("|".join(_cells(row)) for row in rows)]

    def nodes(self, refs: Iterable[NodeRef]) -> list[str]:
        """A node with no properties is left out, as its reference says all there is."""
        nodes = [node for ref in refs if (node := self._node(ref)).properties]
        nodes.sort(key=lambda node: (node.type, key_order(node.id)))
        lines = [line for group in by_heading(nodes) for line in self._group(*group)]
        return ["@nodes", *lines] if lines else []

    def spread(self, columns: Columns) -> Columns:
        """Each column of nodes replaced by their properties, unless references cost less.

        Spreading one column can leave another as the only one to refer to its nodes, so the
        columns are tried until none changes.
        """
        for name in columns:
            parts = self._parts(name, columns)
            if parts is not None and self._is_worth_spreading(name, parts, columns):
                pieces = (parts if one == name else {one: columns[one]} for one in columns)
                return self.spread({one: piece[one] for piece in pieces for one in piece})
        return columns

    def _parts(self, name: str, columns: Columns) -> Columns | None:
        """`u.id`, `u.name` and so on, if the column holds one entity and the names are free."""
        refs = [cell for cell in columns[name] if isinstance(cell, NodeRef)]
        is_mixed = len(refs) != sum(cell is not None for cell in columns[name])
        if is_mixed or len({ref.type for ref in refs}) != 1:
            return None
        names = _property_names(map(self._node, refs))
        if "id" in names:
            return None
        rows = [self._fields(cell) if isinstance(cell, NodeRef) else {} for cell in columns[name]]
        parts = {f"{name}.{one}": [row.get(one) for row in rows] for one in ("id", *names)}
        # In `RETURN u, u.name`, the name is there already.
        if any(_cells(parts[one]) != _cells(columns[one]) for one in parts if one in columns):
            return None
        return {one: cells for one, cells in parts.items() if one not in columns}

    def _is_worth_spreading(self, name: str, parts: Columns, columns: Columns) -> bool:
        others = (cell for other, cells in columns.items() if other != name for cell in cells)
        own = node_refs(columns[name]) - node_refs(others)
        if len(own) == sum(cell is not None for cell in columns[name]):
            return True
        referring = [*self.rows("", {name: columns[name]}), *self.nodes(own)]
        return count_tokens("\n".join(self.rows("", parts))) <= count_tokens("\n".join(referring))

    def _node(self, ref: NodeRef) -> Node:
        return self.known.get(ref) or Node(*ref)

    def _fields(self, ref: NodeRef) -> Mapping[str, Cell]:
        key = key_text(ref.id) if isinstance(ref.id, tuple) else ref.id
        return {"id": key, **self._node(ref).properties}

    def _group(self, heading: str, nodes: list[Node]) -> list[str]:
        if not self.in_columns:
            rows = ([write_key(it.id), *_pairs(it.properties.items())] for it in nodes)
            return [heading, *map(" ".join, rows)]
        names = _property_names(nodes)
        # Quotes tell a property named id from the key.
        written = ['"id"' if name == "id" else write_word(name, IN_COLUMN) for name in names]
        rows = ([write_key(it.id), *_cells(map(it.properties.get, names))] for it in nodes)
        return [f"{heading} {'|'.join(['id', *written])}", *map("|".join, rows)]


def _property_names(nodes: Iterable[Node]) -> list[str]:
    return column_order({name for node in nodes for name in node.properties})


def _cells(cells: Iterable[Cell]) -> list[str]:
    return [write_cell(cell, IN_COLUMN) for cell in cells]


def _pairs(cells: Iterable[tuple[str, Cell]]) -> list[str]:
    return [f"{write_word(name, PAIR_NAME)}={write_cell(cell, IN_PAIR)}" for name, cell in cells]
