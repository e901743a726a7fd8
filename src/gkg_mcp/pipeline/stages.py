"""The eight stages, from a request to its answer. Every way into a graph comes through here."""

from dataclasses import dataclass, replace
from typing import Literal

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.catalog.relations import Catalog
from gkg_mcp.compiler.passes import ALL_PASSES, Pass
from gkg_mcp.compiler.scans import Scans
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.protocol import Engine
from gkg_mcp.pipeline.aggregations import aggregate
from gkg_mcp.pipeline.authorization import Decisions
from gkg_mcp.pipeline.budget import fit
from gkg_mcp.pipeline.hints import with_hints
from gkg_mcp.pipeline.hydration import hydrate
from gkg_mcp.pipeline.neighbors import neighbors
from gkg_mcp.pipeline.paging import PageRows
from gkg_mcp.pipeline.paths import find_paths
from gkg_mcp.pipeline.reader import Reader
from gkg_mcp.pipeline.rows import Found
from gkg_mcp.pipeline.traversals import traverse
from gkg_mcp.query.pattern import Aggregation, Neighborhood, PathSearch, Pattern, Traversal
from gkg_mcp.query.reading import read_query
from gkg_mcp.response.formats import encode, format_version
from gkg_mcp.response.model import GraphResponse, QueryType
from gkg_mcp.security.authorizer import Authorizer
from gkg_mcp.security.context import OWNER


@dataclass(frozen=True)
class Output:
    """How an answer is written. With no `max_tokens` there is no budget."""

    format: Literal["goon", "raw"] = "goon"
    layout: str = "kv"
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
    """`debug` lets a query ask for its SQL."""

    catalog: Catalog
    engine: Engine
    authorizer: Authorizer | None = None
    debug: bool = False
    passes: frozenset[Pass] = ALL_PASSES

    def ontology(self, token: str | None = None) -> Ontology:
        """The ontology as this caller may see it."""
        return self.catalog.ontology

    def answer(
        self, request: object, output: Output, deadline: Deadline, token: str | None = None
    ) -> QueryResult:
        # Security: who is calling, and what exists for them.
        caller, ontology = OWNER, self.ontology(token)
        decisions = Decisions(ontology, self.authorizer, caller, deadline)

        # Compilation.
        query = read_query(request, ontology)

        # Execution, extraction, authorization and redaction, a level of candidates at a time.
        scans = Scans(self.catalog, self.passes, caller=caller)
        reader = Reader(scans, self.engine, decisions, deadline)
        page = PageRows.of(_find(query, reader), query.page)

        # Hydration.
        properties = hydrate(page.rows, reader)

        # Formatting.
        if output.show_sql or (self.debug and query.options.debug_sql):
            page = replace(page, outline=replace(page.outline, sql=tuple(reader.statements)))
        response, text, count = fit(
            lambda rows: with_hints(page.response(properties, rows), ontology),
            len(page.rows),
            lambda one: encode(
                one, output.format, output.layout, full_text=query.options.full_text
            ),
            output.max_tokens,
        )
        version = format_version(output.format)
        return QueryResult(response, text, response.query_type, count, output.format, version)


def _find(query: Pattern, reader: Reader) -> Found:
    match query:
        case Traversal():
            return traverse(query, reader)
        case Aggregation():
            return aggregate(query, reader)
        case PathSearch():
            return find_paths(query, reader)
        case Neighborhood():
            return neighbors(query, reader)
