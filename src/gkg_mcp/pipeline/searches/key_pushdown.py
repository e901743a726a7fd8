"""Key pushdown: finds the keys that each alias may have, before the statement that joins them.

It begins at the most selective node and passes keys on from link to link, since ClickHouse does
not always push a join's keys into the other side's index. The same keys are the candidates that an
authorizer decides on, so where there is one this is more than an optimization.
"""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from math import inf

from gkg_mcp.compiler.edge_scans import needs_no_lookup, scans_of, unverified_ends
from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.patterns.cardinality_estimates import Breadth, breadth, largest_table
from gkg_mcp.compiler.patterns.joins import Known, candidates, is_planned
from gkg_mcp.compiler.patterns.multi_hop import Walk, levels
from gkg_mcp.compiler.patterns.required_columns import Needs, own_condition
from gkg_mcp.compiler.patterns.single_hop import owners
from gkg_mcp.compiler.scans import Nodes
from gkg_mcp.pipeline.graph_reader import FEW, Reader
from gkg_mcp.plan.conditions import ALWAYS
from gkg_mcp.plan.pattern import Hops, Link, Part
from gkg_mcp.response.model import Key

# Fewer rows than this are scanned in less time than another statement takes.
_WORTH_NARROWING = 20_000
# The same, for a statement that will more often than not find too many keys to pass on.
_WORTH_A_GUESS = 1_000_000
# A level can be wider than other sets of keys, because its join is the costlier to leave open.
_WIDEST = 4 * FEW


def narrow(reader: Reader, needs: Needs, given: Mapping[str, Nodes] | None = None) -> Known:
    """`given` takes the place of what the query says of those aliases."""
    narrowing = _Narrowing(reader, needs)
    narrowing.nodes |= given or {}
    for part in needs.root.walk():
        narrowing.part(part)
    return Known(narrowing.nodes, narrowing.walks)


class _Narrowing:
    def __init__(self, reader: Reader, needs: Needs) -> None:
        self._reader = reader
        self._needs = needs
        self.nodes = {alias: candidates(node) for alias, node in needs.nodes.items()}
        self.walks: dict[str, Walk] = {}
        links = [link for part in needs.root.walk() for link in part.links]
        self._degrees = Counter(alias for link in links for alias in (link.start, link.end))
        entities = [nodes.entity for nodes in self.nodes.values()]
        entities += [one for link in links for one in _entities(link)]
        size, walks = largest_table(reader.scans, needs.root), any(link.hops for link in links)
        self._is_worth_a_guess = walks or size >= _WORTH_A_GUESS
        pays = walks or size >= _WORTH_NARROWING
        pays = pays and not is_planned(reader.scans, needs.root)
        optimizing = bool(links) and pays and Pass.NARROW_KEYS in reader.scans.passes
        self._wanted = optimizing or any(map(reader.screens, entities))

    def part(self, part: Part) -> None:
        """Only a part's own nodes are narrowed: what it lacks takes no match from those outside."""
        if not self._wanted:
            return
        own = [node.alias for node in part.nodes]
        waiting = list(part.links)
        for alias in own:
            if self._listed(alias) and self._screens(alias):
                self._admit(alias)
        self._spread(waiting, own)
        for alias in sorted(own, key=lambda one: breadth(self._reader.scans, self.nodes[one])):
            if not self._listed(alias) and (self._may_be_few(alias) or self._screens(alias)):
                self._admit(alias)
                self._spread(waiting, own)
        for link in waiting:
            if link.hops and any(map(self._reader.screens, _entities(link))):
                self._follow(link, own)

    def _spread(self, waiting: list[Link], own: Collection[str]) -> None:
        while waiting:
            link = min(waiting, key=lambda one: min(self._size(one.start), self._size(one.end)))
            if not self._listed(link.start) and not self._listed(link.end):
                return
            waiting.remove(link)
            self._follow(link, own)

    def _follow(self, link: Link, own: Collection[str]) -> None:
        backward = self._size(link.end) < self._size(link.start)
        here, there = (link.end, link.start) if backward else (link.start, link.end)
        goal = self.nodes[there]
        is_open = there in own and goal.keys is None
        steps = [step.opposite for step in link.steps] if backward else link.steps
        edge_scans = scans_of(self._reader.scans, steps)
        if link.hops:
            is_known = needs_no_lookup(self._reader.scans, self.nodes[here], edge_scans)
            if self._listed(here) and not is_known:
                self._admit(here)
            walk, ends = visit(
                self._reader, link, link.hops, self.nodes[here], goal.entity, backward
            )
            self.walks[link.alias] = walk
            if is_open:
                self._narrow_to(there, ends, checked=True)
        elif is_open and self._gains(there, link, backward):
            frontier = {self.nodes[here].entity: self.nodes[here].keys}
            reached = self._reader.reach(edge_scans, frontier, own_condition(link))[goal.entity]
            self._narrow_to(there, reached.keys, reached.checked)

    def _narrow_to(self, alias: str, keys: Collection[Key] | None, checked: bool) -> None:
        nodes = self.nodes[alias]
        if keys is not None:
            filtered = nodes.condition != ALWAYS
            self.nodes[alias] = replace(nodes, keys=keys, checked=checked and not filtered)
            if self._screens(alias) or (filtered and self._degrees[alias] > 1):
                self._admit(alias)

    def _gains(self, alias: str, link: Link, backward: bool) -> bool:
        """Whether the node's keys would narrow any scan but that of the link which finds them."""
        scans = self._reader.scans
        if self._screens(alias) or self._degrees[alias] > 1:
            return True
        if alias in owners(scans, link):
            return False
        steps = [step.opposite for step in link.steps] if backward else link.steps
        is_read = self._needs.fields(alias) or self.nodes[alias].condition != ALWAYS
        return bool(is_read) or any(unverified_ends(scans, scans_of(scans, steps)))

    def _may_be_few(self, alias: str) -> bool:
        """Whether it is worth a statement to learn if a filter leaves only a few nodes."""
        rank = breadth(self._reader.scans, self.nodes[alias])
        return rank is Breadth.FEW or (rank is Breadth.SOME and self._is_worth_a_guess)

    def _admit(self, alias: str) -> None:
        self.nodes[alias] = self._reader.admitted(self.nodes[alias])

    def _screens(self, alias: str) -> bool:
        return self._reader.screens(self.nodes[alias].entity)

    def _listed(self, alias: str) -> bool:
        return self.nodes[alias].keys is not None

    def _size(self, alias: str) -> float:
        nodes: Nodes = self.nodes[alias]
        return inf if nodes.keys is None else len(nodes.keys)


