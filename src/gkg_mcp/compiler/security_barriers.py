"""Security barriers, which keep an expression from being evaluated on hidden rows.

ClickHouse tests the terms of a `WHERE` in the order that it likes, so an expression may throw on a
row that the term beside it would have dropped. It moves no term past a `LIMIT`, and so a term
outside a barrier cannot use an index either: this form is only for a statement that has failed.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from gkg_mcp.compiler.aggregates import count_of
from gkg_mcp.compiler.relational_algebra import Relation, TypedSelect, typed_select
from gkg_mcp.compiler.scans import KeyTest, ScopedEnd
from gkg_mcp.compiler.sql import Guard, Name, Select, Sql, Table, Within

_ALL_ROWS = 2**63 - 1


@dataclass(frozen=True)
class BarrierScan:
    """A `SELECT` from a table, with layers of terms of which each sees only what the last one kept.

    With the layers `[guard]` and `[x]`, `FROM t WHERE guard AND x AND y` becomes
    `FROM (SELECT … FROM (SELECT … FROM t WHERE guard LIMIT ∞) WHERE x LIMIT ∞) WHERE y`.
    """

    original: Select
    layers: tuple[tuple[Sql, ...], ...]

    @classmethod
    def of(cls, scan: Select) -> "BarrierScan":
        return cls(scan, (tuple(term for term in scan.where if isinstance(term, Guard)),))

    def beside_guards(self, *terms: Sql) -> "BarrierScan":
        """These terms may use an index, but may also be evaluated on any row of the table."""
        first, *others = self.layers
        return replace(self, layers=((*first, *terms), *others))

    def then(self, *terms: Sql) -> "BarrierScan":
        return replace(self, layers=(*self.layers, terms))

    @property
    def outside(self) -> tuple[Sql, ...]:
        """The scan's terms that are in no layer."""
        inside = [term for terms in self.layers for term in terms]
        return tuple(term for term in self.original.where if term not in inside)

    @property
    def rows(self) -> Relation:
        """Those that pass every layer, with the table's own columns."""
        source = self.original.source
        for terms in filter(None, self.layers):
            source = _subquery(Select(("COLUMNS('')",), source, terms, limit=_ALL_ROWS))
        return Relation(source, {})

    @property
    def select(self) -> Select:
        return replace(self.original, source=self.rows.source, where=self.outside)

    def evaluating(self, terms: Iterable[Sql]) -> TypedSelect:
        """A statement that fails if one of `terms` throws on any of `rows`."""
        counts = {at: count_of("uniq", term) for at, term in enumerate(terms)}
        return typed_select(self.rows.showing(counts))

    def exhausted(self) -> TypedSelect:
        """A statement that fails if the scan does when it is read to its end."""
        whole = _subquery(replace(self.select, order_by=(), limit=None))
        return typed_select(Relation(whole, {0: count_of("uniq", "toString(tuple(*))")}))


def with_scans(statement: Select, rewrite: Callable[[Select], Select]) -> Select:
    """The statement with each `SELECT` from a table rewritten, after the subqueries within it."""
    done: dict[Select, Select] = {}

    def each(trees: tuple[Sql, ...]) -> tuple[Sql, ...]:
        return tuple(map(rewritten, trees))

    def rewritten(tree: Sql) -> Sql:
        match tree:
            case KeyTest() | ScopedEnd():
                return tree
            case tuple():
                return each(tree)
            case Select():
                return selected(tree)
            case Within():
                return replace(tree, value=rewritten(tree.value), select=selected(tree.select))
        return tree

    def selected(select: Select) -> Select:
        if select not in done:
            source, where = rewritten(select.source), each(select.where)
            new = replace(select, columns=each(select.columns), source=source, where=where)
            done[select] = rewrite(new) if isinstance(source, Table) else new
        return done[select]

    return selected(statement)


def without_rows(statement: Select) -> Select:
    """The statement as it would be if its tables were empty."""
    return with_scans(statement, lambda scan: BarrierScan.of(scan).beside_guards("false").select)


def _subquery(select: Select) -> Sql:
    return "(", select, ") AS ", Name("t")
