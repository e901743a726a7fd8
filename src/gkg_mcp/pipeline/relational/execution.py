"""A plan's steps as SQL, one after the other.

Most steps only add to one statement. A pattern also runs statements of its own where the
authorizer must be asked about its nodes, or where a relationship has variable length.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import prod

from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.relational import subqueries
from gkg_mcp.compiler.relational.early_grouping import (
    can_wait,
    counted_within,
    grouped_early,
)
from gkg_mcp.compiler.relational.estimates import population, share
from gkg_mcp.compiler.relational.grouping import grouped
from gkg_mcp.compiler.relational.joins import JoinGraph
from gkg_mcp.compiler.relational.list_membership import Groups, with_semi_joins
from gkg_mcp.compiler.relational.ordering import (
    limited,
    numbered,
    sorted_rows,
    unwound,
    with_window,
)
from gkg_mcp.compiler.relational.patterns import PatternScans
from gkg_mcp.compiler.relational.rows import Rows, SortColumn, stacked
from gkg_mcp.compiler.typed_expressions import Column, number
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.pipeline.relational.candidates import authorize
from gkg_mcp.pipeline.relational.variable_length import with_paths
from gkg_mcp.plan.relational.expressions import Variable
from gkg_mcp.plan.relational.operators import (
    Aggregate,
    Apply,
    Extend,
    Filter,
    Limit,
    Match,
    Operator,
    Sort,
    Steps,
    Union,
    Unwind,
    Window,
)
from gkg_mcp.plan.relational.properties import Required
from gkg_mcp.plan.relational.types import BOOLEAN, INTEGER, NodeType

# A bound computes the rows before a subquery again. Past this share of nodes, a scan is less work.
_WORTH_A_BOUND = 0.05


@dataclass
class Execution:
    """Runs the steps of one query, or of one subquery of it.

    A subquery reads the rows before it a second time. So that several in a row do not read each
    other, `_earlier` keeps, for each variable, the last rows without a subquery that had it.
    `_unfiltered` nodes may be any of their table, and are not worth passing on.
    `_groups` are the results of aggregates whose rows a later step has multiplied.
    """

    reader: Reader
    required: Required
    _earlier: dict[Variable, Rows] = field(default_factory=dict)
    _unfiltered: set[Variable] = field(default_factory=set)
    _groups: list[Groups] = field(default_factory=list)

    def run(self, steps: Steps, rows: Rows) -> Rows:
        start = rows
        keys: tuple[Variable, ...] | None = None
        while steps:
            self.reader.deadline.check()
            groups_early = Pass.GROUP_BEFORE_JOINING in self.reader.scans.passes and not rows.order
            if groups_early and isinstance(steps[0], Apply):
                steps = counted_within(steps[0], steps[1:], rows.values.keys()) or steps
            if Pass.ANTI_JOIN in self.reader.scans.passes:
                steps = subqueries.with_anti_join(steps, rows.values.keys(), self.required)
            step, steps = steps[0], steps[1:]
            if keys is not None and isinstance(step, Match | Unwind | Apply):
                self._groups.append(Groups(rows, keys))
                keys = None
            step = with_semi_joins(step, self._groups, rows)
            if groups_early and (early := self._grouped_early(step, steps, rows)):
                rows, step, steps = early
            else:
                rows = self._step(step, rows, start)
            if isinstance(step, Aggregate):
                keys = (*rows.partition, *step.keys)
        return rows

    def _grouped_early(
        self, match: Operator, following: Steps, given: Rows
    ) -> tuple[Rows, Aggregate, Steps] | None:
        """Run a match and its aggregate, if some of its nodes can be joined to the groups instead.

        It gives the rows, that aggregate, and the steps that are left.
        """
        if not isinstance(match, Match) or any(
            self.reader.screens(one.name) for node in match.nodes.values() for one in node
        ):
            return None
        plan = grouped_early(
            PatternScans(self.reader.scans, self.required, match, given), following
        )
        if not plan:
            return None
        pattern = PatternScans(self.reader.scans, self.required, plan.match, given)
        late, steps = plan.late, plan.after
        rows = self.run((*plan.before, plan.aggregate), self._match(plan.match, given, late=late))
        # A limit must not count a group that the join will drop.
        while steps and can_wait(steps[0], late) and all(map(pattern.trusts, late)):
            step, steps = with_semi_joins(steps[0], self._groups, rows), steps[1:]
            rows = self._step(step, rows, given)
        for node in late:
            rows = pattern.with_properties(rows, node)
        return self._remembered(rows), plan.aggregate, steps

    def _step(self, step: Operator, rows: Rows, start: Rows) -> Rows:  # noqa: C901
        match step:
            case Match():
                return self._match(step, rows)
            case Apply():
                return self._apply(step, rows)
            case Union():
                return self._union(step, rows)
            case Filter():
                kept = rows.size * share(self.reader.scans, [step.condition])
                return replace(rows.filtered(step.condition), size=max(1, kept))
            case Extend():
                for variable, expression in step.values.items():
                    rows = rows.computing(variable, expression)
                return rows
            case Aggregate() if rows.partition and not step.keys:
                whole = Apply("optional", (), rows.partition, Variable(BOOLEAN))
                outer = start.keeping(rows.partition)
                return subqueries.with_every_group(
                    outer, grouped(rows, step), whole, step, nodes=False
                )
            case Aggregate():
                return self._grouped(rows, step)
            case Limit():
                return self._remembered(limited(rows, step))
            case Unwind():
                return unwound(rows, step)
            case Window():
                return with_window(rows, step)
            case Sort():
                return sorted_rows(rows, step)

    def _grouped(self, rows: Rows, step: Aggregate) -> Rows:
        """Where the keys are nodes, their number says more than a guess."""
        groups, keys = grouped(rows, step), [key.type for key in (*rows.partition, *step.keys)]
        if not keys or not all(isinstance(key, NodeType) for key in keys):
            return groups
        most = prod(population(self.reader.scans, key) for key in keys)
        return replace(groups, size=min(rows.size, most))

    def _remembered(self, rows: Rows) -> Rows:
        self._earlier |= dict.fromkeys(rows.values, rows)
        self._unfiltered -= rows.values.keys()
        return rows

    def _match(
        self,
        step: Match,
        given: Rows,
        outer: Mapping[Variable, Collection[str]] | None = None,
        bounds: Mapping[Variable, Rows] | None = None,
        late: Collection[Variable] = (),
    ) -> Rows:
        pattern = PatternScans(self.reader.scans, self.required, step, given, outer or {}, late)
        joins = with_paths(
            self.reader,
            pattern,
            lambda scans: self._joins(replace(pattern, scans=scans), bounds or {}),
        )
        authorize(self.reader, joins, pattern)
        rows = pattern.with_ends(joins(self.reader.scans).rows())
        rows = self._remembered(replace(rows, partition=given.partition or tuple(outer or ())))
        if not step.conditions and not given.values and not bounds:
            self._unfiltered |= step.nodes.keys()
        return rows

    def _joins(self, pattern: PatternScans, bounds: Mapping[Variable, Rows]) -> JoinGraph:
        """`bounds` has, for some nodes, rows that hold every value of theirs that can matter."""
        joins = JoinGraph(pattern.scans, list(pattern.conditions()))
        inputs = pattern.inputs()
        for node, bound in bounds.items():
            is_wide = bound.size > _WORTH_A_BOUND * population(pattern.scans, node.type)
            if is_wide and len(inputs) == 1 and pattern.scans.plans_joins:
                continue
            for at, one in enumerate(inputs):
                if node in one.rows.values:
                    rows = one.rows.having(subqueries.among(one.rows, bound, [node], nodes=True))
                    inputs[at] = replace(
                        one, rows=replace(rows, size=min(rows.size, 10 * bound.size))
                    )
        joins.add(*inputs)
        return joins

    def _apply(self, step: Apply, outer: Rows) -> Rows:
        steps, last, after = subqueries.without_last_aggregate(step)
        inner = Execution(self.reader, self.required)
        scanned = None
        if Pass.SCAN_IMPORTED_NODES in self.reader.scans.passes and step.imports:
            scanned = subqueries.found_by_scans(step, self.required)
        if scanned is None:
            rows = inner.run(
                steps, subqueries.domain(self._holding(step.imports, outer), step.imports)
            )
        else:
            first, *steps_left = steps
            assert isinstance(first, Match)
            bounds = {
                one: self._earlier.get(one, outer) for one in scanned if one not in self._unfiltered
            }
            rows = inner.run(
                tuple(steps_left), inner._match(first, Rows(single=True), scanned, bounds)
            )
        nodes = scanned is not None
        if step.kind == "inner" and rows.single and not step.imports:
            self._groups.append(Groups(rows, ()))
        if last:
            return self.run(
                after,
                subqueries.with_every_group(outer, grouped(rows, last), step, last, nodes=nodes),
            )
        return subqueries.joined_back(outer, rows, step, nodes=nodes)

    def _holding(self, variables: Sequence[Variable], rows: Rows) -> Rows:
        """Rows that hold every combination of these variables that `rows` has, and are cheaper."""
        first, *others = [self._earlier.get(one, rows) for one in variables] or [rows]
        return first if all(other is first for other in others) else rows

    def _union(self, step: Union, start: Rows) -> Rows:
        """Each arm's rows come in their own order, before those of the next."""
        arm_number, position, arms = Variable(INTEGER), Variable(INTEGER), []
        for at, (steps, expressions) in enumerate(step.arms):
            rows = Execution(self.reader, self.required).run(steps, start)
            rows = rows.holding(
                dict(zip(step.columns, map(rows.evaluate, expressions), strict=True))
            )
            place: Column = number(0)
            if rows.order:
                rows, place = numbered(
                    rows, (), rows.sorted_by(rows.values[one] for one in step.columns)
                )
            rows = rows.holding({arm_number: number(at), position: place})
            arms.append(rows.keeping([*start.partition, *step.columns, arm_number, position]))
        found = stacked(arms)
        order = (found.values[one] for one in (arm_number, position))
        return replace(
            found, order=tuple(SortColumn(one) for one in order if isinstance(one, Column))
        )
