"""One level of a search: the edges that leave a set of nodes, of any entities."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from gkg_mcp.compiler.column_ids import ColumnRole, parts
from gkg_mcp.compiler.columns import number
from gkg_mcp.compiler.edge_scans import EdgeScan
from gkg_mcp.compiler.relation import Relation, stacked
from gkg_mcp.compiler.scans import Nodes, Scans
from gkg_mcp.compiler.union_columns import NodeColumns
from gkg_mcp.plan.conditions import ALWAYS, Condition
from gkg_mcp.response.model import Key

# Keys by entity. None stands for any key.
Frontier: TypeAlias = Mapping[str, Collection[Key] | None]


@dataclass(frozen=True)
class Level:
    """`edges` has its nodes in the slots `START` and `END`, and a `STEP` that counts crossings."""

    edges: Relation
    starts: NodeColumns
    ends: NodeColumns


def level(
    scans: Scans,
    ways: Sequence[EdgeScan],
    frontier: Frontier,
    condition: Condition = ALWAYS,
) -> Level:
    """The frontier's nodes are taken on trust, and so are those reached."""
    start_slots = NodeColumns(scans.entity(way.step.leaves) for way in ways)
    end_slots = NodeColumns(scans.entity(way.step.reaches) for way in ways)
    arms = []
    for at, way in enumerate(ways):
        leaves, reaches = way.step.leaves, way.step.reaches
        start = Nodes(leaves, keys=frontier[leaves], checked=True)
        found = way.scan(scans, start, Nodes(reaches, checked=True), condition)
        here = found.pick(parts(ColumnRole.START, scans.entity(leaves).key))
        there = found.pick(parts(ColumnRole.END, scans.entity(reaches).key))
        columns = start_slots.filled(ColumnRole.START, leaves, here)
        columns |= end_slots.filled(ColumnRole.END, reaches, there)
        arms.append(found.showing(columns | {ColumnRole.STEP: number(at)}))
    return Level(stacked(arms), start_slots, end_slots)
