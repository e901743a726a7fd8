"""Path finding: grow every path from each start, and keep those that arrive first."""

from tests.oracle.evaluator.answer import Row, ShownEdge, answer
from tests.oracle.evaluator.filters import selected
from tests.oracle.evaluator.steps import steps


def path_finding(graph, query):
    search = query["path"]
    specs = {spec["id"]: spec for spec in query["nodes"]}
    first, last = specs[search["from"]], specs[search["to"]]
    crossings = steps(
        graph.links, search.get("rel_types", "*"), search.get("direction", "outgoing")
    )
    moves = {(start, end, (link.type, against)) for start, end, link, against in crossings}
    paths = [
        (nodes, taken)
        for start in graph.nodes
        if selected(graph, first, start)
        for nodes, taken in shortest_paths(moves, start, search.get("max_depth", 4))
        if selected(graph, last, nodes[-1])
    ]
    paths.sort(key=lambda path: (len(path[0]), path))
    if search["type"] != "all_shortest":
        paths = first_of_each_pair(paths)
    inner = query.get("options", {}).get("dynamic_columns")
    rows = []
    for path_id, (nodes, taken) in enumerate(paths):
        columns = [first.get("columns"), *[inner] * (len(nodes) - 2), last.get("columns")]
        rows.append(Row(list(zip(nodes, columns, strict=True)), edges(path_id, nodes, taken)))
    return answer(graph, query, rows)


def shortest_paths(moves, start, max_depth):
    """`(nodes, steps)` for every shortest path from `start` to another node."""
    level, reached = [((start,), ())], {start}
    for _ in range(max_depth):
        level = [
            ((*nodes, end), (*taken, step))
            for nodes, taken in level
            for begin, end, step in moves
            if begin == nodes[-1] and end not in reached
        ]
        reached |= {nodes[-1] for nodes, _ in level}
        yield from level


def first_of_each_pair(paths):
    firsts = {}
    for nodes, taken in paths:
        firsts.setdefault((nodes[0], nodes[-1]), (nodes, taken))
    return list(firsts.values())


def edges(path_id, nodes, taken):
    found = []
    for step, (name, against) in enumerate(taken):
        here, there = nodes[step : step + 2]
        stored = (there, here) if against else (here, there)
        found.append(ShownEdge(name, *stored, path_id=path_id, step=step, reversed=against))
    return found
