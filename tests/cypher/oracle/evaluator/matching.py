"""Every way to fill a pattern, found by trying each node and each relationship."""

from dataclasses import dataclass, field
from typing import NamedTuple

from tests.oracle.graph import Ref, written_id

# In a row: for each coupled relationship since the last `WITH`, the pattern's node and its place.
MEETINGS = "coupled relationships"
MOST_STEPS = 30_000


class TooMuchWorkError(Exception):
    pass


@dataclass(frozen=True, order=True)
class Relationship:
    """`number` tells it from its parallels. A coupled one has a `place` in its table."""

    number: tuple
    type: str = field(compare=False)
    source: Ref = field(compare=False)
    target: Ref = field(compare=False)
    properties: dict = field(compare=False)
    place: object = field(compare=False)


class Path(NamedTuple):
    nodes: tuple
    relationships: tuple


class Matcher:
    """`places` has that of each coupled edge, by the numbers of its variant and of itself."""

    def __init__(self, graph, places):
        self.graph, self.steps = graph, 0
        self.crossings = {node: [] for node in graph.nodes}
        for at, variant in enumerate(graph.variants):
            for position, edge in enumerate(variant.edges):
                source, target = Ref(variant.source, edge.source), Ref(variant.target, edge.target)
                if edge.live and source in graph.nodes and target in graph.nodes:
                    number = at, position
                    one = Relationship(
                        number, variant.type, source, target, edge.properties, places.get(number)
                    )
                    self.crossings[source].append((one, "-->", target))
                    self.crossings[target].append((one, "<--", source))

    def spend(self):
        self.steps += 1
        if self.steps > MOST_STEPS:
            raise TooMuchWorkError

    def property(self, element, name):
        if isinstance(element, Relationship):
            return element.properties.get(name)
        properties = self.graph.nodes.get(element, {})
        if element and name == "id" and name not in properties:
            return written_id(element.key)
        return properties.get(name)

    def matches(self, paths, row, used=()):
        if not paths:
            yield row
            return
        pattern, *others = paths
        first, *rest = pattern.elements
        for node in self.graph.nodes:
            if self._fits(first, node, row):
                start = row | {first.name: node}
                for found, path in self._onward(
                    pattern, first, rest, start, Path((node,), ()), used
                ):
                    named = found | ({pattern.name: path} if pattern.name else {})
                    yield from self.matches(others, named, (*used, *path.relationships))

    def _fits(self, element, value, row):
        self.spend()
        return (
            row.get(element.name, value) == value
            and (not element.labels or value.type in element.labels)
            and all(self.property(value, name) == one.value for name, one in element.properties)
        )

    def _onward(self, pattern, here, elements, row, path, used):
        if not elements:
            yield row, path
            return
        hop, there, *rest = elements
        start, taken = path.nodes[-1], (*used, *path.relationships)
        for piece in self._trails(hop, start, taken, pattern.shortest):
            end = piece.nodes[-1]
            if not self._fits(there, end, row):
                continue
            value = list(piece.relationships) if hop.length else piece.relationships[0]
            found = row | {there.name: end, hop.name: value}
            if not hop.length and value.place:
                name = here.name if value.place.node == start else there.name
                earlier = found.get(MEETINGS, ())
                if any(at == name and not value.place.goes_with(place) for at, place in earlier):
                    continue
                found[MEETINGS] = *earlier, (name, value.place)
            longer = Path(path.nodes + piece.nodes[1:], path.relationships + piece.relationships)
            yield from self._onward(pattern, there, rest, found, longer, used)

    def _trails(self, hop, start, used, shortest):
        """The paths from `start` that fill the hop, and use no relationship twice."""
        least, most = hop.length or (1, 1)
        level, length, reached = [Path((start,), ())], 0, set()
        while level:
            if shortest:
                level = [path for path in level if path.nodes[-1] not in reached]
                reached |= {path.nodes[-1] for path in level}
            if shortest == "shortestPath":
                level = list({path.nodes[-1]: path for path in level}.values())
            if length >= least:
                yield from level
            if length == most:
                return
            level, length = (
                [one for path in level for one in self._longer(hop, path, used)],
                length + 1,
            )

    def _longer(self, hop, path, used):
        # With no direction, a loop is still crossed only once.
        ways = {
            one: end for one, arrow, end in self.crossings[path.nodes[-1]] if hop.arrow in arrow
        }
        for one, end in ways.items():
            if self._fits(hop, one, {}) and one not in (*used, *path.relationships):
                yield Path((*path.nodes, end), (*path.relationships, one))
