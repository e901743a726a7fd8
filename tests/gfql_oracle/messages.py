"""Random GFQL messages about a graph, in every form, all of them valid."""

from itertools import pairwise

from tests.gfql_oracle.evaluator import evaluate
from tests.gfql_oracle.filters import random_query, random_test
from tests.gfql_oracle.scores import ALGORITHMS
from tests.oracle.generate.filters import Field, edge_fields, node_fields
from tests.oracle.graph import Column, written_id

FLAG = Field(Column("boolean", "Bool"), [True, True, False])
COUNT = Field(Column("integer", "UInt8"), [0, 1, 2, 3])
DEGREES = {
    "get_degrees": ["degree", "degree_in", "degree_out"],
    "get_indegrees": ["degree_in"],
    "get_outdegrees": ["degree_out"],
}
FILTERS = ["hop", "hop", "filter_nodes_by_dict", "filter_edges_by_dict", "prune_self_edges"]


def random_gfql(dice, graph, ending=None):
    """Mostly one that finds something. `ending` is "degrees", or the name of an algorithm."""
    for _ in range(1 if dice.chance(0.1) else 12):
        message = Author(dice, graph).message(ending)
        if evaluate(graph, message).nodes:
            break
    return message


def random_ending(dice):
    (ending,) = dice.choices([None, "degrees", *ALGORITHMS], [12, 3, 3, 1, 1])
    return ending


