"""Reading into memory the edges that the paths of one relationship of variable length can take."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import partial

from gkg_mcp.compiler.column_ids import ColumnRole
from gkg_mcp.compiler.edge_scans import EdgeScan
from gkg_mcp.compiler.relational.paths import PathScans
from gkg_mcp.compiler.relational_algebra import Relation
from gkg_mcp.compiler.scans import Nodes
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.pipeline.authorization import MOST_DECISIONS
from gkg_mcp.pipeline.graph_reader import Reader, by_entity
from gkg_mcp.pipeline.searches.frontier import MOST_EDGES, Crossing, Side, advance, read_ahead
from gkg_mcp.pipeline.searches.path_enumeration import PathGraph
from gkg_mcp.response.model import NodeRef

# From this depth on, each time that it has doubled, the search tries to read all the edges at once.
_DEEP = 4
# Reading this many edges takes about as long as the statements of one level.
_EDGES_FOR_A_LEVEL = 4_000
# A search that reads no edges cannot take them all at once, so it gives up at this depth.
_MOST_LEVELS = 12
_OTHER_END = {ColumnRole.START: ColumnRole.END, ColumnRole.END: ColumnRole.START}


class PathEdges:
    """`graph` runs from the pattern's start to its end. A move is a scan's index and an identity.

    It holds only nodes that exist and may be seen.
    """

    def __init__(self, reader: Reader, scans: PathScans, most: int, *, identified: bool) -> None:
        self.graph = PathGraph()
        self._reader = reader
        self._scans = scans
        self._most = most
        self._identified = identified
        self._sides: list[Side] = []
        self._edges = 0

    def add_side(self, entities: Collection[str], ends: Iterable[NodeRef]) -> None:
        """First the start's, then the end's. A side with no `ends` stays where it is."""
        backward = bool(self._sides)
        ways = [way.opposite if backward else way for way in self._scans.ways]
        rows = partial(self._rows, backward)
        self._sides.append(Side(entities, ways, backward, rows, 0, set(ends), set(ends)))

    def read(self, is_enough: Callable[[int], bool]) -> None:
        """Go on until the graph holds every path, or `is_enough` with those up to some length."""
        moving = [side for side in self._sides if side.frontier]
        for depth in range(1, self._most + 1):
            read_ahead(self._reader, moving, self._most)
            if not advance(moving, self._cross) or self._edges > MOST_EDGES:
                raise QueryError.of(
                    Code.TOO_BROAD,
                    f"The search needs more than {MOST_EDGES:,} relationships at depth {depth}. "
                    "Lower the upper bound, as in *1..2, name fewer types, or filter both ends.",
                )
            # A side that has run out has crossed every edge that a path could take.
            if depth == self._most or not all(side.frontier for side in moving):
                return
            has_doubled = depth.bit_count() == 1
            if (has_doubled or depth < 4 * _DEEP) and is_enough(depth):
                return
            if has_doubled and depth >= _DEEP and self._read_all(moving[0], depth):
                return

    def reached(self) -> list[set[NodeRef]] | None:
        """The nodes that one step reaches from the only side with ends, then the next, and so on.

        No edge is kept. It gives None if the search is too wide, or so deep that `read` is faster.
        """
        (side,) = (replace(one, seen=set(one.seen)) for one in self._sides if one.frontier)
        levels: list[set[NodeRef]] = []
        while side.frontier and side.depth < self._most:
            if side.depth == _MOST_LEVELS:
                return None
            nodes = side.spread(self._reader, self._onward(side), MOST_EDGES)
            if nodes is None or len(side.seen) > MOST_EDGES:
                return None
            levels.append(nodes)
        return levels

    def _onward(self, side: Side) -> set[str]:
        return self._sides[not side.backward].within(self._most - side.depth - 1)

    def _cross(self, side: Side, most: int) -> bool:
        edges = side.cross(self._reader, self._onward(side), most)
        self._add(side, edges or ())
        self._edges += len(edges or ())
        return edges is not None

    def _read_all(self, side: Side, depth: int) -> bool:
        """Finish with one statement, if the tables are small for a search that is this deep."""
        most = min(depth * _EDGES_FOR_A_LEVEL, MOST_EDGES)
        anywhere = dict.fromkeys(way.step.leaves for way in side.edge_scans)
        looked_up = replace(side, rows=partial(self._rows, side.backward, checked=False))
        edges = looked_up.read(self._reader, side.edge_scans, anywhere, most)
        if edges is None:
            return False
        whole = PathGraph()
        for start, _, _, end in edges:
            whole.add(start, (), end)
        ahead = set[NodeRef]().union(*whole.levels(side.frontier, self._most - side.depth))
        if sum(self._reader.screens(node.type) for node in ahead) > MOST_DECISIONS // 2:
            return False
        for entity, keys in by_entity(ahead).items():
            side.seen |= {NodeRef(entity, key) for key in self._reader.screen(entity, list(keys))}
        self._add(side, (one for one in edges if one[0] in side.seen and one[3] in side.seen))
        return True

    def _add(self, side: Side, edges: Iterable[Crossing]) -> None:
        graph = self.graph.reversed() if side.backward else self.graph
        for start, way, identity, end in edges:
            graph.add(start, (way, identity), end)

    def _rows(
        self, backward: bool, way: EdgeScan, start: Nodes, end: Nodes, checked: bool = True
    ) -> Relation:
        passing = partial(self._scans.passing, self._reader.unredacted, identified=self._identified)
        end = replace(end, checked=checked and end.checked)
        if not backward:
            return passing(way, start, end)
        found = passing(way.opposite, end, start)
        return found.showing(
            {
                (_OTHER_END[id_[0]], id_[1]) if isinstance(id_, tuple) else id_: column
                for id_, column in found.columns.items()
            }
        )
