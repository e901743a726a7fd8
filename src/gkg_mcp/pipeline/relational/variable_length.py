"""Relationships of variable length: listing their ends, and choosing how to search between them.

Each search comes before the decisions on the rest of its pattern. So an end that may be any node
needs decisions only for the nodes that are reached.
"""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import cast

from gkg_mcp.catalog.types import STRING, Kind
from gkg_mcp.compiler.edge_scans import needs_no_lookup
from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.relational.found_paths import FoundPath, PathRows
from gkg_mcp.compiler.relational.joins import JoinGraph, JoinInput
from gkg_mcp.compiler.relational.paths import PathScans
from gkg_mcp.compiler.relational.patterns import PatternScans
from gkg_mcp.compiler.scans import Nodes, Scans
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.pipeline.relational.candidates import authorize, distinct_nodes, holder
from gkg_mcp.pipeline.relational.path_edges import PathEdges
from gkg_mcp.pipeline.relational.path_matching import Goals, PathMatcher, within_limits
from gkg_mcp.pipeline.searches.frontier import FEW_ENDS, MOST_ENDS
from gkg_mcp.plan.relational.expressions import Call, Expression, Literal, Variable
from gkg_mcp.plan.relational.operators import Hop
from gkg_mcp.plan.relational.properties import named_node
from gkg_mcp.plan.relational.types import NodeType
from gkg_mcp.response.model import NodeRef


def with_paths(
    reader: Reader, pattern: PatternScans, joins: Callable[[Scans], JoinGraph]
) -> Callable[[Scans], JoinGraph]:
    """The same joins, with the paths of each relationship of variable length among the inputs."""
    searches = _Searches(reader, pattern, joins)
    waiting = [hop for hop in pattern.match.hops if hop.path]
    while waiting:
        inputs = searches.joins(reader.unredacted).inputs
        hop = min(waiting, key=lambda one: searches.cost(one, inputs))
        waiting.remove(hop)
        searches.run(hop, inputs)
    return searches.joins


@dataclass(frozen=True)
class _Ends:
    """`nodes` has those of the start and of the end, or None for any. One at least is listed.

    `pairs` are given where the rest of the pattern ties the two ends together.
    """

    nodes: Sequence[set[NodeRef] | None]
    pairs: Sequence[Sequence[NodeRef]] | None = None

    @property
    def backward(self) -> bool:
        starts, ends = self.nodes
        return ends is not None and (starts is None or len(ends) < len(starts))

    def goals(self, anywhere: Iterable[NodeRef]) -> Goals:
        way = -1 if self.backward else 1
        if self.pairs is None:
            origins, ends = self.nodes[::way]
            return dict.fromkeys(origins or (), set(anywhere) if ends is None else ends)
        found = defaultdict(set)
        for origin, end in (pair[::way] for pair in self.pairs):
            found[origin].add(end)
        return found


