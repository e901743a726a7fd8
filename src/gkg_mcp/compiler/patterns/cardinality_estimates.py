"""Estimates of how many rows a pattern reads. They choose a plan, and change no answer."""

from enum import IntEnum, auto
from math import inf

from gkg_mcp.catalog.types import Kind
from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.scans import Nodes, Scans
from gkg_mcp.plan.conditions import ALWAYS, OneOf, Text, conjuncts
from gkg_mcp.plan.pattern import Part


class Breadth(IntEnum):
    FEW = auto()  # a name, a code, or a search for text
    SOME = auto()  # a state, a flag, a range
    ALL = auto()


def breadth(scans: Scans, nodes: Nodes) -> Breadth:
    """How many nodes are likely to pass."""
    properties = scans.entity(nodes.entity).properties
    for test in conjuncts(nodes.condition):
        if isinstance(test, Text):
            return Breadth.FEW
        if isinstance(test, OneOf) and test.field.type.kind is not Kind.BOOLEAN:
            declared = properties.get(str(test.field.name))
            if not declared or not declared.enum:
                return Breadth.FEW
    return Breadth.ALL if nodes.condition == ALWAYS else Breadth.SOME


def largest_table(scans: Scans, root: Part) -> float:
    """The most rows in any table that a pattern reads. A size that is not known is infinite."""
    if Pass.WEIGH_TABLES not in scans.passes:
        return inf
    catalog, parts = scans.catalog, list(root.walk())
    entities = {node.entity.name for part in parts for node in part.nodes}
    variants = {step.variant for part in parts for link in part.links for step in link.steps}
    tables = [one.rows for entity in entities for one in catalog.nodes[entity].parts]
    tables += (one.rows for variant in variants for one in catalog.edges[variant.signature])
    return max(inf if rows.size is None else rows.size for rows in tables)
