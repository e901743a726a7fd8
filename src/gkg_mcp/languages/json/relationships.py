"""Reads a query's `relationships`: their types, directions, filters and columns."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.aliases import Aliases
from gkg_mcp.languages.json.filters import FilterReader
from gkg_mcp.languages.json.nodes import read_columns
from gkg_mcp.languages.json.property_lookup import Attribute, EdgeElement
from gkg_mcp.languages.json.request_model import Relationship
from gkg_mcp.plan import limits
from gkg_mcp.plan.keywords import Direction
from gkg_mcp.plan.ontology_paths import (
    how_to_join,
    on_walks,
    relationship_type,
    steps_of,
    variants_of,
)
from gkg_mcp.plan.pattern import Hops, Link, Step
from gkg_mcp.plan.problems import AlreadyReported, clip, listing


def declare_links(relationships: Sequence[Relationship], aliases: Aliases) -> list[Link | None]:
    """The links, as yet without their filters and columns. None stands for one that is wrong."""
    links: list[Link | None] = [None] * len(relationships)
    for index, relationship in enumerate(relationships):
        at = f"relationships[{index}]"
        alias = relationship.id or f".{index}"  # no written alias holds a dot
        with aliases.problems.at(f"{at}.id"):
            aliases.declare(alias)
            links[index] = link = _link(relationship, alias, aliases, at)
            variants = tuple(dict.fromkeys(step.variant for step in link.steps))
            aliases.elements[alias] = EdgeElement(alias, variants, walked=link.hops is not None)
    return links


def read_link(
    relationship: Relationship,
    link: Link,
    referent: Callable[[str], Attribute],
    aliases: Aliases,
    at: str,
) -> Link:
    element = aliases.element(link.alias)
    referent = _no_referent if link.hops else referent
    reader = FilterReader(element.attribute, referent, aliases.problems, aliases.now)
    condition = reader.read(relationship.filters, f"{at}.filters")
    if link.hops and relationship.columns:
        message = 'Several hops have no one edge to show. Drop "columns", or use a path query.'
        aliases.problems.add(Code.INVALID_QUERY, message, f"{at}.columns")
        return link
    columns = read_columns(relationship.columns, element, aliases, at)
    return replace(
        link,
        condition=condition,
        distinct=not link.hops and bool(relationship.id or relationship.columns),
        columns=tuple(attribute.fields[0] for attribute in columns),
    )


def read_types(
    written: Sequence[str], aliases: Aliases, at: str, ends: Sequence[str] = ()
) -> list[str]:
    """The listed relationship types, each once. For `"*"` there are none."""
    types = []
    for index, name in enumerate(written):
        with aliases.problems.at(f"{at}[{index}]"):
            types.append(name if name == "*" else relationship_type(name, aliases.ontology, ends))
    if len(types) < len(written):
        raise AlreadyReported
    return [] if "*" in types else list(dict.fromkeys(types))


def _link(relationship: Relationship, alias: str, aliases: Aliases, at: str) -> Link:
    nodes = []
    for key, written in (("from", relationship.start), ("to", relationship.end)):
        with aliases.problems.at(f"{at}.{key}"):
            nodes.append(aliases.node(written))
    ends = [node.entity.name for node in nodes] if len(nodes) == 2 else []
    least, most = relationship.hops
    if least > most:
        message = (
            f'The least of the hops is above the most. Write "hops": [{least}, {least}] or more.'
        )
        aliases.problems.add(Code.INVALID_QUERY, message, f"{at}.hops")
    types = read_types(relationship.type, aliases, f"{at}.type", ends)
    if not ends or least > most:
        raise AlreadyReported
    variants = variants_of(types, aliases.ontology)
    given = relationship.direction
    for direction in [given] if given else [Direction.OUTGOING, Direction.INCOMING]:
        if steps := on_walks(steps_of(variants, direction), ends[0], ends[1], least, most):
            name = "|".join(types or sorted({step.variant.type for step in steps}))
            hops = Hops(least, most, name, direction is Direction.INCOMING) if most > 1 else None
            return Link(alias, nodes[0].alias, nodes[1].alias, steps, hops)
    message = _cannot_join(relationship, types, aliases.ontology, *ends)
    raise QueryError.of(Code.INVALID_RELATIONSHIP, message, at)


def _cannot_join(
    relationship: Relationship, types: list[str], ontology: Ontology, start: str, end: str
) -> str:
    variants, (least, most) = variants_of(types, ontology), relationship.hops

    def walks(direction: Direction, least: int, most: int) -> tuple[Step, ...]:
        return on_walks(steps_of(variants, direction), start, end, least, most)

    denial = f"{listing(types, '|', 60)} does not join" if types else "No relationship joins"
    cause = f"{denial} {clip(start)} to {clip(end)}"
    cause += f" in {least} to {most} hops" if most > 1 else ""
    if walks(Direction.OUTGOING, least, most) or walks(Direction.INCOMING, least, most):
        return f'{cause} in this direction, only in the other. Leave out "direction".'
    if most > 1 and walks(Direction.BOTH, least, most):
        return f'{cause} in one direction. Add "direction": "both" to let the walk turn.'
    direct = any({one.source, one.target} == {start, end} for one in ontology.variants)
    if types and (most > 1 or not direct):
        for depth in range(1, limits.HOPS + 1):
            if walks(Direction.OUTGOING, 1, depth) or walks(Direction.INCOMING, 1, depth):
                return f'{cause}. It does with "hops": [1, {depth}].'
    return f"{cause}. {how_to_join(ontology, start, end)}"


def _no_referent(path: str) -> Attribute:
    message = "A filter on several hops takes no ref. Write each hop as a relationship."
    raise QueryError.of(Code.INVALID_QUERY, message)
