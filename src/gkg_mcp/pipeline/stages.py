"""The eight stages."""

from dataclasses import dataclass
from typing import Literal

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.catalog.relations import Catalog
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.protocol import Engine
from gkg_mcp.response.model import GraphResponse, QueryType
from gkg_mcp.security.authorizer import Authorizer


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

    def ontology(self, token: str | None = None) -> Ontology:
        """The ontology as this caller may see it."""
        return self.catalog.ontology

    def answer(
        self, request: object, output: Output, deadline: Deadline, token: str | None = None
    ) -> QueryResult:
        raise NotImplementedError
