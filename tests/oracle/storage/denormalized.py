"""Nodes that have no rows of their own, and are repeated in the rows of their edges."""

from dataclasses import replace

from tests.oracle.graph import Edge, Ref
from tests.oracle.storage.edges import ENDS, edge_rows
from tests.oracle.storage.tables import key_columns


def add_denormalized(stored, graph, variants, embedded):
    """A table for each variant, which embeds those of its ends that are `embedded` entities."""
    variants = [without_dangling_ends(graph, one, embedded) for one in variants]
    for name in sorted(embedded):
        variants = with_every_node(graph, variants, name)
    seen = set()
    for variant in variants:
        name = f"denormalized_{len(stored.edges)}"
        table, mapping = edge_rows(graph, variant)
        entries = {}
        for end, side in ENDS.items():
            if (entity := graph.entities[getattr(variant, end)]).name in embedded:
                entry = entries.setdefault(entity.name, node_entry(entity) | {"table": name})
                entry[f"{side}_node_properties"] = embed(graph, variant, end, table, seen)
        stored.add(name, table)
        stored.nodes += entries.values()
        stored.edges.append(mapping | {"table": name})


def without_dangling_ends(graph, variant, embedded):
    """Here any key makes a node. So one that no node has becomes null, which is no edge either."""
    edges = variant.edges
    for end in ENDS:
        if (name := getattr(variant, end)) in embedded:
            edges = tuple(
                edge
                if Ref(name, getattr(edge, end)) in graph.nodes
                else edge._replace(**{end: None})
                for edge in edges
            )
    return replace(variant, edges=edges)


def with_every_node(graph, variants, name):
    """A node that is in no edge gets a row whose other end is null."""
    sides = [
        (at, end) for at, one in enumerate(variants) for end in ENDS if getattr(one, end) == name
    ]
    held = {getattr(edge, end) for at, end in sides for edge in variants[at].edges}
    missing = [node.key for node in graph.nodes if node.type == name and node.key not in held]
    variants = list(variants)
    for turn, key in enumerate(missing):
        at, end = sides[turn % len(sides)]
        lone = Edge(None, None, {})._replace(**{end: key})
        variants[at] = replace(variants[at], edges=(*variants[at].edges, lone))
    return variants


def node_entry(entity):
    return {
        "label": entity.name,
        "node_id": list(entity.key_properties),
        "default_columns": list(entity.default_columns),
    }


def embed(graph, variant, end, table, seen):
    """Adds the nodes' properties to the rows, and gives the column of each.

    Some repeats of a node hold null for what its first row says, so that no one row can be trusted.
    """
    entity = graph.entities[getattr(variant, end)]
    key = dict(zip(entity.key_properties, key_columns(end, entity.key), strict=True))
    others = {name: f"{end}:{name}" for name in entity.properties if name not in key}
    table.columns |= {column: entity.properties[name] for name, column in others.items()}
    for at, (edge, row) in enumerate(zip(variant.edges, table.rows, strict=True)):
        node = Ref(entity.name, getattr(edge, end))
        for name, column in others.items() if node.key is not None else ():
            left_out = node in seen and at % 2 and entity.properties[name].nullable
            row[column] = None if left_out else graph.nodes[node][name]
        seen.add(node)
    return key | others
