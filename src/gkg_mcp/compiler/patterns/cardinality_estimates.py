"""Estimates of how many rows a pattern reads. They choose a plan, and change no answer."""

from dataclasses import replace
from enum import IntEnum, auto
from math import inf, prod

from gkg_mcp.catalog.types import Kind
from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.scans import Nodes, Scans
from gkg_mcp.compiler.selectivity import (
    OTHER,
    TEXT_SEARCH,
    equal_to_any,
    node_count,
    node_statistics,
    table_size,
)
from gkg_mcp.plan.conditions import ALWAYS, OneOf, Text, conjuncts
from gkg_mcp.plan.pattern import Link, Part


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


def node_rows(scans: Scans, nodes: Nodes) -> float:
    return max(1, node_count(scans.catalog, nodes.entity) * node_share(scans, nodes))


def node_share(scans: Scans, nodes: Nodes) -> float:
    """The share of their entity's nodes that these are likely to be."""
    catalog = scans.catalog
    listed = (
        1 if nodes.keys is None else len(nodes.keys) / max(1, node_count(catalog, nodes.entity))
    )
    shares = [min(1, listed)]
    for test in conjuncts(nodes.condition):
        if isinstance(test, OneOf) and isinstance(test.field.name, int):
            shares.append(min(1, len(test.values) / max(1, node_count(catalog, nodes.entity))))
        elif isinstance(test, OneOf):
            column = node_statistics(catalog, nodes.entity, str(test.field.name))
            few_values = breadth(scans, replace(nodes, condition=test)) is not Breadth.FEW
            shares.append(equal_to_any(len(test.values), column, few_values=few_values))
        else:
            shares.append(TEXT_SEARCH if isinstance(test, Text) else OTHER)
    return prod(shares)


def link_rows(scans: Scans, link: Link) -> float:
    """Before the filters of its nodes."""
    tables = (
        one.rows for step in link.steps for one in scans.catalog.edges[step.variant.signature]
    )
    return table_size(tables) * (1 if link.condition == ALWAYS else OTHER)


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
