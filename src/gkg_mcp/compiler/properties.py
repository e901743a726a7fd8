"""The properties of nodes of several entities, in one relation."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass

from gkg_mcp.compiler.columns import null, number
from gkg_mcp.compiler.relation import Relation, union
from gkg_mcp.compiler.scans import Nodes, Scans
from gkg_mcp.compiler.slots import Slots

ARM = "arm"


@dataclass(frozen=True)
class Stack:
    """`ARM` says which scan a row is from. `places` has, for each, where its labels now stand."""

    rows: Relation
    places: Sequence[Mapping[Hashable, Hashable]]


def properties_of(scans: Scans, wanted: Sequence[tuple[Nodes, Collection[str]]]) -> Stack:
    arms = [scans.nodes(nodes, names) for nodes, names in wanted]
    shapes = [[column.type for column in arm.columns.values()] for arm in arms]
    slots = Slots.holding(shapes)
    filled = [
        arm.showing({ARM: number(at), **dict(enumerate(slots.filled(arm.pick(arm.columns), null)))})
        for at, arm in enumerate(arms)
    ]
    places: list[Mapping[Hashable, Hashable]] = [
        dict(zip(arm.columns, slots.positions(shape), strict=True))
        for arm, shape in zip(arms, shapes, strict=True)
    ]
    return Stack(union(filled), places)
