"""Stepping along edges, in the data and in the schema."""

from tests.oracle.evaluator.answer import listed


def steps(edges, types, direction):
    """`(start, end, edge, reversed)` for each way to cross one of `edges`: links, or variants."""
    for edge in edges:
        if types != "*" and edge.type not in listed(types):
            continue
        if direction != "incoming":
            yield edge.source, edge.target, edge, False
        if direction == "incoming" or (direction == "both" and edge.source != edge.target):
            yield edge.target, edge.source, edge, True


def depths(crossings, start, hops):
    """For each end of a walk from `start` whose length is within `hops`, the least such length."""
    found, frontier = {}, {start}
    for depth in range(1, hops[1] + 1):
        frontier = {end for begin, end, _, _ in crossings if begin in frontier}
        if depth >= hops[0]:
            found = dict.fromkeys(frontier, depth) | found
    return found


def can_join(graph, types, direction, hops, start, end):
    """Whether the schema has a walk from the entity `start` to the entity `end`."""
    return end in depths(list(steps(graph.variants, types, direction)), start, hops)


def hops_of(relationship):
    return relationship.get("hops", [1, 1])


def direction_of(graph, relationship, start, end):
    if "direction" in relationship:
        return relationship["direction"]
    as_written = can_join(
        graph, relationship["type"], "outgoing", hops_of(relationship), start, end
    )
    return "outgoing" if as_written else "incoming"


def joining_variants(graph, relationship, start, end):
    """The variants whose edges can fill a relationship of one hop."""
    direction = direction_of(graph, relationship, start, end)
    crossings = steps(graph.variants, relationship["type"], direction)
    return [variant for *ends, variant, _ in crossings if ends == [start, end]]
