"""The scopes of an entry's rows: those that its `access` names, and those that an edge inherits."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from gkg_mcp.catalog.access_scopes import ByOrganization, ByPath, RowScope
from gkg_mcp.catalog.graph_file.entries import Entry
from gkg_mcp.catalog.graph_file.problems import problem
from gkg_mcp.catalog.tables.open_tables import Table
from gkg_mcp.catalog.type_conversion import Value
from gkg_mcp.catalog.types import Kind
from gkg_mcp.errors import GraphFileError

if TYPE_CHECKING:
    from gkg_mcp.catalog.mapping.node_tables import NodeRows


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


def shared_scopes(edge: Entry, holders: Sequence["NodeRows"]) -> tuple[RowScope, ...]:
    """For an edge whose row is that of one of `holders`, though nothing says of which."""
    if not holders or edge.access:
        return ()
    if len({frozenset(one.mapped.rows.scopes) for one in holders}) > 1:
        labels = ", ".join(f"`{one}`" for one in dict.fromkeys(h.entry.label for h in holders))
        message = (
            f"This edge is stored in rows of {labels}, which differ in their `access`. "
            "Give the edge an `access` of its own."
        )
        raise GraphFileError(problem(message, edge.at()))
    return holders[0].mapped.rows.scopes


def _column(entry: Entry, table: Table, key: str, name: str, *kinds: Kind) -> Value:
    """A column, or else a property: a denormalized node's is another column on each side."""
    at = entry.at("access", key)
    value = table.value(name if name in table.columns else entry.mapped(name), at)
    if value.type.kind not in kinds:
        message = f"`{key}` needs the type {' or '.join(kinds)}, and `{name}` is {value.type.kind}."
        raise GraphFileError(problem(message, at))
    return value
