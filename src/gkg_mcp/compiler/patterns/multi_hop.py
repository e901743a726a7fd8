"""SQL for a relationship of several hops: a row for each pair of nodes that a walk joins.

Each level is one join over the level before, which keeps a row for each origin and node, so the
work follows the nodes reached and not the walks.
"""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from gkg_mcp.compiler.column_ids import ColumnRole, parts
from gkg_mcp.compiler.edge_scans import scans_of
from gkg_mcp.compiler.relational_algebra import Relation, stacked
from gkg_mcp.compiler.scans import Nodes, Scans
from gkg_mcp.compiler.sql import Name, Sql, call, sql
from gkg_mcp.compiler.typed_expressions import Column, among, bound_key, number
from gkg_mcp.compiler.union_columns import NodeColumns
from gkg_mcp.plan.conditions import ALWAYS, Condition
from gkg_mcp.plan.pattern import Hops, Link, Step
from gkg_mcp.response.model import Key

_MOVED, _ROUND = "moved", "round"
# The time to plan nested subqueries grows much faster than their number, so more levels are a loop.
_MOST_NESTED = 3


@dataclass(frozen=True)
class Walk:
    """What is known of a link's walks, which are followed from its end if `backward`.

    `visited` holds, for some entities, every node that may be on a walk. All exist and may be
    seen. `depths` is the whole answer, when the walks have just one origin.
    """

    backward: bool = False
    visited: Mapping[str, Collection[Key]] = field(default_factory=dict)
    depths: Mapping[Key, int] | None = None


def levels(link: Link, hops: Hops, origin: str, goal: str, backward: bool) -> list[list[Step]]:
    """The steps that a walk between two entities can take first, second, and so on."""
    steps = [step.opposite for step in link.steps] if backward else link.steps
    useful = [{goal}]  # by level, the entities from which a walk can still end well
    for depth in range(hops.most - 1, 0, -1):
        earlier = {step.leaves for step in steps if step.reaches in useful[0]}
        useful.insert(0, earlier | ({goal} if depth >= hops.least else set()))
    found, here = [], {origin}
    for wanted in useful:
        found.append([step for step in steps if step.leaves in here and step.reaches in wanted])
        here = {step.reaches for step in found[-1]}
    return [level for level in found if level]


def walk_pairs(
    scans: Scans, link: Link, hops: Hops, start: Nodes, end: Nodes, walk: Walk
) -> Relation:
    """The keys of the ends, and the least depth. Both ends are checked, whatever they say."""
    origin, goal = (end, start) if walk.backward else (start, end)
    if walk.depths is not None and origin.keys:
        pairs = _known_pairs(scans, next(iter(origin.keys)), origin.entity, goal, walk.depths)
    else:
        route = levels(link, hops, origin.entity, goal.entity, walk.backward)
        pairs = _Search(scans, link.condition, walk, route).pairs(origin, goal, hops.least)
    first, last = (
        (ColumnRole.END, ColumnRole.START) if walk.backward else (ColumnRole.START, ColumnRole.END)
    )
    columns: dict[Hashable, Column] = {(link.alias, ColumnRole.DEPTH): pairs[ColumnRole.DEPTH]}
    for here, there, nodes in ((first, ColumnRole.ORIGIN, origin), (last, ColumnRole.END, goal)):
        key = scans.entity(nodes.entity).key
        columns |= zip(parts(here, key), pairs.pick(parts(there, key)), strict=True)
    return pairs.showing(columns)


def _known_pairs(
    scans: Scans, origin: Key, entity: str, goal: Nodes, depths: Mapping[Key, int]
) -> Relation:
    wanted = depths.keys() if goal.keys is None else depths.keys() & set(goal.keys)
    found = scans.nodes(replace(goal, keys=wanted))
    key = list(found.columns.values())
    *shallow, deepest = sorted({depths[one] for one in wanted}) or [0]
    depth = number(deepest)
    for level in shallow:
        here = among(key, [one for one in wanted if depths[one] == level])
        depth = Column(call("if", here, number(level).sql, depth.sql), depth.type)
    begun = bound_key(origin, scans.entity(entity).key)
    columns: dict[Hashable, Column] = {ColumnRole.DEPTH: depth}
    # A constant is no key to join on, and old versions take only a subquery's column for one.
    columns |= {
        (ColumnRole.ORIGIN, at): Column(call("materialize", part.sql), part.type)
        for at, part in enumerate(begun)
    }
    columns |= {(ColumnRole.END, at): part for at, part in enumerate(key)}
    return found.showing(columns).subquery()


