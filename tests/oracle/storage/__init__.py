"""Ways to store a graph. Each turns plain data into tables and a `graph_schema`.

Every storage can hold every graph, and every property of a node or an edge is a column of each row
that holds it. What does not fit a storage's pattern goes into a table of its own.
"""

from collections.abc import Callable
from dataclasses import dataclass

from tests.oracle.storage import versions
from tests.oracle.storage.edges import ENDS, can_hold
from tests.oracle.storage.layouts import EdgesIn, NodesIn, laid_out
from tests.oracle.storage.polymorphic import axes, blocks


@dataclass(frozen=True)
class Storage:
    """A graph that it `suits` really takes its pattern, and SQL that reads that matches `sign`."""

    name: str
    sign: str
    nodes: tuple[NodesIn, ...] = (NodesIn.OWN_TABLE,)
    edges: tuple[EdgesIn, ...] = (EdgesIn.OWN_TABLE,)
    suits: Callable = lambda graph: True
    history: Callable | None = None

    def __call__(self, graph):
        stored = laid_out(graph, self.nodes, self.edges)
        return self.history(stored) if self.history else stored


def has_foreign_keys(graph):
    held = [one for one in graph.variants if any(can_hold(graph, one, end) for end in ENDS)]
    return 2 * sum(len(one.edges) for one in held) >= len(graph.links)


def has_named_keys(graph):
    """A denormalized node's key is one of its properties."""
    return all(entity.key_properties for entity in graph.entities.values())


def has_a_wide_entry(graph):
    """Whether one polymorphic entry has several types, and several entities at an end."""
    sizes = [list(map(len, axes(block))) for block in blocks(graph, graph.variants)]
    return any(types > 1 and sources * targets > 1 for types, sources, targets in sizes)


def has_composite_keys(graph):
    ends = [end for link in graph.links for end in (link.source, link.target)]
    return 2 * sum(isinstance(end.key, tuple) for end in ends) >= len(ends)


def has_several_patterns(graph):
    stored = mixed(graph)
    names = " ".join(name for table in stored.tables.values() for name in table.columns)
    return sum(sign in names for sign in ("fk", "source:", "source_label")) > 1


ANYWHERE = {"nodes": tuple(NodesIn), "edges": (*EdgesIn, EdgesIn.OWN_TABLE, EdgesIn.NODE_ROWS)}

standard = Storage("standard", r"`edges_\d", edges=(EdgesIn.OWN_TABLE, EdgesIn.TWO_TABLES))
foreign_keys = Storage("foreign_keys", r"`fk\d", edges=(EdgesIn.NODE_ROWS,), suits=has_foreign_keys)
denormalized = Storage("denormalized", "`denormalized_", (NodesIn.EDGE_ROWS,), suits=has_named_keys)
polymorphic = Storage(
    "polymorphic",
    "`shared_edges_",
    (NodesIn.SHARED_TABLE,),
    (EdgesIn.SHARED_TABLE,),
    suits=has_a_wide_entry,
)
composite_keys = Storage(
    "composite_keys",
    r"`(fk\d+_)?(source|target)2`",
    edges=(EdgesIn.OWN_TABLE, EdgesIn.NODE_ROWS),
    suits=has_composite_keys,
)
mixed = Storage("mixed", r"`(fk\d|denormalized_|shared_)", **ANYWHERE, suits=has_several_patterns)

PATTERNS = (standard, foreign_keys, denormalized, polymorphic, composite_keys)
VERSIONED = tuple(
    Storage(history.__name__, r"\bFINAL\b", **ANYWHERE, history=history)
    for history in (
        versions.replacing,
        versions.replacing_with_is_deleted,
        versions.replacing_sorted_wider,
        versions.collapsing,
    )
)
STORAGES = (*PATTERNS, mixed, *VERSIONED)
