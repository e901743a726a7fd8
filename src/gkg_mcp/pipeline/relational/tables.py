"""The answer to a relational plan: a page of its rows, with their nodes' properties."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from gkg_mcp.compiler.relational.grouping import grouped
from gkg_mcp.compiler.relational.rows import Rows
from gkg_mcp.compiler.relational.statements import statement
from gkg_mcp.languages.cypher.limits import DEFAULT_ROWS
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.pipeline.hydration import hydrate
from gkg_mcp.pipeline.relational.execution import Execution
from gkg_mcp.pipeline.relational.extraction import column_values
from gkg_mcp.pipeline.rows import Properties, Row, found_columns
from gkg_mcp.plan.pattern import Options
from gkg_mcp.plan.relational.expressions import Variable
from gkg_mcp.plan.relational.operators import Aggregate, AggregateCall, TableQuery
from gkg_mcp.plan.relational.properties import Required
from gkg_mcp.plan.relational.types import INTEGER
from gkg_mcp.response.model import Cell, Edge, GraphResponse, Node, NodeRef, Pagination, Path


@dataclass(frozen=True)
class TablePage:
    """`total` counts the query's rows from the page's first on."""

    query: TableQuery
    rows: Sequence[Mapping[str, Cell]]
    total: int
    properties: Properties

    def response(self, count: int) -> GraphResponse:
        """With the first `count` rows. If the query has more, it says where to go on."""
        rows, following = self.rows[:count], self.query.skip + count
        elements = [one for row in rows for one in _elements(row)]
        nodes = dict.fromkeys(one for one in elements if isinstance(one, NodeRef))
        edges = {repr(one): one for one in elements if isinstance(one, Edge)}
        is_cut = count < self.total
        return GraphResponse(
            "table",
            nodes=tuple(Node(*node, self.properties.get(node, {})) for node in nodes),
            edges=tuple(edges.values()),
            rows=tuple(rows),
            pagination=Pagination(True, self.total, following) if is_cut else None,
            column_names=tuple(self.query.columns),
            notes=self.query.notes,
        )


def table_page(query: TableQuery, reader: Reader) -> TablePage:
    rows, total = table_rows(query, reader)
    nodes = {one for row in rows for one in _elements(row) if isinstance(one, NodeRef)}
    shown = [
        (node, found_columns(reader.scans.entity(node.type), Options())) for node in sorted(nodes)
    ]
    return TablePage(query, rows, total, hydrate([Row(shown)], reader, {}))


def table_rows(query: TableQuery, reader: Reader) -> tuple[list[dict[str, Cell]], int]:
    expressions = query.columns.values()
    rows = Execution(reader, Required.by(query.steps, expressions)).run(
        query.steps, Rows(single=True)
    )
    values = [rows.evaluate(one) for one in expressions]
    most = DEFAULT_ROWS if query.limit is None else query.limit
    listing, shapes = statement(
        rows, values, order=rows.sorted_by(values), limit=most + 1, skip=query.skip
    )
    table = reader.run(listing)
    columns = column_values(table, shapes, [one.type for one in expressions])
    page = [dict(zip(query.columns, row, strict=True)) for row in zip(*columns, strict=True)][:most]
    is_cut = query.limit is None and len(table) > most
    return page, _count(rows, reader) - query.skip if is_cut else len(page)


def _count(rows: Rows, reader: Reader) -> int:
    total = Variable(INTEGER)
    counted = grouped(replace(rows, order=()), Aggregate((), {total: AggregateCall("count")}))
    return int(reader.run(statement(counted, [counted.values[total]])[0]).cells(0)[0])


def _elements(cell: Cell) -> Iterator[NodeRef | Edge]:
    """The nodes and relationships in a cell, and the nodes at the ends of those."""
    match cell:
        case NodeRef():
            yield cell
        case Edge():
            yield from (cell.source, cell.target, cell)
        case Path():
            yield from cell.nodes
            yield from cell.edges
        case list():
            yield from (one for item in cell for one in _elements(item))
        case Mapping():
            yield from (one for item in cell.values() for one in _elements(item))
