"""`@sql`: one statement a line."""

from gkg_mcp.response.goon.line_parser import Line
from gkg_mcp.response.goon.values import escape, quote


def write_statement(statement: str) -> str:
    line = escape(statement)
    is_plain = line[:1] not in ("", "@", '"') and line == line.strip()
    return line if is_plain else quote(statement)


def read_statement(line: Line) -> str:
    statement = line.quoted()
    if statement is None:
        return line.unescape(line.text)
    line.end()
    return statement
