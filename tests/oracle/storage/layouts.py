"""Which pattern each entity and each variant of a graph is stored in."""

from dataclasses import replace
from enum import Enum, auto

from tests.oracle.generate.dice import Dice
from tests.oracle.storage.denormalized import add_denormalized
from tests.oracle.storage.edges import ENDS, add_edge_table, add_foreign_key, can_hold
from tests.oracle.storage.nodes import add_own_table, add_to_shared_table
from tests.oracle.storage.polymorphic import add_polymorphic
from tests.oracle.storage.tables import Stored


class NodesIn(Enum):
    OWN_TABLE = auto()
    SHARED_TABLE = auto()
    EDGE_ROWS = auto()


class EdgesIn(Enum):
    OWN_TABLE = auto()
    TWO_TABLES = auto()
    NODE_ROWS = auto()
    SHARED_TABLE = auto()


def laid_out(graph, node_places, edge_places):
    """Each entity and variant takes one of the places or, if it does not fit there, its own table.

    The choice rests on little of the graph, so that it stays while a failing case is cut down.
    """

    def chosen(places, entity, *names):
        return Dice(repr((graph.entities[entity].default_columns, entity, names))).pick(places)

    homes = {name: chosen(node_places, name) for name in graph.entities}
    places = [(one, chosen(edge_places, one.source, *one.signature)) for one in graph.variants]
    plain = [variant for variant, place in places if place is EdgesIn.OWN_TABLE]
    embedded = {
        name
        for variant in plain
        for name in (variant.source, variant.target)
        if homes[name] is NodesIn.EDGE_ROWS and graph.entities[name].key_properties
    }
    stored, node_rows = Stored(), {}
    for name in (name for name in graph.entities if name not in embedded):
        add = add_to_shared_table if homes[name] is NodesIn.SHARED_TABLE else add_own_table
        node_rows[name] = add(stored, graph.entities[name])
    embedding = [one for one in plain if embedded & {one.source, one.target}]
    add_denormalized(stored, graph, embedding, embedded)
    add_polymorphic(stored, graph, [one for one, place in places if place is EdgesIn.SHARED_TABLE])
    for variant, place in places:
        if variant not in embedding and place is not EdgesIn.SHARED_TABLE:
            add_variant(stored, graph, variant, place, node_rows)
    return stored


def add_variant(stored, graph, variant, place, node_rows):
    holders = [e for e in ENDS if getattr(variant, e) in node_rows and can_hold(graph, variant, e)]
    if place is EdgesIn.NODE_ROWS and holders:
        add_foreign_key(stored, graph, variant, holders[0], node_rows[getattr(variant, holders[0])])
    elif place is EdgesIn.TWO_TABLES:
        for half in (variant.edges[::2], variant.edges[1::2]):
            add_edge_table(stored, graph, replace(variant, edges=half))
    else:
        add_edge_table(stored, graph, variant)
