"""Reads the pattern that a query matches, split into required, optional and absent parts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.aliases import Aliases, element_key
from gkg_mcp.languages.json.nodes import declare_nodes, read_node
from gkg_mcp.languages.json.property_lookup import Attribute
from gkg_mcp.languages.json.relationships import declare_links, read_link
from gkg_mcp.languages.json.request_model import Query
from gkg_mcp.plan.keywords import Match
from gkg_mcp.plan.ontology_paths import how_to_join
from gkg_mcp.plan.pattern import Link, NodePattern, Part
from gkg_mcp.plan.problems import listing, shown


@dataclass(frozen=True, eq=False)
class Block:
    """A part, before its nodes and links are read."""

    match: Match
    parent: "Block | None" = None
    children: list["Block"] = field(default_factory=list)

    def lineage(self) -> Iterator["Block"]:
        yield self
        if self.parent:
            yield from self.parent.lineage()

    @property
    def absent(self) -> bool:
        return any(block.match is Match.ABSENT for block in self.lineage())

    def nest(self, match: Match) -> "Block":
        self.children.append(child := Block(match, self))
        return child


def find_blocks(aliases: Sequence[str], links: Mapping[Link, Match]) -> dict[str, Block]:
    """The block of each node's and each link's alias. The first node's is the root."""
    blocks: dict[str, Block] = {}
    required = [link for link, match in links.items() if match is Match.REQUIRED]

    def settle(alias: str, block: Block) -> None:
        if alias not in blocks:
            blocks[alias] = block
            for link in required:
                if alias in (link.start, link.end):
                    blocks[link.alias] = block
                    settle(link.end if alias == link.start else link.start, block)

    settle(aliases[0], Block(Match.REQUIRED))
    nested = [
        one for match in (Match.OPTIONAL, Match.ABSENT) for one in links if links[one] is match
    ]
    while owner := next(
        (one for one in nested if (one.start in blocks) != (one.end in blocks)), None
    ):
        old, new = (owner.start, owner.end) if owner.start in blocks else (owner.end, owner.start)
        blocks[owner.alias] = blocks[old].nest(links[owner])
        settle(new, blocks[owner.alias])
    if apart := [alias for alias in aliases if alias not in blocks]:
        raise Unconnected(apart)
    for index, (link, match) in enumerate(links.items()):
        if link.alias not in blocks:
            blocks[link.alias] = _deeper(link, blocks, f"relationships[{index}]").nest(match)
    return blocks


class Unconnected(Exception):
    """The first node reaches none of `aliases`."""

    def __init__(self, aliases: list[str]) -> None:
        self.aliases = aliases


def assemble(
    block: Block, blocks: Mapping[str, Block], nodes: Sequence[NodePattern], links: Sequence[Link]
) -> Part:
    return Part(
        block.match,
        tuple(node for node in nodes if blocks[node.alias] is block),
        tuple(link for link in links if blocks[link.alias] is block),
        tuple(assemble(child, blocks, nodes, links) for child in block.children),
    )


def _deeper(link: Link, blocks: Mapping[str, Block], at: str) -> Block:
    start, end = blocks[link.start], blocks[link.end]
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


def read_pattern(query: Query, aliases: Aliases) -> tuple[Part, list[NodePattern], list[Link]]:
    """The root part, and the nodes and links outside absent parts, in the query's order.

    They are incomplete if `aliases` has gained a problem.
    """
    elements = declare_nodes(query.nodes, aliases)
    bare = declare_links(query.relationships, aliases)
    blocks = (
        _blocks(query, [link for link in bare if link], aliases) if all(elements + bare) else {}
    )
    aliases.absent.update(alias for alias, block in blocks.items() if block.absent)
    nodes = [
        read_node(
            node, element, partial(_referent, aliases, blocks, node.id), aliases, f"nodes[{n}]"
        )
        for n, (node, element) in enumerate(zip(query.nodes, elements, strict=True))
        if element
    ]
    links = [
        read_link(
            written,
            link,
            partial(_referent, aliases, blocks, link.alias),
            aliases,
            f"relationships[{n}]",
        )
        for n, (written, link) in enumerate(zip(query.relationships, bare, strict=True))
        if link
    ]
    return (
        assemble(blocks[nodes[0].alias], blocks, nodes, links)
        if blocks
        else Part(Match.REQUIRED, ()),
        [node for node in nodes if node.alias not in aliases.absent],
        [link for link in links if link.alias not in aliases.absent],
    )


def _blocks(query: Query, links: Sequence[Link], aliases: Aliases) -> dict[str, Block]:
    ids = [node.id for node in query.nodes]
    matches = {link: one.match for link, one in zip(links, query.relationships, strict=True)}
    with aliases.problems.at("relationships"):
        try:
            return find_blocks(ids, matches)
        except Unconnected as apart:
            ends = [aliases.node(alias).entity.name for alias in (ids[0], apart.aliases[0])]
            raise QueryError.of(
                Code.INVALID_PATTERN,
                f"No relationship leads from {shown(ids[0])} to "
                f"{listing(map(shown, apart.aliases), room=50)}. Add one, or ask separately. "
                f"{how_to_join(aliases.ontology, *ends)}",
            ) from None
    return {}


def _referent(aliases: Aliases, blocks: Mapping[str, Block], asker: str, path: str) -> Attribute:
    element, attribute = aliases.resolve(path)
    if blocks and blocks[element.alias] not in blocks[asker].lineage():
        raise QueryError.of(
            Code.INVALID_PATTERN,
            f"{shown(element.alias)} belongs to an optional or absent relationship that this "
            "filter is outside of. Put the filter on that one, with a ref back to this one.",
        )
    return attribute or element_key(element)
