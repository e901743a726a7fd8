"""Remembering which nodes of a snapshot are in a scope, for edges that have no path of their own.

Such an edge tests its end against all the nodes in scope. To find those takes longer than most
queries do, and a snapshot never changes, so the engine keeps them as a set.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

from gkg_mcp.catalog.types import Kind
from gkg_mcp.compiler.relational_algebra import Relation
from gkg_mcp.compiler.scans import Nodes, Scans, ScopedEnd
from gkg_mcp.compiler.scope_guards import check_guards
from gkg_mcp.compiler.security_barriers import with_scans
from gkg_mcp.compiler.sql import Select, Sql, Within, call, render, sql, walk
from gkg_mcp.compiler.typed_expressions import bound
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.embedded.engine import EmbeddedEngine
from gkg_mcp.engine.embedded.held_sets import HeldSet, SetCache
from gkg_mcp.engine.errors import StatementError
from gkg_mcp.engine.protocol import Engine
from gkg_mcp.errors import Code

_MOST_BYTES = 128 * 1024**2
# A hash table may be only an eighth full. The least size also bounds how many sets there are.
_BYTES_BESIDE_A_KEY, _LEAST_BYTES = 48, 256 * 1024
# Where under one node in so many is visible, an index may well skip most edges.
_NARROW = 8


@dataclass(frozen=True)
class _KeySet:
    """The keys in scope or, if `hidden`, the others. `span` is the least and the greatest."""

    held: HeldSet
    hidden: bool
    span: tuple[Sql, Sql] | None

    def test(self, key: Sql) -> Sql:
        test = sql("({} NOT IN {})" if self.hidden else "({} IN {})", key, self.held.table)
        if self.span is None:
            return test
        # ClickHouse does not search an index for the members of a held set.
        return sql("({} AND indexHint({} BETWEEN {} AND {}))", test, key, *self.span)


_KEY_SETS = SetCache[_KeySet | None](_MOST_BYTES)


@dataclass(frozen=True)
class VisibleKeys:
    scans: Scans
    engine: Engine
    deadline: Deadline

    @contextmanager
    def held(self, statement: Select) -> Iterator[Select]:
        """The statement with a set for each `ScopedEnd`. None is dropped until the block ends."""
        engine, secured = self.engine, self.scans.catalog.ontology.secured
        if not (secured and isinstance(engine, EmbeddedEngine) and _has_scoped_end(statement)):
            yield statement
            return
        used: list[_KeySet] = []

        def rewritten(term: Sql) -> Sql:
            if not (isinstance(term, Within) and isinstance(end := term.value, ScopedEnd)):
                return term
            if not (keys := self._recalled(engine, end)):
                return term
            used.append(keys)
            return keys.test(end)

        try:
            yield with_scans(
                statement, lambda scan: replace(scan, where=tuple(map(rewritten, scan.where)))
            )
        finally:
            used.clear()

    def _recalled(self, engine: EmbeddedEngine, end: ScopedEnd) -> _KeySet | None:
        visible = self.scans.nodes(Nodes(end.entity))
        # Two callers share a set only if their guards are the same, value for value.
        statement = render(_keys(visible))
        name = end.entity, end.always_exists, statement.sql, repr(statement.parameters)
        build = partial(self._built, engine, end, visible)
        try:
            return _KEY_SETS.get(self.scans.catalog, name, build)
        except StatementError as error:
            if error.problems[0].code in (Code.TIMEOUT, Code.CANCELLED):
                raise
            return None  # The subquery gives the same rows, or says what is wrong.

    def _built(
        self, engine: EmbeddedEngine, end: ScopedEnd, visible: Relation
    ) -> tuple[_KeySet | None, int]:
        key, relation = list(visible.columns.values()), self.scans.catalog.nodes[end.entity]
        count, key_bytes, span = self._measured(visible)
        rows = relation.fixed_rows or 0
        # A dangling key is not among the hidden ones either, and would pass.
        hidden = end.always_exists and not relation.merged and 2 * count > rows
        members = rows - count if hidden else count
        size = _LEAST_BYTES + members * (key_bytes + _BYTES_BESIDE_A_KEY)
        if size > _KEY_SETS.most_bytes / 2:
            return None, _LEAST_BYTES
        held = HeldSet.of(
            engine,
            render(_keys(self.scans.out_of_scope(end.entity) if hidden else visible)),
            [part.type.clickhouse for part in key],
            self.deadline,
        )
        return _KeySet(held, hidden, span if 0 < count * _NARROW < rows else None), size

    def _measured(self, nodes: Relation) -> tuple[int, int, tuple[Sql, Sql] | None]:
        """How many there are, a key's mean size, and the span of a key that is one integer."""
        first, *others = key = list(nodes.columns.values())
        ordered = not others and first.type.kind is Kind.INTEGER
        select = nodes.select(
            [
                "count()",
                call("sum", call("byteSize", *(part.sql for part in key))),
                *(call(function, first.sql) for function in ("min", "max") if ordered),
            ]
        )
        check_guards(select)
        [[count, size, *ends]] = self.engine.select(render(select), self.deadline)
        if not count:
            return 0, 0, None
        span = (bound(ends[0], first.type), bound(ends[1], first.type)) if ordered else None
        return count, size // count, span


def _has_scoped_end(statement: Select) -> bool:
    return any(isinstance(node, ScopedEnd) for node in walk(statement))


def _keys(nodes: Relation) -> Select:
    return nodes.select(part.sql for part in nodes.columns.values())
