"""Reading the graph for one call: run a statement, extract its keys, authorize them, redact."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from gkg_mcp.compiler.column_ids import ColumnRole, parts
from gkg_mcp.compiler.edge_scans import EdgeScan, Frontier, level, unverified_ends
from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.relational_algebra import TypedSelect, typed_select
from gkg_mcp.compiler.scans import Nodes, Scans
from gkg_mcp.compiler.scope_guards import check_guards
from gkg_mcp.compiler.security_barriers import without_rows
from gkg_mcp.compiler.sql import render
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.protocol import Engine
from gkg_mcp.errors import Code, EngineError
from gkg_mcp.pipeline.authorization import MOST_DECISIONS, Decisions, too_many_decisions
from gkg_mcp.pipeline.extraction import Table
from gkg_mcp.pipeline.hidden_row_retry import VisibleRows
from gkg_mcp.pipeline.parallel import in_parallel
from gkg_mcp.pipeline.scope_sets import ScopeSets
from gkg_mcp.plan.conditions import ALWAYS, Condition
from gkg_mcp.response.model import Key, NodeRef

# Past this many keys, sending them back to ClickHouse costs more than it saves.
FEW = 5_000
_CAUSED_BY_ROWS = (Code.ENGINE_FAILED, Code.INVALID_VALUE)


class Reader:
    """`unredacted` scans only find candidates. `scans` see just the nodes that were allowed."""

    def __init__(
        self, scans: Scans, engine: Engine, decisions: Decisions, deadline: Deadline
    ) -> None:
        self.unredacted = scans
        self.scans = replace(scans, allowed=decisions.allowed)
        self.deadline = deadline
        self.statements: list[str] = []
        self.has_planned_joins = False
        self._engine = engine
        self._decisions = decisions
        self._scope_sets = ScopeSets(scans, engine, deadline)

    def run(self, query: TypedSelect) -> Table:
        return self.run_all([query])[0]

    def run_all(self, queries: Iterable[TypedSelect]) -> list[Table]:
        """Statements of which none needs another's rows."""
        waiting = list(queries)
        if len(waiting) > 1 and Pass.RUN_IN_PARALLEL in self.scans.passes:
            tried = in_parallel(self._attempt, waiting, self.deadline)
        else:
            tried = list(map(self._attempt, waiting))
        # A retry asks the authorizer, so it stays on this thread.
        results = [one or self._retry(query) for query, one in zip(waiting, tried, strict=True)]
        self.statements += (sql for sql, _ in results)
        return [table for _, table in results]

    def _attempt(self, query: TypedSelect) -> tuple[str, Table] | None:
        """None if it failed, and a row that is hidden from the caller may be at fault."""
        try:
            return self._execute(query)
        except EngineError as error:
            secured = self.scans.catalog.ontology.secured
            if not secured or error.problems[0].code not in _CAUSED_BY_ROWS:
                raise
        return None

    def _retry(self, query: TypedSelect) -> tuple[str, Table]:
        """The answer, or the error, that the statement has on the rows which the caller may see."""

        def probe(other: TypedSelect) -> Table | None:
            result = self._attempt(other)
            return result[1] if result else None

        def on_visible_rows(*, strict: bool) -> TypedSelect:
            rows = VisibleRows(self.unredacted, self._decisions, probe, self.admitted, strict)
            return replace(query, select=rows.only(query.select))

        # What fails with no rows at all is no row's fault, and is not worth any decisions.
        self._execute(replace(query, select=without_rows(query.select)))
        result = self._attempt(on_visible_rows(strict=False))
        return result or self._execute(on_visible_rows(strict=True))

    def _execute(self, query: TypedSelect) -> tuple[str, Table]:
        check_guards(query.select)
        # The SQL that is shown keeps its subqueries, so that it can be run anywhere.
        shown = render(query.select)
        with self._scope_sets.held(query.select) as select:
            statement = shown if select is query.select else render(select)
            if query.largest_build and self.scans.plans_joins:
                statement = replace(statement, largest_build=query.largest_build)
                self.has_planned_joins = True
            return shown.sql, Table(query.types, self._engine.select(statement, self.deadline))

    def without(self, optimization: Pass) -> "Reader":
        """One that starts again, and keeps the authorizer's decisions."""
        scans = replace(self.unredacted, passes=self.unredacted.passes - {optimization})
        return Reader(scans, self._engine, self._decisions, self.deadline)

    def screens(self, entity: str) -> bool:
        return entity in self._decisions.allowed

    def candidates(self, nodes: Nodes, most: int = FEW) -> Sequence[Key] | None:
        """The keys of `nodes` before any decision, or None if there are more than `most`."""
        return self.candidates_of([nodes], most)[0]

    def candidates_of(self, several: Sequence[Nodes], most: int) -> list[Sequence[Key] | None]:
        possible = {
            at: self.unredacted.nodes(nodes)
            for at, nodes in enumerate(several)
            if nodes.keys is None or nodes.keys
        }
        tables = self.run_all(typed_select(found, limit=most + 1) for found in possible.values())
        keys = {
            at: table.keys(list(found.columns)) if len(table) <= most else None
            for (at, found), table in zip(possible.items(), tables, strict=True)
        }
        return [keys.get(at, ()) for at in range(len(several))]

    def admitted(self, nodes: Nodes, most: int = FEW) -> Nodes:
        """The same nodes with their keys listed and checked, unless there are more than `most`.

        Nodes that need a decision are always listed, or the query is refused.
        """
        if nodes.checked:
            return nodes
        screened = self.screens(nodes.entity)
        if nodes.keys is not None:
            most = len(nodes.keys)
        elif screened:
            most = MOST_DECISIONS
        keys = self.candidates(nodes, most)
        if keys is None:
            if screened:
                raise too_many_decisions()
            return nodes
        return Nodes(nodes.entity, ALWAYS, self.screen(nodes.entity, keys), checked=True)

    def decided(self, nodes: Nodes) -> Nodes:
        """`nodes`, ready for `scans`: admitted first if the authorizer has a say over them."""
        return self.admitted(nodes) if self.screens(nodes.entity) else nodes

    def first(self, nodes: Nodes, count: int) -> Sequence[Key]:
        """The least keys of those of `nodes` that the caller may see."""
        found = self.scans.nodes(self.decided(nodes))
        order = [part.sorted() for part in found.columns.values()]
        return self.run(typed_select(found, order, count)).keys(list(found.columns))

    def screen(self, entity: str, keys: Sequence[Key]) -> set[Key]:
        return self._decisions.screen({entity: keys})[entity]

    def reach(
        self,
        edge_scans: Sequence[EdgeScan],
        frontier: Frontier,
        condition: Condition,
        most: int = FEW,
    ) -> dict[str, Nodes]:
        """The nodes at the far end of the edges that leave a frontier, by entity.

        They have no keys if there are too many, and are checked only if that takes no work.
        """
        entities = dict.fromkeys(scan.step.reaches for scan in edge_scans)
        edge_scans = leaving(edge_scans, frontier)
        found: dict[str, set[Key]] = defaultdict(set)
        if edge_scans:
            step = level(self.unredacted, edge_scans, frontier, condition)
            ends = step.edges.keeping(parts(ColumnRole.END, step.ends))
            if any(map(self.screens, entities)):
                most = MOST_DECISIONS
            table = self.run(typed_select(ends, limit=most + 1, distinct=True))
            if len(table) > most:
                return {entity: Nodes(entity) for entity in entities}
            for entity, key in table.mixed_nodes(ColumnRole.END, step.ends):
                found[entity].add(key)
        unverified = set(unverified_ends(self.scans, edge_scans))
        return {
            entity: Nodes(entity, keys=found[entity], checked=entity not in unverified)
            for entity in entities
        }


def leaving(edge_scans: Sequence[EdgeScan], frontier: Mapping[str, object]) -> list[EdgeScan]:
    """The edge scans that some node of the frontier may take."""
    entities = {entity for entity, keys in frontier.items() if keys is None or keys}
    return [scan for scan in edge_scans if scan.step.leaves in entities]


def by_entity(nodes: Iterable[NodeRef]) -> dict[str, set[Key]]:
    keys: dict[str, set[Key]] = defaultdict(set)
    for entity, key in nodes:
        keys[entity].add(key)
    return dict(sorted(keys.items()))
