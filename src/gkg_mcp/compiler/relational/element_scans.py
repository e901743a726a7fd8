"""The rows for one node or one relationship of a pattern, from every table that may hold it."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from gkg_mcp.catalog.ontology import Entity
from gkg_mcp.catalog.types import STRING, Kind
from gkg_mcp.compiler.column_ids import ColumnRole, parts
from gkg_mcp.compiler.edge_scans import EdgeScan
from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.relational.expressions.conversion import constant, stored_value
from gkg_mcp.compiler.relational.expressions.elements import (
    IDENTITY,
    LABEL,
    SOURCE,
    TARGET,
    node_value,
)
from gkg_mcp.compiler.relational.expressions.lists import COUNT
from gkg_mcp.compiler.relational.expressions.numbers import known_within
from gkg_mcp.compiler.relational.expressions.values import (
    OPAQUE,
    Array,
    Field,
    Record,
    Role,
    Value,
    packed,
)
from gkg_mcp.compiler.relational.rows import Rows, SortColumn, over
from gkg_mcp.compiler.relational_algebra import Relation
from gkg_mcp.compiler.scans import Nodes, Scans
from gkg_mcp.compiler.selectivity import node_count, node_statistics, table_size
from gkg_mcp.compiler.sql import Name, aggregate, call, sql
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.engine.snapshots.manifest import ColumnStatistics
from gkg_mcp.plan.relational.expressions import Variable
from gkg_mcp.plan.relational.properties import key_parts

_ROW, _ROWS, _COPY = "row", "rows", "copy"


def stored_properties(entity: Entity, names: Iterable[str]) -> list[str]:
    """Those that only the node's own table has. The key is in every edge's row too."""
    return [name for name in names if name in entity.properties and not key_parts(entity, name)]


def node_rows(scans: Scans, node: Variable, nodes: Nodes, properties: Collection[str]) -> Rows:
    entity = scans.entity(nodes.entity)
    stored = stored_properties(entity, properties)
    found = scans.nodes(nodes, stored)
    fields = {**node_value(entity, found.pick(range(len(entity.key))), properties).fields}
    is_one_table = len(scans.catalog.nodes[entity.name].parts) == 1
    for name in stored:
        measured = node_statistics(scans.catalog, entity.name, name) if is_one_table else None
        fields[Field(Role.PROPERTY, name)] = _property(scans, found[name], measured)
    size = node_count(scans.catalog, entity.name)
    return Rows(found.source, found.where, {node: Record(fields)}, size=size)


def edge_rows(
    scans: Scans,
    way: EdgeScan,
    ends: tuple[Nodes, Nodes],
    properties: Collection[str],
    identified: bool,
) -> tuple[Rows, Record, list[list[Column]]]:
    """A row for each relationship, its record, and the keys at the step's start and end.

    Each row of the table is a relationship, or each `edge_id` where there is one. Equal rows are
    numbered if `identified`, so that they can be told apart.
    """
    edge, variant = way.edge, way.step.variant
    found = way.rows(scans, *ends)
    keys = [
        parts(mark, scans.entity(one.entity).key)
        for mark, one in zip((ColumnRole.START, ColumnRole.END), ends, strict=True)
    ]
    read = {
        Field(Role.PROPERTY, name): Column(edge.properties[name], variant.properties[name].type)
        for name in properties
        if name in edge.properties
    }
    identity = {(ColumnRole.IDENTITY, at): Column(*part) for at, part in enumerate(edge.identity)}
    columns = {**found.columns, **read, **identity, _ROW: Column(edge.row or "''", STRING)}
    found = found.showing(columns)
    same = [*keys[0], *keys[1], *identity]
    if not edge.simple:
        found = _with_distinct_rows(found) if edge.row else found
        found = (
            _once_for_each_id(found, same, read)
            if edge.has_id
            else _numbered(found, same, identified, bool(edge.row))
        )

    start, end = (
        node_value(scans.entity(one.entity), found.pick(key))
        for one, key in zip(ends, keys, strict=True)
    )
    fields: dict[Field, Value] = {
        field: _property(scans, found[field], edge.rows.statistics.get(str(column.sql)))
        for field, column in read.items()
    }
    fields[LABEL] = constant(variant.type, STRING)
    fields[SOURCE], fields[TARGET] = (end, start) if way.step.reversed else (start, end)
    table = scans.catalog.edges[variant.signature].index(edge)
    if identified:
        told_by = [] if edge.simple else [*identity, *([_COPY] if _COPY in found.columns else [])]
        fields[IDENTITY] = _identity(table, found.pick(told_by))
    if edge.row:
        fields |= _row_fields(way, table, found)
    rows = Rows(found.source, found.where, size=table_size([edge.rows]))
    return rows, Record(fields), [found.pick(key) for key in keys]


def _property(scans: Scans, column: Column, measured: ColumnStatistics | None) -> Value:
    is_exact = column.type.kind in (Kind.INTEGER, Kind.DECIMAL)
    if is_exact and measured and measured.range and Pass.NARROW_NUMBERS in scans.passes:
        return known_within(column, max(map(abs, measured.range)))
    return stored_value(column)


def _once_for_each_id(edges: Relation, same: Sequence[object], read: Iterable[Field]) -> Relation:
    least: dict[object, Column] = {
        one: Column(call("min", edges[one].sql), edges[one].type) for one in read
    }
    least[_ROWS] = Column(call("groupUniqArray", edges[_ROW].sql), OPAQUE)
    return edges.grouped(edges.keeping(same).columns, least)


def _with_distinct_rows(edges: Relation) -> Relation:
    """Equal rows are numbered alike for each edge that is coupled in them."""
    row = edges[_ROW]
    numbered = sql("concat({}, toString(row_number(){}))", row.sql, over([row], ()))
    return edges.showing({**edges.columns, _ROW: Column(numbered, STRING)}).subquery()


def _numbered(edges: Relation, same: Sequence[object], identified: bool, coupled: bool) -> Relation:
    """Equal rows, told apart by a number from 1."""
    if not identified:
        return edges
    if coupled:
        copy = "row_number()", over(edges.pick(same), [SortColumn(edges[_ROW])])
        return edges.showing({**edges.columns, _COPY: Column(copy, COUNT)}).subquery()
    # ClickHouse passes a join's keys through groups to the table's index, but not through a window.
    compared = [column.sql for column in edges.pick(same)]
    keys = [id_ for id_, column in edges.columns.items() if column.sql in compared]
    edges = edges.subquery()
    others = {
        id_: Column(aggregate("any", column.sql), column.type)
        for id_, column in edges.columns.items()
        if id_ not in keys
    }
    others[_COPY] = Column(aggregate("count"), COUNT)
    groups, number = edges.grouped(edges.keeping(keys).columns, others), Name("copy")
    source = sql("{} ARRAY JOIN range(1, {} + 1) AS {}", groups.source, groups[_COPY].sql, number)
    return Relation(source, {**groups.columns, _COPY: Column(number, COUNT)}).subquery()


def _identity(table: int, columns: Sequence[Column]) -> Column:
    if not columns:
        return constant(str(table) if table else "", STRING)
    return Column(call("toString", packed([str(table), *(one.sql for one in columns)])), STRING)


def _row_fields(way: EdgeScan, table: int, edges: Relation) -> Mapping[Field, Value]:
    """Named by the end of the step, the place of that end in the table, and the edge's own name."""
    if _ROWS in edges.columns:
        rows: Value = Array(edges[_ROWS].sql, Column("", STRING))
    else:
        first_copy = Column(call("concat", edges[_ROW].sql, "'1'"), STRING)
        rows = first_copy if way.edge.simple else edges[_ROW]
    edge = way.step.variant.signature, table
    return {
        Field(Role.ROW, (side, (way.edge.rows.table, end.key), edge)): rows
        for side, end in enumerate((way.start, way.end))
        if end.embedded
    }
