"""The `hints` layout: `kv`, plus the relationships that leave each entity shown.

@hints
User: AUTHORED to MergeRequest,Note; MEMBER_OF to Group
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby

from gkg_mcp.response.goon.groups import Body
from gkg_mcp.response.goon.layouts import kv
from gkg_mcp.response.goon.line_parser import Line, Section
from gkg_mcp.response.goon.values import write_name
from gkg_mcp.response.model import GraphResponse, Hint


def write(response: GraphResponse) -> dict[str, list[str]]:
    by_source = groupby(sorted(set(response.hints)), lambda hint: hint.source)
    lines = [f"{write_name(source)}: {_write_leaving(hints)}" for source, hints in by_source]
    # A response read from RAW has no hints, and an empty section would say that nothing leaves.
    return kv.write(response) | ({"@hints": lines} if lines else {})


def read(sections: Mapping[str, Section]) -> Body:
    hints = [hint for line in sections["@hints"].filled() for hint in _read_leaving(line)]
    return kv.read(sections)._replace(hints=hints)


def _write_leaving(hints: Iterable[Hint]) -> str:
    return "; ".join(
        f"{write_name(name)} to {','.join(write_name(hint.target) for hint in run)}"
        for name, run in groupby(hints, lambda hint: hint.type)
    )


def _read_leaving(line: Line) -> Iterator[Hint]:
    source = line.name()
    line.expect(": ")
    while True:
        name = line.name()
        line.expect(" to ")
        yield Hint(source, name, line.name())
        while line.skip(","):
            yield Hint(source, name, line.name())
        if line.at_end():
            return
        line.expect("; ")
