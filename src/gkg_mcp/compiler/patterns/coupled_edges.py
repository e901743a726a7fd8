"""Joining coupled edges, which must come from one row of their table.

A coupled link has a row of the result for each row that holds its edge. Those are joined, and then
forgotten, so that two edges match if any one row holds both.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from gkg_mcp.catalog.relations import EdgeEnd, are_coupled
from gkg_mcp.compiler.column_ids import ColumnRole, column_id
from gkg_mcp.compiler.edge_scans import EdgeScan, scans_of
from gkg_mcp.compiler.patterns.required_columns import Needs
from gkg_mcp.compiler.patterns.single_hop import once_each
from gkg_mcp.compiler.relational_algebra import Relation
from gkg_mcp.compiler.scans import Scans
from gkg_mcp.compiler.sql import Sql, sql
from gkg_mcp.plan.pattern import Link, Part


@dataclass(frozen=True)
class _Coupling:
    """`pairs` holds the indexes of the edge scans that are coupled, and `always` if all are."""

    earlier: Link
    later: Link
    pairs: Sequence[tuple[int, int]]
    always: bool

    @property
    def rows(self) -> tuple[Hashable, Hashable]:
        return (self.earlier.alias, ColumnRole.ROW), (self.later.alias, ColumnRole.ROW)


@dataclass(frozen=True)
class Couplings:
    _all: Sequence[_Coupling]

    @classmethod
    def of(cls, scans: Scans, root: Part) -> Self:
        return cls(list(_couplings(scans, root, [])))

    @cached_property
    def links(self) -> list[Link]:
        return list(dict.fromkeys(link for one in self._all for link in (one.earlier, one.later)))

    def reaches_out_of(self, part: Part) -> bool:
        inside = {link for one in part.walk() for link in one.links}
        return any(one.later in inside and one.earlier not in inside for one in self._all)

    def same_rows(self, found: Relation, piece: Relation) -> dict[Hashable, Hashable]:
        """Further keys for joining `piece`, so that edges of different rows are never paired."""
        return {
            here: there
            for one in self._all
            for here, there in (one.rows, one.rows[::-1])
            if one.always and here in found.columns and there in piece.columns
        }

    def conditions(self, part: Part, found: Relation) -> Iterator[Sql]:
        for one in self._all:
            if one.later in part.links:
                same = sql("{} = {}", *(found[id_].sql for id_ in one.rows))
                scans = (
                    found[link.alias, ColumnRole.SCAN].sql for link in (one.earlier, one.later)
                )
                listed = ", ".join(map(str, one.pairs))
                unless = sql(f"({{}} OR NOT has([{listed}], ({{}}, {{}})))", same, *scans)
                yield same if one.always else unless

    def forgetting_rows(self, found: Relation, needs: Needs) -> Relation:
        kept = [id_ for id_ in found.columns if not is_of_row(id_)]
        if len(kept) == len(found.columns):
            return found
        read = (column_id(field) for link in self.links for field in needs.fields(link.alias))
        return once_each(found.keeping(kept).subquery(), [one for one in read if one in kept])


def is_of_row(id_: Hashable) -> bool:
    return isinstance(id_, tuple) and id_[1] in (ColumnRole.SCAN, ColumnRole.ROW)


def _couplings(scans: Scans, part: Part, outer: list[Link]) -> Iterator[_Coupling]:
    seen = list(outer)
    for link in part.links:
        if not link.hops and any(scan.edge.row for scan in scans_of(scans, link.steps)):
            yield from filter(None, (_coupling(scans, earlier, link) for earlier in seen))
            seen.append(link)
    for inner in part.parts:
        yield from _couplings(scans, inner, seen)


def _coupling(scans: Scans, earlier: Link, later: Link) -> _Coupling | None:
    first, second = scans_of(scans, earlier.steps), scans_of(scans, later.steps)
    pairs = [
        (at, other_at)
        for at, scan in enumerate(first)
        for other_at, other in enumerate(second)
        if any(
            alias == other_alias and are_coupled(scan.edge, end, other.edge, other_end)
            for alias, end in _ends(earlier, scan)
            for other_alias, other_end in _ends(later, other)
        )
    ]
    return (
        _Coupling(earlier, later, pairs, len(pairs) == len(first) * len(second)) if pairs else None
    )


def _ends(link: Link, scan: EdgeScan) -> tuple[tuple[str, EdgeEnd], ...]:
    return (link.start, scan.start), (link.end, scan.end)
