"""Nodes with a row each: in their entity's table, or in one that several entities share."""

from tests.oracle.storage.tables import FLAG, TEXT, Table, key_cells, key_columns, live_filter


def add_own_table(stored, entity):
    table, mapping = node_rows(entity)
    stored.add(entity.name, table)
    stored.nodes.append(mapping | {"table": entity.name})
    return table.rows


def add_to_shared_table(stored, entity):
    """Entities with keys of one kind share a table and its key column, so their keys collide."""
    table, mapping = node_rows(entity)
    name, label = f"shared_nodes_{entity.key.kind}", f"{entity.name.lower()}'s"
    rows = [row | {"label": label} for row in table.rows]
    stored.add(name, Table(table.columns | {"label": TEXT}, rows, ("label", *table.key)))
    stored.nodes.append(mapping | {"table": name, "label_column": "label", "label_value": label})
    return rows


def node_rows(entity):
    key = key_columns("pk", entity.key)
    names = {name: name for name in entity.properties}
    names |= dict(zip(entity.key_properties, key, strict=False))
    columns = {names[name]: column for name, column in entity.properties.items()}
    rows = [
        {names[name]: value for name, value in node.properties.items()}
        | key_cells("pk", entity.key, node.key)
        | {"live": int(node.live)}
        for node in entity.nodes
    ]
    mapping = {
        "label": entity.name,
        "node_id": list(entity.key_properties or key),
        "property_mappings": names,
        "default_columns": list(entity.default_columns),
    }
    table = Table(columns | key | {"live": FLAG}, rows, tuple(key))
    return table, mapping | live_filter(entity.nodes, "live")
