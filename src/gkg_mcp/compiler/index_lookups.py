"""Reading a table in the order of the column that a join looks its rows up by.

ClickHouse gives the keys of a join's right side to the index of its left side. But it has chosen
among a table's sort orders before it knows those keys, so it would scan the whole column.
"""

from collections.abc import Iterable
from dataclasses import replace
from math import ceil
from operator import is_

from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.scans import Scans
from gkg_mcp.compiler.sql import Select, Sql, Table
from gkg_mcp.engine.snapshots.table_ddl import GRANULE

# Unless the join leaves out most rows, the left side's own conditions may have a better index.
_LEAST_REDUCTION = 4
# Roughly. A lookup reads a granule of each part.
_ROWS_IN_A_PART = 1_000_000


def for_lookups(
    scans: Scans, source: Sql, columns: Iterable[Sql], *, keys: float, share: float
) -> Sql:
    """The same rows, where a join will look up so many `keys`, and keep that `share` of them."""
    if Pass.WEIGH_TABLES not in scans.passes:
        keys = share = 0
    if scans.plans_joins and share * _LEAST_REDUCTION <= 1:
        for column in columns:
            source = _sorted_by(source, column, keys)
    return source


def _sorted_by(source: Sql, column: Sql, keys: float) -> Sql:
    """A table that `column` comes from is read in its order, if that skips any granules."""
    match source:
        case Table(rows, order=None) if isinstance(column, str) and column in rows.sorted_by:
            size = rows.size or 0
            if keys * GRANULE * ceil(size / _ROWS_IN_A_PART) <= size:
                return replace(source, order=column)
        case Select():
            for one in source.columns:
                if isinstance(one, tuple) and one[-1] is column:
                    return replace(source, source=_sorted_by(source.source, one[0], keys))
        case tuple():
            parts = tuple(_sorted_by(part, column, keys) for part in source)
            return source if all(map(is_, parts, source)) else parts
    return source