class Author:
    """It writes one message, and remembers the properties that its operations have added."""

    def __init__(self, dice, graph):
        self.dice, self.graph = dice, graph
        self.on_nodes, self.on_edges = {}, {}

    def message(self, ending):
        dice, runs = self.dice, []
        for _ in range(dice.pick([0, 0, 1, 1, 2] if ending else [1, 1, 1, 2, 2, 3])):
            runs.append(self.steps() if dice.chance(0.65) else [self.call(len(runs))])
            self.remember(runs[-1])
        if ending == "degrees":
            runs.append([call(dice.pick(DEGREES))])
        elif ending:
            runs.append([self.algorithm(ending)])
        # Two runs of steps in one chain would be one run.
        joined = any(
            "Call" not in (one[0]["type"], other[0]["type"]) for one, other in pairwise(runs)
        )
        if joined or dice.chance(0.25):
            return self.let(runs)
        chain = [step for run in runs for step in run]
        return chain[0] if not chain[1:] and dice.chance(0.5) else {"type": "Chain", "chain": chain}

    def let(self, runs):
        """The bindings before the last come in any order, and one may be of no use."""
        dice = self.dice
        bindings = [("g0", {"type": "Chain", "chain": runs[0]})]
        for at, run in enumerate(runs[1:]):
            ref = {"type": dice.pick(["ChainRef", "Ref"]), "ref": f"g{at}", "chain": run}
            bindings.append((f"g{at + 1}", ref))
        idle = [("idle", Author(dice, self.graph).node())] * dice.chance(0.3)
        return {
            "type": "Let",
            "bindings": dict(dice.shuffled(bindings[:-1] + idle) + bindings[-1:]),
        }

    def remember(self, run):
        for step in run:
            keys = step.get("params", step)
            names = self.on_nodes if step["type"] == "Node" else self.on_edges
            names |= {keys["name"]: FLAG} if "name" in keys else {}
            self.on_nodes |= dict.fromkeys(DEGREES.get(step.get("function"), []), COUNT)
            self.on_nodes |= {keys["label_node_hops"]: COUNT} if "label_node_hops" in keys else {}
            self.on_edges |= {keys["label_edge_hops"]: COUNT} if "label_edge_hops" in keys else {}

    def steps(self):
        shapes = ["nen"] * 6 + ["nenen"] * 2 + ["n", "n", "nn", "e", "ne", "en", "neen", "nnenn"]
        shape = self.dice.pick([*shapes, "eee", "enen"])
        return [self.node() if one == "n" else {"type": "Edge"} | self.edge() for one in shape]

    def node(self):
        name = self.dice.maybe(0.3, name=self.dice.pick(["hit", "mine"]))
        return {"type": "Node"} | self.on_a_node("filter_dict", "query", 0.65) | name

    def edge(self):
        dice = self.dice
        keys = dice.maybe(0.9, direction=dice.pick(["forward", "reverse", "undirected"]))
        most = dice.pick([1, 2, 2, 3, 4])
        bounds = [{"hops": most}, {"max_hops": most}, {"hops": 1, "max_hops": most}]
        bound = dice.pick([{}, {"hops": None}, {"to_fixed_point": True}, *bounds])
        most = most if any(bound.values()) else 1
        keys |= bound | dice.maybe(0.4, min_hops=dice.randint(0, most))
        first, last = sorted(dice.choices(range(most + 1), k=2))
        keys |= dice.maybe(0.15, output_min_hops=first) | dice.maybe(0.15, output_max_hops=last)
        keys |= dice.maybe(0.3, label_node_hops="reached", label_seeds=dice.chance(0.5))
        keys |= dice.maybe(0.3, label_edge_hops="crossed")
        keys |= dice.maybe(0.25, name=dice.pick(["used", "taken"]))
        for end in ("source", "destination"):
            keys |= self.on_a_node(f"{end}_node_match", f"{end}_node_query", 0.15)
        return keys | self.on_an_edge("edge_match", "edge_query", 0.45)

    def call(self, position):
        function = self.dice.pick(FILTERS + [*DEGREES] * (position < 2))
        if function == "filter_nodes_by_dict":
            return call(function, **self.on_a_node("filter_dict", None, 1))
        if function == "filter_edges_by_dict":
            return call(function, **self.on_an_edge("filter_dict", None, 1))
        return call(function, **self.edge() if function == "hop" else {})

    def algorithm(self, name):
        dice = self.dice
        params = dice.maybe(0.2, directed=False)
        params |= dice.maybe(0.3 * (name == "pagerank"), damping=0.5)
        params |= dice.maybe(0.5 * (name == "betweenness"), normalized=False)
        return call(dice.pick(["compute_igraph", "compute_cugraph"]), alg=name, **params)

    def on_a_node(self, match, query, share):
        dice = self.dice
        if not dice.chance(share):
            return {}
        entity = dice.pick(self.graph.entities.values())
        fields, tests = node_fields(entity), dice.maybe(0.5, type=entity.name)
        if entity.nodes and dice.chance(0.3):
            return {match: tests | {"id": self.ids(entity, typed=bool(tests))}}
        # What is named after a key is of another kind in each entity.
        keyed = {"id", *(() if tests else entity.key_properties)}
        if "id" in entity.properties and "id" not in entity.key_properties and tests:
            fields["id_"] = fields["id"]
        fields = {name: one for name, one in fields.items() if name not in keyed}
        return self.tests(tests, fields, self.on_nodes, match, query)

    def ids(self, entity, typed):
        dice = self.dice
        own = [written_id(node.key) for node in entity.nodes]
        others = [f"{one.type}:{written_id(one.key)}" for one in self.graph.nodes]
        ids = [f"{entity.name}:{key}" for key in own]
        ids += own if typed or entity.key.kind == "integer" else []
        options = [dice.pick(ids), *dice.some(ids if typed else ids + others, 1, 3)]
        return dice.pick([options[0], {"type": "IsIn", "options": options}])

    def on_an_edge(self, match, query, share):
        dice = self.dice
        if not dice.chance(share):
            return {}
        variant = dice.pick(self.graph.variants)
        several = {"type": "IsIn", "options": [variant.type, dice.pick(self.graph.variants).type]}
        tests = dice.maybe(0.6, type=dice.pick([variant.type, variant.type, several]))
        return self.tests(tests, edge_fields([variant]), self.on_edges, match, query)

    def tests(self, tests, stored, added, match, query):
        dice = self.dice
        fields = stored | added
        if not fields or (tests and dice.chance(0.45)):
            return {match: tests}
        if query and dice.chance(0.3):
            return {match: tests, query: random_query(dice, fields)}
        names = dice.some(added if added and dice.chance(0.6) else fields, 1, 1 + dice.chance(0.2))
        return {match: tests | {name: random_test(dice, fields[name]) for name in names}}


def call(function, **params):
    return {"type": "Call", "function": function, "params": params}