def _entities(link: Link) -> list[str]:
    return [entity for step in link.steps for entity in (step.leaves, step.reaches)]


def visit(
    reader: Reader, link: Link, hops: Hops, origin: Nodes, goal: str, backward: bool
) -> tuple[Walk, Collection[Key] | None]:
    """What is known of the walks from `origin`, and the keys at which they end, if those are few.

    It goes level by level, so that each node is authorized. `origin` must have been admitted,
    unless it needs no lookup.
    """
    frontier: dict[str, set[Key] | None] = {origin.entity: _as_set(origin.keys)}
    visited = dict(frontier)
    settled: dict[str, set[Key]] = {}  # reached at the least depth or later: no need to again
    depths: dict[Key, int] = {}
    for depth, steps in enumerate(levels(link, hops, origin.entity, goal, backward), start=1):
        reached = reader.reach(scans_of(reader.scans, steps), frontier, link.condition, _WIDEST)
        frontier = {entity: _admitted(reader, nodes) for entity, nodes in reached.items()}
        for entity, keys in frontier.items():
            before = visited.get(entity, set())
            visited[entity] = None if keys is None or before is None else before | keys
            if keys and depth >= hops.least:
                keys -= settled.setdefault(entity, set())
                settled[entity] |= keys
        if depth >= hops.least:
            depths |= dict.fromkeys(frontier.get(goal) or (), depth)
    listed = {entity: keys for entity, keys in visited.items() if keys is not None}
    if len(listed) < len(visited):
        return Walk(backward, listed), None
    whole = len(origin.keys or ()) == 1 and Pass.REUSE_WALKS in reader.scans.passes
    return Walk(backward, listed, depths if whole else None), depths.keys()


def _admitted(reader: Reader, nodes: Nodes) -> set[Key] | None:
    if nodes.keys is None and not reader.screens(nodes.entity):
        return None
    return _as_set(reader.admitted(nodes).keys)


def _as_set(keys: Collection[Key] | None) -> set[Key] | None:
    return None if keys is None else set(keys)
