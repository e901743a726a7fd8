"""Reads path queries and neighbors queries."""

from functools import partial

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.aliases import Aliases, element_key
from gkg_mcp.languages.json.nodes import declare_nodes, read_node
from gkg_mcp.languages.json.property_lookup import Attribute
from gkg_mcp.languages.json.relationships import read_types
from gkg_mcp.languages.json.request_model import Neighbors, Query
from gkg_mcp.plan.keywords import PathType
from gkg_mcp.plan.ontology_paths import on_walks, steps_of, variants_of
from gkg_mcp.plan.pattern import Neighborhood, NodePattern, Options, Page, PathSearch
from gkg_mcp.plan.problems import AlreadyReported, shown


def read_path_search(query: Query, aliases: Aliases, page: Page, options: Options) -> PathSearch:
    nodes, path = _read_nodes(query, aliases), query.path
    if len(query.nodes) != 2:
        message = "A path query has two nodes, its ends. The search finds those between them."
        aliases.problems.add(Code.INVALID_QUERY, message, "nodes")
    if path is None:
        message = 'A path query needs "path": {"type": "shortest", "from": alias, "to": alias}.'
        raise QueryError.of(Code.INVALID_QUERY, message, "path")
    ends = []
    for key, alias in (("from", path.start), ("to", path.end)):
        with aliases.problems.at(f"path.{key}"):
            ends.append(nodes[aliases.node(alias).alias])
    variants = variants_of(read_types(path.rel_types, aliases, "path.rel_types"), aliases.ontology)
    if len(ends) < 2:
        raise AlreadyReported
    start, end = ends
    if start is end:
        message = f"A path joins two different nodes, and both ends are {shown(start.alias)}."
        raise QueryError.of(Code.INVALID_QUERY, message, "path.to")
    offered = steps_of(variants, path.direction)
    steps = on_walks(offered, start.entity.name, end.entity.name, 1, path.max_depth)
    every = path.type is PathType.ALL_SHORTEST
    return PathSearch(start, end, steps, path.max_depth, every, page, options)


def read_neighborhood(query: Query, aliases: Aliases, page: Page, options: Options) -> Neighborhood:
    nodes, neighbors = _read_nodes(query, aliases), query.neighbors or Neighbors()
    if len(query.nodes) > 1:
        message = (
            'A neighbors query has one node, its centre. Narrow the edges with "rel_types", '
            "or use a traversal to choose the other end."
        )
        aliases.problems.add(Code.INVALID_QUERY, message, "nodes")
    centre = None
    with aliases.problems.at("neighbors.node"):
        centre = nodes[aliases.node(neighbors.node or query.nodes[0].id).alias]
    types = read_types(neighbors.rel_types, aliases, "neighbors.rel_types")
    if centre is None:
        raise AlreadyReported
    offered = steps_of(variants_of(types, aliases.ontology), neighbors.direction)
    steps = tuple(step for step in offered if step.leaves == centre.entity.name)
    return Neighborhood(centre, steps, page, options)


def _read_nodes(query: Query, aliases: Aliases) -> dict[str, NodePattern]:
    elements = declare_nodes(query.nodes, aliases)
    return {
        node.id: read_node(
            node, element, partial(_own, aliases, node.id), aliases, f"nodes[{index}]"
        )
        for index, (node, element) in enumerate(zip(query.nodes, elements, strict=True))
        if element
    }


def _own(aliases: Aliases, asker: str, path: str) -> Attribute:
    element, attribute = aliases.resolve(path)
    if element.alias != asker:
        message = "Here a ref can name only its own node. A traversal can compare two nodes."
        raise QueryError.of(Code.INVALID_QUERY, message)
    return attribute or element_key(element)
