"""Edges in a table of their own, or as foreign keys in the rows of their nodes."""

from tests.oracle.storage.tables import FLAG, Table, key_cells, key_columns, live_filter

ENDS = {"source": "from", "target": "to"}


def add_edge_table(stored, graph, variant):
    name = f"edges_{len(stored.edges)}"
    table, mapping = edge_rows(graph, variant)
    stored.add(name, table)
    stored.edges.append(mapping | {"table": name})


def can_hold(graph, variant, end):
    """Whether each edge has a node of its own at this end, in whose row it can stand."""
    keys = [getattr(edge, end) for edge in variant.edges]
    held = {node.key for node in graph.entities[getattr(variant, end)].nodes}
    return len(set(keys)) == len(keys) and set(keys) <= held


def add_foreign_key(stored, graph, variant, end, node_rows):
    """`node_rows` are those of the entity at `end`, in the order of its nodes."""
    prefix, entity = f"fk{len(stored.edges)}_", graph.entities[getattr(variant, end)]
    edges, mapping = edge_rows(graph, variant, prefix)
    name = next(node["table"] for node in stored.nodes if node["label"] == entity.name)
    columns = {n: c for n, c in edges.columns.items() if not n.startswith(prefix + end)}
    for column in (one for one in columns if one.removeprefix(prefix).startswith(tuple(ENDS))):
        columns[column] = columns[column]._replace(nullable=True)
    stored.tables[name].columns |= columns
    by_key = {getattr(edge, end): row for edge, row in zip(variant.edges, edges.rows, strict=True)}
    for node, row in zip(entity.nodes, node_rows, strict=True):
        cells = by_key.get(node.key, {prefix + "live": 1})
        row |= {column: value for column, value in cells.items() if column in columns}
    own_key = {f"{ENDS[end]}_id": list(key_columns("pk", entity.key))}
    stored.edges.append(mapping | {"table": name} | own_key)


def edge_rows(graph, variant, prefix=""):
    """The rows and the mapping of a variant, with `prefix` before the name of each column."""
    columns = variant.properties | {"number": FLAG._replace(nullable=True), "live": FLAG}
    rows = [edge.properties | {"number": edge.id, "live": 2 * edge.live} for edge in variant.edges]
    mapping = {"type": variant.type}
    for end, side in ENDS.items():
        entity = graph.entities[getattr(variant, end)]
        for row, edge in zip(rows, variant.edges, strict=True):
            row |= key_cells(end, entity.key, getattr(edge, end))
        key = key_columns(end, entity.key)
        for name, column in key.items():
            columns[name] = column._replace(nullable=any(row[name] is None for row in rows))
        mapping |= {f"{side}_node": entity.name, f"{side}_id": [prefix + name for name in key]}
    mapping["property_mappings"] = {name: prefix + name for name in variant.properties}
    mapping |= {"edge_id": prefix + "number"} if variant.numbered else {}
    mapping |= live_filter(variant.edges, prefix + "live")
    columns, *rows = ({prefix + name: v for name, v in one.items()} for one in (columns, *rows))
    return Table(columns, rows), mapping
