"""Runs a neighbors query. Relationship types and directions take turns in its rows."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, zip_longest
from typing import TypeAlias

from gkg_mcp.compiler.column_ids import ColumnRole, parts
from gkg_mcp.compiler.edge_scans import (
    EdgeScan,
    needs_no_lookup,
    never_repeat,
    scans_of,
    unverified_ends,
)
from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.patterns.joins import candidates
from gkg_mcp.compiler.relational_algebra import TypedSelect, stacked, typed_select
from gkg_mcp.compiler.scans import Nodes
from gkg_mcp.pipeline.extraction import Table
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.pipeline.rows import Found, Row, found_columns
from gkg_mcp.plan.conditions import ALWAYS
from gkg_mcp.plan.pattern import Neighborhood, Step
from gkg_mcp.response.model import Edge, GraphResponse, Key, NodeRef, Value

# A relationship type, and whether its edges come in, with the nodes at their other ends in order.
_ByType: TypeAlias = dict[tuple[str, bool], list[NodeRef]]


def neighbors(query: Neighborhood, reader: Reader) -> Found:
    wanted, entity = query.page.limit + 1, query.centre.entity.name
    search = _Search(query, reader, wanted)
    keys, by_type = search.run(), search.by_type
    every = (row for key in keys for row in _round_robin(NodeRef(entity, key), by_type[key]))
    rows = list(islice(every, wanted))

    def row(at: int) -> Row:
        centre, edge = rows[at]
        if edge is None:
            return Row([(centre, query.centre.columns)])
        other = edge.target if edge.source == centre else edge.source
        columns = found_columns(reader.scans.entity(other.type), query.options)
        return Row([(centre, query.centre.columns), (other, columns)], [edge])

    return Found(GraphResponse("neighbors"), len(rows), row, search.properties)


def _round_robin(centre: NodeRef, by_type: _ByType) -> Iterator[tuple[NodeRef, Edge | None]]:
    if not by_type:
        yield centre, None
    order = sorted(by_type)
    for turn in zip_longest(*(by_type[kind] for kind in order)):
        for (name, incoming), other in zip(order, turn, strict=True):
            if other is not None:
                yield centre, Edge(name, other, centre) if incoming else Edge(name, centre, other)


class _Search:
    """On a snapshot, a scan of a node's row also reads its properties and its foreign keys."""

    def __init__(self, query: Neighborhood, reader: Reader, wanted: int) -> None:
        self.by_type: dict[Key, _ByType] = defaultdict(lambda: defaultdict(list))
        self.properties: dict[NodeRef, dict[str, Value]] = defaultdict(dict)
        self._query = query
        self._reader = reader
        self._scans = scans = reader.scans
        self._wanted = wanted
        self._reads_rows = Pass.READ_WITH_KEYS in scans.passes and scans.catalog.is_measured
        self._edge_scans = scans_of(scans, query.steps)
        self._by_step: dict[Step, list[EdgeScan]] = defaultdict(list)
        for scan in self._edge_scans:
            self._by_step[scan.step].append(scan)
        self._foreign_keys = [
            some[0] for some in self._by_step.values() if self._is_foreign_key(some)
        ]
        for scan in self._foreign_keys:
            del self._by_step[scan.step]

    def run(self) -> Sequence[Key]:
        """The centres. Each gives a row at least, so the first few are enough."""
        centres = self._reader.decided(candidates(self._query.centre))
        first = self._centre_rows(centres)
        if needs_no_lookup(self._scans, centres, self._edge_scans):
            found, *tables = self._reader.run_all([first, *self._edge_rows(centres.keys or ())])
            keys = self._add_centres(found)
        else:
            keys = self._add_centres(self._reader.run(first))
            tables = self._reader.run_all(self._edge_rows(keys)) if keys else []
        for step, table in zip(self._by_step, tables, strict=False):
            self._add_edges(step, table)
        for by_type in self.by_type.values():
            for others in by_type.values():
                others.sort(key=lambda one: one.type)
        return keys

    def _centre_rows(self, centres: Nodes) -> TypedSelect:
        found = self._scans.nodes(centres, self._centre_columns())
        key = found.pick(range(len(self._query.centre.entity.key)))
        columns = dict(found.columns)
        for scan in self._foreign_keys:
            (columns[scan.step],) = self._scans.key(scan.step.reaches, scan.end.key)
        order = [] if len(centres.keys or ()) == 1 else [part.sorted() for part in key]
        return typed_select(found.showing(columns), order, self._wanted)

    def _add_centres(self, table: Table) -> Sequence[Key]:
        entity = self._query.centre.entity
        keys = table.keys(range(len(entity.key)))
        self._add_properties(table, entity.name, keys, self._centre_columns())
        for scan in self._foreign_keys:
            self._link(scan.step, keys, table.keys([scan.step]))
        return keys

    def _edge_rows(self, keys: Collection[Key]) -> Iterator[TypedSelect]:
        """An edge that is not among the first few of its own step is not among those of all."""
        centres = Nodes(self._query.centre.entity.name, keys=keys, checked=True)
        others = _others(self._reader, self._edge_scans, centres)
        for step, some in self._by_step.items():
            ends = centres, others[step.reaches]
            edges = stacked([scan.rows(self._scans, *ends) for scan in some])
            names = self._columns_with(step)
            if not (names or never_repeat(self._scans, some)):
                edges = edges.distinct()
            order = [column.sorted() for column in edges.columns.values()]
            shown = self._scans.nodes(ends[1], names).keeping(names).columns if names else {}
            yield typed_select(edges.showing({**edges.columns, **shown}), order, self._wanted)

    def _add_edges(self, step: Step, table: Table) -> None:
        here = table.keys(parts(ColumnRole.START, self._query.centre.entity.key))
        there = table.keys(parts(ColumnRole.END, self._scans.entity(step.reaches).key))
        self._link(step, here, there)
        self._add_properties(table, step.reaches, there, self._columns_with(step))

    def _link(self, step: Step, centres: Sequence[Key], others: Sequence[Key | None]) -> None:
        kind = step.variant.type, step.reversed
        for centre, other in zip(centres, others, strict=True):
            if other is not None:
                self.by_type[centre][kind].append(NodeRef(step.reaches, other))

    def _add_properties(
        self, table: Table, entity: str, keys: Sequence[Key], names: Sequence[str]
    ) -> None:
        for name in names:
            for key, value in zip(keys, table.values(name), strict=True):
                self.properties[NodeRef(entity, key)][name] = value

    def _centre_columns(self) -> list[str]:
        """One centre may be another's neighbor, and then shows what a neighbor does too."""
        centre = self._query.centre
        is_reached = any(step.reaches == centre.entity.name for step in self._query.steps)
        found = found_columns(centre.entity, self._query.options) if is_reached else []
        return list(dict.fromkeys([*centre.columns, *found])) if self._reads_rows else []

    def _columns_with(self, step: Step) -> list[str]:
        """Those of the other node, if the step's edges are in that node's own row."""
        scan, *others = self._by_step[step]
        is_its_row = self._scans.folds(scan.end) and not others
        if self._reads_rows and is_its_row and not self._reader.screens(step.reaches):
            return found_columns(self._scans.entity(step.reaches), self._query.options)
        return []

    def _is_foreign_key(self, edge_scans: Sequence[EdgeScan]) -> bool:
        """Whether the step is just a column of the centre's row, whose value needs no check."""
        scan, *others = edge_scans
        rows = self._scans.catalog.nodes[scan.step.leaves].parts[0].rows
        is_plain = not (others or scan.skips_loops or scan.edge.constraint)
        is_column = self._scans.folds(scan.start) and scan.edge.rows == rows
        is_trusted = len(scan.end.key) == 1 and self._scans.trusts(scan.end, scan.step.reaches)
        return self._reads_rows and is_plain and is_column and is_trusted


def _others(reader: Reader, edge_scans: Sequence[EdgeScan], centres: Nodes) -> Mapping[str, Nodes]:
    """The nodes that an edge may reach, by entity. Those in doubt are looked up by their keys."""
    others = {scan.step.reaches: Nodes(scan.step.reaches, checked=True) for scan in edge_scans}
    unverified = set(unverified_ends(reader.scans, edge_scans))
    unsure = [scan for scan in edge_scans if scan.step.reaches in unverified]
    for entity, nodes in reader.reach(unsure, {centres.entity: centres.keys}, ALWAYS).items():
        screened = reader.screens(entity)
        others[entity] = reader.admitted(nodes) if screened else replace(nodes, checked=False)
    return others
