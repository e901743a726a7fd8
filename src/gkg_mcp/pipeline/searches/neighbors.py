"""The rows of a neighbors query, in an order in which types and directions take turns."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, zip_longest
from typing import TypeAlias

from gkg_mcp.compiler.column_ids import ColumnRole, parts
from gkg_mcp.compiler.edge_scans import EdgeScan, doubted, edge_scans
from gkg_mcp.compiler.patterns.joins import candidates
from gkg_mcp.compiler.patterns.neighbors import neighbor_rows
from gkg_mcp.compiler.scans import Nodes
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.pipeline.rows import Found, Row, found_columns
from gkg_mcp.plan.conditions import ALWAYS
from gkg_mcp.plan.pattern import Neighborhood, Step
from gkg_mcp.response.model import Edge, GraphResponse, Key, NodeRef

# A relationship type, and whether its edges come in, with the nodes at their other ends in order.
_Lanes: TypeAlias = dict[tuple[str, bool], list[NodeRef]]


def neighbors(query: Neighborhood, reader: Reader) -> Found:
    wanted, entity = query.page.limit + 1, query.centre.entity.name
    # Each centre gives a row at least, so the first few are enough.
    keys = reader.first(candidates(query.centre), wanted)
    lanes = _lanes(query, reader, Nodes(entity, keys=keys, checked=True), wanted) if keys else {}
    every = (row for key in keys for row in _turns(NodeRef(entity, key), lanes.get(key, {})))
    rows = list(islice(every, wanted))

    def row(at: int) -> Row:
        centre, edge = rows[at]
        if edge is None:
            return Row([(centre, query.centre.columns)])
        other = edge.target if edge.source == centre else edge.source
        columns = found_columns(reader.scans.entity(other.type), query.options)
        return Row([(centre, query.centre.columns), (other, columns)], [edge])

    return Found(GraphResponse("neighbors"), len(rows), row)


def _turns(centre: NodeRef, lanes: _Lanes) -> Iterator[tuple[NodeRef, Edge | None]]:
    if not lanes:
        yield centre, None
    order = sorted(lanes)
    for turn in zip_longest(*(lanes[lane] for lane in order)):
        for (name, incoming), other in zip(order, turn, strict=True):
            if other is not None:
                yield centre, Edge(name, other, centre) if incoming else Edge(name, centre, other)


def _lanes(query: Neighborhood, reader: Reader, centres: Nodes, wanted: int) -> dict[Key, _Lanes]:
    """An edge that is not among the first `wanted` of its own step is not among those of all."""
    ways = edge_scans(reader.scans, query.steps)
    by_step: dict[Step, list[EdgeScan]] = defaultdict(list)
    for way in sorted(ways, key=lambda one: one.step.reaches):
        by_step[way.step].append(way)
    others = _others(reader, ways, centres)
    tables = reader.run_all(
        neighbor_rows(reader.scans, some, centres, others[step.reaches], wanted)
        for step, some in by_step.items()
    )
    lanes: dict[Key, _Lanes] = defaultdict(lambda: defaultdict(list))
    for step, table in zip(by_step, tables, strict=True):
        here = table.keys(parts(ColumnRole.START, query.centre.entity.key))
        there = table.keys(parts(ColumnRole.END, reader.scans.entity(step.reaches).key))
        for centre, other in zip(here, there, strict=True):
            lanes[centre][step.variant.type, step.reversed].append(NodeRef(step.reaches, other))
    return lanes


def _others(reader: Reader, ways: Sequence[EdgeScan], centres: Nodes) -> Mapping[str, Nodes]:
    """The nodes that an edge may reach, by entity. Those in doubt are looked up by their keys."""
    others = {way.step.reaches: Nodes(way.step.reaches, checked=True) for way in ways}
    doubts = set(doubted(reader.scans, ways))
    unsure = [way for way in ways if way.step.reaches in doubts]
    for entity, nodes in reader.reach(unsure, {centres.entity: centres.keys}, ALWAYS).items():
        screened = reader.screens(entity)
        others[entity] = reader.admitted(nodes) if screened else replace(nodes, checked=False)
    return others
