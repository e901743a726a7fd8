"""Joining a pattern's nodes and links into one relation of distinct matches.

A node's table is read only if its properties are needed, or if an edge's end has to be checked.
"""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from math import inf, prod

from gkg_mcp.compiler.column_ids import ColumnRole, column_id, key_of, parts
from gkg_mcp.compiler.edge_scans import scans_of
from gkg_mcp.compiler.patterns.cardinality_estimates import link_rows, node_rows, node_share
from gkg_mcp.compiler.patterns.coupled_edges import Couplings, is_of_row
from gkg_mcp.compiler.patterns.join_order import Sized, smallest_first
from gkg_mcp.compiler.patterns.multi_hop import Walk, walk_pairs
from gkg_mcp.compiler.patterns.required_columns import (
    Needs,
    compared_fields,
    comparisons,
    comparisons_of,
    own_condition,
)
from gkg_mcp.compiler.patterns.single_hop import End, identity_of, link_edges, owners
from gkg_mcp.compiler.predicates import predicate
from gkg_mcp.compiler.relational_algebra import Relation
from gkg_mcp.compiler.scans import Nodes, Scans
from gkg_mcp.compiler.sql import sql
from gkg_mcp.plan.conditions import ALWAYS
from gkg_mcp.plan.keywords import Match
from gkg_mcp.plan.pattern import Link, NodePattern, Part

# Starting from the rows outside a part computes them again, which pays only if they are few.
_EDGES_FOR_EACH_OF_FEW = 100


@dataclass(frozen=True)
class Known:
    """What earlier statements found out, by alias: the nodes that may match, and the walks."""

    nodes: Mapping[str, Nodes] = field(default_factory=dict)
    walks: Mapping[str, Walk] = field(default_factory=dict)


def candidates(node: NodePattern) -> Nodes:
    """The nodes that may fill an alias, by what the query says of it alone."""
    return Nodes(node.entity.name, own_condition(node), node.keys)


def is_planned(scans: Scans, root: Part) -> bool:
    """Whether the pattern's joins can find their few rows with no keys from other statements."""
    return scans.plans_joins and not any(link.hops for part in root.walk() for link in part.links)


def matches(scans: Scans, needs: Needs, known: Known) -> Sized:
    """The columns of an optional part are null in a match that lacks it."""
    couplings, planned = Couplings.of(scans, needs.root), is_planned(scans, needs.root)
    return _Joiner(scans, needs, known, couplings, planned).part(needs.root, None)


