"""Dropping the columns of subqueries that nothing reads.

Every step carries all the variables that it was given, which keeps the steps simple. A column
that is dropped takes its work with it, such as a window that only numbered the rows.
"""

from dataclasses import replace
from operator import is_

from gkg_mcp.compiler.sql import Aggregated, Name, Select, Sql, Within, walk


def pruned(select: Select, read: frozenset[Name] | None = None) -> Select:
    """`read` holds the names that the enclosing query uses. With None, it uses every column."""
    columns = select.columns
    if read is not None and not select.distinct:
        columns = tuple(one for one in columns if _alias(one) in read)
        if not select.group_by and any(map(_aggregates, select.columns)):
            # One aggregate must stay, or the subquery would give each row instead of one.
            columns += () if any(map(_aggregates, columns)) else (("count()", " AS ", Name()),)
    own = columns, select.where, select.group_by, select.order_by, select.source
    used = frozenset(_names(own))
    return replace(
        select,
        columns=tuple(_within(one, used) for one in columns) or ("1",),
        source=_within(select.source, used),
        where=tuple(_within(one, used) for one in select.where),
        group_by=tuple(_within(one, used) for one in select.group_by),
        order_by=tuple(_within(one, used) for one in select.order_by),
    )


def _alias(column: Sql) -> Sql:
    return column[-1] if isinstance(column, tuple) else column


def _aggregates(column: Sql) -> bool:
    return any(isinstance(one, Aggregated) for one in walk(column, subqueries=False))


def _names(tree: Sql) -> list[Name]:
    return [one for one in walk(tree, subqueries=False) if isinstance(one, Name)]


def _within(tree: Sql, read: frozenset[Name]) -> Sql:
    """The tree with its subqueries pruned. A part that has none stays the very same object."""
    match tree:
        case Select():
            return pruned(tree, read)
        case Within():
            return Within(_within(tree.value, read), pruned(tree.select))
        case tuple():
            parts = [part if isinstance(part, str) else _within(part, read) for part in tree]
            return tree if all(map(is_, parts, tree)) else tuple(parts)
    return tree
