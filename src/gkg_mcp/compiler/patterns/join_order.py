"""Joining the scans of a JSON pattern by their estimated sizes, the smallest join first."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import NamedTuple

from gkg_mcp.compiler.index_lookups import for_lookups
from gkg_mcp.compiler.patterns.required_columns import Needs
from gkg_mcp.compiler.relational_algebra import Relation
from gkg_mcp.compiler.scans import Scans
from gkg_mcp.compiler.selectivity import node_count


class Sized(NamedTuple):
    """Rows, with estimates of their number and of the largest right side of their joins."""

    rows: Relation
    size: float
    largest_build: float = 0


def smallest_first(
    scans: Scans, needs: Needs, inputs: list[Sized], join: Callable[[Relation, Relation], Relation]
) -> Sized:
    """ClickHouse holds a join's right side in memory, and looks its keys up on the left."""
    cost = partial(_cost, scans, needs)
    while len(inputs) > 1:
        pair = min(combinations(inputs, 2), key=cost)
        smaller, larger = sorted(pair, key=lambda one: one.size)
        left, right, (_, size) = larger.rows, smaller.rows, cost(pair)
        shared = (column.sql for at, column in left.columns.items() if at in right.columns)
        source = for_lookups(
            scans, left.source, shared, keys=smaller.size, share=size / larger.size
        )
        build = max(smaller.size, smaller.largest_build, larger.largest_build)
        inputs = [one for one in inputs if one is not smaller and one is not larger]
        inputs.append(Sized(join(replace(left, source=source), right), size, build))
    return inputs[0]


def _cost(scans: Scans, needs: Needs, pair: tuple[Sized, Sized]) -> tuple[bool, float]:
    """Whether the join is a product, which comes last, and how many rows it has."""
    shared = [
        node_count(scans.catalog, node.entity.name)
        for alias, node in needs.nodes.items()
        if all((alias, 0) in one.rows.columns for one in pair)
    ]
    return not shared, max(1, pair[0].size * pair[1].size / max([1, *shared]))
