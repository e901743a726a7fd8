"""Whether the parts of a graph file agree with each other. No table is looked at."""

from collections.abc import Iterator

from gkg_mcp.catalog.entries import EdgeEntry, Entry, NodeEntry
from gkg_mcp.catalog.graph_file import GraphFile
from gkg_mcp.catalog.problems import problem, suggestion
from gkg_mcp.catalog.sources import check_sources
from gkg_mcp.errors import Problem


def check_structure(graph_file: GraphFile) -> Iterator[Problem]:
    yield from check_sources(graph_file)
    nodes: dict[str, NodeEntry] = {}
    for node in graph_file.graph_schema.nodes:
        if (first := nodes.setdefault(node.label, node)) is not node:
            message = f"The label `{node.label}` is already used at {first.at('label')}."
            yield problem(message, node.at("label"))
        yield from _check_node(node)
    edges: dict[object, EdgeEntry] = {}
    for edge in graph_file.graph_schema.edges:
        rows = edge.database, edge.table_name, edge.filter, edge.from_id, edge.to_id
        if (same := edges.setdefault((edge.signature, rows), edge)) is not edge:
            yield problem(f"This `{edge.type}` edge repeats the one at {same.at()}.", edge.at())
        yield from _check_ends(edge, nodes)
    for entry in graph_file.entries:
        yield from _check_metadata(entry)


def _check_node(node: NodeEntry) -> Iterator[Problem]:
    if node.label_value is not None and not node.label_column:
        yield problem("`label_value` needs a `label_column`.", node.at("label_value"))
    # The key is always shown, so naming it is harmless.
    known = {*node.property_mappings, *node.node_id, "id"}
    if node.label_field and node.label_field not in known:
        yield _no_property(node, node.label_field, "label_field")
    for position, name in enumerate(node.default_columns or ()):
        if name not in known:
            yield _no_property(node, name, "default_columns", position)


def _check_ends(edge: EdgeEntry, nodes: dict[str, NodeEntry]) -> Iterator[Problem]:
    ends = ("from", edge.from_node, edge.from_id), ("to", edge.to_node, edge.to_id)
    for side, label, key in ends:
        if label not in nodes:
            message = f"No node has the label `{label}`. {suggestion(label, nodes)}"
            yield problem(message, edge.at(f"{side}_node"))
        elif len(key) != len(wanted := nodes[label].node_id):
            message = f"`{side}_id` must name one column for each part of the key of `{label}`"
            yield problem(f"{message}: {', '.join(wanted)}.", edge.at(f"{side}_id"))


def _check_metadata(entry: Entry) -> Iterator[Problem]:
    for name in entry.property_types:
        if name not in entry.property_mappings and name not in entry.key_parts:
            yield _no_property(entry, name, "property_types", name)
    for name in entry.property_info:
        if name not in entry.property_mappings:
            yield _no_property(entry, name, "property_info", name)


def _no_property(entry: Entry, name: str, key: str, *within: str | int) -> Problem:
    message = f"`{key}` names `{name}`, which is not in `property_mappings`."
    return problem(f"{message} {suggestion(name, entry.property_mappings)}", entry.at(key, *within))
