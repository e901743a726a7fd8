"""Neighbors: a row for each edge at a centre, with types and directions taking turns."""

from tests.oracle.evaluator.answer import Row, ShownEdge, answer
from tests.oracle.evaluator.filters import selected
from tests.oracle.evaluator.steps import steps


def neighbors(graph, query):
    (spec,) = query["nodes"]
    around = query.get("neighbors", {})
    found = query.get("options", {}).get("dynamic_columns")
    crossings = list(
        steps(graph.links, around.get("rel_types", "*"), around.get("direction", "both"))
    )
    rows = []
    for centre in sorted(node for node in graph.nodes if selected(graph, spec, node)):
        shown_centre = centre, spec.get("columns")
        rows += [
            Row(
                [shown_centre, (other, found)],
                [ShownEdge(name, *((other, centre) if incoming else (centre, other)))],
            )
            for _, name, incoming, other in turns(crossings, centre)
        ] or [Row([shown_centre])]
    return answer(graph, query, rows)


def turns(crossings, centre):
    lanes = {}
    for start, other, link, incoming in crossings:
        if start == centre:
            lanes.setdefault((link.type, incoming), set()).add(other)
    return sorted(
        (rank, *lane, other)
        for lane, others in lanes.items()
        for rank, other in enumerate(sorted(others))
    )
