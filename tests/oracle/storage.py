"""Ways to store a graph. Each is a function from plain data to tables and a `graph_schema`."""

from dataclasses import dataclass, field, replace

from tests.oracle.graph import Column

# With an OR, a filter that is pasted into a larger condition without brackets shows.
LIVE = Column("integer", "UInt8")
FILTER = "{0} = 1 OR {0} = 2"


@dataclass
class Table:
    """A column that a row does not name holds its default."""

    columns: dict[str, Column]
    rows: list[dict]
    engine: str = "Memory"


@dataclass
class Stored:
    tables: dict[str, Table] = field(default_factory=dict)
    nodes: list[dict] = field(default_factory=list)
    edges: list[dict] = field(default_factory=list)


def edge_tables(graph):
    """A table for each entity, and one for each variant."""
    stored = node_tables(graph)
    for variant in graph.variants:
        add_edge_table(stored, graph, variant)
    return stored


def split_edge_tables(graph):
    """The edges of each variant are dealt out over two tables."""
    stored = node_tables(graph)
    for variant in graph.variants:
        for half in (variant.edges[::2], variant.edges[1::2]):
            add_edge_table(stored, graph, replace(variant, edges=half))
    return stored


def foreign_keys(graph):
    """A variant with at most one edge for each node at an end is kept in those nodes' rows."""
    stored = node_tables(graph)
    for variant in graph.variants:
        if holder := next((end for end in ("source", "target") if fits(graph, variant, end)), None):
            add_foreign_key(stored, graph, variant, holder)
        else:
            add_edge_table(stored, graph, variant)
    return stored


STORAGES = (edge_tables, split_edge_tables, foreign_keys)


def node_tables(graph):
    stored = Stored()
    for entity in graph.entities.values():
        names = {name: "pk" if name == entity.key_property else name for name in entity.properties}
        columns = {names[name]: column for name, column in entity.properties.items()}
        rows = [
            {names[name]: value for name, value in node.properties.items()}
            | {"pk": node.key, "live": int(node.live)}
            for node in entity.nodes
        ]
        stored.tables[entity.name] = Table(columns | {"pk": entity.key, "live": LIVE}, rows)
        mapping = {
            "label": entity.name,
            "table": entity.name,
            "node_id": entity.key_property or "pk",
            "property_mappings": names,
            "default_columns": list(entity.default_columns),
        }
        stored.nodes.append(mapping | live_filter(entity.nodes, "live"))
    return stored


def live_filter(elements, column):
    return {} if all(one.live for one in elements) else {"filter": FILTER.format(column)}


def add_edge_table(stored, graph, variant):
    name = f"edges_{len(stored.edges)}"
    columns, rows, mapping = edge_columns(graph, variant, prefix="")
    stored.tables[name] = Table(columns, rows)
    stored.edges.append(mapping | {"table": name})


def fits(graph, variant, end):
    keys = [getattr(edge, end) for edge in variant.edges]
    held = {node.key for node in graph.entities[getattr(variant, end)].nodes}
    return len(set(keys)) == len(keys) and set(keys) <= held


def add_foreign_key(stored, graph, variant, holder):
    prefix, name = f"fk{len(stored.edges)}_", getattr(variant, holder)
    columns, rows, mapping = edge_columns(graph, variant, prefix)
    table, by_key = stored.tables[name], {row[prefix + holder]: row for row in rows}
    other = prefix + ("target" if holder == "source" else "source")
    table.columns |= columns | {other: columns[other]._replace(nullable=True)}
    for row in table.rows:
        row |= by_key.get(row["pk"], {prefix + "live": 1})
    stored.edges.append(
        mapping | {"table": name, "from_id" if holder == "source" else "to_id": "pk"}
    )


def edge_columns(graph, variant, prefix):
    """The columns, rows and mapping of a variant, with `prefix` before the name of each column."""
    columns = variant.properties | {"number": Column("integer", "UInt8", True), "live": LIVE}
    for end in ("source", "target"):
        nullable = any(getattr(edge, end) is None for edge in variant.edges)
        columns[end] = graph.entities[getattr(variant, end)].key._replace(nullable=nullable)
    rows = [
        edge.properties
        | {"source": edge.source, "target": edge.target, "number": edge.id, "live": 2 * edge.live}
        for edge in variant.edges
    ]
    mapping = {
        "type": variant.type,
        "from_node": variant.source,
        "to_node": variant.target,
        "from_id": prefix + "source",
        "to_id": prefix + "target",
        "property_mappings": {name: prefix + name for name in variant.properties},
    }
    mapping |= {"edge_id": prefix + "number"} if variant.numbered else {}
    mapping |= live_filter(variant.edges, prefix + "live")
    columns, *rows = ({prefix + name: v for name, v in one.items()} for one in (columns, *rows))
    return columns, rows, mapping
