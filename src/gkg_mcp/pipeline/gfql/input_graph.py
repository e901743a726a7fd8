"""The graph that an operation reads: all that the caller may see, or an earlier result."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Literal, TypeAlias

from gkg_mcp.catalog.relations import EdgeEnd
from gkg_mcp.compiler.edge_scans import EdgeScan, scans_of
from gkg_mcp.compiler.scans import Nodes
from gkg_mcp.languages.gfql.constant_folding import holds
from gkg_mcp.languages.gfql.plan import ADDED, EdgeFilter, NodeFilter
from gkg_mcp.pipeline.gfql.edge_reader import EdgeReader, too_broad
from gkg_mcp.pipeline.gfql.subgraph import Added, EdgeRef, Member, Subgraph
from gkg_mcp.pipeline.graph_reader import FEW, Reader, by_entity
from gkg_mcp.plan.conditions import ALWAYS, AllOf, AnyOf, Condition, Not, all_of, conjuncts, fields
from gkg_mcp.plan.pattern import Step
from gkg_mcp.response.model import Key, NodeRef

MOST_NODES = 250_000
# No deadline stops ClickHouse while it reads a list of keys, so each list is kept short.
BATCH = 20_000

# An edge, between the node that a hop leaves and the one that it reaches.
Hop: TypeAlias = tuple[NodeRef, EdgeRef, NodeRef]


@dataclass(frozen=True)
class InputGraph:
    """With nothing `within`, it is the whole graph. All that it gives out has been admitted."""

    reader: Reader
    edges: EdgeReader
    within: Subgraph | None = None

    @cached_property
    def earlier(self) -> Subgraph:
        """For the properties that were added so far."""
        return self.within or Subgraph(frozenset())

    def size(self, wanted: NodeFilter) -> int | None:
        """About how many nodes pass, or None if they are many. It only guides the search."""
        total = 0
        for entity, condition in wanted.items():
            nodes = Nodes(entity, split(condition)[0], self._keys(entity))
            if (keys := self.reader.candidates(nodes, FEW - total)) is None:
                return None
            total += len(keys)
        return total

    def nodes(self, wanted: NodeFilter) -> set[NodeRef]:
        if self.within:
            return self.among(wanted, self.within.nodes)
        found: set[NodeRef] = set()
        for entity, condition in wanted.items():
            keys = self.reader.admitted(Nodes(entity, condition), MOST_NODES - len(found)).keys
            if keys is None or len(found) + len(keys) > MOST_NODES:
                raise too_broad(MOST_NODES, "nodes at a time")
            found.update(NodeRef(entity, key) for key in keys)
        return found

    def among(self, wanted: NodeFilter, nodes: Set[NodeRef]) -> set[NodeRef]:
        """Those that pass, of some nodes that this source gave out."""
        found: set[NodeRef] = set()
        for entity in sorted({node.type for node in nodes} & wanted.keys()):
            members = {node for node in nodes if node.type == entity}
            found |= passing(wanted[entity], members, self.earlier.on_nodes, self._admitted)
        return found

    def hops(
        self,
        steps: Sequence[Step],
        edges: EdgeFilter,
        leaving: NodeFilter,
        reaching: NodeFilter,
        frontier: Set[NodeRef] | None = None,
    ) -> list[Hop]:
        """One level of a search. With no `frontier`, a hop may leave any node that passes."""
        if frontier is None and self.within:
            frontier = self.within.nodes
        if frontier is None:
            starts = [self._candidates(entity, leaving) for entity in leaving]
        else:
            starts = [replace(one, checked=True) for one in _batches(self.among(leaving, frontier))]
        level: list[Hop] = []
        for scan, start in product(scans_of(self.reader.scans, steps), starts):
            if scan.step.leaves != start.entity or scan.step.reaches not in reaching:
                continue
            found = self._edges(scan, start, self._candidates(scan.step.reaches, reaching), edges)
            if scan.step.reversed:
                hops = [(edge.target, edge, edge.source) for edge in found]
            else:
                hops = [(edge.source, edge, edge.target) for edge in found]
            if frontier is None:
                hops = self._confirmed(hops, 0, leaving, scan.start)
            level += self._confirmed(hops, 2, reaching, scan.end)
        return level

    def _edges(
        self, scan: EdgeScan, start: Nodes, end: Nodes, wanted: EdgeFilter
    ) -> Collection[EdgeRef]:
        def stored(condition: Condition, members: Set[EdgeRef]) -> Set[EdgeRef]:
            return members & set(self.edges.read(scan, start, end, condition))

        if self.within and scan.step.variant.signature not in self._signatures:
            return ()
        own, rest = split(wanted[scan.step.variant])
        found = self.edges.read(scan, start, end, own)
        if self.within is None:
            return found
        return passing(
            rest,
            {edge for edge in found if edge in self.within.edges},
            self.within.on_edges,
            stored,
        )

    def _candidates(self, entity: str, wanted: NodeFilter) -> Nodes:
        """Nodes with no filter are not looked up in the scan, as `_confirmed` sees to them."""
        condition = split(wanted[entity])[0]
        return Nodes(entity, condition, self._keys(entity), checked=condition == ALWAYS)

    def _confirmed(
        self, hops: list[Hop], side: Literal[0, 2], wanted: NodeFilter, end: EdgeEnd
    ) -> list[Hop]:
        """Those of one scan's hops whose candidate on this side may be seen, and passes."""
        nodes = {hop[side] for hop in hops}
        if self.within:
            rest = {entity: split(condition)[1] for entity, condition in wanted.items()}
            kept = self.among(rest, nodes & self.within.nodes)
        elif not hops or self.reader.scans.trusts(end, hops[0][side].type):
            kept = nodes
        else:
            kept = self._admitted(ALWAYS, nodes)
        return hops if len(kept) == len(nodes) else [hop for hop in hops if hop[side] in kept]

    def _admitted(self, condition: Condition, nodes: Set[NodeRef]) -> set[NodeRef]:
        return {
            NodeRef(batch.entity, key)
            for batch in _batches(nodes)
            for key in self.reader.admitted(replace(batch, condition=condition)).keys or ()
        }

    def _keys(self, entity: str) -> set[Key] | None:
        """The earlier result's nodes, if they are few enough to narrow a scan."""
        keys = self._members.get(entity, set())
        return keys if self.within and len(keys) <= BATCH else None

    @cached_property
    def _members(self) -> dict[str, set[Key]]:
        return by_entity(self.earlier.nodes)

    @cached_property
    def _signatures(self) -> set[tuple[str, str, str]]:
        return {(edge.type, edge.source.type, edge.target.type) for edge in self.earlier.edges}


