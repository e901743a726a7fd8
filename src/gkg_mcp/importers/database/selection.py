"""Choosing schemas, tables and columns by pattern."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from gkg_mcp.errors import Code, GkgError, nearest
from gkg_mcp.importers.database.tables import SourceTable

_MOST_LISTED = 10


@dataclass(frozen=True)
class Selection:
    """A pattern is `table`, `schema.table`, `table.column` or `schema.table.column`."""

    schemas: Sequence[str] = ()
    include: Sequence[str] = ()
    exclude: Sequence[str] = ()
    views: bool = False

    def chosen(self, tables: Sequence[SourceTable], notes: list[str]) -> list[SourceTable]:
        """A pattern that matches nothing is refused: it may have been meant to hide something."""
        self._check(tables)
        chosen, views = [], []
        for table in (one for one in tables if self._has_schema(one)):
            columns = [one for one in table.columns if self._has_column(table, one.name)]
            denied = [name for name in table.unreadable if self._has_column(table, name)]
            if not (columns or denied):
                continue
            if table.is_view and not self.views and not self._is_named(table):
                views.append(table.name)
            else:
                chosen.append(replace(table, columns=columns, unreadable=denied))
        if views:
            notes.append(f"Left out the views {listed(views)}. To take them, add --views.")
        return chosen

    def _has_schema(self, table: SourceTable) -> bool:
        return not self.schemas or any(_fits(one, [table.schema]) for one in self.schemas)

    def _has_column(self, table: SourceTable, column: str) -> bool:
        is_included = not self.include or any(_covers(one, table, column) for one in self.include)
        return is_included and not any(_covers(one, table, column) for one in self.exclude)

    def _is_named(self, view: SourceTable) -> bool:
        names = view.name.lower(), f"{view.schema}.{view.name}".lower()
        return any(pattern.lower() in names for pattern in self.include)

    def _check(self, tables: Sequence[SourceTable]) -> None:
        schemas = list(dict.fromkeys(table.schema for table in tables))
        for pattern in self.schemas:
            if not any(_fits(pattern, [schema]) for schema in schemas):
                message = f"No schema with tables matches {pattern}. There are: {listed(schemas)}."
                raise GkgError.of(Code.INVALID_SETTING, message, "--schema")
        for flag, patterns in ("--include", self.include), ("--exclude", self.exclude):
            for pattern in patterns:
                if not any(_covers(pattern, *column) for column in _columns(tables)):
                    names = {f"{table.name}.{name}" for table, name in _columns(tables)}
                    near = nearest(pattern, sorted(names | {table.name for table in tables}))
                    advice = f"Did you mean {near[0]}?" if near else "Write table or table.column."
                    message = f"No table or column matches {pattern}. {advice}"
                    raise GkgError.of(Code.INVALID_SETTING, message, flag)


def listed(names: Sequence[str]) -> str:
    more = len(names) - _MOST_LISTED
    return ", ".join(names[:_MOST_LISTED]) + (f" and {more} more" if more > 0 else "")


def _columns(tables: Sequence[SourceTable]) -> Iterator[tuple[SourceTable, str]]:
    for table in tables:
        for name in (*(column.name for column in table.columns), *table.unreadable):
            yield table, name


def _covers(pattern: str, table: SourceTable, column: str) -> bool:
    path = [table.schema, table.name, column]
    return any(_fits(pattern, names) for names in (path[1:2], path[:2], path[1:], path))


def _fits(pattern: str, names: Sequence[str]) -> bool:
    """In any letter case. `*` stays within one name."""
    parts = pattern.lower().split(".")
    if pattern.lower() == ".".join(names).lower():
        return True  # a name may itself hold a dot or a bracket
    return len(parts) == len(names) and all(map(fnmatchcase, map(str.lower, names), parts))
