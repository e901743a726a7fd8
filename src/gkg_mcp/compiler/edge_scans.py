"""SQL that scans edge tables: for one step, or for one level of a search."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from gkg_mcp.catalog.relations import EdgeEnd, EdgeRelation, EndProperty
from gkg_mcp.compiler.column_ids import ColumnRole, parts
from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.predicates import predicates
from gkg_mcp.compiler.relational_algebra import Relation, stacked
from gkg_mcp.compiler.scans import Nodes, Scans
from gkg_mcp.compiler.sql import row, sql
from gkg_mcp.compiler.typed_expressions import Column, null, number
from gkg_mcp.compiler.union_columns import NodeColumns
from gkg_mcp.plan.conditions import ALWAYS, Condition, Field
from gkg_mcp.plan.pattern import Step
from gkg_mcp.response.model import Key

# Keys by entity. None stands for any key.
Frontier: TypeAlias = Mapping[str, Collection[Key] | None]


@dataclass(frozen=True)
class EdgeScan:
    """A step over one of its variant's tables. With `skips_loops`, another step has the loops."""

    step: Step
    edge: EdgeRelation
    skips_loops: bool = False

    @property
    def start(self) -> EdgeEnd:
        return self.edge.target if self.step.reversed else self.edge.source

    @property
    def end(self) -> EdgeEnd:
        return self.edge.source if self.step.reversed else self.edge.target

    @property
    def opposite(self) -> "EdgeScan":
        """The very same edges, crossed the other way."""
        return replace(self, step=self.step.opposite)

    def column(self, field: Field) -> Column:
        """An edge's property, in the type that it has across all the variants of a link."""
        name = str(field.name)
        if name not in self.edge.properties:
            return null(field.type)
        own = self.step.variant.properties[name].type
        return Column(self.edge.properties[name], own).cast(field.type)

    def rows(
        self, scans: Scans, start: Nodes, end: Nodes, condition: Condition = ALWAYS
    ) -> Relation:
        """A row for each stored edge from one of `start` to one of `end`, with their keys."""
        columns = {
            (role, position): part
            for role, side, nodes in (
                (ColumnRole.START, self.start, start),
                (ColumnRole.END, self.end, end),
            )
            for position, part in enumerate(scans.key(nodes.entity, side.key))
        }
        where = [
            *scans.end_conditions(self.edge, self.start, start),
            *scans.end_conditions(self.edge, self.end, end),
            *predicates(condition, self.column),
        ]
        if self.skips_loops:
            where.append(sql("{} != {}", row(self.start.key), row(self.end.key)))
        found = scans.rows(self.edge.rows).showing(columns).having(*where)
        return self._constrained(scans, found, start, end) if self.edge.constraint else found

    def _constrained(self, scans: Scans, edges: Relation, start: Nodes, end: Nodes) -> Relation:
        """The edges whose two nodes meet the constraint. They stay a plain scan of their table."""
        read = [one for one in self.edge.constraint if isinstance(one, EndProperty)]
        pairs = edges.distinct()
        for role, nodes in ((ColumnRole.START, start), (ColumnRole.END, end)):
            is_source = (role is ColumnRole.START) != self.step.reversed
            wanted = {one: one.name for one in read if one.of_source == is_source}
            if wanted:
                found = scans.nodes(Nodes(nodes.entity, keys=nodes.keys), wanted.values())
                on = {(role, at): at for at in range(len(scans.entity(nodes.entity).key))}
                columns = {**found.keeping(on.values()).columns}
                columns |= {one: found[name] for one, name in wanted.items()}
                pairs = pairs.join(found.showing(columns), on)
        test = tuple(
            one if isinstance(one, str) else pairs[one].sql for one in self.edge.constraint
        )
        passing = pairs.having(test).keeping(edges.columns)
        return edges.having(passing.holds(column.sql for column in edges.columns.values()))


# In the place of `EdgeScan.rows`. It may add a column `IDENTITY`, which tells parallel edges apart.
EdgeRows: TypeAlias = Callable[[EdgeScan, Nodes, Nodes], Relation]


def scans_of(scans: Scans, steps: Sequence[Step]) -> list[EdgeScan]:
    """The scans in both directions share a self-loop, so only the forward one returns it."""
    return [
        EdgeScan(
            step, edge, step.reversed and step.leaves == step.reaches and step.opposite in steps
        )
        for step in steps
        for edge in scans.catalog.edges[step.variant.signature]
    ]


def never_repeat(scans: Scans, edge_scans: Collection[EdgeScan]) -> bool:
    """Whether it is certain that no step joins the same two nodes twice."""
    one_table_each = len({scan.step for scan in edge_scans}) == len(edge_scans)
    simple = one_table_each and all(scan.edge.simple for scan in edge_scans)
    return simple and Pass.SKIP_DEDUPLICATION in scans.passes


def unverified_ends(scans: Scans, edge_scans: Iterable[EdgeScan]) -> Iterator[str]:
    """The entities at which these scans may reach a key that is dangling or hidden."""
    return (
        scan.step.reaches for scan in edge_scans if not scans.trusts(scan.end, scan.step.reaches)
    )


def unverified_by_level(scans: Scans, edge_scans: Iterable[EdgeScan]) -> set[str]:
    """Those of the `unverified_ends` that `level` does not check either."""
    return {one for one in unverified_ends(scans, edge_scans) if not scans.holds_keys(one)}


def needs_no_lookup(scans: Scans, nodes: Nodes, edge_scans: Iterable[EdgeScan]) -> bool:
    """Whether `nodes` is one key, and any edge that leaves it shows that it is a visible node's.

    A search may then start from it at once. If there is no such node, it finds no edge and ends.
    """
    starts = [scan.start for scan in edge_scans if scan.step.leaves == nodes.entity]
    is_one_key = nodes.condition == ALWAYS and len(nodes.keys or ()) == 1
    return is_one_key and bool(starts) and all(scans.trusts(one, nodes.entity) for one in starts)


@dataclass(frozen=True)
class Level:
    """`edges` has its nodes under `START` and `END`, and its scan's index under `STEP`."""

    edges: Relation
    starts: NodeColumns
    ends: NodeColumns


def level(
    scans: Scans,
    edge_scans: Sequence[EdgeScan],
    frontier: Frontier,
    condition: Condition = ALWAYS,
    rows: EdgeRows | None = None,
) -> Level:
    """The frontier's nodes are not checked for existence or access. Those reached may be."""
    starts = NodeColumns(scans.entity(scan.step.leaves) for scan in edge_scans)
    ends = NodeColumns(scans.entity(scan.step.reaches) for scan in edge_scans)
    arms = []
    for at, scan in enumerate(edge_scans):
        leaves, reaches = scan.step.leaves, scan.step.reaches
        start = Nodes(leaves, keys=frontier[leaves], checked=True)
        end = Nodes(reaches, checked=not scans.holds_keys(reaches))
        found = rows(scan, start, end) if rows else scan.rows(scans, start, end, condition)
        here = found.pick(parts(ColumnRole.START, scans.entity(leaves).key))
        there = found.pick(parts(ColumnRole.END, scans.entity(reaches).key))
        columns = starts.filled(ColumnRole.START, leaves, here)
        columns |= ends.filled(ColumnRole.END, reaches, there)
        if ColumnRole.IDENTITY in found.columns:
            columns[ColumnRole.IDENTITY] = found[ColumnRole.IDENTITY]
        arms.append(found.showing(columns | {ColumnRole.STEP: number(at)}))
    return Level(stacked(arms), starts, ends)
