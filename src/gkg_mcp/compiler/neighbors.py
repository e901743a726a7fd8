"""The edges around some centres, in an order in which types and directions take turns."""

from collections.abc import Sequence

from gkg_mcp.compiler.columns import Column
from gkg_mcp.compiler.frontier import Level
from gkg_mcp.compiler.functions import COUNT
from gkg_mcp.compiler.labels import Mark, parts
from gkg_mcp.compiler.listing import Listing, listing
from gkg_mcp.compiler.sql import separated, sql
from gkg_mcp.query.pattern import Step

_RANK = "rank"


def lanes(steps: Sequence[Step]) -> list[tuple[str, bool]]:
    """The types and directions, in the order of their turns."""
    return sorted({(step.variant.type, step.reversed) for step in steps})


def neighbor_rows(around: Level, limit: int) -> Listing:
    """The centre, the other node, and as `STEP` the number of the edge's lane."""
    known = lanes([way.step for way in around.ways])
    numbers = [known.index((way.step.variant.type, way.step.reversed)) for way in around.ways]
    lane = Column(sql(f"{numbers}[{{}} + 1]", around.edges[Mark.STEP].sql), COUNT)
    edges = around.edges.showing({**around.edges.columns, Mark.STEP: lane}).distinct()
    centre, other = parts(Mark.START, around.starts), parts(Mark.END, around.ends)
    rank = sql(
        "row_number() OVER (PARTITION BY {} ORDER BY {})",
        separated(", ", (column.sql for column in edges.pick([*centre, Mark.STEP]))),
        separated(", ", (column.sorted() for column in edges.pick(other))),
    )
    ranked = edges.showing({**edges.columns, _RANK: Column(rank, COUNT)}).subquery()
    order = [column.sorted() for column in ranked.pick([*centre, _RANK, Mark.STEP])]
    return listing(ranked.keeping(edges.columns), order, limit)
