"""The top-N optimization: match only the nodes that come first in a traversal's order.

Every match of these nodes precedes every other match. If they alone fill the limit, the rest of the
graph need not be joined and sorted.
"""

from collections.abc import Iterator, Sequence
from itertools import takewhile

from gkg_mcp.compiler.optimizations import Pass
from gkg_mcp.compiler.patterns.cardinality_estimates import Breadth, breadth, largest_table
from gkg_mcp.compiler.patterns.joins import candidates
from gkg_mcp.compiler.relational_algebra import typed_select
from gkg_mcp.compiler.scans import Nodes
from gkg_mcp.pipeline.graph_reader import FEW, Reader
from gkg_mcp.plan.conditions import Field
from gkg_mcp.plan.pattern import NodePattern, Order, Traversal

# Fewer rows than this are sorted in less time than another statement takes.
_WORTH_A_TRY = 250_000
_GROWTH = 32


def top_n_nodes(query: Traversal, reader: Reader) -> Iterator[tuple[dict[str, Nodes], bool]]:
    """Ever more of the first nodes, by alias, and whether that is all. The last is always all."""
    node = _sorted_node(query, reader)
    count = 2 * (query.page.limit + 1)
    while node and count <= FEW:
        nodes, whole = _first(node, _order_of(node, query), count, reader)
        if nodes.keys or whole:
            yield {node.alias: nodes}, whole
        count *= _GROWTH
    yield {}, True


def _sorted_node(query: Traversal, reader: Reader) -> NodePattern | None:
    root = query.root
    if Pass.STOP_EARLY not in reader.scans.passes or not (root.links or root.parts):
        return None
    alias = query.order[0].field.alias if query.order else query.nodes[0].alias
    others = (candidates(node) for node in root.nodes if node.alias != alias)
    if (
        any(node.keys is not None for node in root.nodes)
        or any(breadth(reader.scans, nodes) is Breadth.FEW for nodes in others)
        or largest_table(reader.scans, root) < _WORTH_A_TRY
    ):
        return None
    return next((node for node in root.nodes if node.alias == alias), None)


def _order_of(node: NodePattern, query: Traversal) -> list[Order]:
    """As much of the rows' order as this node decides."""
    own = list(takewhile(lambda one: one.field.alias == node.alias, query.order))
    if len(own) == len(query.order) and node.alias == query.nodes[0].alias:
        own += (Order(Field(node.alias, *part)) for part in enumerate(node.entity.key))
    return own


def _first(
    node: NodePattern, order: Sequence[Order], count: int, reader: Reader
) -> tuple[Nodes, bool]:
    """At most `count` nodes, none of which ties with one that is left out."""
    names = [one.field.name for one in order]
    properties = dict.fromkeys(name for name in names if isinstance(name, str))
    found = reader.unredacted.nodes(candidates(node), properties)
    terms = [found[one.field.name].sorted(one.descending) for one in order]
    table = reader.run(typed_select(found, terms, count + 1))
    keys = table.keys(range(len(node.entity.key)))
    if not (whole := len(table) <= count):
        ranks = list(zip(*map(table.cells, names), strict=True))
        keys = keys[: next(at for at, rank in enumerate(ranks) if _may_tie(rank, ranks[-1]))]
    entity = node.entity.name
    return Nodes(entity, keys=keys, checked=not reader.screens(entity)), whole


def _may_tie(one: Sequence[object], other: Sequence[object]) -> bool:
    """NaN differs from itself here, but not in a sort."""
    return all(a == b or repr(a) == repr(b) for a, b in zip(one, other, strict=True))