@dataclass
class _Searches:
    reader: Reader
    pattern: PatternScans
    fixed: Callable[[Scans], JoinGraph]
    found: list[JoinInput] = field(default_factory=list)

    def joins(self, scans: Scans) -> JoinGraph:
        joins = self.fixed(scans)
        joins.inputs = [one for one in joins.inputs if not self._adds_nothing(one)]
        for paths in self.found:
            joins.add(paths)
        return joins

    def cost(self, hop: Hop, inputs: Sequence[JoinInput]) -> tuple[bool, float]:
        ends = [holder(inputs, end) for end in (hop.start, hop.end)]
        return min((not self._is_narrowed(one), one.rows.size) for one in ends)

    def run(self, hop: Hop, inputs: Sequence[JoinInput]) -> None:
        scans = PathRows.of(self.reader.scans, self.pattern.required, hop)
        most = sys.maxsize if scans.path.most is None else scans.path.most
        paths = (
            self._search(scans, self._ends(scans, inputs), most) if scans.path.least <= most else []
        )
        rows = scans.rows(self.reader.scans, paths)
        partial = (end for end in (hop.start, hop.end) if not scans.holds_whole(end))
        self.found.append(JoinInput(rows, frozenset(partial)))

    def _adds_nothing(self, one: JoinInput) -> bool:
        """Whether it scans a path's end for no property. The search saw only visible nodes."""
        node = self._scanned(one)
        is_held = any(node in paths.rows.values.keys() - paths.partial for paths in self.found)
        return is_held and Pass.TRUST_KEYS in self.reader.scans.passes

    def _scanned(self, one: JoinInput) -> Variable | None:
        """The node whose table this input is a scan of, if it is no more than that."""
        return next((n for n in self.pattern.new_nodes if one.rows.values.keys() == {n}), None)

    def _named(self, scans: PathScans, end: Variable, one: JoinInput) -> NodeRef | None:
        """The node at this end, if the query gives its key alone and no lookup is needed."""
        if self._scanned(one) is None or end in self.pattern.outer or len(one.tested) != 1:
            return None
        node = _node_with_key(end, list(self.pattern.conditions())[min(one.tested)])
        ways = scans.ways if end is scans.hop.start else [way.opposite for way in scans.ways]
        if node is None or scans.path.least == 0:
            return None
        is_known = needs_no_lookup(self.reader.scans, Nodes(node.type, keys=[node.id]), ways)
        return node if is_known else None

    def _is_narrowed(self, one: JoinInput) -> bool:
        known = (self.pattern.given, *(paths.rows for paths in self.found))
        return bool(one.tested) or any(one.rows.values.keys() & rows.values for rows in known)

    def _ends(self, scans: PathScans, inputs: Sequence[JoinInput]) -> _Ends:
        hop = scans.hop
        both = list(dict.fromkeys([hop.start, hop.end]))
        narrowed = [node for node in both if self._is_narrowed(holder(inputs, node))]
        tied = [both] if holder(inputs, hop.start) is holder(inputs, hop.end) else []
        named = {
            end: {node}
            for end in narrowed
            if (node := self._named(scans, end, holder(inputs, end)))
        }
        if named and len(named) == len(narrowed) and not tied:
            return _Ends([named.get(hop.start), named.get(hop.end)])
        attempts = [
            (tied, MOST_ENDS),
            ([[node] for node in narrowed], FEW_ENDS),
            ([[node] for node in both if node not in narrowed], FEW_ENDS),
            ([[node] for node in both], MOST_ENDS),
        ]
        for groups, most in attempts:
            tables = zip(groups, distinct_nodes(self.reader, inputs, groups, most), strict=True)
            if listed := [(group, rows) for group, rows in tables if rows is not None]:
                if most == MOST_ENDS or listed[0][0][0] not in narrowed:
                    listed = [min(listed, key=lambda one: len(one[1]))]
                return self._visible(hop, inputs, listed, is_tied=groups is tied)
        raise QueryError.of(
            Code.TOO_BROAD,
            f"Both ends of a path match more than {MOST_ENDS:,} nodes. Filter one of them.",
        )

    def _visible(
        self,
        hop: Hop,
        inputs: Sequence[JoinInput],
        listed: Sequence[tuple[list[Variable], list[tuple[NodeRef, ...]]]],
        *,
        is_tied: bool,
    ) -> _Ends:
        """The ends once the authorizer has decided on them, and on the nodes that lead to them."""
        groups, tables = [group for group, _ in listed], [rows for _, rows in listed]
        around = {node for group in groups for node in holder(inputs, group[0]).rows.values}
        if authorize(self.reader, self.joins, self.pattern, around):
            decided = self.joins(self.reader.scans).inputs
            tables = [one or [] for one in distinct_nodes(self.reader, decided, groups, MOST_ENDS)]
        nodes = {
            node: {row[at] for row in rows}
            for group, rows in zip(groups, tables, strict=True)
            for at, node in enumerate(group)
        }
        pairs = [(row[0], row[-1]) for row in tables[0]] if is_tied else None
        return _Ends([nodes.get(hop.start), nodes.get(hop.end)], pairs)

    def _search(self, scans: PathScans, ends: _Ends, most: int) -> list[FoundPath]:
        if set() in ends.nodes:
            return []
        hop, path = scans.hop, scans.path
        usage = self.pattern.required.paths[hop.variable]
        if path.shortest:
            by_frontier = not usage.lists and (path.shortest == "one" or not usage.counted)
        else:
            by_frontier = path.least <= 1 and not (
                usage.lists or usage.counted or usage.every_length
            )
        by_frontier &= Pass.SEARCH_BY_FRONTIER in self.reader.scans.passes
        identified = not by_frontier or scans.is_undirected
        edges = PathEdges(self.reader, scans, most, identified=identified)
        entities = [
            {one.name for one in self.pattern.match.nodes[end]} for end in (hop.start, hop.end)
        ]
        for names, nodes in zip(entities, ends.nodes, strict=True):
            edges.add_side(names, nodes or ())
        if by_frontier and (nearest := _from_one_node(scans, edges, ends, entities)) is not None:
            return within_limits(nearest, pairs_only=True)
        matcher = PathMatcher(edges.graph, scans, most, ends.backward, self.reader.deadline)
        stops_early = (by_frontier or bool(path.shortest)) and None not in ends.nodes
        wanted = ends.goals(()) if stops_early else {}
        edges.read(
            lambda depth: (
                stops_early and all(matcher.reaches(*one, depth) for one in wanted.items())
            )
        )
        known = {*edges.graph.after, *edges.graph.before, *(ends.nodes[ends.backward] or ())}
        goals = ends.goals(node for node in known if node.type in entities[not ends.backward])
        if by_frontier:
            return within_limits(matcher.nearest(goals), pairs_only=True)
        if path.shortest:
            found = matcher.shortest(goals, every=path.shortest == "all")
        else:
            found = matcher.listed(goals) if usage.lists else matcher.counted(goals)
        if not usage.lists:
            found = (
                one._replace(copies=one.copies if usage.counted else 1, steps=()) for one in found
            )
        return within_limits(found, pairs_only=path.shortest == "one")


