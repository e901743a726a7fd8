"""The layouts: ways to write the same nodes and edges. Each is one module and one entry here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from gkg_mcp.response.goon.groups import Body
from gkg_mcp.response.goon.layouts import col, hier, hints, incident, kv, minimal
from gkg_mcp.response.goon.line_parser import Section
from gkg_mcp.response.model import GraphResponse


@dataclass(frozen=True)
class Layout:
    """Writes and reads its own `sections`. `@header`, `@paths`, `@rows` and `@sql` are shared.

    `write` is given a response that is already sorted and cut, and gives the lines
    of each section. `read` is given every one of `sections`, empty if the text lacks it.
    """

    write: Callable[[GraphResponse], Mapping[str, list[str]]]
    read: Callable[[Mapping[str, Section]], Body]
    sections: tuple[str, ...] = ("@nodes", "@edges")


DEFAULT_LAYOUT = "kv"
# The default for a table. In every other layout, a table's rows are `name=value`.
TABLE_LAYOUT = "col"
LAYOUTS = {
    "kv": Layout(kv.write, kv.read),
    "hints": Layout(hints.write, hints.read, ("@nodes", "@edges", "@hints")),
    "incident": Layout(incident.write, incident.read),
    "hier": Layout(hier.write, hier.read),
    "min": Layout(minimal.write, minimal.read),
    "col": Layout(col.write, col.read),
}
