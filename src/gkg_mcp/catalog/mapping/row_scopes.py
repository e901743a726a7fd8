"""The scopes that an entry's `access` names, with statistics that let a query skip a check."""

import json
from collections.abc import Iterator
from dataclasses import replace

from gkg_mcp.catalog.access_scopes import ByOrganization, ByPath, RowScope
from gkg_mcp.catalog.graph_file.entries import Entry
from gkg_mcp.catalog.graph_file.problems import problem
from gkg_mcp.catalog.graph_file.sql_expressions import is_steady
from gkg_mcp.catalog.relations import TableRows
from gkg_mcp.catalog.tables.introspection import select
from gkg_mcp.catalog.tables.open_tables import Table
from gkg_mcp.catalog.type_conversion import Value
from gkg_mcp.catalog.types import Kind
from gkg_mcp.errors import GraphFileError

_MOST_BRANCHES = 2_000
_DEPTHS = range(1, 9)


def written_scopes(entry: Entry, table: Table) -> Iterator[RowScope]:
    if not (access := entry.access):
        return
    if access.path_column:
        path = _column(entry, table, "path_column", access.path_column, Kind.STRING)
        yield ByPath(path.sql, access.role)
    if access.org_column:
        kinds = Kind.INTEGER, Kind.STRING, Kind.UUID
        organization = _column(entry, table, "org_column", access.org_column, *kinds)
        yield ByOrganization(organization.sql, organization.type)


def _column(entry: Entry, table: Table, key: str, name: str, *kinds: Kind) -> Value:
    """A column, or else a property: a denormalized node's is another column on each side."""
    at = entry.at("access", key)
    value = table.value(name if name in table.columns else entry.mapped(name), at)
    if value.type.kind not in kinds:
        message = f"`{key}` needs the type {' or '.join(kinds)}, and `{name}` is {value.type.kind}."
        raise GraphFileError(problem(message, at))
    return value


def with_statistics(scope: RowScope, table: Table) -> RowScope:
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
