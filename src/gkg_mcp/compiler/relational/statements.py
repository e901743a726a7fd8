"""The statement that reads the rows, in a form that no driver or time zone changes."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from gkg_mcp.catalog.types import ValueType
from gkg_mcp.compiler.relational.column_pruning import pruned
from gkg_mcp.compiler.relational.expressions.compile_expression import is_larger
from gkg_mcp.compiler.relational.expressions.elements import LABEL, SOURCE
from gkg_mcp.compiler.relational.expressions.values import (
    OPAQUE,
    Array,
    Record,
    Role,
    Value,
    leaves,
    mapped,
)
from gkg_mcp.compiler.relational.rows import Rows, SortColumn, order_terms
from gkg_mcp.compiler.relational_algebra import TypedSelect
from gkg_mcp.compiler.sql import Name, Select
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.errors import Code, QueryError

# Pieces of SQL. A subquery repeats the rows before it, so a statement can far outgrow its query.
_LARGEST_STATEMENT = 500_000


def statement(
    rows: Rows,
    values: Sequence[Value],
    *,
    order: Sequence[SortColumn] = (),
    limit: int | None = None,
    skip: int = 0,
    distinct: bool = False,
) -> tuple[TypedSelect, list[Value]]:
    """The statement, and the shape in which it gives each of the values."""
    shapes = [_exported(value) for value in values]
    columns = tuple((leaf.sql, " AS ", Name()) for shape in shapes for leaf in leaves(shape))
    terms = () if rows.single else tuple(order_terms(order))
    select = Select(columns or ("1",), rows.source, rows.where, distinct, (), terms, limit, skip)
    if is_larger(select, _LARGEST_STATEMENT):
        message = "The query is too large to run. Use fewer subqueries, or give the nodes labels."
        raise QueryError.of(Code.LIMIT_EXCEEDED, message)
    types: dict[Hashable, ValueType] = dict.fromkeys(range(len(select.columns)), OPAQUE)
    return TypedSelect(pruned(select), types, rows.largest_build), shapes


def _exported(value: Value) -> Value:
    match value:
        case Column():
            return Column(value.exported(), value.type)
        case Array():
            return mapped(value, _exported)
        case Record():
            # A node's properties are read later, for just the nodes that the answer shows.
            is_node = LABEL in value.fields and SOURCE not in value.fields
            dropped = (Role.ROW, Role.IDENTITY, *([Role.PROPERTY] if is_node else []))
            fields = {
                at: _exported(one) for at, one in value.fields.items() if at.role not in dropped
            }
            return replace(value, fields=fields)
