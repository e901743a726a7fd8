"""A breadth-first search from one or both ends, which reads and authorizes a level at a time.

Once the two sides have gone `n` levels between them, the edges that they crossed hold every path
of that length.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from gkg_mcp.compiler.column_ids import ColumnRole, parts
from gkg_mcp.compiler.edge_scans import (
    EdgeRows,
    EdgeScan,
    Frontier,
    Level,
    level,
    never_repeat,
    unverified_by_level,
)
from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.relational_algebra import typed_select
from gkg_mcp.compiler.scans import Nodes
from gkg_mcp.pipeline.extraction import Table
from gkg_mcp.pipeline.graph_reader import Reader, by_entity, leaving
from gkg_mcp.response.model import NodeRef

FEW_ENDS, MOST_ENDS = 10_000, 100_000
MOST_EDGES = 1_000_000
# A level is tried on both sides at each size in turn, so a hub is crossed only if it must be.
_LEVEL_SIZES = (10_000, 100_000, MOST_EDGES)
_SMALL_FRONTIER = 200

# The node that an edge leaves, the index of its scan, its identity or "", and the node it reaches.
Crossing: TypeAlias = tuple[NodeRef, int, str, NodeRef]


@dataclass
class Side:
    """`entities` are those of its own ends. `rows` reads a scan's edges, if only some count.

    `ahead` has the next level if it has been read already, by the most edges that were asked for.
    """

    entities: Collection[str]
    edge_scans: Sequence[EdgeScan]
    backward: bool
    rows: EdgeRows | None = None
    depth: int = 0
    seen: set[NodeRef] = field(default_factory=set)
    frontier: set[NodeRef] = field(default_factory=set)
    ahead: dict[int, list[Crossing] | None] = field(default_factory=dict)

    def cross(self, reader: Reader, onward: Collection[str], most: int) -> list[Crossing] | None:
        """Move on by one level, to `onward` entities, unless that takes more than `most` edges.

        It gives the edges to nodes that exist and may be seen.
        """
        scans, frontier = self.next_level(onward)
        edges = self.ahead[most] if most in self.ahead else self.read(reader, scans, frontier, most)
        if edges is None:
            return None
        self._move_to(reader, {edge[3] for edge in edges}, scans)
        return [edge for edge in edges if edge[3] in self.seen]

    def spread(self, reader: Reader, onward: Collection[str], most: int) -> set[NodeRef] | None:
        """As `cross`, but it reads and gives only the nodes reached, and `most` counts those."""
        scans, frontier = self.next_level(onward)
        reached = set[NodeRef]()
        if scans:
            step = level(reader.unredacted, scans, frontier, rows=self.rows)
            ends = step.edges.keeping(parts(ColumnRole.END, step.ends))
            table = reader.run(typed_select(ends, limit=most + 1, distinct=True))
            if len(table) > most:
                return None
            reached.update(table.mixed_nodes(ColumnRole.END, step.ends))
        self._move_to(reader, reached, scans)
        return reached & self.seen

    def next_level(self, onward: Collection[str]) -> tuple[list[EdgeScan], Frontier]:
        frontier = by_entity(self.frontier)
        scans = [one for one in leaving(self.edge_scans, frontier) if one.step.reaches in onward]
        return scans, frontier

    def read(
        self, reader: Reader, scans: Sequence[EdgeScan], frontier: Frontier, most: int
    ) -> list[Crossing] | None:
        """The edges that leave a frontier, before any decision, or None if there are too many."""
        return _read_levels(reader, [(self, scans, frontier)], most)[0] if scans else []

    def _move_to(self, reader: Reader, reached: set[NodeRef], scans: Sequence[EdgeScan]) -> None:
        self.frontier = _visible(reader, reached - self.seen, scans)
        self.seen |= self.frontier
        self.depth += 1
        self.ahead = {}

    def within(self, steps: int) -> set[str]:
        """The entities that the ontology puts within so many steps of this side's ends."""
        entities = set(self.entities)
        for _ in range(min(steps, len(self.edge_scans))):
            entities |= {one.step.reaches for one in self.edge_scans if one.step.leaves in entities}
        return entities


def advance(sides: Iterable[Side], cross: Callable[[Side, int], bool]) -> bool:
    """Move on the side for which that is least work. False if no side can take its next level."""
    ordered = sorted(sides, key=lambda side: (not side.ahead, len(side.frontier)))
    return any(cross(side, most) for most in _LEVEL_SIZES for side in ordered)


def read_ahead(reader: Reader, sides: Sequence[Side], longest: int) -> None:
    """Read both sides' next levels at once, while they are small and a path may need them both."""
    if len(sides) < 2 or sum(side.depth for side in sides) + 2 > longest:
        return
    if any(side.ahead or len(side.frontier) > _SMALL_FRONTIER for side in sides):
        return
    levels = [
        (side, *side.next_level(other.within(longest - side.depth - 1)))
        for side, other in zip(sides, sides[::-1], strict=True)
    ]
    # A level that was not needed must not cost any decisions.
    screened = any(reader.screens(one.step.reaches) for side in sides for one in side.edge_scans)
    wanted = Pass.RUN_IN_PARALLEL in reader.scans.passes and not screened
    if wanted and all(scans for _, scans, _ in levels):
        for side, edges in zip(sides, _read_levels(reader, levels, _LEVEL_SIZES[0]), strict=True):
            side.ahead = {_LEVEL_SIZES[0]: edges}


def _read_levels(
    reader: Reader, levels: Sequence[tuple[Side, Sequence[EdgeScan], Frontier]], most: int
) -> list[list[Crossing] | None]:
    steps = [level(reader.unredacted, scans, at, rows=side.rows) for side, scans, at in levels]
    tables = reader.run_all(
        typed_select(step.edges, limit=most + 1, distinct=not never_repeat(reader.scans, scans))
        for (_, scans, _), step in zip(levels, steps, strict=True)
    )
    return [
        _crossings(table, step, list(map(side.edge_scans.index, scans)))
        if len(table) <= most
        else None
        for (side, scans, _), step, table in zip(levels, steps, tables, strict=True)
    ]


def _crossings(table: Table, step: Level, places: Sequence[int]) -> list[Crossing]:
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


def _visible(reader: Reader, nodes: set[NodeRef], scans: Sequence[EdgeScan]) -> set[NodeRef]:
    unverified = unverified_by_level(reader.scans, scans)
    found = {node for node in nodes if node.type not in unverified}
    for entity, keys in by_entity(nodes - found).items():
        admitted = reader.admitted(Nodes(entity, keys=keys))
        found |= {NodeRef(entity, key) for key in admitted.keys or ()}
    return found
