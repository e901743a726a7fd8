"""The kinds of question about a table, which is what Cypher answers with.

As with nodes and edges, a truth comes from the data, and None means that no fair question was
drawn. A row is named by its value in a column that tells all the rows apart.
"""

from collections.abc import Callable, Mapping
from decimal import Decimal
from random import Random
from typing import NamedTuple, TypeAlias

from gkg_mcp.evaluation.reading.question_kinds import Asked, short_text, yes_or_no
from gkg_mcp.evaluation.reading.scoring import Truth, normalize
from gkg_mcp.evaluation.reading.suite import Kind
from gkg_mcp.response.model import Cell, GraphResponse, NodeRef

_Number: TypeAlias = int | float | Decimal


class _Column(NamedTuple):
    """A column's cells, and beside them the values in the column `key` that name their rows."""

    name: str
    cells: list[Cell]
    key: str
    rows: list[str]

    def blanks(self, row: int) -> dict[str, str]:
        return {"column": self.name, "key": self.key, "row": self.rows[row]}


def _cell(response: GraphResponse, rng: Random) -> Asked | None:
    if not (column := _draw_column(response, rng, short_text)):
        return None
    row = rng.randrange(len(column.cells))
    text = short_text(column.cells[row])
    if not text or text == column.rows[row] or len(set(map(short_text, column.cells))) < 2:
        return None
    return Asked(column.blanks(row), Truth((text,)))


def _count(response: GraphResponse, rng: Random) -> Asked | None:
    if not (column := _draw_column(response, rng, short_text)):
        return None
    if numbers := _numbers(column):
        bound = rng.choice(numbers)
        comparison, value = "greater than", str(bound)
        count = sum(it > bound for it in numbers)
    elif text := short_text(rng.choice(column.cells)):
        comparison, value = "equal to", f'"{text}"'
        count = sum(short_text(it) == text for it in column.cells)
    else:
        return None
    blanks = {"column": column.name, "comparison": comparison, "value": value}
    return Asked(blanks, Truth((str(count),))) if 1 < count < len(column.cells) else None


def _extreme(response: GraphResponse, rng: Random) -> Asked | None:
    """Never of a sorted column, where the first or the last row would do."""
    if not (column := _draw_column(response, rng, _is_number)):
        return None
    numbers = _numbers(column)
    if sorted(numbers) in (numbers, numbers[::-1]):
        return None
    extreme, best = rng.choice([("highest", max(numbers)), ("lowest", min(numbers))])
    if numbers.count(best) > 1:
        return None
    blanks = {"column": column.name, "key": column.key, "extreme": extreme}
    return Asked(blanks, Truth((column.rows[numbers.index(best)],)))


def _null(response: GraphResponse, rng: Random) -> Asked | None:
    if not (column := _draw_column(response, rng, lambda cell: cell in (None, ""))):
        return None
    states = ["null" if it is None else "empty" if it == "" else "neither" for it in column.cells]
    if len(found := sorted(set(states))) < 2:
        return None
    state = rng.choice(found)
    row = rng.choice([row for row, it in enumerate(states) if it == state])
    return Asked(column.blanks(row), Truth((state,)))


def _list_item(response: GraphResponse, rng: Random) -> Asked | None:
    if not (column := _draw_column(response, rng, lambda cell: len(_items(cell)) > 1)):
        return None
    row = rng.choice([row for row, it in enumerate(column.cells) if len(_items(it)) > 1])
    texts = [short_text(item) for item in _items(column.cells[row])]
    place = rng.randrange(len(texts))
    if not (text := texts[place]) or len(set(texts)) < 2:
        return None
    return Asked(column.blanks(row) | {"place": str(place + 1)}, Truth((text,)))


def _node(response: GraphResponse, rng: Random) -> Asked | None:
    """An encoding may spread the node over columns, or refer to a list of nodes after the rows."""
    if not (column := _draw_column(response, rng, lambda cell: isinstance(cell, NodeRef))):
        return None
    properties = {node.ref: node.properties for node in response.nodes}
    bodies = [properties.get(it, {}) if isinstance(it, NodeRef) else {} for it in column.cells]
    row = rng.randrange(len(bodies))
    if not (names := [name for name in bodies[row] if name not in ("id", "type")]):
        return None
    name = rng.choice(names)
    texts = [short_text(body.get(name)) for body in bodies]
    if not (text := texts[row]) or text == column.rows[row] or len(set(texts)) < 2:
        return None
    return Asked(column.blanks(row) | {"property": name}, Truth((text,)))


def _cut(response: GraphResponse, rng: Random) -> Asked | None:
    page = response.pagination
    return Asked({}, yes_or_no(bool(page and page.has_more))) if response.rows else None


ASK_OF_TABLE: Mapping[Kind, Callable[[GraphResponse, Random], Asked | None]] = {
    "table_cell": _cell,
    "table_count": _count,
    "table_extreme": _extreme,
    "table_null": _null,
    "table_list": _list_item,
    "table_node": _node,
    "table_cut": _cut,
}


def _draw_column(
    response: GraphResponse, rng: Random, suits: Callable[[Cell], object]
) -> _Column | None:
    """A column with a cell that suits. The first column that can name the rows is their key."""
    columns = {name: [row[name] for row in response.rows] for name in response.column_names}
    for key, cells in columns.items():
        rows = [short_text(cell) or "" for cell in cells]
        if all(rows) and len(set(map(normalize, rows))) == len(rows) > 1:
            names = [name for name in columns if name != key and any(map(suits, columns[name]))]
            if not names:
                return None
            name = rng.choice(names)
            return _Column(name, columns[name], key, rows)
    return None


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, _Number) and not isinstance(cell, bool)


def _numbers(column: _Column) -> list[_Number]:
    """Empty unless every cell is a finite number, since readers differ on where null ranks."""
    numbers = [it for it in column.cells if isinstance(it, _Number) and _is_number(it)]
    whole = len(numbers) == len(column.cells) and all(Decimal(it).is_finite() for it in numbers)
    return numbers if whole else []


def _items(cell: Cell) -> list[Cell]:
    return list(cell) if isinstance(cell, (list, tuple)) and not isinstance(cell, NodeRef) else []
