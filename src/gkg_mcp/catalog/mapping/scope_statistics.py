"""Which paths and organizations a snapshot's table holds, so that a scope may cost no test."""

import json
from dataclasses import replace

from gkg_mcp.catalog.access_scopes import ByPath, RowScope
from gkg_mcp.catalog.graph_file.sql_expressions import is_steady
from gkg_mcp.catalog.relations import TableRows
from gkg_mcp.catalog.tables.introspection import select
from gkg_mcp.catalog.tables.open_tables import Table

_MOST_BRANCHES = 2_000
_DEPTHS = range(1, 9)


def with_extent(scope: RowScope, table: Table) -> RowScope:
    if not table.inspector.snapshot or not is_steady(scope.column):
        return scope
    measure = table.inspector.measure
    values = TableRows(f"({select(f'DISTINCT {scope.column} AS value', table.stored)})")
    count, odd = measure(
        "count(), countIf(isNull(value) OR NOT isValidUTF8(toString(value)))", values
    )
    if odd:
        return scope
    if not isinstance(scope, ByPath):
        return (
            replace(scope, only=measure("toString(min(value))", values)[0]) if count == 1 else scope
        )
    open_ended, *counts = measure(
        ", ".join(
            ["countIf(NOT endsWith(value, '/'))", *(f"uniqExact({_cut(at)})" for at in _DEPTHS)]
        ),
        values,
    )
    scope = replace(scope, closed=not open_ended)
    if fitting := [at for at, many in zip(_DEPTHS, counts, strict=True) if many <= _MOST_BRANCHES]:
        (listed,) = measure(f"toJSONString(groupUniqArray({_cut(fitting[-1])}))", values)
        scope = replace(scope, branches=tuple(sorted(json.loads(listed))))
    return scope


def _cut(depth: int) -> str:
    """The first segments of a path, and a slash."""
    segments = f"arraySlice(splitByChar('/', assumeNotNull(value)), 1, {depth})"
    return f"concat(arrayStringConcat({segments}, '/'), '/')"
