"""The same statement, in a form in which no hidden row can make it fail.

ClickHouse tests the terms of a `WHERE` in the order that it likes, so an expression may throw on a
row that the guard beside it would have dropped. It moves no term past a `LIMIT`, and so none of
them can use an index either: this form is only for a statement that has failed.
"""

from dataclasses import replace

from gkg_mcp.compiler.sql import Guard, Name, Select, Sql, Table, Within

_ALL_ROWS = 2**63 - 1


def fenced(statement: Select) -> Select:
    """`FROM t WHERE guard AND x` becomes `FROM (SELECT … FROM t WHERE guard LIMIT ∞) WHERE x`."""

    def each(trees: tuple[Sql, ...]) -> tuple[Sql, ...]:
        return tuple(map(rewritten, trees))

    def rewritten(tree: Sql) -> Sql:
        match tree:
            case tuple():
                return each(tree)
            case Select():
                return selected(tree)
            case Within():
                return Within(rewritten(tree.value), selected(tree.select))
        return tree

    def selected(select: Select) -> Select:
        source, where = rewritten(select.source), each(select.where)
        guards = tuple(term for term in where if isinstance(term, Guard))
        if guards and isinstance(source, Table):
            visible = Select(("COLUMNS('')",), source, guards, limit=_ALL_ROWS)
            source = "(", visible, ") AS ", Name("t")
            where = tuple(term for term in where if not isinstance(term, Guard))
        return replace(select, columns=each(select.columns), source=source, where=where)

    return selected(statement)
