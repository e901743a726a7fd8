"""A table read back from GOON. A node that was spread comes back as its columns."""

import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence

from gkg_mcp.response.cells import with_elements
from gkg_mcp.response.goon.line_parser import Line
from gkg_mcp.response.goon.sql import read_statement
from gkg_mcp.response.goon.tables.cells import (
    IN_COLUMN,
    IN_PAIR,
    PAIR_NAME,
    read_cell,
    read_key,
    read_properties,
)
from gkg_mcp.response.goon.tables.encoder import NEXT_PAGE
from gkg_mcp.response.model import Cell, GraphResponse, Node, Pagination

_NEXT_PAGE = re.compile(rf"{NEXT_PAGE}([0-9]{{1,20}})")


def read_table(text: Iterable[Line]) -> GraphResponse:
    lines = deque(line for line in text if line.text)
    heading = lines.popleft()
    heading.expect("@rows(")
    count = heading.count()
    total = heading.count() if heading.skip(" of ") else None
    heading.expect("):")
    names = _read_names(heading, " ")
    rows = []
    for line in _counted(lines, count, heading):
        rows.append(_read_cells(line, names) if names else _read_pairs(line))
        if list(rows[-1]) != list(rows[0]):
            raise line.error("This row has other columns than the first.")
    notes = []
    while lines and lines[0].skip("@note"):
        line = lines.popleft()
        notes.append(line.unescape(line.text[line.position :].removeprefix(" ")))
    offset = None
    if total is not None and notes and (going_on := _NEXT_PAGE.fullmatch(notes[-1])):
        offset, notes = int(going_on[1]), notes[:-1]
    nodes = tuple(_read_nodes(lines)) if _opens(lines, "@nodes") else ()
    sql = tuple(map(read_statement, _section(lines))) if _opens(lines, "@sql") else ()
    if lines:
        raise lines[0].expected("the end of the table, or @note, @nodes and @sql in this order")
    table = GraphResponse(
        "table",
        nodes=nodes,
        rows=tuple(rows),
        pagination=None if total is None else Pagination(True, total, offset),
        sql=sql,
        column_names=tuple(rows[0] if rows else names),
        notes=tuple(notes),
    )
    return with_elements(table)


def _opens(lines: deque[Line], marker: str) -> bool:
    return bool(lines and lines[0].text == marker and lines.popleft())


def _section(lines: deque[Line]) -> Iterator[Line]:
    while lines and not lines[0].is_at("@"):
        yield lines.popleft()


def _counted(lines: deque[Line], count: int, heading: Line) -> list[Line]:
    taken = [line for _, line in zip(range(count), _section(lines), strict=False)]
    if len(taken) < count:
        raise heading.error(f"The count is {count}, but {len(taken)} follow.")
    return taken


def _read_nodes(lines: deque[Line]) -> Iterator[Node]:
    for heading in _section(lines):
        entity = heading.relationship()
        heading.expect("(")
        count = heading.count()
        heading.expect("):")
        names = _read_names(heading, " id|")
        for line in _counted(lines, count, heading):
            key = read_key(line)
            cells = _read_cells(line, names) if names else _read_pairs(line)
            yield Node(entity, key, read_properties(line, cells))


def _read_names(heading: Line, opening: str) -> list[str]:
    names: dict[str, None] = {}
    while not heading.at_end():
        heading.expect("|" if names else opening)
        if (name := heading.name(IN_COLUMN)) in names:
            raise heading.error("Two columns have the same name.")
        names[name] = None
    return list(names)


def _read_cells(line: Line, names: Sequence[str]) -> dict[str, Cell]:
    cells = {}
    for name in names:
        if line.position:
            line.expect("|")
        cells[name] = read_cell(line, IN_COLUMN)
    line.end()
    return cells


def _read_pairs(line: Line) -> dict[str, Cell]:
    cells = {}
    while not line.at_end():
        if line.position:
            line.expect(" ")
        name = line.name(PAIR_NAME)
        line.expect("=")
        cells[name] = read_cell(line, IN_PAIR)
    return cells
