"""Whether a graph file's `access` entries agree with its `security`. No table is looked at."""

from collections.abc import Iterator, Sequence

from gkg_mcp.catalog.graph_file.entries import NodeEntry
from gkg_mcp.catalog.graph_file.problems import problem
from gkg_mcp.catalog.graph_file.reading import GraphFile
from gkg_mcp.errors import Problem


def check_access(graph_file: GraphFile) -> Iterator[Problem]:
    """Every way in which rows that were meant to be hidden would be shown."""
    if graph_file.security is None:
        message = "`access` hides nothing in a graph with no `security`. Add that section."
        yield from (problem(message, one.at("access")) for one in graph_file.entries if one.access)
        return
    nodes = graph_file.graph_schema.nodes
    for node in nodes:
        yield from _check_node(node, graph_file.security.authorizer is not None)
        yield from _check_ability(node, nodes)
        yield from _check_key(node, nodes)
    for edge in graph_file.graph_schema.edges:
        if edge.access and edge.access.ability:
            message = "The authorizer decides on nodes. Give the `ability` to an end of this edge."
            yield problem(message, edge.at("access", "ability"))


def idle_abilities(graph_file: GraphFile) -> Iterator[Problem]:
    """Warnings, since a scope or `public` still says who sees these nodes."""
    if graph_file.security and not graph_file.security.authorizer:
        for node in graph_file.graph_schema.nodes:
            if node.access and node.access.ability:
                message = "`ability` has no effect, since `security` names no `authorizer`."
                yield problem(message, node.at("access", "ability"))


def _check_node(node: NodeEntry, has_authorizer: bool) -> Iterator[Problem]:
    if node.access is None:
        message = (
            f"In a secured graph `{node.label}` needs `access`, such as "
            "`access: {path_column: traversal_path}` or `access: {public: true}`."
        )
        yield problem(message, node.at())
    elif not (has_authorizer or node.access.public or node.access.is_scoped):
        message = f"Only an `ability` guards `{node.label}`, so `security` needs an `authorizer`."
        yield problem(message, node.at("access", "ability"))


def _check_ability(node: NodeEntry, nodes: Sequence[NodeEntry]) -> Iterator[Problem]:
    first = next((one for one in nodes if one.label == node.label and one.ability), node)
    if node.ability not in (None, first.ability):
        message = f"`{node.label}` has one ability, and that is `{first.ability}` at {first.at()}."
        yield problem(message, node.at("access", "ability"))


def _check_key(node: NodeEntry, nodes: Sequence[NodeEntry]) -> Iterator[Problem]:
    keys = {
        name
        for other in nodes
        if other.label == node.label
        for one in other.readings
        for name in (*one.node_id, *one.property_mappings)
        if one.mapped(name) in map(one.mapped, one.node_id)
    }
    for name, info in node.property_info.items():
        if info.admin_only and name in keys:
            message = f"`{name}` is in the key, which every answer shows. It cannot be admin_only."
            yield problem(message, node.at("property_info", name))
