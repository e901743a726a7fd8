"""What a GFQL message means, by brute force on plain data. It shares no code with the product."""

from dataclasses import dataclass, replace
from itertools import groupby, product

from tests.gfql_oracle.predicates import satisfies
from tests.gfql_oracle.scores import scores


@dataclass(frozen=True)
class Part:
    """Each node and each edge, with its row: all that a filter can name.

    An edge is `(type, source, target, identity)`. `added` names what operations put in the rows.
    """

    nodes: dict
    edges: dict
    added: frozenset = frozenset()
    ranked_by: str | None = None


def evaluate(graph, message):
    nodes = {}
    for node, properties in graph.nodes.items():
        own_id = {"id_": properties["id"]} if "id" in properties else {}
        nodes[node] = properties | own_id | {"type": node.type, "id": node}
    edges = {link[:4]: link.properties | {"type": link.type} for link in graph.links}
    return run(Part(nodes, edges), message, {})


def run(part, message, bindings):
    match message["type"]:
        case "Let":
            return run(part, [*message["bindings"].values()][-1], bindings | message["bindings"])
        case "ChainRef" | "Ref":
            return chained(run(part, bindings[message["ref"]], bindings), message["chain"])
        case "Chain":
            return chained(part, message["chain"])
    return chained(part, [message])


def chained(part, steps):
    for are_calls, group in groupby(steps, lambda step: step["type"] == "Call"):
        if are_calls:
            for step in group:
                part = called(part, step["function"], step.get("params", {}))
        else:
            part = matched(part, list(group))
    return part


def called(part, function, params):
    nodes, edges, tests = part.nodes, part.edges, params.get("filter_dict")
    match function:
        case "hop":
            return matched(part, [params | {"type": "Edge"}])
        case "filter_nodes_by_dict":
            nodes = {node: row for node, row in nodes.items() if satisfies(row, tests)}
            edges = {edge: row for edge, row in edges.items() if {*edge[1:3]} <= nodes.keys()}
        case "filter_edges_by_dict":
            edges = {edge: row for edge, row in edges.items() if satisfies(row, tests)}
        case "prune_self_edges":
            edges = {edge: row for edge, row in edges.items() if edge[1] != edge[2]}
        case _:
            found = scores(list(nodes), [edge[1:3] for edge in edges], function, params)
            nodes = {n: row | {name: found[name][n] for name in found} for n, row in nodes.items()}
            return Part(nodes, edges, part.added | found.keys(), next(iter(found)))
    return replace(part, nodes=nodes, edges=edges)


def matched(part, steps):
    stops, legs = [[]], []
    for step in steps:
        if step["type"] == "Edge":
            legs.append(Leg(part, step))
            stops.append([])
        else:
            stops[-1].append(step)
    filled = fillers(part, stops, legs)
    nodes, edges = set() if legs else filled[0], set()
    on_nodes = [(one.get("name"), filled[at]) for at, stop in enumerate(stops) for one in stop]
    on_edges = []
    for leg, starts, ends in zip(legs, filled, filled[1:], strict=False):
        step, crossed = leg.step, leg.crossings(starts, ends)
        shown = range(step.get("output_min_hops", 0), step.get("output_max_hops", 1000) + 1)
        first = least((edge, number) for number, edge, _ in crossed)
        kept = {edge: number for edge, number in first.items() if number in shown}
        edges |= kept.keys()
        nodes |= {end for edge in kept for end in edge[1:3]}
        nodes |= starts & ends if 0 in leg.lengths and 0 in shown else set()
        reached = [(node, number) for number, _, node in crossed]
        reached += [(node, 0) for node in starts if step.get("label_seeds")]
        on_nodes.append((step.get("label_node_hops"), least(reached)))
        on_edges += [(step.get("name"), set(kept)), (step.get("label_edge_hops"), kept)]
    return Part(
        {node: part.nodes[node] | labels(node, on_nodes) for node in nodes},
        {edge: part.edges[edge] | labels(edge, on_edges) for edge in edges},
        part.added | {name for name, _ in on_nodes + on_edges if name},
        None if legs else part.ranked_by,
    )


def fillers(part, stops, legs):
    """Lists every match as its stops' nodes, and gives the nodes that stand at each stop."""

    def fits(node, stop):
        row = part.nodes[node]
        return all(satisfies(row, one.get("filter_dict"), one.get("query")) for one in stop)

    fitting = [{node for node in part.nodes if fits(node, stop)} for stop in stops]
    matches = [(node,) for node in fitting[0]]
    for leg, allowed in zip(legs, fitting[1:], strict=True):
        ends = {start: leg.ends(start) & allowed for start in {one[-1] for one in matches}}
        matches = [(*one, end) for one in matches for end in ends[one[-1]]]
    return [{one[at] for one in matches} for at in range(len(stops))]


def least(pairs):
    return dict(sorted(pairs, key=lambda pair: -pair[1]))


def labels(member, steps):
    """A step's name comes with a set of members, and its hop label with their numbers."""
    found = {}
    for name, members in steps:
        if name and isinstance(members, set):
            found[name] = found.get(name) or member in members
        elif name:
            numbers = {found.get(name), members.get(member)} - {None}
            found[name] = min(numbers, default=None)
    return found


class Leg:
    """An `Edge` step. Each length of walk is tried by itself."""

    def __init__(self, part, step):
        def holds(row, prefix):
            return satisfies(row, step.get(f"{prefix}_match"), step.get(f"{prefix}_query"))

        self.step, self.hops = step, []
        sides = {"forward": [(1, 2)], "reverse": [(2, 1)], "undirected": [(1, 2), (2, 1)]}
        leaving = {node for node, row in part.nodes.items() if holds(row, "source_node")}
        reaching = {node for node, row in part.nodes.items() if holds(row, "destination_node")}
        for edge, (one, other) in product(part.edges, sides[step.get("direction", "forward")]):
            if edge[one] in leaving and edge[other] in reaching and holds(part.edges[edge], "edge"):
                self.hops.append((edge[one], edge, edge[other]))
        fewest, most = step.get("min_hops", 1), step.get("max_hops") or step.get("hops") or 1
        if step.get("to_fixed_point"):
            # Enough to get to any edge and from there to any node.
            most = fewest + 2 * len(part.nodes)
        self.lengths = range(fewest, most + 1)

    def levels(self, nodes, one=0, other=2):
        """The nodes that are exactly 0, 1, 2 and so on hops away."""
        found = [nodes]
        for _ in range(self.lengths[-1]):
            found.append({hop[other] for hop in self.hops if hop[one] in found[-1]})
        return found

    def ends(self, start):
        return set().union(*self.levels({start})[self.lengths[0] :])

    def crossings(self, starts, ends):
        """Each `(number, edge, node reached)` of each walk from `starts` to `ends`."""
        after, before = self.levels(starts), self.levels(ends, 2, 0)
        return [
            (number, edge, end)
            for number, (start, edge, end) in product(range(1, len(after)), self.hops)
            if start in after[number - 1]
            and any(end in before[length - number] for length in self.lengths if length >= number)
        ]
