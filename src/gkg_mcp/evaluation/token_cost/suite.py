"""The queries whose responses are counted."""

from collections import Counter
from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import Field, StringConstraints, field_validator, model_validator

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.errors import GkgError, Problem
from gkg_mcp.evaluation.suites import SuiteModel
from gkg_mcp.languages.dispatch import read_query

QueryText = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class Case(SuiteModel):
    """`query` is Cypher or JSON. With `sql`, which asks the same, it counts in the whole task."""

    id: str = Field(min_length=1)
    question: str = ""
    query: Any
    sql: QueryText | None = None

    @field_validator("query")
    @classmethod
    def _is_cypher_or_json(cls, query: object) -> object:
        if not isinstance(query, str | dict):
            raise ValueError("Give Cypher text, or a JSON query")
        return query.strip() if isinstance(query, str) else query


class TokenSuite(SuiteModel):
    queries: list[Case] = Field(min_length=1)

    @model_validator(mode="after")
    def _ids_differ(self) -> Self:
        [(id, count)] = Counter(case.id for case in self.queries).most_common(1)
        if count > 1:
            raise ValueError(f'{count} queries have the id "{id}". Give each its own')
        return self


def check_queries(suite: TokenSuite, name: str, ontology: Ontology) -> None:
    """Refuse a suite that has a wrong query, before any is run."""
    problems: list[Problem] = []
    for case in suite.queries:
        try:
            read_query(case.query, ontology)
        except GkgError as error:
            place = f'{name}, query "{case.id}"'
            problems += (
                replace(it, at=f"{place}, {it.at}" if it.at else place) for it in error.problems
            )
    if problems:
        raise GkgError(*problems[:10])
