"""Runs an aggregation query."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from gkg_mcp.compiler.aggregates import MOST_COLLECTED
from gkg_mcp.compiler.column_ids import ColumnRole
from gkg_mcp.compiler.exact_aggregates import EXTRA_PLACES, MANY_STEPS
from gkg_mcp.compiler.patterns.aggregation import OUTPUT, STEPS, aggregation_needs, aggregation_rows
from gkg_mcp.compiler.patterns.joins import matches
from gkg_mcp.pipeline.extraction import Table
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.pipeline.rows import Found, Row
from gkg_mcp.pipeline.searches.key_pushdown import narrow
from gkg_mcp.plan.keywords import Function
from gkg_mcp.plan.pattern import Aggregate, Aggregation, GroupKey, NodePattern
from gkg_mcp.response.lengths import free_length_name
from gkg_mcp.response.model import AggregateColumn, GraphResponse, GroupColumn, NodeRef, Value


def aggregate(query: Aggregation, reader: Reader) -> Found:
    needs = aggregation_needs(query)
    known = narrow(reader, needs)
    found = matches(reader.scans, needs, known)
    statement = aggregation_rows(query, reader.scans, needs, found.rows)
    table = reader.run(replace(statement, largest_build=found.largest_build))
    nodes = {key.name: needs.nodes[key.alias] for key in query.groups if key.field is None}
    columns: dict[str, Sequence[Value | NodeRef]] = {
        key.name: table.values((OUTPUT, key.name))
        if key.field
        else table.nodes(key.alias, nodes[key.name].entity)
        for key in query.groups
    }
    columns |= {one.name: _results(one, table) for one in query.aggregates}
    collects = {one.name for one in query.aggregates if one.function is Function.COLLECT}

    def row(at: int) -> Row:
        cells: dict[str, Value | NodeRef] = {}
        for name, values in columns.items():
            cells[name] = values[at]
            if (
                name in collects
                and (size := table.cells((ColumnRole.LENGTH, name))[at]) > MOST_COLLECTED
            ):
                cells[free_length_name(name, columns)] = size
        shown = [(cells[name], node.columns) for name, node in nodes.items()]
        return Row([(ref, names) for ref, names in shown if isinstance(ref, NodeRef)], cells=cells)

    outline = GraphResponse(
        "aggregation",
        group_columns=tuple(_group_column(key, needs.nodes) for key in query.groups),
        columns=tuple(
            AggregateColumn(one.name, one.function.value, one.alias, one.property)
            for one in query.aggregates
        ),
    )
    return Found(outline, len(table), row)


def _results(aggregate: Aggregate, table: Table) -> Sequence[Value]:
    values = table.values((OUTPUT, aggregate.name))
    if aggregate.function is Function.COLLECT:
        return [members or None for members in values]
    if aggregate.field and (STEPS, aggregate.name) in table:
        places = aggregate.field.type.scale + EXTRA_PLACES
        pairs = zip(values, table.cells((STEPS, aggregate.name)), strict=True)
        return [_with_all_digits(one, steps, places) for one, steps in pairs]
    return values


def _with_all_digits(value: Value, steps: int, places: int) -> Value:
    """The float, unless it is wrong within `places` decimal places."""
    if not isinstance(value, float) or abs(steps) < MANY_STEPS:
        return value
    exact = Decimal(f"{steps}e-{places}")
    is_wrong = abs(Fraction(repr(value)) * 10**places - steps) > Fraction(1, 2)
    # `having` compares floats, and must find the row by what is shown.
    return exact if is_wrong and float(exact) == value else value


def _group_column(key: GroupKey, nodes: Mapping[str, NodePattern]) -> GroupColumn:
    if key.field is None:
        return GroupColumn(key.name, "node", key.alias, nodes[key.alias].entity.name)
    return GroupColumn(key.name, "property", key.alias, property=key.property)
