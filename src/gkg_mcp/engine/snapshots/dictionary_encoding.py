"""Which columns of a stored table are worth a dictionary: those that may say who sees a row.

ClickHouse tests each value of a `LowCardinality` column once, however many rows have it.
"""

from collections.abc import Collection

from gkg_mcp.engine.protocol import Engine, Statement, quote
from gkg_mcp.engine.snapshots.manifest import StoredTable

# ClickHouse starts another dictionary after 8,192 values, and is then slower than with plain text.
_MOST_VALUES = 8_000
_LEAST_REPEATS = 10
# Fewer rows are tested in too little time for a second write to pay.
_LEAST_ROWS = 10_000


def encoded_columns(
    engine: Engine, stored: str, table: StoredTable, scopes: Collection[str]
) -> dict[str, str]:
    """The new type of each column that has a few paths, or a few values of one of `scopes`.

    `stored` is SQL for the table. Another graph may secure it with `tables_from`, so text that
    mostly ends in `/` counts as a path even if no scope names it.
    """
    searched = {*table.bloom_filters, *(name for order in table.orders for name in order)}
    distinct = {
        name: measured.distinct
        for name, measured in table.statistics.items()
        if table.columns[name] in ("String", "Nullable(String)")
        and name not in searched
        and measured.distinct <= _MOST_VALUES
    }
    if not distinct:
        return {}
    [[rows]] = engine.select(Statement(f"SELECT count() FROM {stored}"))
    if rows < _LEAST_ROWS:
        return {}
    sample = f"(SELECT {', '.join(map(quote, distinct))} FROM {stored} LIMIT {_LEAST_ROWS})"
    tests = ", ".join(f"2 * countIf(endsWith({quote(one)}, '/')) > count()" for one in distinct)
    [are_paths] = engine.select(Statement(f"SELECT {tests} FROM {sample}"))
    return {
        name: f"LowCardinality({table.columns[name]})"
        for (name, count), is_path in zip(distinct.items(), are_paths, strict=True)
        if (is_path or name in scopes) and count * _LEAST_REPEATS <= rows
    }
