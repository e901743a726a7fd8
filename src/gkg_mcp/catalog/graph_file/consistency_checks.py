"""Whether the parts of a graph file agree with each other. No table is looked at."""

from collections.abc import Iterator, Sequence

from gkg_mcp.catalog.graph_file.edge_constraints import check_constraint
from gkg_mcp.catalog.graph_file.entries import ANY, EdgeEntry, Entry, NodeEntry, WrittenEnd
from gkg_mcp.catalog.graph_file.problems import problem, suggestion
from gkg_mcp.catalog.graph_file.reading import GraphFile
from gkg_mcp.catalog.graph_file.source_tables import check_sources
from gkg_mcp.errors import Problem


def check_structure(graph_file: GraphFile) -> Iterator[Problem]:
    yield from check_sources(graph_file)
    yield from check_access(graph_file)
    nodes = graph_file.graph_schema.nodes
    labels: dict[str, list[NodeEntry]] = {}
    for node in nodes:
        yield from _check_node(node, labels.setdefault(node.label, []))
        labels[node.label].append(node)
    edges: dict[object, EdgeEntry] = {}
    for edge in graph_file.graph_schema.edges:
        rows = edge.database, edge.table_name, edge.filter, edge.constraints, edge.type_column
        if (same := edges.setdefault((edge.types, edge.ends, rows), edge)) is not edge:
            name = "|".join(edge.types)
            yield problem(f"This `{name}` edge repeats the one at {same.at()}.", edge.at())
        yield from _check_types(edge)
        for end in edge.ends:
            yield from _check_end(edge, end, nodes)
    yield from check_names(graph_file.entries)


def check_names(entries: Sequence[Entry]) -> Iterator[Problem]:
    """Whether the properties that are named exist. Columns yet to be discovered may be any."""
    labels: dict[str, list[NodeEntry]] = {}
    for entry in entries:
        if not entry.auto_discover_columns:
            yield from _check_metadata(entry)
        if isinstance(entry, NodeEntry):
            labels.setdefault(entry.label, []).append(entry)
    known = {
        label: [name for node in nodes for name in node.property_names]
        for label, nodes in labels.items()
        if not any(node.auto_discover_columns for node in nodes)
    }
    for entry in entries:
        if isinstance(entry, NodeEntry) and entry.label in known:
            yield from _check_shown(entry, known[entry.label])
        elif isinstance(entry, EdgeEntry):
            yield from check_constraint(entry, known)


def _check_node(node: NodeEntry, earlier: Sequence[NodeEntry]) -> Iterator[Problem]:
    if node.label_value is not None and not node.label_column:
        yield problem("`label_value` needs a `label_column`.", node.at("label_value"))
    if same := next((one for one in earlier if _rows_of(one) == _rows_of(node)), None):
        message = f"The label `{node.label}` is already used at {same.at('label')}."
        yield problem(message, node.at("label"))
    elif earlier and len(earlier[0].node_id) != len(node.node_id):
        message = f"The key of `{node.label}` has another number of parts"
        yield problem(f"{message} at {earlier[0].at('node_id')}.", node.at("node_id"))
    for reading in node.readings:
        for part in reading.lacking_key_parts:
            key = f"{reading.side}_node_properties"
            yield problem(f"`{key}` must map `{part}`, which is the key.", node.at(key))


def _rows_of(node: NodeEntry) -> object:
    return node.database, node.table_name, node.filter, node.label_value, node.sides


def _check_types(edge: EdgeEntry) -> Iterator[Problem]:
    if ANY in edge.types:
        message = "`type_values` must list the types of edge that the table holds."
        yield problem(message, edge.at("type_values" if edge.type_values else "type_column"))
    elif len(edge.types) > 1 and not edge.type_column:
        message = "Several `type_values` need a `type_column` that tells them apart."
        yield problem(message, edge.at("type_values"))


def _check_end(edge: EdgeEntry, end: WrittenEnd, nodes: Sequence[NodeEntry]) -> Iterator[Problem]:
    key = f"{end.side}_label_values" if end.label == ANY else f"{end.side}_node"
    if not end.label_column and (end.label == ANY or end.label_values):
        key = f"{end.side}_label_values" if end.label_values else f"{end.side}_node"
        yield problem(f"This `{key}` needs a `{end.side}_label_column`.", edge.at(key))
        return
    for name in end.named:
        found = [node for node in nodes if node.label == name]
        if end.label == ANY:
            found = found or [node for node in nodes if node.stored_label == name]
        if not found:
            hint = suggestion(name, dict.fromkeys(node.label for node in nodes))
            yield problem(f"No node has the label `{name}`. {hint}", edge.at(key))
        elif len(end.key) != len(wanted := found[0].node_id):
            message = f"`{end.side}_id` must name one column for each part of the key of `{name}`"
            yield problem(f"{message}: {', '.join(wanted)}.", edge.at(f"{end.side}_id"))


def _check_shown(node: NodeEntry, properties: Sequence[str]) -> Iterator[Problem]:
    # The key is always shown, so naming it is harmless.
    known = {*properties, *node.node_id, "id"}
    if node.label_field and node.label_field not in known:
        yield _no_property(node, node.label_field, "label_field")
    for position, name in enumerate(node.default_columns or ()):
        if name not in known:
            yield _no_property(node, name, "default_columns", position)


def _check_metadata(entry: Entry) -> Iterator[Problem]:
    known = entry.property_names
    for name in entry.property_types:
        if name not in known and name not in entry.key_parts:
            yield _no_property(entry, name, "property_types", name)
    for name in entry.property_info:
        if name not in known:
            yield _no_property(entry, name, "property_info", name)


def _no_property(entry: Entry, name: str, key: str, *within: str | int) -> Problem:
    message = f"`{key}` names `{name}`, which is not in `property_mappings`."
    return problem(f"{message} {suggestion(name, entry.property_names)}", entry.at(key, *within))


def check_access(graph_file: GraphFile) -> Iterator[Problem]:
    """Every way in which rows that were meant to be hidden would be shown."""
    if graph_file.security is None:
        message = "`access` hides nothing in a graph with no `security`. Add that section."
        yield from (problem(message, one.at("access")) for one in graph_file.entries if one.access)
        return
    nodes = graph_file.graph_schema.nodes
    for node in nodes:
        yield from _check_guard(node, graph_file.security.authorizer is not None)
        yield from _check_ability(node, nodes)
        yield from _check_key(node, nodes)
    for edge in graph_file.graph_schema.edges:
        if edge.access and edge.access.ability:
            message = "The authorizer decides on nodes. Give the `ability` to an end of this edge."
            yield problem(message, edge.at("access", "ability"))


def unused_abilities(graph_file: GraphFile) -> Iterator[Problem]:
    """Warnings, since a scope or `public` still says who sees these nodes."""
    if graph_file.security and not graph_file.security.authorizer:
        for node in graph_file.graph_schema.nodes:
            if node.access and node.access.ability:
                message = "`ability` has no effect, since `security` names no `authorizer`."
                yield problem(message, node.at("access", "ability"))


def _check_guard(node: NodeEntry, has_authorizer: bool) -> Iterator[Problem]:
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
