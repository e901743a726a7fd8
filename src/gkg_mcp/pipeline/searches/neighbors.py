"""Runs a neighbors query. Relationship types and directions take turns in its rows."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, zip_longest
from typing import TypeAlias

from gkg_mcp.compiler.column_ids import ColumnRole, parts
from gkg_mcp.compiler.edge_scans import EdgeScan, never_repeat, scans_of, unverified_ends
from gkg_mcp.compiler.patterns.joins import candidates
from gkg_mcp.compiler.relational_algebra import TypedSelect, stacked, typed_select
from gkg_mcp.compiler.scans import Nodes, Scans
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.pipeline.rows import Found, Row, found_columns
from gkg_mcp.plan.conditions import ALWAYS
from gkg_mcp.plan.pattern import Neighborhood, Step
from gkg_mcp.response.model import Edge, GraphResponse, Key, NodeRef

# A relationship type, and whether its edges come in, with the nodes at their other ends in order.
_ByType: TypeAlias = dict[tuple[str, bool], list[NodeRef]]


def neighbors(query: Neighborhood, reader: Reader) -> Found:
    wanted, entity = query.page.limit + 1, query.centre.entity.name
    # Each centre gives a row at least, so the first few are enough.
    keys = reader.first(candidates(query.centre), wanted)
    by_type = (
        _by_type(query, reader, Nodes(entity, keys=keys, checked=True), wanted) if keys else {}
    )
    every = (
        row for key in keys for row in _round_robin(NodeRef(entity, key), by_type.get(key, {}))
    )
    rows = list(islice(every, wanted))

    def row(at: int) -> Row:
        centre, edge = rows[at]
        if edge is None:
            return Row([(centre, query.centre.columns)])
        other = edge.target if edge.source == centre else edge.source
        columns = found_columns(reader.scans.entity(other.type), query.options)
        return Row([(centre, query.centre.columns), (other, columns)], [edge])

    return Found(GraphResponse("neighbors"), len(rows), row)


def _round_robin(centre: NodeRef, by_type: _ByType) -> Iterator[tuple[NodeRef, Edge | None]]:
    if not by_type:
        yield centre, None
    order = sorted(by_type)
    for turn in zip_longest(*(by_type[kind] for kind in order)):
        for (name, incoming), other in zip(order, turn, strict=True):
            if other is not None:
                yield centre, Edge(name, other, centre) if incoming else Edge(name, centre, other)


def _by_type(
    query: Neighborhood, reader: Reader, centres: Nodes, wanted: int
) -> dict[Key, _ByType]:
    """An edge that is not among the first `wanted` of its own step is not among those of all."""
    edge_scans = scans_of(reader.scans, query.steps)
    by_step: dict[Step, list[EdgeScan]] = defaultdict(list)
    for scan in sorted(edge_scans, key=lambda one: one.step.reaches):
        by_step[scan.step].append(scan)
    others = _others(reader, edge_scans, centres)
    tables = reader.run_all(
        neighbor_rows(reader.scans, some, centres, others[step.reaches], wanted)
        for step, some in by_step.items()
    )
    by_type: dict[Key, _ByType] = defaultdict(lambda: defaultdict(list))
    for step, table in zip(by_step, tables, strict=True):
        here = table.keys(parts(ColumnRole.START, query.centre.entity.key))
        there = table.keys(parts(ColumnRole.END, reader.scans.entity(step.reaches).key))
        for centre, other in zip(here, there, strict=True):
            by_type[centre][step.variant.type, step.reversed].append(NodeRef(step.reaches, other))
    return by_type


def _others(reader: Reader, edge_scans: Sequence[EdgeScan], centres: Nodes) -> Mapping[str, Nodes]:
    """The nodes that an edge may reach, by entity. Those in doubt are looked up by their keys."""
    others = {scan.step.reaches: Nodes(scan.step.reaches, checked=True) for scan in edge_scans}
    unverified = set(unverified_ends(reader.scans, edge_scans))
    unsure = [scan for scan in edge_scans if scan.step.reaches in unverified]
    for entity, nodes in reader.reach(unsure, {centres.entity: centres.keys}, ALWAYS).items():
        screened = reader.screens(entity)
        others[entity] = reader.admitted(nodes) if screened else replace(nodes, checked=False)
    return others


def neighbor_rows(
    scans: Scans, edge_scans: Collection[EdgeScan], centres: Nodes, others: Nodes, limit: int
) -> TypedSelect:
    """The keys of the centre and of the other node, in that order. The scans share a step."""
    edges = stacked([scan.rows(scans, centres, others) for scan in edge_scans])
    if not never_repeat(scans, edge_scans):
        edges = edges.distinct()
    return typed_select(edges, [column.sorted() for column in edges.columns.values()], limit)
