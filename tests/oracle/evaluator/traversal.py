"""A traversal: one row for each match."""

from tests.oracle.evaluator.answer import Row, ShownEdge, answer, ordered, shown
from tests.oracle.evaluator.matches import Pattern


def traversal(graph, query):
    pattern = Pattern(graph, query)
    matches = ordered(pattern.matches(), query.get("order_by", []), pattern.read)
    return answer(graph, query, [row(pattern, match) for match in matches])


def row(pattern, match):
    nodes = [(match[a], spec.get("columns")) for a, spec in pattern.nodes.items() if a in match]
    edges = [
        shown_edge(match[at], relationship.get("columns", []))
        for at, relationship in enumerate(pattern.relationships)
        if at in match
    ]
    return Row(nodes, edges)


def shown_edge(edge, columns):
    names = edge.properties if columns == "*" else columns
    properties = tuple((name, shown(edge.properties.get(name))) for name in names)
    return ShownEdge(edge.type, edge.source, edge.target, properties, edge.depth)
