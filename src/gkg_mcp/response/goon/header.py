"""`@header`: one `field:value` a line, saying what the response is and what it leaves out."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from gkg_mcp.response.goon.layouts import DEFAULT_LAYOUT, LAYOUTS
from gkg_mcp.response.goon.line_parser import Line, Section
from gkg_mcp.response.goon.values import quote, write_name
from gkg_mcp.response.model import (
    QUERY_TYPES,
    AggregateColumn,
    GraphResponse,
    GroupColumn,
    Pagination,
)
from gkg_mcp.response.versions import current_version, require_readable

T = TypeVar("T")

# A table has no header.
_QUERY_TYPES = [name for name in QUERY_TYPES if name != "table"]
_TARGET = re.compile(r'[^\s"=:(),.]+')


@dataclass(frozen=True)
class Header:
    """A response with no content yet, and the lines that say how much content is to follow."""

    response: GraphResponse
    layout: str
    counts: dict[str, tuple[int, Line]]


def write_header(response: GraphResponse, layout: str) -> list[str]:
    page = response.pagination or Pagination(has_more=False)
    fields = {
        "query_type": response.query_type,
        "goon_version": current_version("goon"),
        "nodes": len(response.nodes),
        "edges": len(response.edges),
        "truncated": "true" if response.truncated else None,
        "has_more": "true" if page.has_more else None,
        "total_rows": page.total_rows,
        "next_offset": page.next_offset,
        "order_by": ",".join(map(_write_order, response.order_by)) or None,
        "rows": len(response.rows) if response.query_type == "aggregation" else None,
        "group_by": ",".join(map(_write_group, response.group_columns)) or None,
        "aggregations": ",".join(map(_write_aggregate, response.columns)) or None,
        "layout": None if layout == DEFAULT_LAYOUT else layout,
    }
    return [f"{name}:{value}" for name, value in fields.items() if value is not None]


def read_header(section: Section) -> Header:
    """Fields that a later minor version adds are passed over."""
    fields: dict[str, Line] = {}
    for line in section.filled():
        name = line.name()
        line.expect(":")
        if fields.setdefault(name, line) is not line:
            raise line.error("The header has this field already.")
    for name in ("query_type", "goon_version", "nodes", "edges"):
        if name not in fields:
            raise section.marker.error(f"The header has no {name}.")

    def one(name: str, read: Callable[[Line], T]) -> T | None:
        return _whole(fields[name], read) if name in fields else None

    def many(name: str, read: Callable[[Line], T]) -> tuple[T, ...]:
        return one(name, lambda line: _read_list(line, read)) or ()

    version = fields["goon_version"]
    require_readable("goon", _whole(version, Line.name), f"line {version.number}")
    page = Pagination(
        bool(one("has_more", _read_flag)),
        one("total_rows", Line.count),
        one("next_offset", Line.count),
    )
    response = GraphResponse(
        QUERY_TYPES[_whole(fields["query_type"], lambda line: _read_choice(line, *_QUERY_TYPES))],
        group_columns=many("group_by", _read_group),
        columns=many("aggregations", _read_aggregate),
        order_by=many("order_by", _read_order),
        truncated=bool(one("truncated", _read_flag)),
        pagination=None if page == Pagination(has_more=False) else page,
    )
    layout = one("layout", lambda line: _read_choice(line, *LAYOUTS)) or DEFAULT_LAYOUT
    counted: list[str] = [name for name in ("nodes", "edges", "rows") if name in fields]
    counts = {name: (_whole(fields[name], Line.count), fields[name]) for name in counted}
    return Header(response, layout, counts)


def _write_order(order: str) -> str:
    return f"-{write_name(order[1:])}" if order.startswith("-") else write_name(order)


def _write_group(key: GroupColumn) -> str:
    renamed = None if key.property == key.name else key.property
    detail = key.entity if key.kind == "node" else renamed
    kind = key.kind if detail is None else f"{key.kind}:{write_name(detail)}"
    return f"{write_name(key.name)}({kind})"


def _write_aggregate(column: AggregateColumn) -> str:
    subject = ""
    if column.target is not None:
        subject = quote(column.target) if "." in column.target else write_name(column.target)
    if column.property is not None:
        subject += f".{write_name(column.property)}"
    return f"{write_name(column.name)}({write_name(column.function)}{subject and ':'}{subject})"


def _whole(line: Line, read: Callable[[Line], T]) -> T:
    value = read(line)
    line.end()
    return value


def _read_list(line: Line, read: Callable[[Line], T]) -> tuple[T, ...]:
    items = [read(line)]
    while line.skip(","):
        items.append(read(line))
    return tuple(items)


def _read_choice(line: Line, *choices: str) -> str:
    start = line.position
    if (choice := line.name()) not in choices:
        line.position = start
        raise line.expected(" or ".join(choices))
    return choice


def _read_flag(line: Line) -> bool:
    return _read_choice(line, "true", "false") == "true"


def _read_order(line: Line) -> str:
    return ("-" if line.skip("-") else "") + line.name()


def _read_group(line: Line) -> GroupColumn:
    name = line.name()
    line.expect("(")
    kind = _read_choice(line, "node", "property")
    detail = line.name() if line.skip(":") else None
    line.expect(")")
    if kind == "node":
        return GroupColumn(name, "node", entity=detail)
    return GroupColumn(name, "property", property=name if detail is None else detail)


def _read_aggregate(line: Line) -> AggregateColumn:
    name = line.name()
    line.expect("(")
    function = line.name()
    has_target = line.skip(":") and not line.text.startswith(".", line.position)
    target = line.name(_TARGET) if has_target else None
    property = line.name() if line.skip(".") else None
    line.expect(")")
    return AggregateColumn(name, function, target, property)
