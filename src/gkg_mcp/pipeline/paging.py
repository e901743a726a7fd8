"""Cuts a result to the page asked for, and builds its response and hints."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.pipeline.rows import Found, Properties, Row
from gkg_mcp.plan.pattern import Page
from gkg_mcp.response.model import Edge, GraphResponse, Hint, Node, NodeRef, Pagination, Value


@dataclass(frozen=True)
class PageRows:
    outline: GraphResponse
    rows: Sequence[Row]
    offset: int

    @classmethod
    def of(cls, found: Found, page: Page) -> Self:
        total = min(found.count, page.limit)
        end = total if page.size is None else min(total, page.offset + page.size)
        outline = replace(
            found.outline,
            truncated=found.count > page.limit,
            pagination=None if page.size is None else Pagination(end < total, total),
        )
        return cls(outline, [found.row(at) for at in range(page.offset, end)], page.offset)

    def response(self, properties: Properties, count: int) -> GraphResponse:
        """With the first `count` rows. If that is not all, it says where to go on."""
        nodes: dict[NodeRef, dict[str, Value]] = {}
        edges: dict[object, Edge] = {}
        rows = self.rows[:count]
        for row in rows:
            for ref, columns in row.nodes:
                values = properties.get(ref, {})
                nodes.setdefault(ref, {}).update((name, values.get(name)) for name in columns)
                nodes[ref].update(row.added.get(ref, {}))
            edges |= {_likeness(edge): edge for edge in row.edges}
        pagination = self.outline.pagination
        if count < len(self.rows):
            total = pagination.total_rows if pagination else None
            pagination = Pagination(True, total, self.offset + count)
        return replace(
            self.outline,
            nodes=tuple(Node(*ref, values) for ref, values in nodes.items()),
            edges=tuple(edges.values()),
            rows=tuple(row.cells for row in rows if row.cells is not None),
            pagination=pagination,
        )


def _likeness(edge: Edge) -> object:
    shown = repr(edge.properties) if edge.properties else ""
    return edge.type, edge.source, edge.target, edge.depth, edge.path_id, edge.step, shown


def with_hints(response: GraphResponse, ontology: Ontology) -> GraphResponse:
    """`ontology` is the caller's, so a hint names nothing that is hidden from them."""
    shown = {node.type for node in response.nodes}
    hints = (Hint(it.source, it.type, it.target) for it in ontology.variants if it.source in shown)
    return replace(response, hints=tuple(sorted(hints)))
