"""Edges of many types, between many entities, in one table that says in each row which they are."""

from itertools import product

from tests.oracle.storage.edges import edge_rows
from tests.oracle.storage.tables import TEXT, Table, live_filter

MARKS = ("kind", "source_label", "target_label")


def add_polymorphic(stored, graph, variants):
    for block in blocks(graph, variants):
        first = block[0]
        name = "_".join(["shared_edges", *key_kinds(graph, first)])
        for variant in block:
            table, mapping = edge_rows(graph, variant)
            marks = dict(zip(MARKS, variant.signature, strict=True))
            columns = table.columns | dict.fromkeys(MARKS, TEXT)
            stored.add(name, Table(columns, [row | marks for row in table.rows]))
        types, sources, targets = axes(block)
        entry = {k: v for k, v in mapping.items() if k not in ("type", "from_node", "to_node")}
        entry |= {"polymorphic": True, "table": name, "type_column": "kind", "type_values": types}
        entry |= end_labels(graph, "from", "source_label", sources)
        entry |= end_labels(graph, "to", "target_label", targets)
        stored.edges.append(entry | live_filter([e for one in block for e in one.edges], "live"))


def blocks(graph, variants):
    """The variants of each entry. An entry declares every type between every pair of its ends.

    A snapshot forgets the pairs that no row has, so each of those gets an entry that names it.
    """
    filled = [one for one in variants if any(edge.live for edge in one.edges)]
    yield from ([one] for one in variants if one not in filled)
    for alike in grouped(filled, lambda v: (key_kinds(graph, v), *v.properties, v.numbered)):
        if len(alike) == len(list(product(*axes(alike)))):
            yield alike
        else:
            yield from grouped(alike, lambda variant: (variant.type, variant.source))


def end_labels(graph, side, column, labels):
    """Between them, the ends use each way to say which labels they have."""
    keys = {f"{side}_label_column": column}
    if len(labels) == 1:
        return keys | {f"{side}_node": labels[0]}
    if len(labels) < len(graph.entities):
        return keys | {f"{side}_label_values": labels}
    return keys | ({"to_label_values": ["$any"]} if side == "to" else {})


def key_kinds(graph, variant):
    return tuple(graph.entities[name].key.kind for name in (variant.source, variant.target))


def axes(variants):
    return [sorted(set(axis)) for axis in zip(*(one.signature for one in variants), strict=True)]


def grouped(items, key):
    groups = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups.values()
