"""Denormalized tables, of which one holds two edges in a row: `(a)-->(b)` and `(b)-->(c)`."""

from collections import Counter
from itertools import permutations
from typing import NamedTuple

from tests.oracle.graph import Ref
from tests.oracle.storage import Storage, denormalized, has_named_keys
from tests.oracle.storage.tables import Table

LISTS_OF_COLUMNS = ("from_id", "to_id")
MAPS_TO_COLUMNS = ("property_mappings", "from_node_properties", "to_node_properties")


class Place(NamedTuple):
    """An edge is in the `row`th of the rows that hold `node`, which it enters or leaves."""

    node: Ref
    enters: bool
    row: int

    def goes_with(self, other):
        return self.enters == other.enters or self.row == other.row


def coupled_pair(graph):
    """The numbers of two variants, whose edges meet at several nodes."""
    for (first, one), (second, other) in permutations(enumerate(graph.variants), 2):
        if one.source != one.target == other.source != other.target:
            middle = {edge.target for edge in one.edges} & {edge.source for edge in other.edges}
            if sum(Ref(one.target, key) in graph.nodes for key in middle) > 1:
                return first, second
    return None


def places(graph):
    """The place of each coupled edge, by the numbers of its variant and of itself."""
    found = {}
    for at, end in zip(coupled_pair(graph), ("target", "source"), strict=True):
        variant, seen = graph.variants[at], Counter()
        for position, edge in enumerate(variant.edges):
            node = Ref(getattr(variant, end), getattr(edge, end))
            if node in graph.nodes:
                found[at, position] = Place(node, end == "target", seen[node])
                seen[node] += 1
    return found


def renamed(column):
    """The second edge's source is the first one's target."""
    if column.startswith("source"):
        return f"target{column.removeprefix('source')}"
    return f"second_{column}"


def in_second_columns(entry):
    entry |= {key: list(map(renamed, entry[key])) for key in LISTS_OF_COLUMNS if key in entry}
    for key in entry.keys() & MAPS_TO_COLUMNS:
        entry[key] = {name: renamed(column) for name, column in entry[key].items()}
    entry |= {"edge_id": renamed(entry["edge_id"])} if "edge_id" in entry else {}
    entry |= {"filter": entry["filter"].replace("live", "second_live")} if "filter" in entry else {}


def coupled(stored, graph):
    """Puts two denormalized tables into one. The row of an edge that was deleted is empty."""
    (first, second), where = coupled_pair(graph), places(graph)
    name, gone = f"denormalized_{first}", f"denormalized_{second}"
    one, other = stored.tables[name], stored.tables.pop(gone)
    added = [{renamed(column): cell for column, cell in row.items()} for row in other.rows]
    rows = {}
    for at, own in ((first, one.rows), (second, added)):
        for position, row in enumerate(own):
            place = where.get((at, position))
            held = rows.setdefault((place.node, place.row) if place else (at, position), {})
            held |= {column: cell for column, cell in row.items() if cell is not None}
    columns = one.columns | {renamed(column): of for column, of in other.columns.items()}
    for column, of in columns.items():
        if column.removeprefix("second_").rstrip("123") in ("source", "target"):
            columns[column] = of._replace(nullable=True)
    stored.tables[name] = Table(columns, list(filter(None, rows.values())))
    for entry in [*stored.nodes, *stored.edges]:
        if entry["table"] == gone:
            in_second_columns(entry)
            entry["table"] = name
    entries = {}
    for entry in stored.nodes:
        entries.setdefault((entry["label"], entry["table"]), {}).update(entry)
    stored.nodes = list(entries.values())
    return stored


class Coupled(Storage):
    def __call__(self, graph):
        return coupled(super().__call__(graph), graph)


STORAGE = Coupled(
    "coupled_edges",
    "`second_",
    denormalized.nodes,
    suits=lambda graph: has_named_keys(graph) and coupled_pair(graph),
)
