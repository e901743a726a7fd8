"""Asking the authorizer about the nodes that a pattern could match, before it is matched.

With more nodes in sight a pattern only has more matches. So the nodes of its matches before any
decision include all that can be in a match afterwards.
"""

from collections.abc import Callable, Container, Sequence
from dataclasses import replace
from typing import cast

from gkg_mcp.compiler.relational.expressions.conversion import array_of
from gkg_mcp.compiler.relational.expressions.values import (
    OPAQUE,
    Record,
    Role,
    Value,
    all_present,
    unpack,
)
from gkg_mcp.compiler.relational.joins import JoinGraph, JoinInput
from gkg_mcp.compiler.relational.patterns import PatternScans
from gkg_mcp.compiler.relational.rows import Rows
from gkg_mcp.compiler.relational.statements import statement
from gkg_mcp.compiler.scans import Scans
from gkg_mcp.compiler.sql import call
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.pipeline.authorization import MOST_DECISIONS, too_many_decisions
from gkg_mcp.pipeline.graph_reader import Reader, by_entity
from gkg_mcp.pipeline.relational.extraction import column_values
from gkg_mcp.plan.relational.expressions import Literal, Variable, test
from gkg_mcp.plan.relational.types import TEXT, NodeType, common
from gkg_mcp.response.model import NodeRef


def authorize(
    reader: Reader,
    joins: Callable[[Scans], JoinGraph],
    pattern: PatternScans,
    among: Container[Variable] | None = None,
) -> bool:
    """For all of the pattern's nodes, or those `among` some. False if none needs a decision."""
    screened = [
        node
        for node in pattern.new_nodes
        if node not in pattern.outer
        and (among is None or node in among)
        and any(reader.screens(entity.name) for entity in pattern.match.nodes[node])
    ]
    if not screened:
        return False
    inputs = joins(reader.unredacted).inputs
    spread = [
        _in_one_column(reader, one.rows, nodes)
        for one in inputs
        if (nodes := [node for node in screened if holder(inputs, node) is one])
    ]
    candidates = set[NodeRef]()
    groups = [list(one.rows.values) for one in spread]
    for rows in distinct_nodes(reader, spread, groups, MOST_DECISIONS):
        if rows is None:
            raise too_many_decisions()
        candidates.update(node for (node,) in rows)
    for entity, keys in by_entity(candidates).items():
        reader.screen(entity, list(keys))
    return True


def _in_one_column(reader: Reader, rows: Rows, nodes: Sequence[Variable]) -> JoinInput:
    """A row for each of a row's nodes that needs a decision, so that its joins run only once."""
    node = Variable(of := common(one.type for one in nodes))
    held = [cast(Record, rows.values[one]) for one in nodes]
    keys = [replace(one, fields=one.having(Role.LABEL, Role.KEY)) for one in held]
    value: Value = keys[0]
    if len(keys) > 1:
        listed = array_of(keys, of)
        rows, (item,) = rows.with_columns([Column(call("arrayJoin", listed.items), OPAQUE)])
        value = unpack(item.sql, listed.shape)
    rows = rows.holding({node: value}).keeping([node])
    names = sorted(entity.name for entity in cast(NodeType, of).entities)
    screened = [Literal(TEXT, name) for name in names if reader.screens(name)]
    return JoinInput(rows.filtered(test("has_label", node, *screened)))


def holder(inputs: Sequence[JoinInput], node: Variable) -> JoinInput:
    return next(one for one in inputs if node in one.rows.values)


def distinct_nodes(
    reader: Reader, inputs: Sequence[JoinInput], groups: Sequence[Sequence[Variable]], most: int
) -> list[list[tuple[NodeRef, ...]] | None]:
    """For each group of variables of one input, the nodes that they hold, or None if too many."""
    queries = []
    for group in groups:
        rows = holder(inputs, group[0]).rows
        values = [rows.values[node] for node in group]
        rows = rows.having(all_present(*values))
        queries.append(statement(rows, values, limit=most + 1, distinct=True))
    found: list[list[tuple[NodeRef, ...]] | None] = []
    tables = reader.run_all(query for query, _ in queries)
    for group, (_, shapes), table in zip(groups, queries, tables, strict=True):
        if len(table) > most:
            found.append(None)
        else:
            columns = column_values(table, shapes, [node.type for node in group])
            found.append(list(zip(*cast(list[list[NodeRef]], columns), strict=True)))
    return found
