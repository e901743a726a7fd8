"""`@paths`: one path a line, as in `path=0: User:1 --AUTHORED--> Issue:7 <--ON-- Note:3`."""

import re
from collections import Counter
from collections.abc import Iterable

from gkg_mcp.response.goon.line_parser import Line
from gkg_mcp.response.goon.values import write_ref, write_relationship
from gkg_mcp.response.model import Edge

_RELATIONSHIP = re.compile(r'[^\s"]+(?=-->? )')


def write_paths(edges: Iterable[Edge]) -> list[str]:
    """A step that does not start where the last one ended gets a new line, not a false link."""
    lines: list[str] = []
    reached = None
    for edge in edges:
        start, end = (edge.target, edge.source) if edge.reversed else (edge.source, edge.target)
        path = edge.path_id or 0
        if reached != (path, start):
            lines.append(f"path={path}: {write_ref(start)}")
        name = write_relationship(edge.type)
        arrow = f"<--{name}--" if edge.reversed else f"--{name}-->"
        lines[-1] += f" {arrow} {write_ref(end)}"
        reached = (path, end)
    return lines


def read_paths(lines: Iterable[Line]) -> list[Edge]:
    edges = []
    steps: Counter[int] = Counter()
    for line in lines:
        line.expect("path=")
        path = line.count()
        line.expect(": ")
        start = line.ref()
        while not line.at_end():
            name, against = _read_arrow(line)
            end = line.ref()
            source, target = (end, start) if against else (start, end)
            edges.append(
                Edge(name, source, target, path_id=path, step=steps[path], reversed=against)
            )
            steps[path] += 1
            start = end
    return edges


def _read_arrow(line: Line) -> tuple[str, bool]:
    against = line.skip(" <--")
    if not against:
        line.expect(" --")
    name = line.name(_RELATIONSHIP)
    line.expect("-- " if against else "--> ")
    return name, against
