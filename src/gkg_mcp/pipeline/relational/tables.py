"""The answer to a relational plan: a page of its rows, with their nodes' properties."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.languages.cypher.limits import DEFAULT_ROWS
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.pipeline.hydration import hydrate
from gkg_mcp.pipeline.relational.notes import wording
from gkg_mcp.pipeline.relational.notes.flags import flagged
from gkg_mcp.pipeline.relational.notes.probes import probed_notes
from gkg_mcp.pipeline.relational.results import Result
from gkg_mcp.pipeline.rows import Properties, Row, found_columns
from gkg_mcp.plan.pattern import Options
from gkg_mcp.plan.relational.expressions import Expression
from gkg_mcp.plan.relational.operators import Aggregate, Steps, TableQuery, sort_keys
from gkg_mcp.plan.relational.types import NodeType, Primitive, Type, parts
from gkg_mcp.response.cells import node_refs, with_elements
from gkg_mcp.response.model import Cell, GraphResponse, Node, Pagination

_MAY_BE_A_NOTES_FAULT = (Code.OUT_OF_MEMORY, Code.LIMIT_EXCEEDED, Code.TOO_BROAD)


@dataclass(frozen=True)
class TablePage:
    """`total` counts the query's rows from the page's first on."""

    query: TableQuery
    rows: Sequence[Mapping[str, Cell]]
    total: int
    properties: Properties = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def response(self, count: int) -> GraphResponse:
        """With the first `count` rows. If the query has more, it says where to go on."""
        following = self.query.skip + count
        is_cut = count < self.total
        table = GraphResponse(
            "table",
            nodes=tuple(Node(*node, values) for node, values in self.properties.items()),
            rows=tuple(self.rows[:count]),
            pagination=Pagination(True, self.total, following) if is_cut else None,
            column_names=tuple(self.query.columns),
            notes=self.notes,
        )
        return with_elements(table)


def table_page(query: TableQuery, reader: Reader) -> TablePage:
    steps, flags = flagged(reader.scans, query.steps)
    try:
        page = _page(query, reader, steps, flags)
    except GkgError as error:
        # A note is never worth a failed query.
        if error.problems[0].code not in _MAY_BE_A_NOTES_FAULT or not flags:
            raise
        page = _page(query, reader, query.steps, {})
    is_plain = all(isinstance(one.type, Primitive) for one in query.columns.values())
    nodes = () if is_plain else node_refs(page.rows)
    shown = [
        (node, found_columns(reader.scans.entity(node.type), Options())) for node in sorted(nodes)
    ]
    together = all(_has_one_label(one.type) for one in query.columns.values())
    properties = hydrate([Row(shown)], reader, {}, together=together)
    probed = probed_notes(query, reader, found_nothing=_found_nothing(query, page.rows))
    notes = dict.fromkeys([*map(wording.shortened, query.notes), *page.notes, *probed])
    return replace(page, properties=properties, notes=tuple(notes))


def _has_one_label(of: Type) -> bool:
    """Mixed nodes, as of a path or a neighborhood, are read faster by statements side by side."""
    return all(len(part.entities) == 1 for part in parts(of) if isinstance(part, NodeType))


def _page(
    query: TableQuery, reader: Reader, steps: Steps, flags: Mapping[str, Expression]
) -> TablePage:
    """One row past the page is read, which shows whether there are more, and whether it ties."""
    keys = sort_keys(query.steps) if query.limit else ()
    width, most = len(query.columns), DEFAULT_ROWS if query.limit is None else query.limit
    result = Result.of(steps, [*query.columns.values(), *flags.values(), *keys], reader)
    found = result.read(most + 1, query.skip)
    notes = [note for at, note in enumerate(flags, width) if any(row[at] for row in found[:most])]
    has_more = len(found) > most
    if keys and has_more and found[-2][-len(keys) :] == found[-1][-len(keys) :]:
        notes.append(wording.TIES)
    rows = [dict(zip(query.columns, row, strict=False)) for row in found[:most]]
    total = result.count() - query.skip if has_more and query.limit is None else len(rows)
    return TablePage(query, rows, total, notes=tuple(notes))


def _found_nothing(query: TableQuery, rows: Sequence[Mapping[str, Cell]]) -> bool:
    """No rows, or just the one that aggregates give for none."""
    is_total = any(isinstance(step, Aggregate) and not step.keys for step in query.steps)
    if is_total and len(rows) == 1:
        return not any(rows[0].values())
    return not rows and query.limit != 0 and not query.skip
