"""Visiting the nodes of a multi-hop relationship level by level, so that each can be authorized."""

from collections.abc import Collection

from gkg_mcp.compiler.edge_scans import edge_scans
from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.patterns.multi_hop import Walk, levels
from gkg_mcp.compiler.scans import Nodes
from gkg_mcp.pipeline.graph_reader import FEW, Reader
from gkg_mcp.plan.pattern import Hops, Link
from gkg_mcp.response.model import Key

# A level can be wider than other sets of keys, because its join is the costlier to leave open.
_WIDEST = 4 * FEW


def visit(
    reader: Reader, link: Link, hops: Hops, origin: Nodes, goal: str, backward: bool
) -> tuple[Walk, Collection[Key] | None]:
    """What is known of the walks from `origin`, and the keys at which they end, if those are few.

    `origin` must have been admitted.
    """
    frontier: dict[str, set[Key] | None] = {origin.entity: _as_set(origin.keys)}
    visited = dict(frontier)
    settled: dict[str, set[Key]] = {}  # reached at the least depth or later: no need to again
    depths: dict[Key, int] = {}
    for depth, steps in enumerate(levels(link, hops, origin.entity, goal, backward), start=1):
        reached = reader.reach(edge_scans(reader.scans, steps), frontier, link.condition, _WIDEST)
        frontier = {entity: _admitted(reader, nodes) for entity, nodes in reached.items()}
        for entity, keys in frontier.items():
            before = visited.get(entity, set())
            visited[entity] = None if keys is None or before is None else before | keys
            if keys and depth >= hops.least:
                keys -= settled.setdefault(entity, set())
                settled[entity] |= keys
        if depth >= hops.least:
            depths |= dict.fromkeys(frontier.get(goal) or (), depth)
    listed = {entity: keys for entity, keys in visited.items() if keys is not None}
    if len(listed) < len(visited):
        return Walk(backward, listed), None
    whole = len(origin.keys or ()) == 1 and Pass.REUSE_WALKS in reader.scans.passes
    return Walk(backward, listed, depths if whole else None), depths.keys()


def _admitted(reader: Reader, nodes: Nodes) -> set[Key] | None:
    if nodes.keys is None and not reader.screens(nodes.entity):
        return None
    return _as_set(reader.admitted(nodes).keys)


def _as_set(keys: Collection[Key] | None) -> set[Key] | None:
    return None if keys is None else set(keys)
