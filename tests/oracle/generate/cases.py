"""Random cases. Storing a graph costs more than a query does, so many cases share one."""

from dataclasses import replace

from gkg_mcp.compiler.passes import Pass
from tests.oracle.case import Case
from tests.oracle.generate.graphs import random_graph
from tests.oracle.generate.queries import random_query
from tests.oracle.storage import STORAGES


def random_cases(dice, count):
    graph = random_graph(dice)
    while len(graph.links) < 3 and dice.chance(0.9):
        graph = random_graph(dice)
    setting = Case(graph, dice.pick(STORAGES), snapshot=dice.chance(0.7))
    return [random_case(dice, setting) for _ in range(count)]


def random_case(dice, setting):
    graph = setting.graph
    guarded = dice.some(graph.entities, 1, 3) if dice.chance(0.25) else []
    denied = frozenset(node for node in graph.nodes if node.type in guarded and dice.chance(0.25))
    return replace(
        setting,
        query=random_query(dice, graph.without(denied)),
        passes=frozenset(dice.pick([Pass, Pass, [], dice.some(Pass, 1, len(Pass))])),
        guarded=frozenset(guarded),
        denied=denied,
    )
