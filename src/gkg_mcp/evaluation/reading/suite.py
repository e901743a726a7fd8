"""A reading suite: the queries whose responses the questions are about."""

from typing import Annotated, Any, Literal, Self, TypeAlias, get_args

from pydantic import Field, model_validator

from gkg_mcp.evaluation.suites import SuiteModel

Kind: TypeAlias = Literal[
    "lookup",
    "edge",
    "degree",
    "neighbors",
    "count",
    "filter",
    "two_hops",
    "path",
    "top_row",
    "complete",
]
KINDS: tuple[Kind, ...] = get_args(Kind)
MOST_QUESTIONS = 10_000


class Source(SuiteModel):
    """A query. It runs `times` times, each with `draw[alias]` nodes picked for that alias."""

    query: dict[str, Any]
    draw: dict[str, Annotated[int, Field(ge=1, le=1000)]] = Field(default_factory=dict)
    times: int = Field(default=1, ge=1, le=100)
    kinds: tuple[Kind, ...] = Field(default=KINDS, min_length=1)

    @property
    def nodes(self) -> dict[str, dict[str, Any]]:
        listed = self.query.get("nodes")
        listed = listed if isinstance(listed, list) else []
        return {str(node.get("id")): node for node in listed if isinstance(node, dict)}

    @model_validator(mode="after")
    def _draws_its_own_aliases(self) -> Self:
        for alias in self.draw:
            if alias not in self.nodes:
                raise ValueError(f'draw names "{alias}", which is no id in the query\'s nodes')
        return self


class Suite(SuiteModel):
    name: str = "reading"
    description: str = ""
    seed: int = 1
    questions: int = Field(default=400, ge=1, le=MOST_QUESTIONS)
    responses: tuple[Source, ...] = Field(min_length=1, max_length=500)
