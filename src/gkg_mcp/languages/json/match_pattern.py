"""The pattern that a traversal or an aggregation matches."""

from collections.abc import Mapping, Sequence
from functools import partial

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.aliases import Scope, key_of_subject
from gkg_mcp.languages.json.nodes import declare_nodes, read_node
from gkg_mcp.languages.json.optional_parts import Home, Unconnected, assemble, find_homes
from gkg_mcp.languages.json.property_lookup import Attribute
from gkg_mcp.languages.json.relationships import declare_links, read_link
from gkg_mcp.languages.json.request_model import Query
from gkg_mcp.plan.keywords import Match
from gkg_mcp.plan.ontology_paths import how_to_join
from gkg_mcp.plan.pattern import Link, NodePattern, Part
from gkg_mcp.plan.problems import listing, shown


def read_pattern(query: Query, scope: Scope) -> tuple[Part, list[NodePattern], list[Link]]:
    """The root part, and the nodes and links outside absent parts, in the query's order.

    They are incomplete if the scope has gained a problem.
    """
    subjects = declare_nodes(query.nodes, scope)
    bare = declare_links(query.relationships, scope)
    homes = _homes(query, [link for link in bare if link], scope) if all(subjects + bare) else {}
    scope.absent.update(alias for alias, home in homes.items() if home.absent)
    nodes = [
        read_node(node, subject, partial(_referent, scope, homes, node.id), scope, f"nodes[{n}]")
        for n, (node, subject) in enumerate(zip(query.nodes, subjects, strict=True))
        if subject
    ]
    links = [
        read_link(
            written,
            link,
            partial(_referent, scope, homes, link.alias),
            scope,
            f"relationships[{n}]",
        )
        for n, (written, link) in enumerate(zip(query.relationships, bare, strict=True))
        if link
    ]
    return (
        assemble(homes[nodes[0].alias], homes, nodes, links) if homes else Part(Match.REQUIRED, ()),
        [node for node in nodes if node.alias not in scope.absent],
        [link for link in links if link.alias not in scope.absent],
    )


def _homes(query: Query, links: Sequence[Link], scope: Scope) -> dict[str, Home]:
    aliases = [node.id for node in query.nodes]
    matches = {link: one.match for link, one in zip(links, query.relationships, strict=True)}
    with scope.problems.at("relationships"):
        try:
            return find_homes(aliases, matches)
        except Unconnected as apart:
            ends = [scope.node(alias).entity.name for alias in (aliases[0], apart.aliases[0])]
            raise QueryError.of(
                Code.INVALID_PATTERN,
                f"No relationship leads from {shown(aliases[0])} to "
                f"{listing(map(shown, apart.aliases), room=50)}. Add one, or ask separately. "
                f"{how_to_join(scope.ontology, *ends)}",
            ) from None
    return {}


def _referent(scope: Scope, homes: Mapping[str, Home], asker: str, path: str) -> Attribute:
    subject, attribute = scope.resolve(path)
    if homes and homes[subject.alias] not in homes[asker].lineage():
        raise QueryError.of(
            Code.INVALID_PATTERN,
            f"{shown(subject.alias)} belongs to an optional or absent relationship that this "
            "filter is outside of. Put the filter on that one, with a ref back to this one.",
        )
    return attribute or key_of_subject(subject)
