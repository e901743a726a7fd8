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

from gkg_mcp.response.cells import are_scalars, node_refs
from gkg_mcp.response.goon.groups import by_heading
from gkg_mcp.response.goon.tables.cells import (
    IN_COLUMN,
    IN_PAIR,
    PAIR_NAME,
    write_cell,
    write_column,
    write_key,
    write_word,
)
from gkg_mcp.response.goon.truncation import column_order, prepared_column, prepared_node
from gkg_mcp.response.goon.values import escape
from gkg_mcp.response.model import Cell, GraphResponse, Node, NodeRef, Pagination
from gkg_mcp.response.node_key_text import key_order, key_text
from gkg_mcp.response.token_counting import count_tokens

Columns: TypeAlias = Mapping[str, Sequence[Cell]]

NEXT_PAGE = "For more, use SKIP "


def write_table(table: GraphResponse, in_columns: bool, full_text: bool) -> list[str]:
    nodes = {node.ref: prepared_node(node, full_text) for node in table.nodes}
    writer = _Writer(nodes, in_columns or not table.rows)
    returned = {name: [row[name] for row in table.rows] for name in table.column_names}
    columns = writer.spread({name: prepared_column(returned[name], full_text) for name in returned})
    page = table.pagination or Pagination(has_more=False)
    total = f" of {page.total_rows}" if page.has_more and page.total_rows is not None else ""
    going_on = [f"{NEXT_PAGE}{page.next_offset}"] if total and page.next_offset is not None else []
    return [
        *writer.rows(f"@rows({len(table.rows)}{total}):", columns),
        *(f"@note {escape(note)}" for note in (*table.notes, *going_on)),
        *writer.nodes(_refs(columns.values())),
    ]


@dataclass(frozen=True)
class _Writer:
    known: Mapping[NodeRef, Node]
    in_columns: bool

    def rows(self, heading: str, columns: Columns) -> list[str]:
        if self.in_columns:
            names = "|".join(write_word(name, IN_COLUMN) for name in columns)
            rows = zip(*map(_cells, columns.values()), strict=True)
            return [f"{heading} {names}", *map("|".join, rows)]
        rows = zip(*(_named(name, cells) for name, cells in columns.items()), strict=True)
        return [heading, *map(" ".join, rows)]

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
        if are_scalars(columns[name]):
            return None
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
        others = (cells for other, cells in columns.items() if other != name)
        own = node_refs(columns[name]) - _refs(others)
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
        keys = [write_key(it.id) for it in nodes]
        cells = (_cells([it.properties.get(name) for it in nodes]) for name in names)
        lines = map("|".join, zip(keys, *cells, strict=True))
        return [f"{heading} {'|'.join(['id', *written])}", *lines]


def _property_names(nodes: Iterable[Node]) -> list[str]:
    return column_order({name for node in nodes for name in node.properties})


def _refs(columns: Iterable[Sequence[Cell]]) -> set[NodeRef]:
    return node_refs(chain.from_iterable(cells for cells in columns if not are_scalars(cells)))


def _cells(cells: Sequence[Cell]) -> list[str]:
    return write_column(cells, IN_COLUMN)


def _named(name: str, cells: Sequence[Cell]) -> list[str]:
    start = f"{write_word(name, PAIR_NAME)}="
    return [start + cell for cell in write_column(cells, IN_PAIR)]


def _pairs(cells: Iterable[tuple[str, Cell]]) -> list[str]:
    return [f"{write_word(name, PAIR_NAME)}={write_cell(cell, IN_PAIR)}" for name, cell in cells]
