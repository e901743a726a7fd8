"""Measuring a stored table's columns, so that a query's joins can be planned."""

import re
from collections.abc import Mapping

from gkg_mcp.engine.embedded.engine import EmbeddedEngine
from gkg_mcp.engine.protocol import Statement, quote
from gkg_mcp.engine.snapshots.manifest import ColumnStatistics

_WRAPPERS = r"(?:LowCardinality\()?(?:Nullable\()?"
_ORDERED = re.compile(rf"{_WRAPPERS}(U?Int\d|Decimal|Date)")
_UNORDERED = re.compile(rf"{_WRAPPERS}(String|Bool|UUID|IPv)")
# Each column that a statement reads has a buffer and open files.
_COLUMNS_AT_ONCE = 100


def measure_columns(
    engine: EmbeddedEngine, table: str, columns: Mapping[str, str]
) -> dict[str, ColumnStatistics]:
    """Those of the columns that have a plain type, by name. `table` is SQL."""
    names = [name for name, of in columns.items() if _ORDERED.match(of) or _UNORDERED.match(of)]
    found = {}
    for first in range(0, len(names), _COLUMNS_AT_ONCE):
        some = names[first : first + _COLUMNS_AT_ONCE]
        measures = ", ".join(_measures(quote(name), columns[name]) for name in some)
        (row,) = engine.select(Statement(f"SELECT {measures} FROM {table}"))
        for name, (distinct, nulls, is_ascii, *ends) in zip(some, row, strict=True):
            found[name] = ColumnStatistics(
                distinct=distinct, nulls=nulls, ascii=is_ascii, range=ends or None
            )
    return found


def _measures(column: str, of: str) -> str:
    is_ascii = f"min(isValidASCII({column}))" if "String" in of else "0"
    measures = [f"uniq({column})", f"count() - count({column})", is_ascii]
    if _ORDERED.match(of):
        measures += (f"{end}({column})" for end in ("min", "max"))
    return f"[{', '.join(f'ifNull(toFloat64({one}), 0)' for one in measures)}]"
