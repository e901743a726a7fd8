"""A response or an error as GOON."""

from collections.abc import Iterable
from dataclasses import replace

from gkg_mcp.errors import Problem
from gkg_mcp.response.goon.header import write_header
from gkg_mcp.response.goon.layouts import LAYOUTS, TABLE_LAYOUT
from gkg_mcp.response.goon.paths import write_paths
from gkg_mcp.response.goon.sql import write_statement
from gkg_mcp.response.goon.tables.encoder import write_table
from gkg_mcp.response.goon.truncation import prepared
from gkg_mcp.response.goon.values import escape, write_name, write_ref, write_value
from gkg_mcp.response.model import GraphResponse, NodeRef, ValueRow, aggregation_rows


def encode_goon(response: GraphResponse, layout: str, full_text: bool) -> str:
    if response.query_type == "table":
        lines = write_table(response, layout == TABLE_LAYOUT, full_text)
        sql = ["@sql", *map(write_statement, response.sql)] if response.sql else []
        return "\n".join([*lines, *sql, ""])
    response = prepared(response, full_text)
    sections = {"@header": write_header(response, layout)}
    if response.query_type == "path_finding":
        sections |= LAYOUTS[layout].write(replace(response, edges=()))
        sections.pop("@edges", None)
        sections["@paths"] = write_paths(response.edges)
    else:
        sections |= LAYOUTS[layout].write(response)
    if response.query_type == "aggregation":
        sections["@rows"] = [_write_row(row) for row in aggregation_rows(response)]
    if "@hints" in sections:  # they follow the whole result
        sections["@hints"] = sections.pop("@hints")
    if response.sql:
        sections["@sql"] = [write_statement(statement) for statement in response.sql]
    return "".join("\n".join([marker, *lines, ""]) for marker, lines in sections.items())


def encode_goon_error(problems: Iterable[Problem]) -> str:
    sections = []
    for problem in problems:
        place = f"at:{escape(problem.at)}\n" if problem.at else ""
        message = escape(problem.message)
        sections.append(f"@error\ncode:{escape(problem.code)}\n{place}message:{message}\n")
    return "".join(sections)


def _write_row(row: ValueRow) -> str:
    return " ".join(
        f"{write_name(name)}={write_ref(cell) if isinstance(cell, NodeRef) else write_value(cell)}"
        for name, cell in row.items()
    )
