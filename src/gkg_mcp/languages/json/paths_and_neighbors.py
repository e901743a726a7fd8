"""Path and neighbors queries, whose nodes are chosen each on its own."""

from functools import partial

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.aliases import Scope, key_of_subject
from gkg_mcp.languages.json.nodes import declare_nodes, read_node
from gkg_mcp.languages.json.property_lookup import Attribute
from gkg_mcp.languages.json.relationships import read_types
from gkg_mcp.languages.json.request_model import Neighbors, Query
from gkg_mcp.plan.keywords import PathType
from gkg_mcp.plan.ontology_paths import on_walks, steps_of, variants_of
from gkg_mcp.plan.pattern import Neighborhood, NodePattern, Options, Page, PathSearch
from gkg_mcp.plan.problems import AlreadyReported, shown


def read_path_search(query: Query, scope: Scope, page: Page, options: Options) -> PathSearch:
    nodes, path = _read_nodes(query, scope), query.path
    if len(query.nodes) != 2:
        message = "A path query has two nodes, its ends. The search finds those between them."
        scope.problems.add(Code.INVALID_QUERY, message, "nodes")
    if path is None:
        message = 'A path query needs "path": {"type": "shortest", "from": alias, "to": alias}.'
        raise QueryError.of(Code.INVALID_QUERY, message, "path")
    ends = []
    for key, alias in (("from", path.start), ("to", path.end)):
        with scope.problems.at(f"path.{key}"):
            ends.append(nodes[scope.node(alias).alias])
    variants = variants_of(read_types(path.rel_types, scope, "path.rel_types"), scope.ontology)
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


def read_neighborhood(query: Query, scope: Scope, page: Page, options: Options) -> Neighborhood:
    nodes, neighbors = _read_nodes(query, scope), query.neighbors or Neighbors()
    if len(query.nodes) > 1:
        message = (
            'A neighbors query has one node, its centre. Narrow the edges with "rel_types", '
            "or use a traversal to choose the other end."
        )
        scope.problems.add(Code.INVALID_QUERY, message, "nodes")
    centre = None
    with scope.problems.at("neighbors.node"):
        centre = nodes[scope.node(neighbors.node or query.nodes[0].id).alias]
    types = read_types(neighbors.rel_types, scope, "neighbors.rel_types")
    if centre is None:
        raise AlreadyReported
    offered = steps_of(variants_of(types, scope.ontology), neighbors.direction)
    steps = tuple(step for step in offered if step.leaves == centre.entity.name)
    return Neighborhood(centre, steps, page, options)


def _read_nodes(query: Query, scope: Scope) -> dict[str, NodePattern]:
    subjects = declare_nodes(query.nodes, scope)
    return {
        node.id: read_node(node, subject, partial(_own, scope, node.id), scope, f"nodes[{index}]")
        for index, (node, subject) in enumerate(zip(query.nodes, subjects, strict=True))
        if subject
    }


def _own(scope: Scope, asker: str, path: str) -> Attribute:
    subject, attribute = scope.resolve(path)
    if subject.alias != asker:
        message = "Here a ref can name only its own node. A traversal can compare two nodes."
        raise QueryError.of(Code.INVALID_QUERY, message)
    return attribute or key_of_subject(subject)
