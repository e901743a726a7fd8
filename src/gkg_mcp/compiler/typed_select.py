"""A finished statement, with what is needed to read its rows."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass

from gkg_mcp.catalog.types import ValueType
from gkg_mcp.compiler.relation import Relation
from gkg_mcp.compiler.sql import Name, Select, Sql


@dataclass(frozen=True)
class TypedSelect:
    """`types` has the label and the type of each column, in order."""

    select: Select
    types: Mapping[Hashable, ValueType]


def typed_select(
    relation: Relation,
    order_by: Iterable[Sql] = (),
    limit: int | None = None,
    *,
    distinct: bool = False,
) -> TypedSelect:
    columns = ((column.exported(), " AS ", Name()) for column in relation.columns.values())
    select = relation.select(columns, distinct=distinct, order_by=order_by, limit=limit)
    return TypedSelect(select, {label: column.type for label, column in relation.columns.items()})
