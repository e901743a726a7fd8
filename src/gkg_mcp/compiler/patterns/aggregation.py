"""SQL for an aggregation. A node or edge counts once in a group, however often it matches."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass

from gkg_mcp.compiler.aggregates import COUNT, COUNTING_REPEATS, aggregated, count_of, truncated
from gkg_mcp.compiler.column_ids import ColumnRole, column_id, key_of
from gkg_mcp.compiler.exact_aggregates import EXTRA_PLACES, LongFloat, Result
from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.patterns.required_columns import Needs
from gkg_mcp.compiler.patterns.single_hop import identity_of, is_undirected, owners
from gkg_mcp.compiler.predicates import predicates
from gkg_mcp.compiler.relational_algebra import Relation, TypedSelect, typed_select
from gkg_mcp.compiler.scans import Scans
from gkg_mcp.compiler.sql import Sql, call, row, separated, sql
from gkg_mcp.compiler.typed_expressions import Column
from gkg_mcp.plan.conditions import Field, fields
from gkg_mcp.plan.keywords import Function
from gkg_mcp.plan.pattern import Aggregate, Aggregation, Link, Part

OUTPUT = ""  # the alias in the id of an output column
STEPS = "."  # the same for its `Result.steps`. No query can have either alias


def aggregation_needs(query: Aggregation) -> Needs:
    read = [one.field for one in query.groups] + [one.field for one in query.aggregates]
    return Needs(query.root, [*filter(None, read), *_of_group_nodes(query)])


def aggregation_rows(
    query: Aggregation, scans: Scans, needs: Needs, matches: Relation
) -> TypedSelect:
    """The output columns, and the key of each node that is a group key."""
    grouping = _Grouping(query, scans, needs)
    matches = grouping.with_firsts(matches)
    keys = grouping.keys(matches)
    results: dict[Hashable, Column] = {}
    for one in query.aggregates:
        results[OUTPUT, one.name], steps = grouping.result(one, matches)
        if steps:
            results[STEPS, one.name] = steps
        if one.function is Function.COLLECT and one.field:
            results[ColumnRole.LENGTH, one.name] = count_of(
                "uniqExact", matches[column_id(one.field)].sql
            )
    carried = matches.keeping(map(column_id, _of_group_nodes(query))).columns
    groups = matches.grouped({**keys, **carried}, results)
    tested = dict(groups.columns)
    for one in query.aggregates:
        if one.field and (STEPS, one.name) in results:
            value, places = groups[OUTPUT, one.name], one.field.type.scale + EXTRA_PLACES
            tested[OUTPUT, one.name] = LongFloat(
                value.sql, value.type, groups[STEPS, one.name], places
            )
    groups = groups.having(*predicates(query.having, lambda field: tested[column_id(field)]))
    order = []
    for term in query.order:
        order.append(groups[column_id(term.field)].sorted(term.descending))
        if term.field.alias == OUTPUT and (STEPS, term.field.name) in results:
            order.append(groups[STEPS, term.field.name].sorted(term.descending))
    order += [column.sorted() for column in groups.pick(keys)]
    return typed_select(groups.keeping([*keys, *results]), order, query.page.limit + 1)


def _of_group_nodes(query: Aggregation) -> Iterator[Field]:
    used = (*fields(query.having), *(one.field for one in query.order))
    return (field for field in used if field.alias != OUTPUT)


@dataclass(frozen=True)
class _Grouping:
    query: Aggregation
    scans: Scans
    needs: Needs

    def keys(self, matches: Relation) -> dict[Hashable, Column]:
        keys: dict[Hashable, Column] = {}
        for key in self.query.groups:
            if key.field is None:
                keys |= matches.keeping(key_of(self.needs.nodes[key.alias])).columns
            elif key.bucket and key.type:
                keys[OUTPUT, key.name] = truncated(
                    matches[column_id(key.field)], key.bucket, key.type
                )
            else:
                keys[OUTPUT, key.name] = matches[column_id(key.field)]
        return keys

    def with_firsts(self, matches: Relation) -> Relation:
        """For each alias that may repeat in a sum, a column that is true in one of its rows."""
        group = [key.sql for key in self.keys(matches).values()]
        firsts = {}
        for one in self.query.aggregates:
            if one.alias and one.function in COUNTING_REPEATS and not self._stands_once(one.alias):
                partition = separated(", ", [*group, *self._identity(one.alias, matches)])
                first = sql("row_number() OVER (PARTITION BY {}) = 1", partition)
                firsts[ColumnRole.FIRST, one.alias] = Column(first, COUNT)
        return matches.showing({**matches.columns, **firsts}).subquery() if firsts else matches

    def result(self, aggregate: Aggregate, matches: Relation) -> Result:
        alias, field = aggregate.alias, aggregate.field
        if alias is None or aggregate.of_matches:
            inner = list(self.query.root.walk(absent=False))[1:]
            present = [self._present(part.links[0].alias, matches) for part in inner]
            return Result(
                count_of("countIf", separated(" AND ", present)) if present else count_of("count")
            )
        if field is None or aggregate.function is Function.COUNT:
            counted = [self._present(alias, matches)]
            counted += [call("not", matches[column_id(field)].is_null())] if field else []
            if self._stands_once(alias):
                return Result(count_of("countIf", separated(" AND ", counted)))
            identity = row(self._identity(alias, matches))
            return Result(count_of("uniqExactIf", identity, separated(" AND ", counted)))
        values = matches[column_id(field)]
        if aggregate.function in COUNTING_REPEATS and (ColumnRole.FIRST, alias) in matches.columns:
            values = Column(
                call("if", matches[ColumnRole.FIRST, alias].sql, values.sql, "NULL"), values.type
            )
        return aggregated(aggregate.function, values, aggregate.type)

    def _stands_once(self, alias: str) -> bool:
        grouped_by = (key.alias for key in self.query.groups if key.field is None)
        return stands_once(self.scans, self.query.root, alias, grouped_by)

    def _present(self, alias: str, matches: Relation) -> Sql:
        ids = (alias, 0), (alias, ColumnRole.STEP), (alias, ColumnRole.DEPTH)
        return call("isNotNull", next(matches[at].sql for at in ids if at in matches.columns))

    def _identity(self, alias: str, matches: Relation) -> list[Sql]:
        if node := self.needs.nodes.get(alias):
            return [part.sql for part in matches.pick(key_of(node))]
        links = (link for part in self.query.root.walk() for link in part.links)
        return self._edge_identity(next(link for link in links if link.alias == alias), matches)

    def _edge_identity(self, link: Link, matches: Relation) -> list[Sql]:
        start, end = (self._identity(alias, matches) for alias in (link.start, link.end))
        if link.hops:
            return [*start, *end]
        step = matches[link.alias, ColumnRole.STEP].sql
        if is_undirected(link) and link.steps[0].leaves == link.steps[0].reaches:
            # An edge is matched once from each end, so it goes by its ends as they are stored.
            against = sql("bitAnd({}, 1) = 1", step)
            start, end = (
                [call("if", against, b, a) for a, b in zip(one, other, strict=True)]
                for one, other in ((start, end), (end, start))
            )
            step = call("intDiv", step, "2")
        return [*start, *end, step, *(column.sql for column in identity_of(link, matches))]


def stands_once(scans: Scans, root: Part, alias: str, grouped_by: Iterable[str]) -> bool:
    """True if `alias` and the nodes that a group is of, through foreign keys, fix the match."""
    if Pass.SKIP_DEDUPLICATION not in scans.passes:
        return False
    parts = list(root.walk(absent=False))
    # A group of null says nothing about the rest of its matches.
    fixed = {alias} | {node.alias for node in root.nodes} & set(grouped_by)
    everything = {one.alias for part in parts for one in part.elements}
    while fixed != everything:
        size = len(fixed)
        for part in parts:
            own = {one.alias for one in part.elements}
            # Nor does a part that may be missing say anything about what lies outside it.
            within = everything if alias in own else own
            for link in part.links:
                fixed |= _fixed_by(scans, link, fixed) & within
        if len(fixed) == size:
            return False
    return True


def _fixed_by(scans: Scans, link: Link, fixed: set[str]) -> set[str]:
    one_for_each_pair = link.hops or (len(link.steps) == 1 and not link.distinct)
    if (
        fixed.intersection(owners(scans, link))
        or (link.alias in fixed and not is_undirected(link))
        or (one_for_each_pair and {link.start, link.end} <= fixed)
    ):
        return {link.alias, link.start, link.end}
    return set()