def _from_one_node(
    scans: PathScans, edges: PathEdges, ends: _Ends, entities: Sequence[set[str]]
) -> list[FoundPath] | None:
    """The least length from a lone node to each that it reaches, if that can do without edges."""
    origins, goals = ends.nodes[ends.backward] or set(), entities[not ends.backward]
    if None not in ends.nodes or len(origins) != 1:
        return None
    (origin,) = origins
    # Only the edges show whether a way back to the origin takes one of them twice.
    if scans.is_undirected and scans.path.least and origin.type in goals:
        return None
    if (levels := edges.reached()) is None:
        return None
    lengths: dict[NodeRef, int] = {}
    for length, nodes in reversed(list(enumerate([origins, *levels]))[scans.path.least :]):
        lengths |= dict.fromkeys(nodes, length)
    reached = (one for one in lengths.items() if one[0].type in goals)
    if ends.backward:
        return [FoundPath(node, origin, length) for node, length in reached]
    return [FoundPath(origin, node, length) for node, length in reached]


def _node_with_key(node: Variable, condition: Expression) -> NodeRef | None:
    """The node that a condition such as `n.id = 7` names, where the constant is a key as it is."""
    match condition:
        case Call(_, _, (_, Literal(_, int() | str() as key))) if named_node(condition) is node:
            (entity,) = cast(NodeType, node.type).entities
            held = entity.key[0]
            if isinstance(key, str):
                return NodeRef(entity.name, key) if held == STRING else None
            fits = held.kind is Kind.INTEGER and held.bounds[0] <= key <= held.bounds[1]
            return NodeRef(entity.name, key) if fits else None
    return None
