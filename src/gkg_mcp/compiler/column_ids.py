"""The ids by which the compiler refers to a relation's columns.

A node's scan knows a key part by its position and a property by its name. In a pattern's matches,
an id pairs an alias with one of those, or with a `ColumnRole`.
"""

from collections.abc import Hashable, Sized
from enum import Enum, auto

from gkg_mcp.plan.conditions import Field
from gkg_mcp.plan.pattern import NodePattern


class ColumnRole(Enum):
    START = auto()  # with a position: a part of the key of the node that a step leaves
    END = auto()  # the same, of the node that it reaches
    ORIGIN = auto()  # the same, of the node where a walk began
    IDENTITY = auto()  # with a position: what tells parallel edges apart
    STEP = auto()  # which of several steps an edge was crossed by
    DEPTH = auto()
    SCAN = auto()  # which of a coupled link's edge scans an edge was found by
    ROW = auto()  # the row of its table that a coupled edge was found in
    FIRST = auto()  # with an alias: true in one of the rows that hold its node in a group
    LENGTH = auto()  # with the name of a `collect`: how many values it found


def parts(owner: Hashable, key: Sized) -> list[Hashable]:
    return [(owner, position) for position in range(len(key))]


def key_of(node: NodePattern) -> list[Hashable]:
    return parts(node.alias, node.entity.key)


def column_id(field: Field) -> Hashable:
    return field.alias, field.name
