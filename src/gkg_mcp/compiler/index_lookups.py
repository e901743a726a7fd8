"""Reading a table in the order of the column that a join looks its rows up by.

ClickHouse gives the keys of a join's right side to the index of its left side. But it has chosen
among a table's sort orders before it knows those keys, so it would scan the whole column.
"""

from dataclasses import replace

from gkg_mcp.compiler.sql import Select, Sql, Table

# A lookup reads whole granules, so it pays only if it leaves out most rows.
_WORTH_A_LOOKUP = 4


def is_lookup(rows: float, matching: float) -> bool:
    """Whether few enough of a side's `rows` find a match."""
    return _WORTH_A_LOOKUP * matching <= rows


def looked_up_by(source: Sql, column: Sql) -> Sql:
    """The same rows. A table that `column` comes from is read in its order, if it has one."""
    match source:
        case Table(rows, order=None) if isinstance(column, str) and column in rows.sorted_by:
            return replace(source, order=column)
        case Select():
            for one in source.columns:
                if isinstance(one, tuple) and one[-1] is column:
                    return replace(source, source=looked_up_by(source.source, one[0]))
        case tuple():
            parts = tuple(looked_up_by(part, column) for part in source)
            return source if all(a is b for a, b in zip(parts, source, strict=True)) else parts
    return source
