"""Running the statements that set up a scenario's graph, in the few forms that the TCK uses."""

import re
from dataclasses import dataclass, field

from tests.cypher.tck.notation import Node, Relationship, Tokens


@dataclass(eq=False)
class Graph:
    nodes: list = field(default_factory=list)
    relationships: list = field(default_factory=list)


def created(statements):
    graph = Graph()
    for statement in statements:
        tokens, rows = Tokens(re.sub(r"//.*|;\s*$", "", statement)), [{}]
        while tokens.peek():
            clause, start, following = _CLAUSES[tokens.next().upper()], tokens.at, []
            assert rows, statement
            for row in rows:  # a clause is read once for each row
                tokens.at = start
                following += clause(tokens, dict(row), graph)
            rows = following
    return graph


def _create(tokens, row, graph):
    def node(name, labels, properties):
        if name in row:
            return row[name]
        graph.nodes.append(new := Node(labels, properties))
        return row.setdefault(name, new) if name else new

    while True:
        parts = tokens.pattern(row)
        nodes = [node(*one) for one in parts[::3]]
        for at, (_, (kind,), properties) in enumerate(parts[1::3]):
            ends = nodes[at : at + 2][:: 1 if parts[3 * at + 2] else -1]
            graph.relationships.append(Relationship(kind, properties, *ends))
        if not tokens.take(","):
            return [row]


def _match(tokens, row, graph):
    """`(a:A)` or `(a)-[r]->(b)`, perhaps with `WHERE NOT a:A`."""
    parts = tokens.pattern(row)
    written = [one for one in parts if one is not True]
    hops = [(one.source, one, one.target) for one in graph.relationships]
    rows = [
        row | {name: one for (name, _, _), one in zip(written, found, strict=True)}
        for found in (hops if len(parts) > 1 else [(one,) for one in graph.nodes])
        if all(set(parts[3 * at][1]) <= set(one.labels) for at, one in enumerate(found[::2]))
    ]
    if tokens.take("WHERE"):
        tokens.expect("NOT")
        name, _, label = tokens.next(), tokens.expect(":"), tokens.next()
        return [one for one in rows if label not in one[name].labels]
    return rows


def _unwind(tokens, row, _):
    items, _, name = tokens.value(row), tokens.expect("AS"), tokens.next()
    return [row | {name: item} for item in items]


def _with(tokens, row, _):
    kept = {}
    while not kept or tokens.take(","):
        name = tokens.peek()
        if tokens.take("*"):
            return [row]
        value = tokens.value(row)
        kept[tokens.next() if tokens.take("AS") else name] = value
    return [kept]


def _delete(tokens, row, graph):
    graph.relationships.remove(row[tokens.next()])
    return [row]


_CLAUSES = {"CREATE": _create, "MATCH": _match, "UNWIND": _unwind, "WITH": _with, "DELETE": _delete}
