"""The edges that steps may cross, table by table."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from gkg_mcp.catalog.relations import EdgeEnd, EdgeRelation, EndProperty
from gkg_mcp.compiler.column_ids import ColumnRole
from gkg_mcp.compiler.columns import Column, null
from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.predicates import predicates
from gkg_mcp.compiler.relation import Relation
from gkg_mcp.compiler.scans import Nodes, Scans
from gkg_mcp.compiler.sql import row, sql
from gkg_mcp.plan.conditions import ALWAYS, Condition, Field
from gkg_mcp.plan.pattern import Step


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

    def column(self, field: Field) -> Column:
        """An edge's property, in the type that it has across all the variants of a link."""
        name = str(field.name)
        if name not in self.edge.properties:
            return null(field.type)
        own = self.step.variant.properties[name].type
        return Column(self.edge.properties[name], own).cast(field.type)

    def scan(
        self, scans: Scans, start: Nodes, end: Nodes, condition: Condition = ALWAYS
    ) -> Relation:
        """A row for each stored edge from one of `start` to one of `end`, with their keys."""
        columns = {
            (mark, position): part
            for mark, side, nodes in (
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
        for mark, nodes in ((ColumnRole.START, start), (ColumnRole.END, end)):
            is_source = (mark is ColumnRole.START) != self.step.reversed
            wanted = {one: one.name for one in read if one.of_source == is_source}
            if wanted:
                found = scans.nodes(Nodes(nodes.entity, keys=nodes.keys), wanted.values())
                on = {(mark, at): at for at in range(len(scans.entity(nodes.entity).key))}
                columns = {**found.keeping(on.values()).columns}
                columns |= {one: found[name] for one, name in wanted.items()}
                pairs = pairs.join(found.showing(columns), on)
        test = tuple(
            one if isinstance(one, str) else pairs[one].sql for one in self.edge.constraint
        )
        passing = pairs.having(test).keeping(edges.columns)
        return edges.having(passing.holds(column.sql for column in edges.columns.values()))


def edge_scans(scans: Scans, steps: Sequence[Step]) -> list[EdgeScan]:
    """Where an edge may be crossed both ways, a self-loop is crossed once, along its direction."""
    return [
        EdgeScan(
            step, edge, step.reversed and step.leaves == step.reaches and step.opposite in steps
        )
        for step in steps
        for edge in scans.catalog.edges[step.variant.signature]
    ]


def never_repeat(scans: Scans, ways: Collection[EdgeScan]) -> bool:
    """Whether it is certain that no step joins the same two nodes twice."""
    one_table_each = len({way.step for way in ways}) == len(ways)
    simple = one_table_each and all(way.edge.simple for way in ways)
    return simple and Pass.SKIP_DEDUPLICATION in scans.passes


def doubted(scans: Scans, ways: Iterable[EdgeScan]) -> Iterator[str]:
    """The entities at which these crossings may reach a key that is dangling or hidden."""
    return (way.step.reaches for way in ways if not scans.trusts(way.end, way.step.reaches))
