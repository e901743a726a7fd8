"""Rewriting a statement that has failed, so that no hidden row can make it fail again.

Usually the authorizer is asked about the nodes that pass the filters, so a mapped expression meets
denied nodes, and edges whose ends are hidden. Here the order is reversed. Each scan is narrowed by
the terms that throw on none of its rows, its nodes are authorized by key, and the hidden rows are
dropped at a barrier, before the other expressions are evaluated.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from gkg_mcp.compiler.relational_algebra import TypedSelect, typed_select
from gkg_mcp.compiler.scans import KeyTest, Nodes, Scans
from gkg_mcp.compiler.security_barriers import BarrierScan, with_scans
from gkg_mcp.compiler.sql import Select, Sql, Within, row, sql
from gkg_mcp.compiler.typed_expressions import among
from gkg_mcp.pipeline.authorization import MOST_DECISIONS, Decisions, too_many_decisions
from gkg_mcp.pipeline.extraction import Table
from gkg_mcp.response.model import Key

# Asking about this many nodes costs less than searching them for the rows that throw.
_FEW_KEYS = 2_000


@dataclass(frozen=True)
class VisibleRows:
    """`attempt` gives None if a statement fails as a row can make it. `admitted` is the reader's.

    Unless it is `strict`, it saves work in two ways, and so the statement may fail again. It tests
    keys beside the guards, where an index helps but a key's expression meets any row. And of many
    nodes it asks only about those on which the scan throws, though a join above it may throw too.
    """

    unredacted: Scans
    decisions: Decisions
    attempt: Callable[[TypedSelect], Table | None]
    admitted: Callable[[Nodes], Nodes]
    strict: bool

    def only(self, statement: Select) -> Select:
        return with_scans(statement, self._rewritten)

    def _rewritten(self, select: Select) -> Select:
        scan = BarrierScan.of(select)
        tests = [term for term in select.where if isinstance(term, KeyTest)]
        if not self.strict:
            scan = scan.beside_guards(*tests)
        undecided = [test for test in tests if test.is_end or self._screens(test)]
        # An end whose keys are listed goes first, as it leaves fewer nodes to ask about.
        undecided.sort(key=lambda test: test.nodes.keys is None)
        while True:
            # A term or a key that throws may not once more rows are gone, so it is tried again.
            safe = self._safe(scan, scan.outside)
            scan = scan.then(*safe)
            for test in undecided:
                if visible := self._visible(scan, test):
                    scan = scan.then(visible) if self.strict else scan.beside_guards(visible)
                    undecided = [other for other in undecided if other is not test]
                    break
            else:
                if not safe:
                    return scan.select

    def _safe(self, scan: BarrierScan, terms: Sequence[Sql]) -> Sequence[Sql]:
        """The terms that throw on no row which passes the barriers."""
        if not terms or self.attempt(scan.evaluating(terms)) is not None:
            return terms
        return [term for term in terms if len(terms) > 1 and self._safe(scan, [term])]

    def _visible(self, scan: BarrierScan, test: KeyTest) -> Sql:
        """A term that drops rows whose node is hidden. It is empty if the key itself throws."""
        most = MOST_DECISIONS if self.strict else _FEW_KEYS
        keys = self._keys(scan, test, most + 1)
        if keys is None:
            return ()
        if len(keys) <= most:
            return among(test.key, self._seen(test, keys))
        if not self.strict:
            suspects = list(islice(self._suspects(scan, test), MOST_DECISIONS + 1))
            if len(suspects) > MOST_DECISIONS:
                return "true"
            hidden = set(suspects).difference(self._seen(test, suspects))
            return sql("NOT ({})", among(test.key, hidden))
        if self._screens(test):
            raise too_many_decisions()
        nodes = self.unredacted.nodes(Nodes(test.nodes.entity))
        in_scope = self.only(nodes.select(column.sql for column in nodes.columns.values()))
        return Within(row(part.sql for part in test.key), in_scope)

    def _suspects(
        self, scan: BarrierScan, test: KeyTest, buckets: int = 1, at: int = 0
    ) -> Iterator[Key]:
        """The keys on whose rows the scan throws, and some others. It bisects by their hashes."""
        key = row(part.sql for part in test.key)
        bucket = scan.then(sql(f"cityHash64(toString({{}})) % {buckets} = {at}", key))
        if self.attempt(bucket.exhausted()) is not None:
            return
        keys = self._keys(bucket, test, _FEW_KEYS + 1) or ()
        if len(keys) <= _FEW_KEYS:
            yield from keys
        else:
            yield from self._suspects(scan, test, 2 * buckets, at)
            yield from self._suspects(scan, test, 2 * buckets, at + buckets)

    def _keys(self, scan: BarrierScan, test: KeyTest, limit: int) -> Sequence[Key] | None:
        found = scan.rows.showing(dict(enumerate(test.key))).having(test)
        table = self.attempt(typed_select(found, limit=limit, distinct=True))
        return None if table is None else table.keys(list(found.columns))

    def _seen(self, test: KeyTest, keys: Sequence[Key]) -> Collection[Key]:
        """An edge's end may also be dangling or out of scope, so it is looked up first."""
        entity = test.nodes.entity
        if test.is_end:
            return self.admitted(Nodes(entity, keys=keys)).keys or ()
        return self.decisions.screen({entity: keys})[entity]

    def _screens(self, test: KeyTest) -> bool:
        return test.nodes.entity in self.decisions.allowed
