"""Keeping what a caller's scope holds as sets in the embedded engine, from call to call.

An edge that has no path of its own tests its end against all the nodes in scope. To find those
takes longer than most queries do, and a snapshot never changes. Likewise, a long list of paths
takes longer to parse than a node takes to find.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeGuard, TypeVar

from gkg_mcp.catalog.types import Kind
from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.relational_algebra import Relation
from gkg_mcp.compiler.scans import Nodes, Scans, ScopedEnd
from gkg_mcp.compiler.scope_guards import check_guards
from gkg_mcp.compiler.security_barriers import with_scans
from gkg_mcp.compiler.sql import Guard, Param, Select, Sql, Within, call, render, sql, walk
from gkg_mcp.compiler.typed_expressions import bound
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.embedded.engine import EmbeddedEngine
from gkg_mcp.engine.embedded.held_sets import HeldSet, SetCache
from gkg_mcp.engine.errors import StatementError
from gkg_mcp.engine.protocol import Engine
from gkg_mcp.errors import Code

T = TypeVar("T")

# Up to this many paths are as quick to send with each statement.
_FEW_PATHS = 50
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


_SETS = SetCache(_MOST_BYTES)


@dataclass(frozen=True)
class ScopeSets:
    scans: Scans
    engine: Engine
    deadline: Deadline

    @contextmanager
    def held(self, statement: Select) -> Iterator[Select]:
        """The statement with sets in the place of look-ups. None is dropped in the block."""
        wanted = self.scans.catalog.ontology.secured and Pass.HOLD_SCOPE_SETS in self.scans.passes
        if not (wanted and isinstance(self.engine, EmbeddedEngine) and _has_use(statement)):
            yield statement
            return
        rewrite = _Rewrite(self.scans, self.engine, self.deadline)
        try:
            yield with_scans(statement, rewrite.scan)
        finally:
            rewrite.used.clear()


@dataclass(frozen=True)
class _Rewrite:
    scans: Scans
    engine: EmbeddedEngine
    deadline: Deadline
    used: list[object] = field(default_factory=list)

    def scan(self, select: Select) -> Select:
        return replace(select, where=tuple(map(self._term, select.where)))

    def _term(self, term: Sql) -> Sql:
        match term:
            case Guard(scope, test):
                return Guard(scope, self._with_held_lists(test))
            case Within(ScopedEnd() as end):
                visible = self.scans.nodes(Nodes(end.entity))
                # Two callers share a set only if their guards are the same, value for value.
                statement = render(_keys(visible))
                name = end.always_exists, end.entity, statement.sql, repr(statement.parameters)
                keys = self._recalled(name, partial(self._key_set, end, visible))
                return keys.test(end) if keys else term
        return term

    def _with_held_lists(self, test: Sql) -> Sql:
        if isinstance(test, tuple):
            return tuple(map(self._with_held_lists, test))
        if _is_long_list(test) and (held := self._recalled(test, partial(self._path_set, test))):
            return held.table
        return test

    def _recalled(self, name: Hashable, build: Callable[[], tuple[T, int]]) -> T | None:
        try:
            found = _SETS.get(self.scans.catalog, name, build)
        except StatementError as error:
            if error.problems[0].code in (Code.TIMEOUT, Code.CANCELLED):
                raise
            return None  # Without the set, the statement has the same rows or says what is wrong.
        self.used.append(found)
        return found

    def _path_set(self, paths: Param) -> tuple[HeldSet, int]:
        assert isinstance(paths.value, tuple)
        rows = render(sql("SELECT arrayJoin({})", paths))
        # The paths are also the name under which the set is kept.
        size = _LEAST_BYTES + 2 * sum(len(one) + _BYTES_BESIDE_A_KEY for one in paths.value)
        return HeldSet.of(self.engine, rows, ["String"], self.deadline), size

    def _key_set(self, end: ScopedEnd, visible: Relation) -> tuple[_KeySet | None, int]:
        key, relation = list(visible.columns.values()), self.scans.catalog.nodes[end.entity]
        count, key_bytes, span = self._measured(visible)
        rows = relation.fixed_rows or 0
        # A dangling key is not among the hidden ones either, and would pass.
        hidden = end.always_exists and not relation.merged and 2 * count > rows
        members = rows - count if hidden else count
        size = _LEAST_BYTES + members * (key_bytes + _BYTES_BESIDE_A_KEY)
        if size > _SETS.most_bytes / 2:
            return None, _LEAST_BYTES
        held = HeldSet.of(
            self.engine,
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


def _has_use(statement: Select) -> bool:
    return any(
        any(map(_is_long_list, walk(node.test)))
        if isinstance(node, Guard)
        else isinstance(node, ScopedEnd)
        for node in walk(statement)
    )


def _is_long_list(node: Sql) -> TypeGuard[Param]:
    return (
        isinstance(node, Param) and isinstance(node.value, tuple) and len(node.value) > _FEW_PATHS
    )


def _keys(nodes: Relation) -> Select:
    return nodes.select(part.sql for part in nodes.columns.values())
