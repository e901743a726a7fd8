"""A `Name(count):` heading and the lines under it: how every layout lists nodes and edges."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from gkg_mcp.response.goon.line_parser import Line, Section
from gkg_mcp.response.goon.values import write_name, write_relationship
from gkg_mcp.response.model import Edge, Hint, Node

T = TypeVar("T")
Member = TypeVar("Member", Node, Edge)

_HEADING = re.compile(r'(?:"(?:[^"\\]++|\\.)*+"|[^\s"=:(),]++)\([0-9]+\):')


def by_heading(members: Iterable[Member]) -> list[tuple[str, list[Member]]]:
    """Nodes by entity, or edges by relationship, in the order in which they come."""
    groups: dict[str, list[Member]] = {}
    for member in members:
        write = write_name if isinstance(member, Node) else write_relationship
        groups.setdefault(write(member.type), []).append(member)
    return [(f"{name}({len(group)}):", group) for name, group in groups.items()]


@dataclass(frozen=True)
class Group:
    """`heading` is read as far as its colon. A layout may have more to read there."""

    name: str
    count: int
    heading: Line
    lines: list[Line] = field(default_factory=list)

    def checked(self, members: list[T]) -> list[T]:
        """What was read from the lines, once it is known to be what the heading promised."""
        self.heading.end()
        if len(members) != self.count:
            raise self.heading.error(f"The count is {self.count}, but {len(members)} follow.")
        return members


def read_groups(section: Section) -> list[Group]:
    groups: list[Group] = []
    for line in section.filled():
        if groups and not _HEADING.match(line.text):
            groups[-1].lines.append(line)
            continue
        name = line.relationship()
        line.expect("(")
        groups.append(Group(name, line.count(), line))
        line.expect("):")
    return groups


class Body(NamedTuple):
    nodes: Sequence[Node]
    edges: Sequence[Edge]
    hints: Sequence[Hint] = ()
