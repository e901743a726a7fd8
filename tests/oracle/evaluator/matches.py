"""Every match of a pattern: a node for each alias, and an edge for each relationship position."""

from dataclasses import dataclass, field
from functools import partial

from tests.oracle.evaluator.answer import ascending, listed
from tests.oracle.evaluator.filters import passes, selected
from tests.oracle.evaluator.parts import ends, split
from tests.oracle.evaluator.steps import depths, direction_of, hops_of, steps
from tests.oracle.graph import Ref


@dataclass(frozen=True)
class MatchedEdge:
    type: str
    source: Ref
    target: Ref
    identity: tuple = ()
    depth: int | None = None
    properties: dict = field(default_factory=dict, compare=False)


class Pattern:
    def __init__(self, graph, query):
        self.graph = graph
        self.nodes = {spec["id"]: spec for spec in query["nodes"]}
        self.relationships = query.get("relationships", [])
        self.named = {one["id"]: at for at, one in enumerate(self.relationships) if "id" in one}
        self.root = split(query)
        self.crossings = [self._crossings(one) for one in self.relationships]

    def matches(self):
        """Distinct, and in the order that a traversal has with no `order_by`."""
        anchors = [{self.root.aliases[0]: node} for node in self.graph.nodes]
        found = [match for anchor in anchors for match in self._extend(self.root, anchor)]
        distinct = {self._rank(match): match for match in found}
        return [distinct[rank] for rank in sorted(distinct)]

    def complete(self, match):
        """Whether the match lacks none of its optional parts."""
        visible = [part for part in self.root.subtree() if part.visible]
        return all(at in match for part in visible for at in part.relationships)

    def element(self, match, alias):
        """The node or edge that fills `alias`, if one does."""
        return match.get(self.named.get(alias, alias))

    def read(self, match, name):
        alias, _, property_name = name.partition(".")
        element = self.element(match, alias)
        if element is None or not property_name:
            return element
        if alias in self.named:
            return element.properties.get(property_name)
        return self.graph.value(element, property_name)

    def _rank(self, match):
        edges = [match.get(at) for at in range(len(self.relationships))]
        ranks = [edge and (edge.type, edge.source, edge.target, edge.identity) for edge in edges]
        return ascending((*map(match.get, self.nodes), *ranks))

    def _extend(self, part, match):
        """Every way to add `part`, and the parts below it, to a match."""
        found = [match]
        for position in part.relationships:
            found = [longer for one in found for longer in self._cross(position, one)]
        found = [one for one in found if self._holds(part, one)]
        for child in part.children:
            if child.match == "absent":
                found = [one for one in found if not self._extend(child, one)]
            else:
                found = [longer for one in found for longer in self._extend(child, one) or [one]]
        return found

    def _cross(self, position, match):
        source, target = ends(self.relationships[position])
        for start, end, edge in self.crossings[position]:
            longer = {source: start, target: end, position: edge} | match
            if (longer[source], longer[target]) == (start, end):
                yield longer

    def _holds(self, part, match):
        resolve = partial(self.read, match)
        nodes = (selected(self.graph, self.nodes[a], match[a], resolve) for a in part.aliases)
        edges = (
            passes(self.relationships[at].get("filters", {}), match[at].properties.get, resolve)
            for at in part.relationships
            if match[at].depth is None
        )
        return all(nodes) and all(edges)

    def _crossings(self, relationship):
        """`(from node, to node, edge)` for all that may fill a relationship."""
        entities = tuple(self.nodes[alias]["entity"] for alias in ends(relationship))
        direction = direction_of(self.graph, relationship, *entities)
        crossing = self._edges if hops_of(relationship) == [1, 1] else self._walks
        return [
            (start, end, edge)
            for start, end, edge in crossing(relationship, direction)
            if (start.type, end.type) == entities
        ]

    def _edges(self, relationship, direction):
        told_apart = "id" in relationship or "columns" in relationship
        for start, end, link, _ in steps(self.graph.links, relationship["type"], direction):
            identity = link.identity if told_apart else ()
            edge = MatchedEdge(link.type, link.source, link.target, identity, None, link.properties)
            yield start, end, edge

    def _walks(self, relationship, direction):
        filters = relationship.get("filters", {})
        links = [link for link in self.graph.links if passes(filters, link.properties.get)]
        crossings = list(steps(links, relationship["type"], direction))
        name = "|".join(listed(relationship["type"]))
        for start in self.graph.nodes:
            for end, depth in depths(crossings, start, hops_of(relationship)).items():
                stored = (end, start) if direction == "incoming" else (start, end)
                yield start, end, MatchedEdge(name, *stored, depth=depth)
