"""A reading suite: the queries whose responses the questions are about."""

from typing import Annotated, Any, Literal, Self, TypeAlias, get_args

from pydantic import Field, model_validator

from gkg_mcp.evaluation.suites import SuiteModel
from gkg_mcp.languages.cypher.quoting import quoted_name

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
    "table_cell",
    "table_count",
    "table_extreme",
    "table_null",
    "table_list",
    "table_node",
    "table_cut",
]
KINDS: tuple[Kind, ...] = get_args(Kind)
TABLE_KINDS = tuple(kind for kind in KINDS if kind.startswith("table_"))
MOST_QUESTIONS = 10_000


class Source(SuiteModel):
    """A query. It runs `times` times, each with `draw[alias]` nodes picked for that alias.

    Cypher draws by label: `$User` is then the element ids of `draw["User"]` users.
    """

    query: dict[str, Any] | str
    draw: dict[str, Annotated[int, Field(ge=1, le=1000)]] = Field(default_factory=dict)
    times: int = Field(default=1, ge=1, le=100)
    kinds: tuple[Kind, ...] = Field(default=KINDS, min_length=1)

    @property
    def fitting_kinds(self) -> tuple[Kind, ...]:
        """Cypher answers with a table, and the JSON language never does."""
        return tuple(it for it in self.kinds if (it in TABLE_KINDS) == isinstance(self.query, str))

    @property
    def nodes(self) -> dict[str, dict[str, Any]]:
        listed = self.query.get("nodes") if isinstance(self.query, dict) else None
        listed = listed if isinstance(listed, list) else []
        return {str(node.get("id")): node for node in listed if isinstance(node, dict)}

    @model_validator(mode="after")
    def _draws_its_own_aliases(self) -> Self:
        for alias in self.draw:
            if isinstance(self.query, str):
                if f"${quoted_name(alias)}" not in self.query:
                    raise ValueError(f'draw names "{alias}", but the query does not use ${alias}')
            elif alias not in self.nodes:
                raise ValueError(f'draw names "{alias}", which is no id in the query\'s nodes')
        return self


class Suite(SuiteModel):
    name: str = "reading"
    description: str = ""
    seed: int = 1
    questions: int = Field(default=400, ge=1, le=MOST_QUESTIONS)
    responses: tuple[Source, ...] = Field(min_length=1, max_length=500)
