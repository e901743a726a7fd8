"""A breadth-first search from one or both ends, which reads and authorizes a level at a time.

Once the two sides have gone `n` levels between them, the edges that they crossed hold every path
of that length.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from gkg_mcp.compiler.column_ids import ColumnRole
from gkg_mcp.compiler.edge_scans import EdgeRows, EdgeScan, Frontier, level, unverified_ends
from gkg_mcp.compiler.relational_algebra import typed_select
from gkg_mcp.compiler.scans import Nodes
from gkg_mcp.pipeline.graph_reader import Reader, by_entity, leaving
from gkg_mcp.response.model import NodeRef

FEW_ENDS, MOST_ENDS = 10_000, 100_000
MOST_EDGES = 1_000_000
# A level is tried on both sides at each size in turn, so a hub is crossed only if it must be.
_LEVEL_SIZES = (10_000, 100_000, MOST_EDGES)

# The node that an edge leaves, the index of its scan, its identity or "", and the node it reaches.
Crossing: TypeAlias = tuple[NodeRef, int, str, NodeRef]


@dataclass
class Side:
    """`entities` are those of its own ends. `rows` reads a scan's edges, if only some count."""

    entities: Collection[str]
    edge_scans: Sequence[EdgeScan]
    backward: bool
    rows: EdgeRows | None = None
    depth: int = 0
    seen: set[NodeRef] = field(default_factory=set)
    frontier: set[NodeRef] = field(default_factory=set)

    def cross(self, reader: Reader, onward: Collection[str], most: int) -> list[Crossing] | None:
        """Move on by one level, to `onward` entities, unless that takes more than `most` edges.

        It gives the edges to nodes that exist and may be seen.
        """
        frontier = by_entity(self.frontier)
        scans = [one for one in leaving(self.edge_scans, frontier) if one.step.reaches in onward]
        edges = self.read(reader, scans, frontier, most)
        if edges is None:
            return None
        self.frontier = _visible(reader, {edge[3] for edge in edges} - self.seen, scans)
        self.seen |= self.frontier
        self.depth += 1
        return [edge for edge in edges if edge[3] in self.seen]

    def read(
        self, reader: Reader, scans: Sequence[EdgeScan], frontier: Frontier, most: int
    ) -> list[Crossing] | None:
        """The edges that leave a frontier, before any decision, or None if there are too many."""
        if not scans:
            return []
        step = level(reader.unredacted, scans, frontier, rows=self.rows)
        table = reader.run(typed_select(step.edges, limit=most + 1, distinct=True))
        if len(table) > most:
            return None
        places = [self.edge_scans.index(scan) for scan in scans]
        identified = ColumnRole.IDENTITY in table
        return list(
            zip(
                table.mixed_nodes(ColumnRole.START, step.starts),
                (places[at] for at in table.cells(ColumnRole.STEP)),
                table.cells(ColumnRole.IDENTITY) if identified else [""] * len(table),
                table.mixed_nodes(ColumnRole.END, step.ends),
                strict=True,
            )
        )

    def within(self, steps: int) -> set[str]:
        """The entities that the ontology puts within so many steps of this side's ends."""
        entities = set(self.entities)
        for _ in range(min(steps, len(self.edge_scans))):
            entities |= {one.step.reaches for one in self.edge_scans if one.step.leaves in entities}
        return entities


def advance(sides: Iterable[Side], cross: Callable[[Side, int], bool]) -> bool:
    """Move on the side for which that is least work. False if no side can take its next level."""
    ordered = sorted(sides, key=lambda side: len(side.frontier))
    return any(cross(side, most) for most in _LEVEL_SIZES for side in ordered)


def _visible(reader: Reader, nodes: set[NodeRef], scans: Sequence[EdgeScan]) -> set[NodeRef]:
    unverified = set(unverified_ends(reader.scans, scans))
    found = {node for node in nodes if node.type not in unverified}
    for entity, keys in by_entity(nodes - found).items():
        admitted = reader.admitted(Nodes(entity, keys=keys))
        found |= {NodeRef(entity, key) for key in admitted.keys or ()}
    return found
