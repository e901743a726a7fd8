"""Which part of a pattern each node and link belongs to: the required one, or one that hangs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.plan.keywords import Match
from gkg_mcp.plan.pattern import Link, NodePattern, Part
from gkg_mcp.plan.problems import listing, shown


@dataclass(frozen=True, eq=False)
class Home:
    """A part, before its nodes and links are read."""

    match: Match
    parent: "Home | None" = None
    children: list["Home"] = field(default_factory=list)

    def lineage(self) -> Iterator["Home"]:
        yield self
        if self.parent:
            yield from self.parent.lineage()

    @property
    def absent(self) -> bool:
        return any(home.match is Match.ABSENT for home in self.lineage())

    def hang(self, match: Match) -> "Home":
        self.children.append(child := Home(match, self))
        return child


def find_homes(aliases: Sequence[str], links: Mapping[Link, Match]) -> dict[str, Home]:
    """The home of each node's and each link's alias. The first node's is the root."""
    homes: dict[str, Home] = {}
    required = [link for link, match in links.items() if match is Match.REQUIRED]

    def settle(alias: str, home: Home) -> None:
        if alias not in homes:
            homes[alias] = home
            for link in required:
                if alias in (link.start, link.end):
                    homes[link.alias] = home
                    settle(link.end if alias == link.start else link.start, home)

    settle(aliases[0], Home(Match.REQUIRED))
    hanging = [
        one for match in (Match.OPTIONAL, Match.ABSENT) for one in links if links[one] is match
    ]
    while owner := next(
        (one for one in hanging if (one.start in homes) != (one.end in homes)), None
    ):
        old, new = (owner.start, owner.end) if owner.start in homes else (owner.end, owner.start)
        homes[owner.alias] = homes[old].hang(links[owner])
        settle(new, homes[owner.alias])
    if apart := [alias for alias in aliases if alias not in homes]:
        raise Unconnected(apart)
    for index, (link, match) in enumerate(links.items()):
        if link.alias not in homes:
            homes[link.alias] = _deeper(link, homes, f"relationships[{index}]").hang(match)
    return homes


class Unconnected(Exception):
    """The first node reaches none of `aliases`."""

    def __init__(self, aliases: list[str]) -> None:
        self.aliases = aliases


def assemble(
    home: Home, homes: Mapping[str, Home], nodes: Sequence[NodePattern], links: Sequence[Link]
) -> Part:
    return Part(
        home.match,
        tuple(node for node in nodes if homes[node.alias] is home),
        tuple(link for link in links if homes[link.alias] is home),
        tuple(assemble(child, homes, nodes, links) for child in home.children),
    )


def _deeper(link: Link, homes: Mapping[str, Home], at: str) -> Home:
    start, end = homes[link.start], homes[link.end]
    if start.absent != end.absent:
        alias = shown(link.start if start.absent else link.end)
        message = (
            f'{alias} belongs to another, "absent" relationship, so this one cannot use it too. '
            "Give each its own node, or list the node to keep first."
        )
        raise QueryError.of(Code.INVALID_PATTERN, message, at)
    if end in start.lineage():
        return start
    if start in end.lineage():
        return end
    message = (
        f"{listing(map(shown, (link.start, link.end)), ' and ')} belong to separate optional or "
        "absent relationships, which cannot be joined. Make one required, or use another node."
    )
    raise QueryError.of(Code.INVALID_PATTERN, message, at)
