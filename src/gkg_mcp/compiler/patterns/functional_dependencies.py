"""Whether a node or an edge can stand in more than one match of a group."""

from collections.abc import Iterable

from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.patterns.single_hop import goes_both_ways, owners
from gkg_mcp.compiler.scans import Scans
from gkg_mcp.plan.pattern import Link, Part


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
        or (link.alias in fixed and not goes_both_ways(link))
        or (one_for_each_pair and {link.start, link.end} <= fixed)
    ):
        return {link.alias, link.start, link.end}
    return set()
