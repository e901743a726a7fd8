"""Random cases. Storing a graph costs more than a query does, so many cases share one."""

from dataclasses import replace

from gkg_mcp.compiler.optimizations import Pass
from tests.oracle.case import Case
from tests.oracle.database import EMBEDDED
from tests.oracle.generate.dice import Dice
from tests.oracle.generate.graphs import random_graph
from tests.oracle.generate.queries import random_query


def suited_graph(dice, storages):
    """A graph with some edges, that really takes the pattern of each of the storages."""
    while True:
        graph = random_graph(dice)
        if len(graph.links) >= 3 and all(storage.suits(graph) for storage in storages):
            return graph


def random_cases(dice, graph, storage, transport, count):
    # A snapshot is always embedded, and holds no old versions.
    snapshot = transport is EMBEDDED and not storage.history and dice.chance(0.7)
    setting = Case(graph, storage, snapshot, transport)
    return [random_case(dice, setting) for _ in range(count)]


def random_case(dice, setting):
    graph = setting.graph
    guarded = dice.some(graph.entities, 1, 3) if dice.chance(0.25) else []
    denied = frozenset(node for node in graph.nodes if node.type in guarded and dice.chance(0.25))
    return replace(
        setting,
        query=random_query(dice, graph.without(denied)),
        passes=random_passes(dice),
        guarded=frozenset(guarded),
        denied=denied,
    )


def random_passes(dice):
    """With dice of their own, so that a new pass does not change the cases that follow."""
    own = Dice(dice.random())
    return frozenset(own.pick([Pass, Pass, [], own.some(Pass, 1, len(Pass))]))
