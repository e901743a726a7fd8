"""The queries whose responses are counted."""

from collections import Counter
from dataclasses import replace
from typing import Any, Self

from pydantic import Field, model_validator

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.errors import GkgError, Problem
from gkg_mcp.evaluation.suites import SuiteModel
from gkg_mcp.languages.dispatch import read_query


class Case(SuiteModel):
    id: str = Field(min_length=1)
    question: str = ""
    query: dict[str, Any]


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
