"""The eight stages that every request passes through."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.catalog.relations import Catalog
from gkg_mcp.compiler.optimizations import ALL_PASSES, Pass
from gkg_mcp.compiler.scans import Scans
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.protocol import Engine
from gkg_mcp.errors import Code, EngineError, GkgError
from gkg_mcp.languages.dispatch import read_query
from gkg_mcp.languages.gfql.plan import Plan
from gkg_mcp.pipeline.authorization import Decisions
from gkg_mcp.pipeline.gfql.collection_colours import node_colours
from gkg_mcp.pipeline.gfql.result_rows import gfql_rows
from gkg_mcp.pipeline.graph_reader import Reader
from gkg_mcp.pipeline.hydration import hydrate
from gkg_mcp.pipeline.paging import PageRows, with_hints
from gkg_mcp.pipeline.relational.tables import table_page
from gkg_mcp.pipeline.rows import Found
from gkg_mcp.pipeline.searches.aggregation import aggregate
from gkg_mcp.pipeline.searches.neighbors import neighbors
from gkg_mcp.pipeline.searches.shortest_paths import find_paths
from gkg_mcp.pipeline.searches.traversal import traverse
from gkg_mcp.pipeline.token_budget import fit
from gkg_mcp.plan.pattern import Aggregation, Neighborhood, Options, PathSearch, Pattern, Traversal
from gkg_mcp.plan.relational.operators import TableQuery
from gkg_mcp.response.formats import encode, format_version
from gkg_mcp.response.model import GraphResponse, NodeRef, QueryType
from gkg_mcp.security.authentication import Gate
from gkg_mcp.security.context import OWNER, SecurityContext


@dataclass(frozen=True)
class Output:
    """How an answer is written. No `layout` is the result's default; no `max_tokens`, no budget."""

    format: Literal["goon", "raw"] = "goon"
    layout: str | None = None
    max_tokens: int | None = None
    show_sql: bool = False


@dataclass(frozen=True)
class QueryResult:
    response: GraphResponse
    text: str
    query_type: QueryType
    row_count: int
    format_name: str
    format_version: str


@dataclass(frozen=True)
class Pipeline:
    """`debug` lets an admin's query ask for its SQL. With no `gate`, the caller is the owner.

    `notes` gives what every table answer should say of the data as a whole.
    """

    catalog: Catalog
    engine: Engine
    gate: Gate | None = None
    debug: bool = False
    passes: frozenset[Pass] = ALL_PASSES
    notes: Callable[[], tuple[str, ...]] = tuple

    def __post_init__(self) -> None:
        if self.catalog.ontology.secured and self.gate is None:
            raise ValueError("A secured graph needs its gate.")

    def identify(self, token: str | None) -> SecurityContext:
        return self.gate.identify(token) if self.gate else OWNER

    def ontology(self, token: str | None = None) -> Ontology:
        """The ontology as this caller may see it."""
        return self.catalog.seen_by(admin=self.identify(token).admin).ontology

    def answer(
        self,
        request: object,
        output: Output,
        deadline: Deadline,
        token: str | None = None,
        params: Mapping[str, object] | None = None,
    ) -> QueryResult:
        # Security: who is calling, and what exists for them.
        caller = self.identify(token)
        reader = self._reader(caller, deadline)
        ontology = reader.scans.catalog.ontology
        if output.show_sql and not caller.admin:
            raise GkgError.of(Code.UNAUTHORIZED, "Only an admin may see a secured graph's SQL.")

        # Compilation.
        query = read_query(request, ontology, params=params)

        # Execution, extraction, authorization and redaction, a level of candidates at a time.
        # Then hydration.
        options = Options() if isinstance(query, TableQuery) else query.options
        try:
            size, first_rows = _page(query, reader, self.notes)
        except EngineError as error:
            # Statistics take values to be equally common. On skewed data, a side of a join that
            # was thought small may not fit in memory.
            if not reader.has_planned_joins or error.problems[0].code != Code.OUT_OF_MEMORY:
                raise
            reader = reader.without(Pass.PLAN_JOINS)
            size, first_rows = _page(query, reader, self.notes)

        # Formatting.
        with_sql = output.show_sql or (self.debug and caller.admin and options.debug_sql)
        statements = tuple(reader.statements) if with_sql else ()
        response, text, count = fit(
            lambda rows: replace(first_rows(rows), sql=statements),
            size,
            lambda one: encode(one, output.format, output.layout, full_text=options.full_text),
            output.max_tokens,
        )
        version = format_version(output.format)
        return QueryResult(response, text, response.query_type, count, output.format, version)

    def colours(
        self, collections: object, deadline: Deadline, token: str | None = None
    ) -> dict[NodeRef, str]:
        """The colour that GFQL collections give each node that this caller may see."""
        return node_colours(collections, self._reader(self.identify(token), deadline))

    def _reader(self, caller: SecurityContext, deadline: Deadline) -> Reader:
        catalog = self.catalog.seen_by(admin=caller.admin)
        authorizer = self.gate.authorizer if self.gate else None
        decisions = Decisions(catalog.ontology, authorizer, caller, deadline)
        return Reader(Scans(catalog, self.passes, caller=caller), self.engine, decisions, deadline)


def _page(
    query: Pattern | Plan | TableQuery, reader: Reader, notes: Callable[[], tuple[str, ...]]
) -> tuple[int, Callable[[int], GraphResponse]]:
    """How many rows the page has, and the response that shows the first few of them."""
    if isinstance(query, TableQuery):
        table = table_page(query, reader)
        return len(table.rows), replace(table, notes=(*table.notes, *notes())).response
    found = _find(query, reader)
    page = PageRows.of(found, query.page)
    properties = hydrate(page.rows, reader, found.properties, together=isinstance(query, Traversal))
    ontology = reader.scans.catalog.ontology
    return len(page.rows), lambda rows: with_hints(page.response(properties, rows), ontology)


def _find(query: Pattern | Plan, reader: Reader) -> Found:
    match query:
        case Traversal():
            return traverse(query, reader)
        case Aggregation():
            return aggregate(query, reader)
        case PathSearch():
            return find_paths(query, reader)
        case Neighborhood():
            return neighbors(query, reader)
        case Plan():
            return gfql_rows(query, reader)