@dataclass(frozen=True)
class _Joiner:
    scans: Scans
    needs: Needs
    known: Known
    couplings: Couplings
    is_planned: bool

    @cached_property
    def _given_keys(self) -> set[Hashable]:
        """The columns of each key that the query gives. All scans test it, so no join has to."""
        nodes = self.needs.root.nodes if self.is_planned else ()
        return {id_ for node in nodes if len(node.keys or ()) == 1 for id_ in key_of(node)}

    def part(self, part: Part, given: Sized | None) -> Sized:
        found = required = self._required(part, given)
        for inner in part.parts:
            found = self._attach(found, inner, required)
        rows = self.couplings.forgetting_rows(found.rows, self.needs)
        return Sized(rows, found.size, found.largest_build if self.is_planned else 0)

    def _attach(self, before: Sized, part: Part, outer: Sized) -> Sized:
        """A part that looks at more than its links touch starts from the values that it needs.

        So does one that few rows lead to.
        """
        found, required = before.rows, outer.rows
        used = [id_ for id_ in dict.fromkeys(self._used(part)) if id_ in required.columns]
        linked = {id_ for link in part.links for id_ in self._ends(link)}
        carried = used
        if self.couplings.reaches_out_of(part):
            carried = list(dict.fromkeys([*used, *self._coupled_edges(required)]))
            used = [id_ for id_ in carried if not is_of_row(id_)]
        given = None
        if not linked.issuperset(carried) or (carried and self._are_few(outer, part)):
            given = Sized(required.keeping(carried).distinct(), outer.size)
        inner, size, build = self.part(part, given)
        build = max(before.largest_build, build, size)
        on = {id_: id_ for id_ in used}
        if part.match is Match.ABSENT:
            joined = found.join(inner.keeping(used), on, "LEFT ANTI")
            return Sized(joined.keeping(found.columns), before.size, build)
        # An unmatched row gets its columns' defaults, which are null only if they can be.
        columns = {
            id_: column if id_ in on else column.nullable() for id_, column in inner.columns.items()
        }
        return Sized(found.join(inner.showing(columns), on, "LEFT"), max(before.size, size), build)

    def _are_few(self, outer: Sized, part: Part) -> bool:
        edges = max((link_rows(self.scans, link) for link in part.links), default=0)
        return outer.size * _EDGES_FOR_EACH_OF_FEW <= edges

    def _used(self, part: Part) -> Iterator[Hashable]:
        for one in part.walk():
            yield from (id_ for link in one.links for id_ in self._ends(link))
            yield from map(column_id, compared_fields(one))

    def _coupled_edges(self, found: Relation) -> Iterator[Hashable]:
        """What tells apart the coupled edges in `found`, and their rows."""
        for link in self.couplings.links:
            if (link.alias, ColumnRole.ROW) in found.columns:
                yield from self._ends(link)
                yield from (
                    (link.alias, role)
                    for role in (ColumnRole.STEP, ColumnRole.SCAN, ColumnRole.ROW)
                )
                identity = range(len(identity_of(link, found)))
                yield from ((link.alias, (ColumnRole.IDENTITY, at)) for at in identity)

    def _ends(self, link: Link) -> list[Hashable]:
        return [*key_of(self.needs.nodes[link.start]), *key_of(self.needs.nodes[link.end])]

    def _required(self, part: Part, given: Sized | None) -> Sized:
        links = self._in_order(part)
        checkers = {node.alias: self._checker(node.alias, links) for node in part.nodes}
        pieces = [self._link(link, checkers) for link in links]
        pieces += [self._node(alias) for alias, link in checkers.items() if link is None]
        if self.is_planned:
            sizes = [self._link_rows(link, checkers) for link in links]
            sizes += (node_rows(self.scans, self._nodes(a)) for a in checkers if not checkers[a])
            inputs = list(map(Sized, pieces, sizes))
            joined = smallest_first(
                self.scans, self.needs, [given, *inputs] if given else inputs, self._join
            )
        else:
            joined = Sized(reduce(self._join, [given.rows, *pieces] if given else pieces), inf)
        found = joined.rows
        found = found.having(*self.couplings.conditions(part, found)).having(
            *(predicate(one, lambda field: found[column_id(field)]) for one in comparisons(part))
        )
        # Parallel edges were kept apart only so that each could be compared.
        compared = {
            column_id(field)
            for link in links
            if not link.distinct and comparisons_of(link)
            for field in self.needs.fields(link.alias)
        }
        if compared:
            found = found.keeping(at for at in found.columns if at not in compared).distinct()
        return joined._replace(rows=found)

    def _join(self, left: Relation, right: Relation) -> Relation:
        shared = {
            at: at for at in right.columns if at in left.columns and at not in self._given_keys
        }
        return left.join(right, shared | self.couplings.same_rows(left, right))

    def _link_rows(self, link: Link, checkers: Mapping[str, Link | None]) -> float:
        ends = [self._end(one, checkers.get(one) is link).nodes for one in (link.start, link.end)]
        tested = (replace(one, condition=ALWAYS) if one.checked else one for one in ends)
        return max(1, link_rows(self.scans, link) * prod(node_share(self.scans, n) for n in tested))

    def _in_order(self, part: Part) -> list[Link]:
        """From the selective end, and each link next to an earlier one."""
        waiting = sorted(part.links, key=lambda link: min(map(self._size, (link.start, link.end))))
        own = {node.alias for node in part.nodes}
        if part.match is not Match.REQUIRED:
            waiting.sort(key=lambda link: {link.start, link.end} <= own)
        ordered, placed = [], set[str]()
        while waiting:
            link = next((one for one in waiting if placed & {one.start, one.end}), waiting[0])
            waiting.remove(link)
            ordered.append(link)
            placed |= {link.start, link.end}
        return ordered

    def _checker(self, alias: str, links: list[Link]) -> Link | None:
        """The link whose scan stands in for the node's own, if one can."""
        for link in links:
            if alias in owners(self.scans, link):
                return link
        if self.needs.fields(alias):
            return None
        touching = (link for link in links if alias in (link.start, link.end))
        if self.is_planned:
            # The link would test its end against a set of all such nodes, however few it reaches.
            is_plain = self._nodes(alias).condition == ALWAYS
            touching = (link for link in touching if is_plain and not self._looks_up(link, alias))
        return next(touching, None)

    def _looks_up(self, link: Link, alias: str) -> bool:
        steps = link.steps if alias == link.end else [step.opposite for step in link.steps]
        ends = ((one.end, one.step.reaches) for one in scans_of(self.scans, steps))
        return any(self.scans.looks_up(*end) for end in ends)

    def _node(self, alias: str) -> Relation:
        found = self.scans.nodes(self._nodes(alias), self.needs.properties(alias))
        return found.showing({(alias, name): column for name, column in found.columns.items()})

    def _link(self, link: Link, checkers: Mapping[str, Link | None]) -> Relation:
        if link.hops:
            start, end = self._nodes(link.start), self._nodes(link.end)
            narrower = (self._size(link.end), end.condition == ALWAYS) < (
                self._size(link.start),
                start.condition == ALWAYS,
            )
            walk = self.known.walks.get(link.alias) or Walk(backward=narrower)
            found = walk_pairs(self.scans, link, link.hops, start, end, walk)
        else:
            ends = [
                self._end(alias, checkers.get(alias) is link) for alias in (link.start, link.end)
            ]
            read = self.needs.fields(link.alias)
            coupled = link in self.couplings.links
            found = link_edges(
                self.scans, link, ends[0], ends[1], own_condition(link), read, coupled
            )
        return self._named(found, link)

    def _end(self, alias: str, checked_here: bool) -> End:
        if checked_here:
            return End(alias, self._nodes(alias), self.needs.properties(alias))
        return End(alias, replace(self._nodes(alias), checked=True))

    def _named(self, edges: Relation, link: Link) -> Relation:
        """The link's ends under their nodes' column ids."""
        columns = dict(edges.columns)
        for role, alias in ((ColumnRole.START, link.start), (ColumnRole.END, link.end)):
            node = self.needs.nodes[alias]
            for id_, end in zip(key_of(node), parts(role, node.entity.key), strict=True):
                column = columns.pop(end)
                if id_ in columns:
                    edges = edges.having(sql("{} = {}", columns[id_].sql, column.sql))
                columns[id_] = column
        return edges.showing(columns)

    def _nodes(self, alias: str) -> Nodes:
        return self.known.nodes.get(alias) or candidates(self.needs.nodes[alias])

    def _size(self, alias: str) -> float:
        keys = self._nodes(alias).keys
        return inf if keys is None else len(keys)
