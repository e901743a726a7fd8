"""What `get_schema` tells of the rows: how many nodes there are, and a category's values.

Neither is measured in a secured graph, where it would tell of hidden rows.
"""

from collections.abc import Sequence
from dataclasses import replace

from gkg_mcp.catalog.graph_file.sql_expressions import all_of, is_steady
from gkg_mcp.catalog.relations import NodeRelation, TableRows
from gkg_mcp.catalog.tables.introspection import Inspector, select
from gkg_mcp.catalog.tables.open_tables import Table

_MOST_VALUES = 50
_LONGEST_VALUE = 60


def count_keys(inspector: Inspector, rows: TableRows, key: Sequence[str]) -> tuple[int, int]:
    """How many rows have a key, and how many different keys they have."""
    count, distinct = inspector.measure(f"count(), uniqExact({', '.join(key)})", _keyed(rows, key))
    return count, distinct or 0


def node_count(relation: NodeRelation, table: Table) -> int | None:
    """Exact for imported rows. A server is asked only what it knows without reading the table."""
    inspector, first = table.inspector, relation.parts[0]
    texts = (text for part in relation.parts for text in (*part.key, part.rows.condition or ""))
    if not all(map(is_steady, texts)):
        return None
    if not inspector.from_files:
        is_plain = table.storage.family == "" and not (relation.merged or first.rows.condition)
        return (
            inspector.measure("count()", replace(first.rows, final=False))[0] if is_plain else None
        )
    return count_nodes(inspector, relation)


def count_nodes(inspector: Inspector, relation: NodeRelation) -> int:
    first, *others = relation.parts
    if not others:
        return count_keys(inspector, first.rows, first.key)[1]
    keys = (
        select(f"tuple({', '.join(part.key)}) AS _gkg_key", _keyed(part.rows, part.key))
        for part in relation.parts
    )
    return count_keys(inspector, TableRows(f"({' UNION ALL '.join(keys)})"), ["_gkg_key"])[1]


def few_values(inspector: Inspector, rows: TableRows, text: str) -> list[str] | None:
    """All that the expression `text` gives, unless they are too many or too long to list."""
    if not (inspector.may_disclose and is_steady(text) and is_steady(rows.condition or "")):
        return None
    is_short = f"max(length({text}) > {_LONGEST_VALUE} OR NOT isValidUTF8({text})) = 0"
    values, fit = inspector.measure(f"groupUniqArray({_MOST_VALUES + 1})({text}), {is_short}", rows)
    return values if not values or (fit and len(values) <= _MOST_VALUES) else None


def _keyed(rows: TableRows, key: Sequence[str]) -> TableRows:
    return replace(rows, condition=all_of(rows.condition, *(f"isNotNull({one})" for one in key)))