class _Search:
    """Its relations have an `ORIGIN`, the columns of the node reached as `END`, and a `DEPTH`."""

    def __init__(
        self, scans: Scans, condition: Condition, walk: Walk, route: Sequence[Sequence[Step]]
    ) -> None:
        self._scans = scans
        self._condition = condition
        self._visited = walk.visited
        self._route = route
        names = {name for level in route for step in level for name in (step.leaves, step.reaches)}
        self._layout = NodeColumns(map(scans.entity, names))
        self._here, self._there = (
            parts(ColumnRole.START, self._layout),
            parts(ColumnRole.END, self._layout),
        )

    def pairs(self, origin: Nodes, goal: Nodes, least: int) -> Relation:
        key = self._scans.entity(origin.entity).key
        first = self._edges(self._route[0], origin)
        begun = first.pick((ColumnRole.START, at) for at in self._layout.positions(origin.entity))
        columns = dict(zip(parts(ColumnRole.ORIGIN, key), begun, strict=True))
        columns |= {**first.keeping(self._there).columns, ColumnRole.DEPTH: _varying(1)}
        reached = first.showing(columns).distinct()
        if len(self._route) > _MOST_NESTED:
            return self._arrived(self._looped(reached, least), goal)
        for depth, steps in enumerate(self._route[1:], start=1):
            reached = self._advance(reached, steps, number(depth).sql, least)
        return self._arrived(reached, goal)

    def _looped(self, reached: Relation, least: int) -> Relation:
        """Each round may take the steps of any later level, which finds no walk that is not one."""
        steps = list(dict.fromkeys(step for level in self._route[1:] for step in level))
        last = number(len(self._route)).sql

        def next_round(rows: Relation) -> Relation:
            going = rows.having(sql("{} < {}", rows[_ROUND].sql, last)).subquery()
            moved = self._advance(going, steps, going[_ROUND].sql, least)
            count = Column(sql("toUInt16({} + 1)", moved[_ROUND].sql), moved[_ROUND].type)
            return moved.showing({**moved.columns, _ROUND: count})

        rounds = reached.showing({**reached.columns, _ROUND: _varying(1)}).iterated(next_round)
        return rounds.having(sql("{} = {}", rounds[_ROUND].sql, last)).keeping(reached.columns)

    def _edges(self, steps: Sequence[Step], origin: Nodes | None = None) -> Relation:
        arms = []
        for scan in scans_of(self._scans, steps):
            leaves, reaches = scan.step.leaves, scan.step.reaches
            start = origin or Nodes(leaves, keys=self._visited.get(leaves), checked=True)
            known = None if self._scans.trusts(scan.end, reaches) else self._visited.get(reaches)
            end = Nodes(reaches, keys=known, checked=known is not None)
            found = scan.rows(self._scans, start, end, self._condition)
            columns: dict[Hashable, Column] = {}
            for role, entity in ((ColumnRole.START, leaves), (ColumnRole.END, reaches)):
                key = found.pick(parts(role, self._scans.entity(entity).key))
                columns |= self._layout.filled(role, entity, key)
            arms.append(found.showing(columns))
        return stacked(arms)

    def _advance(
        self, reached: Relation, steps: Sequence[Step], depth: Sql, least: int
    ) -> Relation:
        """The rows at `depth` move on, and the others stay, all in one read of `reached`.

        From the least depth on, a row that moves also stays. Below it, a node may come again.
        """
        moved, so_far = Column(Name(_MOVED), number(0).type), reached[ColumnRole.DEPTH]
        choice = f"multiIf({{}} < {least}, [1], {{}} = {{}}, [0, 1], [0])"
        copies = sql(choice, depth, so_far.sql, depth)
        edges = self._edges(steps).distinct()
        source = sql("{} ARRAY JOIN {} AS {}", reached.source, copies, moved.sql)
        doubled = Relation(source, {**reached.columns, _MOVED: moved}).subquery()
        edges = edges.showing({**edges.columns, _MOVED: _varying(1)}).subquery()
        on = dict(zip([*self._there, _MOVED], [*self._here, _MOVED], strict=True))
        moving, found = doubled[_MOVED].sql, call("ifNull", edges[_MOVED].sql, "0")
        joined = doubled.join(edges, on, "LEFT").having(sql("{} = {}", moving, found))
        keys = {
            id_: Column(sql("if({} = 1, {}, {})", moving, edges[id_].sql, column.sql), column.type)
            if id_ in self._there
            else column
            for id_, column in doubled.columns.items()
            if id_ not in (_MOVED, ColumnRole.DEPTH)
        }
        nearest = sql("toUInt16(min({} + {}))", doubled[ColumnRole.DEPTH].sql, moving)
        return joined.grouped(keys, {ColumnRole.DEPTH: Column(nearest, so_far.type)})

    def _arrived(self, reached: Relation, goal: Nodes) -> Relation:
        key = reached.pick((ColumnRole.END, at) for at in self._layout.positions(goal.entity))
        where = [
            sql("{} = {}", reached[ColumnRole.END, 0].sql, self._layout.number(goal.entity).sql)
        ]
        if goal.keys is not None:
            where.append(among(key, goal.keys))
        if goal.condition != ALWAYS:
            where.append(self._scans.nodes(goal).holds(part.sql for part in key))
        ends = {(ColumnRole.END, at): part for at, part in enumerate(key)}
        return reached.having(*where).showing({**reached.columns, **ends})


def _varying(value: int) -> Column:
    constant = number(value)
    return Column(call("materialize", constant.sql), constant.type)
