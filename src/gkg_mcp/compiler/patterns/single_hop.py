"""SQL for a relationship of one hop: a row for each edge."""

from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass

from gkg_mcp.catalog.types import STRING
from gkg_mcp.compiler.column_ids import ColumnRole, column_id
from gkg_mcp.compiler.edge_scans import EdgeScan, never_repeat, scans_of
from gkg_mcp.compiler.relational_algebra import Relation, stacked
from gkg_mcp.compiler.scans import Nodes, Scans
from gkg_mcp.compiler.sql import call
from gkg_mcp.compiler.typed_expressions import Column, null, number
from gkg_mcp.compiler.union_columns import UnionColumns
from gkg_mcp.plan.conditions import Condition, Field
from gkg_mcp.plan.pattern import Link, Step


@dataclass(frozen=True)
class End:
    """The nodes at one end. `properties` are read with the edge, which must be in their row."""

    alias: str
    nodes: Nodes
    properties: Collection[str] = ()


def step_number(link: Link, step: Step) -> int:
    """Steps are numbered in the order of their types' names. A reversed one has an odd number."""
    names = sorted({one.variant.type for one in link.steps})
    return 2 * names.index(step.variant.type) + step.reversed


def owners(scans: Scans, link: Link) -> list[str]:
    """The ends whose node holds this link in its own row, and so has one such edge at most."""
    edge_scans = scans_of(scans, link.steps)
    if link.hops or len(edge_scans) != 1:
        return []
    ends = (link.start, edge_scans[0].start), (link.end, edge_scans[0].end)
    return [alias for alias, end in ends if scans.folds(end)]


def link_edges(
    scans: Scans,
    link: Link,
    start: End,
    end: End,
    condition: Condition,
    read: Collection[Field],
    coupled: bool = False,
) -> Relation:
    """The keys of the ends, the step, the identity if the link is distinct, and the fields `read`.

    Parallel edges of a link that is not distinct stay apart as far as they differ in those fields,
    and those of a `coupled` link as far as they differ in their rows.
    """
    edge_scans = scans_of(scans, link.steps)
    identities = UnionColumns.holding(
        [column.type for column in _identity(link, scan)] for scan in edge_scans
    )
    arms = []
    for count, scan in enumerate(edge_scans):
        found = scan.rows(scans, start.nodes, end.nodes, condition)
        columns = {
            **found.columns,
            (link.alias, ColumnRole.STEP): number(step_number(link, scan.step)),
        }
        for at, column in enumerate(identities.filled(_identity(link, scan), null)):
            columns[link.alias, (ColumnRole.IDENTITY, at)] = column
        columns |= {column_id(field): scan.column(field) for field in read}
        if coupled:
            columns[link.alias, ColumnRole.SCAN] = number(count)
            columns[link.alias, ColumnRole.ROW] = Column(scan.edge.row or "''", STRING)
        for side in (start, end):
            if side.properties:
                node = scans.nodes(side.nodes, side.properties)
                columns |= {(side.alias, name): node[name] for name in side.properties}
        arms.append(found.showing(columns))
    edges = stacked(arms)
    if owners(scans, link) or never_repeat(scans, edge_scans):
        return edges
    return once_each(edges, map(column_id, read if link.distinct else ()))


def identity_of(link: Link, matches: Relation) -> list[Column]:
    """What tells this link's parallel edges apart."""
    found: list[Column] = []
    while column := matches.columns.get((link.alias, (ColumnRole.IDENTITY, len(found)))):
        found.append(column)
    return found


def is_undirected(link: Link) -> bool:
    return link.hops is None and len({step.reversed for step in link.steps}) == 2


def _identity(link: Link, scan: EdgeScan) -> Sequence[Column]:
    return [Column(*part) for part in scan.edge.identity] if link.distinct else []


def once_each(edges: Relation, read: Iterable[Hashable]) -> Relation:
    """Rows that differ only in the columns `read` are one, with the least value of each."""
    least: dict[Hashable, Column] = {
        id_: Column(call("min", edges[id_].sql), edges[id_].type) for id_ in read
    }
    keys = {id_: column for id_, column in edges.columns.items() if id_ not in least}
    return edges.grouped(keys, least) if least else edges.distinct()
