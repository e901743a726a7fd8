"""GOON, in any layout, read back into a response."""

from contextlib import suppress
from dataclasses import replace

from gkg_mcp.response.exact_json import read_json
from gkg_mcp.response.goon.header import Header, read_header
from gkg_mcp.response.goon.layouts import LAYOUTS
from gkg_mcp.response.goon.line_parser import Line, Section
from gkg_mcp.response.goon.paths import read_paths
from gkg_mcp.response.goon.sql import read_statement
from gkg_mcp.response.goon.tables.decoder import read_table
from gkg_mcp.response.model import GraphResponse, Row, Value


def decode_goon(text: str) -> GraphResponse:
    written = text.removesuffix("\n").split("\n")
    lines = [Line(number, line.rstrip()) for number, line in enumerate(written, start=1)]
    if text.lstrip().startswith("@rows("):
        return read_table(lines)
    found = _split(lines)
    header = read_header(found["@header"])
    layout = LAYOUTS[header.layout]
    sections = _sections(found, header)
    nodes, edges, hints = layout.read(sections)
    response = replace(
        header.response,
        nodes=tuple(nodes),
        edges=(*edges, *read_paths(sections["@paths"].filled())),
        rows=_read_rows(sections["@rows"], header),
        sql=tuple(map(read_statement, sections["@sql"].filled())),
        hints=tuple(hints),
    )
    for name, (count, line) in header.counts.items():
        if (actual := len(getattr(response, name))) != count:
            raise line.error(f"The header counts {count} {name}, but {actual} follow.")
    return response


def _split(text: list[Line]) -> dict[str, Section]:
    sections: dict[str, Section] = {}
    lines: list[Line] = []
    for line in text:
        if line.text == "@error":
            raise line.error("This is an error, not a result.")
        if line.text and not sections and line.text != "@header":
            raise line.expected("@header")
        if line.text in sections:
            raise line.error("This section came before. The text must hold one response.")
        if line.text.startswith("@"):
            lines = sections.setdefault(line.text, Section(line)).lines
        else:
            lines.append(line)
    return sections


def _sections(found: dict[str, Section], header: Header) -> dict[str, Section]:
    """Every section that a reader may ask for, once those found are known to belong."""
    query_type = header.response.query_type
    known = ["@header", *LAYOUTS[header.layout].sections, "@paths", "@rows", "@sql"]
    absent = {"@edges" if query_type == "path_finding" else "@paths"}
    absent |= set() if query_type == "aggregation" else {"@rows"}
    allowed = [marker for marker in known if marker not in absent]
    for marker, section in found.items():
        if marker not in allowed:
            raise section.marker.expected(f"one of {', '.join(allowed)}")
    return {marker: found.get(marker) or Section(found["@header"].marker) for marker in known}


def _read_rows(section: Section, header: Header) -> tuple[Row, ...]:
    """A blank line is a row only if the count needs it: older text leaves out a NaN's cell."""
    lines = section.filled()
    if "rows" in header.counts and len(lines) < (count := header.counts["rows"][0]):
        lines = section.lines[:count]
    return tuple(_read_row(line, header.response) for line in lines)


def _read_row(line: Line, response: GraphResponse) -> Row:
    node_keys = {key.name for key in response.group_columns if key.kind == "node"}
    collected = {column.name for column in response.columns if column.function == "collect"}

    def read_cell(name: str) -> Value:
        if name in node_keys:
            is_null = line.text[line.position : line.position + 5] in ("null", "null ")
            return line.value() if is_null else line.ref()
        cell = line.value()
        if name in collected and isinstance(cell, str) and cell.startswith("["):
            with suppress(ValueError, RecursionError):  # a list that was cut short stays text
                return read_json(cell)
        return cell

    return line.pairs(read_cell)