def _batches(nodes: Set[NodeRef]) -> Iterator[Nodes]:
    for entity, keys in by_entity(nodes).items():
        ordered = sorted(keys)
        for at in range(0, len(ordered), BATCH):
            yield Nodes(entity, keys=ordered[at : at + BATCH])


def split(condition: Condition) -> tuple[Condition, Condition]:
    """The part that ClickHouse can test alone, and the rest."""
    parts = list(conjuncts(condition))
    return all_of(filter(_is_stored, parts)), all_of(one for one in parts if not _is_stored(one))


def passing(
    condition: Condition,
    members: Set[Member],
    added: Mapping[str, Added[Member]],
    stored: Callable[[Condition, Set[Member]], Set[Member]],
) -> Set[Member]:
    """`stored` gives those of some members that pass a condition on stored properties."""
    if condition == ALWAYS or not members:
        return members
    if _is_stored(condition):
        return stored(condition, members)
    match condition:
        case AllOf(parts):
            for part in sorted(parts, key=_is_stored):
                members = passing(part, members, added, stored)
            return members
        case AnyOf(parts):
            return {one for part in parts for one in passing(part, members, added, stored)}
        case Not(part):
            return members - passing(part, members, added, stored)

    def passes(member: Member) -> bool:
        return holds(condition, lambda field: added[str(field.name)].of(member))

    return set(filter(passes, members))


def _is_stored(condition: Condition) -> bool:
    return all(field.alias != ADDED for field in fields(condition))
